"""Horizontal bars: plain, stacked, floating as in a waterfall, or both ways as in a tornado."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from core.report.drawing import Box, Drawing, Line, Shape, Text, block
from core.report.figures.chart import Tile, legend, ticks
from core.report.quantities import exact
from core.report.text import shortened, text_width


@dataclass(frozen=True)
class Segment:
    start: float
    end: float
    colour: str = "accent"
    name: str = ""  # for the legend
    tip: str = ""
    element: str = ""  # if not its bar's


@dataclass(frozen=True)
class Bar:
    label: str
    segments: Sequence[Segment]
    value: str = ""  # written to the right of the bars
    element: str = ""
    bold: bool = False


def draw_bars(
    title: str,
    bars: Sequence[Bar],
    axis_label: str,
    *,
    base: float = 0.0,
    width: float = 640,
    pitch: float = 21.0,
    note: str = "",
) -> Drawing:
    """`base` is where the vertical axis stands."""
    segments = [segment for bar in bars for segment in bar.segments]
    values = [base, *(end for segment in segments for end in (segment.start, segment.end))]
    low, high = min(values), max(values)
    high = high if high > low else low + 1
    labels = [shortened(bar.label, 12, width * 0.36) for bar in bars]
    left = 10 + max((text_width(label, 12) for label in labels), default=0)
    right = width - 12 - max((text_width(bar.value, 12) for bar in bars), default=0)
    bottom = pitch * len(bars)

    def to_x(value: float) -> float:
        return left + (value - low) / (high - low) * (right - left)

    shapes: list[Shape] = []
    for tick in ticks(low, high, max(2, int((right - left) / 75))):
        if left - 0.5 <= (x := to_x(tick)) <= right + 0.5:
            shapes.append(Line([(x, 0), (x, bottom + 3)], 0.8, colour="grid"))
            shapes.append(Text(x, bottom + 11, str(exact(tick)), "middle", 11))
    for row, (bar, label) in enumerate(zip(bars, labels, strict=True)):
        y = pitch * (row + 0.5)
        shapes.append(Text(left - 8, y, label, "end", bold=bar.bold, element=bar.element))
        shapes.append(Text(width, y, bar.value, "end", bold=bar.bold))
        shapes += _blocks(bar, y, to_x)
    shapes.append(Line([(to_x(base), 0), (to_x(base), bottom + 3)], 0.9, colour="muted"))
    shapes.append(Text((left + right) / 2, bottom + 28, axis_label, "middle"))
    entries = {s.name: Tile((0, 0), (0, 0), s.colour, s.name) for s in segments if s.name}
    return Drawing(title, shapes + legend(list(entries.values()), left, bottom + 48, width), note)


def _blocks(bar: Bar, y: float, to_x: Callable[[float], float]) -> Iterator[Shape]:
    """However short a segment is, it stays in sight."""
    for segment in bar.segments:
        start, end = sorted((to_x(segment.start), to_x(segment.end)))
        box = Box(start, y - 7, max(end, start + 0.7), y + 7)
        yield block(box, segment.colour, segment.element or bar.element, segment.tip)
