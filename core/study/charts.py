"""A study's figures. An element of one is the number of a point."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from core.report.drawing import Drawing
from core.report.figures.bars import Bar, Segment, draw_bars
from core.report.figures.chart import Axis, Chart, Rule, Series, Tile, ticks
from core.report.quantities import figures
from core.study.metrics import AREA, POWER, Metric, Scale, metrics, objective_metric
from core.study.study import Study
from core.study.view import StudyView

Figure = Chart | Drawing
# Of rising lightness, so that the order survives grey print and colour blindness.
_RAMP = ("#45327d", "#38588c", "#2a788e", "#21988a", "#3db874", "#86d349", "#dde318")
_LETTERED_CELLS = 64  # a finer map has one letter for each layout
_WIDE_RANGE = 8.0  # of a map's largest value over its least: its classes then have equal ratios


class _Look(NamedTuple):
    """Of one cell of a map."""

    rank: int  # in the legend
    colour: str
    name: str
    reading: str = ""
    label: str = ""


def main_metric(study: Study) -> Metric:
    return (
        metrics(study.case)[POWER] if study.kind == "power_area" else objective_metric(study.case)
    )


def study_figures(view: StudyView, metric: Metric, layer: int = 0) -> list[Figure]:
    """`layer` is the step along a third variation."""
    study = view.study
    if study.kind == "tornado":
        return [_tornado(view, metric)]
    if study.kind == "power_area":
        return [_against_area(view, metric)]
    if len(study.variations) == 1:
        return [_curve(view, metric)]
    maps = [_value_map(view, metric, layer), _region_map(view, layer)]
    if len(study.variations) == 3:
        maps = [replace(one, title=f"{one.title}: {layer_names(view)[layer]}") for one in maps]
    return list(reversed(maps) if study.kind == "off_design" else maps)


def layer_names(view: StudyView) -> list[str]:
    """One for each value of a third variation, if there is one."""
    if view.study.kind == "tornado" or len(view.scales) < 3:
        return []
    scale = view.scales[2]
    return [f"{scale.label} {scale.text(v, given=True)}" for v in view.study.variations[2].values]


def marked(chart: Chart, index: int | None) -> Chart:
    """With cross hairs on one point."""
    element = str(index)
    spots = [(s.x[index], s.y[index]) for s in chart.series if s.elements and index is not None]
    spots += [
        (_middle(chart.x, t.x), _middle(chart.y, t.y)) for t in chart.tiles if t.element == element
    ]
    for x, y in (spot for spot in spots if math.isfinite(sum(spot))):
        hairs = Rule(x, colour="text"), Rule(y, upright=False, colour="text")
        return replace(chart, rules=[*chart.rules, *hairs])
    return chart


def _middle(axis: Axis, ends: tuple[float, float]) -> float:
    return math.sqrt(ends[0] * ends[1]) if axis.log else sum(ends) / 2


def _readings(view: StudyView, metric: Metric) -> list[float]:
    scale = Scale.of(metric, view.display)
    return [scale.value(metric.of(p.best)) if p.best else math.nan for p in view.points]


def _axis(scale: Scale, log: bool = False) -> Axis:
    return Axis(scale.label, scale.unit, log, whole=scale.whole)


def _steps(view: StudyView, axis: int) -> tuple[Axis, list[float], list[tuple[float, float]]]:
    """A variation's axis, its values, and the cell about each."""
    variation, scale = view.study.variations[axis], view.scales[axis]
    values = [scale.value(value) for value in variation.values]
    log = variation.log and min(values) > 0 and max(values) >= 30 * min(values)
    spaced = [math.log(value) for value in values] if log else values
    inner = [(a + b) / 2 for a, b in pairwise(spaced)] or [spaced[0] + (abs(spaced[0]) / 20 or 1)]
    edges = [2 * spaced[0] - inner[0], *inner, 2 * spaced[-1] - inner[-1]][: len(values) + 1]
    cells = list(pairwise(map(math.exp, edges) if log else edges))
    return _axis(scale, log), values, cells


def _coloured(view: StudyView, x: Sequence[float], y: Sequence[float]) -> list[Series]:
    """A grey line through all the designs, and over it each layout's own points."""
    series = [Series("", x, y, "border")]
    elements = [str(index) for index in range(len(x))]
    for family in view.families.values():
        own, tips = [math.nan] * len(x), [family.name] * len(x)
        for index in family.indices:
            own[index] = y[index]
            if view.study.kind == "power_area":  # no axis shows what is varied
                tips[index] += f"\n{view.inputs(index)}"
        name = view.status(family.middle) if view.study.kind == "off_design" else family.name
        series.append(
            Series(name, x, own, family.colour, markers=True, elements=elements, tips=tips)
        )
    return series


def _curve(view: StudyView, metric: Metric) -> Chart:
    (axis, x, cells), y = _steps(view, 0), _readings(view, metric)
    chart = Chart(metric.label, axis, _axis(Scale.of(metric, view.display)), _coloured(view, x, y))
    low, high = chart.span("y")
    room = (high - low) * 0.04
    marks = ticks(
        max(low - room, 0.0) if low >= 0 else low - room, high + room, 5, whole=chart.y.whole
    )
    height = marks[0], marks[-1]
    # Tiles of no area hold the axes at their full length while the points come in.
    left, right = min(map(min, cells)), max(map(max, cells))
    tiles = [Tile((left, right), (marks[0],) * 2, "grid"), Tile((left, left), height, "grid")]
    tiles += [
        _tile(view, index, cells[index], height, "grid", view.status(index))
        for index, point in enumerate(view.points)
        if not point.best and point.status != "pending"
    ]
    families = [view.family(index) for index in range(len(x))]
    rules = [
        Rule(cells[index][1], f"→{after.letter}")
        for index, (before, after) in enumerate(pairwise(families))
        if before and after and before is not after
    ]
    note = "A dashed line stands midway between two points whose layouts differ." * bool(rules)
    return replace(chart, tiles=tiles, rules=rules, note=note)


def _against_area(view: StudyView, metric: Metric) -> Chart:
    area = metrics(view.study.case)[AREA]
    axes = (_axis(Scale.of(one, view.display)) for one in (area, metric))
    series = _coloured(view, _readings(view, area), _readings(view, metric))
    note = "Each point is the best design found at its own price of membrane."
    return Chart(f"{metric.label} against area", next(axes), next(axes), series, note=note)


def _tile(
    view: StudyView,
    index: int,
    x: tuple[float, float],
    y: tuple[float, float],
    colour: str,
    name: str,
    reading: str = "",
) -> Tile:
    tip = "\n".join(filter(None, [view.inputs(index), reading, view.verdict(index)[:160]]))
    return Tile(x, y, colour, name, str(index), tip)


def _map(view: StudyView, title: str, layer: int, looks: dict[int, _Look], blank: str) -> Chart:
    """A point that is not in `looks` has no design, and gets the colour `blank`."""
    (x_axis, _, across), (y_axis, _, up) = _steps(view, 0), _steps(view, 1)
    tiles = []
    for index, (column, row, *rest) in enumerate(view.study.places):
        if rest in ([], [layer]):
            colour = "panel" if view.points[index].status == "pending" else blank
            look = looks.get(index, _Look(len(view.points), colour, view.status(index)))
            tile = _tile(view, index, across[column], up[row], look.colour, look.name, look.reading)
            tiles.append((look.rank, replace(tile, label=look.label)))
    return Chart(title, x_axis, y_axis, tiles=[t for _, t in sorted(tiles, key=lambda t: t[0])])


def _region_map(view: StudyView, layer: int) -> Chart:
    families = list(view.families.values())
    if view.study.kind == "off_design":
        met = {i: _Look(0, "series0", view.status(i)) for f in families for i in f.indices}
        return _map(view, "Operating window", layer, met, "series1")
    looks, few = {}, len(view.points) <= _LETTERED_CELLS
    for rank, family in enumerate(families):
        for index in family.indices:
            label = family.letter * (few or index == family.middle)
            looks[index] = _Look(rank, family.colour, family.name, label=label)
    return _map(view, "Best layout found", layer, looks, "border")


def _value_map(view: StudyView, metric: Metric, layer: int) -> Chart:
    scale = Scale.of(metric, view.display)
    known = {i: value for i, value in enumerate(_readings(view, metric)) if math.isfinite(value)}
    low, high = min(known.values(), default=0.0), max(known.values(), default=0.0)
    count, wide = len(_RAMP), low > 0 and high > _WIDE_RANGE * low
    shares = [step / count for step in range(count + 1)]
    edges = [low * (high / low) ** s if wide else low + (high - low) * s for s in shares]
    distinct = sorted(set(map(_rounded, known.values())))
    looks = {}
    for index, value in known.items():
        if len(distinct) <= count:
            rank = distinct.index(_rounded(value))
            shade, name = rank * (count - 1) // max(len(distinct) - 1, 1), f"{_rounded(value):,g}"
        else:
            rank = shade = sum(value > edge for edge in edges[1:-1])
            name = f"{figures(edges[rank])} to {figures(edges[rank + 1])}"
        reading = f"{scale.label} {figures(value)} {scale.unit}"
        looks[index] = _Look(rank, _RAMP[shade], name, reading)
    return _map(view, _axis(scale).label, layer, looks, "border")


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _tornado(view: StudyView, metric: Metric) -> Drawing:
    scale, readings = Scale.of(metric, view.display), _readings(view, metric)
    base, rows = readings[0], []
    if math.isnan(base):
        return Drawing(metric.label, [], f"The case itself: {view.verdict(0)}")
    for axis, (variation, own) in enumerate(zip(view.study.variations, view.scales, strict=True)):
        ends, segments, words = (1 + 2 * axis, 2 + 2 * axis), [], []
        for index, colour, name in zip(
            ends, ("series0", "series1"), ("first", "second"), strict=True
        ):
            if math.isnan(value := readings[index]):
                words.append(view.status(index).lower())
                continue
            change = 100 * (value - base) / abs(base) if base else 0.0
            words.append(f"{change:+.1f}%".replace("-", "−") if base else str(figures(value)))
            words[-1] += "*" * (view.points[index].layout != view.points[0].layout)
            tip = f"{view.inputs(index)}\n{figures(value)} {scale.unit}\n{view.verdict(index)}"
            segments.append(Segment(base, value, colour, f"At the {name} value", tip, str(index)))
        segments.sort(key=lambda segment: -abs(segment.end - base))  # the shorter stays in sight
        first, second = (own.text(value, given=True, digits=4) for value in variation.values)
        label = f"{own.label}, {first.removesuffix(own.unit).strip()} to {second}"
        reach = [base, *(segment.end for segment in segments)]
        rows.append(
            (max(reach) - min(reach), Bar(label, segments, " / ".join(words), str(ends[0])))
        )
    bars = [bar for _, bar in sorted(rows, key=lambda row: -row[0])]
    note = f"The case itself is at {figures(base)} {scale.unit}".rstrip() + "."
    note += " * The layout changes." * any("*" in bar.value for bar in bars)
    return draw_bars(metric.label, bars, _axis(scale).label, base=base, width=820, note=note)
