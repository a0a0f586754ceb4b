"""What a study's curves and maps share: their axes, their readings and their cells."""

import math
from itertools import pairwise

from core.report.figures.chart import Axis, Tile
from core.study.metrics import Metric, Scale
from core.study.view import StudyView

Span = tuple[float, float]


def readings(view: StudyView, metric: Metric) -> list[float]:
    """The metric at each point, in display units. NaN where there is no design."""
    scale = Scale.of(metric, view.display)
    return [scale.value(metric.of(p.best)) if p.best else math.nan for p in view.points]


def axis_of(scale: Scale, log: bool = False) -> Axis:
    return Axis(scale.label, scale.unit, log, whole=scale.whole)


def steps(view: StudyView, axis: int) -> tuple[Axis, list[float], list[Span]]:
    """A variation's axis, its values, and the cell about each."""
    variation, scale = view.study.variations[axis], view.scales[axis]
    values = [scale.value(value) for value in variation.values]
    log = variation.log and min(values) > 0 and max(values) >= 30 * min(values)
    spaced = [math.log(value) for value in values] if log else values
    inner = [(a + b) / 2 for a, b in pairwise(spaced)] or [spaced[0] + (abs(spaced[0]) / 20 or 1)]
    edges = [2 * spaced[0] - inner[0], *inner, 2 * spaced[-1] - inner[-1]][: len(values) + 1]
    cells = list(pairwise(map(math.exp, edges) if log else edges))
    return axis_of(scale, log), values, cells


def tile(
    view: StudyView, index: int, x: Span, y: Span, colour: str, name: str, reading: str = ""
) -> Tile:
    tip = "\n".join(filter(None, [view.inputs(index), reading, view.verdict(index)[:160]]))
    return Tile(x, y, colour, name, str(index), tip)
