"""A study's figures. An element of one is the number of a point."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from core.report.drawing import Drawing
from core.report.figures.bars import Bar, Segment, draw_bars
from core.report.figures.chart import Axis, Chart, Rule, Series, Tile, ticks
from core.report.quantities import figures
from core.study.axes import axis_of, readings, steps, tile
from core.study.maps import operating_window, region_map, value_map
from core.study.metrics import AREA, POWER, Metric, Scale, metrics, objective_metric
from core.study.study import Study
from core.study.view import StudyView

Figure = Chart | Drawing
_MOST_LABELLED_POINTS = 12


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
    maps = [value_map(view, metric, layer), region_map(view, layer)]
    if study.kind == "off_design":
        maps = [operating_window(view, layer), maps[0]]
    if len(study.variations) == 3:
        maps = [replace(one, title=f"{one.title}: {layer_names(view)[layer]}") for one in maps]
    return list(maps)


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
    (axis, x, cells), y = steps(view, 0), readings(view, metric)
    chart = Chart(
        metric.label, axis, axis_of(Scale.of(metric, view.display)), _coloured(view, x, y)
    )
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
        replace(
            tile(view, index, cells[index], height, "grid", view.status(index)),
            label=_best_attained(view, index) if len(x) <= _MOST_LABELLED_POINTS else "",
        )
        for index, point in enumerate(view.points)
        if not point.best and point.status != "pending"
    ]
    families = [view.family(index) for index in range(len(x))]
    rules = [
        Rule(cells[index][1], f"→{after.letter}")
        for index, (before, after) in enumerate(pairwise(families))
        if before and after and before is not after
    ]
    note = "A dashed line stands midway between two points whose layouts differ." if rules else ""
    if any(one.label for one in tiles):
        note += " A number in a grey band is the best found for the limit that is missed most."
    return replace(chart, tiles=tiles, rules=rules, note=note.strip())


def _best_attained(view: StudyView, index: int) -> str:
    """For the limit that is missed most."""
    shortfalls = view.shortfalls(index)
    return shortfalls[0].attained if shortfalls else ""


def _against_area(view: StudyView, metric: Metric) -> Chart:
    area = metrics(view.study.case)[AREA]
    axes = (axis_of(Scale.of(one, view.display)) for one in (area, metric))
    series = _coloured(view, readings(view, area), readings(view, metric))
    note = "Each point is the best design found at its own price of membrane."
    return Chart(f"{metric.label} against area", next(axes), next(axes), series, note=note)


def _tornado(view: StudyView, metric: Metric) -> Drawing:
    scale, found = Scale.of(metric, view.display), readings(view, metric)
    base, rows = found[0], []
    if math.isnan(base):
        return Drawing(metric.label, [], f"The case itself: {view.verdict(0)}")
    for axis, (variation, own) in enumerate(zip(view.study.variations, view.scales, strict=True)):
        ends, segments, words = (1 + 2 * axis, 2 + 2 * axis), [], []
        for index, colour, name in zip(
            ends, ("series0", "series1"), ("first", "second"), strict=True
        ):
            if math.isnan(value := found[index]):
                words.append(view.status(index).lower())
                continue
            change = 100 * (value - base) / abs(base) if base else 0.0
            words.append(f"{change:+.1f}%".replace("-", "−") if base else str(figures(value)))
            if view.points[index].layout != view.points[0].layout:
                words[-1] += "*"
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
    if any("*" in bar.value for bar in bars):
        note += " * The layout changes."
    return draw_bars(metric.label, bars, axis_of(scale).label, base=base, width=820, note=note)
