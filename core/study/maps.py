"""The maps of a study that varies two things: of a result, of the layouts, and of shortfalls."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from core.report.figures.chart import Chart
from core.report.quantities import figures
from core.study.axes import axis_of, readings, steps, tile
from core.study.metrics import Metric, Scale
from core.study.view import StudyView

# Of rising lightness, so that the order survives grey print and colour blindness.
_RAMP = ("#45327d", "#38588c", "#2a788e", "#21988a", "#3db874", "#86d349", "#dde318")
_SHORTFALL_RAMP = ("#fbdcb4", "#f09a4a", "#c8500f", "#8c2408")
_LETTERED_CELLS = 64  # a finer map has one letter for each layout, and no numbers
_WIDE_RANGE = 8.0  # of a map's largest value over its least: its classes then have equal ratios


class _CellStyle(NamedTuple):
    rank: float  # in the legend
    colour: str
    name: str
    reading: str = ""
    label: str = ""


def region_map(view: StudyView, layer: int) -> Chart:
    styles, few = {}, _is_coarse(view)
    for rank, family in enumerate(view.families.values()):
        for index in family.indices:
            label = family.letter if few or index == family.middle else ""
            styles[index] = _CellStyle(rank, family.colour, family.name, label=label)
    return _map(view, "Best layout found", layer, styles)


def operating_window(view: StudyView, layer: int) -> Chart:
    """Where the plant is off specification, the cell says by how much."""
    met = {i: _CellStyle(0, "series0", view.status(i)) for i, p in enumerate(view.points) if p.best}
    missed = _shortfall_styles(view)
    note = "A number is the best found for the limit that is missed most."
    chart = _map(view, "Operating window", layer, met | missed)
    return replace(chart, note=note if missed and _is_coarse(view) else "")


def _shortfall_styles(view: StudyView) -> dict[int, _CellStyle]:
    """Each point that misses a limit is shaded by its worst shortfall."""
    worst = {i: found[0] for i in range(len(view.points)) if (found := view.shortfalls(i))}
    largest = max((one.share for one in worst.values()), default=0.0) or 1.0
    subjects = list(dict.fromkeys(one.subject for one in worst.values()))
    count, styles = len(_SHORTFALL_RAMP), {}
    shades = {i: min(int(count * one.share / largest), count - 1) for i, one in worst.items()}
    for index, one in worst.items():
        shade = shades[index]
        alike = [o for i, o in worst.items() if o.subject == one.subject and shades[i] == shade]
        name = f"{one.subject} misses by up to {max(alike, key=lambda o: o.share).gap}"
        rank = 1 + subjects.index(one.subject) + shade / count
        label = one.attained if _is_coarse(view) else ""
        styles[index] = _CellStyle(rank, _SHORTFALL_RAMP[shade], name, label=label)
    return styles


def value_map(view: StudyView, metric: Metric, layer: int) -> Chart:
    """A colour's place on the ramp is the value's place between the least and the largest."""
    scale = Scale.of(metric, view.display)
    known = {i: value for i, value in enumerate(readings(view, metric)) if math.isfinite(value)}
    low, high = min(known.values(), default=0.0), max(known.values(), default=0.0)
    count, wide = len(_RAMP), low > 0 and high > _WIDE_RANGE * low
    shares = [step / count for step in range(count + 1)]
    edges = [low * (high / low) ** s if wide else low + (high - low) * s for s in shares]
    few = len(set(map(_rounded, known.values()))) <= count
    styles = {}
    for index, value in known.items():
        if few:
            least, value = _rounded(low), _rounded(value)
            colour = _between(_RAMP, (value - least) / (_rounded(high) - least or 1.0))
            name = f"{value:,g}"
        else:
            shade = sum(value > edge for edge in edges[1:-1])
            colour, name = _RAMP[shade], f"{figures(edges[shade])} to {figures(edges[shade + 1])}"
        number = f"{value:,g}" if scale.whole else str(figures(value, 3))
        reading = f"{scale.label} {figures(value)} {scale.unit}"
        styles[index] = _CellStyle(value, colour, name, reading, number if _is_coarse(view) else "")
    return _map(view, axis_of(scale).label, layer, styles)


def _map(view: StudyView, title: str, layer: int, styles: dict[int, _CellStyle]) -> Chart:
    """A point that is not in `styles` is grey, and is named by its status."""
    (x_axis, _, across), (y_axis, _, up) = steps(view, 0), steps(view, 1)
    tiles = []
    for index, (column, row, *rest) in enumerate(view.study.places):
        if rest in ([], [layer]):
            colour = "panel" if view.points[index].status == "pending" else "border"
            style = styles.get(index, _CellStyle(math.inf, colour, view.status(index)))
            cell = tile(
                view, index, across[column], up[row], style.colour, style.name, style.reading
            )
            tiles.append((style.rank, replace(cell, label=style.label)))
    return Chart(title, x_axis, y_axis, tiles=[t for _, t in sorted(tiles, key=lambda t: t[0])])


def _is_coarse(view: StudyView) -> bool:
    across, up = (len(variation.values) for variation in view.study.variations[:2])
    return across * up <= _LETTERED_CELLS


def _between(ramp: Sequence[str], share: float) -> str:
    place = share * (len(ramp) - 1)
    step = min(int(place), len(ramp) - 2)
    pairs = zip(*(bytes.fromhex(colour[1:]) for colour in ramp[step : step + 2]), strict=True)
    return "#" + bytes(round(a + (b - a) * (place - step)) for a, b in pairs).hex()


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")
