"""The ladder of plants as a chart of cost against complexity, with a small diagram of each."""

from dataclasses import replace

from core.case.objectives import OBJECTIVES
from core.report.content.choices.differences import change_of
from core.report.content.choices.what_ifs import NEARLY_AS_GOOD, complexity, ladder
from core.report.content.equipment import layout_name
from core.report.display import Display
from core.report.drawing import Box, Drawing, Shape, block, enclosing, moved, scaled
from core.report.figures.bars import Bar, Segment, draw_bars
from core.report.flowsheet.diagram import flow_diagram
from core.result.plant import Plant
from core.result.result import Result

_SKETCH_WIDTH, _RUNG_HEIGHT = 250.0, 74.0
_LONGEST_BAR = 50.0  # %


def ladder_chart(result: Result, display: Display, width: float = 700) -> Drawing:
    """A row for each plant: its diagram, and a bar for how far it is behind. Rows count from 0."""
    assert result.best
    objective, bars, plants = result.case.economics.objective, [], ladder(result)
    best = result.best.objective(objective)
    scale = max(abs(plant.objective(objective)) for plant in plants) if best <= 0 else best
    for row, plant in enumerate(plants):
        value = plant.objective(objective)
        figure = display.text(OBJECTIVES[objective].dimension, OBJECTIVES[objective].signed(value))
        change = "best" if plant is result.best else change_of(objective, best, value, display)
        behind = 100 * (value - best) / (scale or 1)
        colour = "good" if behind <= 100 * NEARLY_AS_GOOD else "accent"
        bar = Segment(0, min(behind, _LONGEST_BAR), colour if behind <= _LONGEST_BAR else "muted")
        bar = replace(bar, tip=f"{layout_name(plant)}\n{figure}")
        bars.append(
            Bar(complexity(plant), [bar], f"{figure}, {change}", str(row), plant is result.best)
        )
    axis = f"{OBJECTIVES[objective].title}, % behind the best"
    chart = draw_bars("", bars, axis, width=width - _SKETCH_WIDTH, pitch=_RUNG_HEIGHT)
    shapes: list[Shape] = []
    for row, plant in enumerate(plants):
        strip = Box(0, row * _RUNG_HEIGHT + 1, width + 6, (row + 1) * _RUNG_HEIGHT - 1)
        shapes += [block(strip, "panel" if plant is result.best else "background", str(row))]
        shapes += _sketch(plant, display, row)
    shapes += moved(chart.shapes, _SKETCH_WIDTH, 0)
    note = "The simplest is on top. A green bar is within 1% of the best."
    if any(bar.segments[0].end == _LONGEST_BAR for bar in bars):
        note += f" A grey one is cut off at {_LONGEST_BAR:g}%."
    return Drawing("Cost against complexity", shapes, note)


def _sketch(plant: Plant, display: Display, row: int) -> list[Shape]:
    shapes = flow_diagram(plant, display, compact=True).shapes
    box = enclosing(shapes)
    factor = min((_SKETCH_WIDTH - 12) / box.width, (_RUNG_HEIGHT - 10) / box.height, 0.45)
    centred = moved(shapes, -(box.left + box.right) / 2, -(box.top + box.bottom) / 2)
    placed = moved(scaled(centred, factor), _SKETCH_WIDTH / 2, _RUNG_HEIGHT * (row + 0.5))
    return [replace(shape, element="", tip="") for shape in placed]
