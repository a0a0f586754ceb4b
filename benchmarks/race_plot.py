"""Cost against time, for each solver."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from benchmarks.peers import History
from core.files import write_atomically
from core.report.drawing import block
from core.report.figures.chart import Axis, Chart, Series, draw_chart
from core.report.style import series_colour
from core.report.svg import to_svg

_EARLIEST = 0.5  # seconds: where the logarithmic axis starts
_DASHES = ((), (5.0, 3.0), (1.5, 3.0))


def draw_race(histories: Mapping[str, History], seconds: float, path: Path) -> None:
    series = []
    for index, (solver, history) in enumerate(histories.items()):
        times = [max(time, _EARLIEST) for time, _ in history] + [seconds]
        x = [time for pair in pairwise(times) for time in pair]
        y = [1000 * cost for _, cost in history for _ in range(2)]
        series.append(Series(solver, x, y, series_colour(index), _DASHES[index]))
    axes = Axis("Time", "s", log=True), Axis("Best cost so far", "$ per 1000 Nm³")
    drawing = draw_chart(Chart("Cost against time", *axes, series))
    paper = block(drawing.box, "background")
    write_atomically(path, to_svg(replace(drawing, shapes=[paper, *drawing.shapes])))
