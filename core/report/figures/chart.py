"""An x-y chart. The window plots it with pyqtgraph, and `draw_chart` draws it for a file."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from core.report.drawing import Box, Circle, Drawing, Line, Shape, Text, block
from core.report.quantities import exact
from core.report.text import shortened, text_width


@dataclass(frozen=True)
class Axis:
    title: str
    unit: str = ""
    log: bool = False
    from_zero: bool = False
    whole: bool = False  # it counts, so no tick lies between two numbers

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title


@dataclass(frozen=True)
class Series:
    name: str  # empty: not in the legend
    x: Sequence[float]
    y: Sequence[float]  # a NaN breaks the line
    colour: str = "accent"
    dashes: Sequence[float] = ()
    line: bool = True
    markers: bool = False
    elements: Sequence[str] = ()  # what a click on each point selects
    tips: Sequence[str] = ()  # added to what hovering shows of each point


@dataclass(frozen=True)
class Rule:
    """A line across the chart: upright at an x, or level at a y."""

    position: float
    label: str = ""
    upright: bool = True
    colour: str = "muted"


@dataclass(frozen=True)
class Tile:
    """One cell of a map. Tiles of one name share an entry in the legend."""

    x: tuple[float, float]
    y: tuple[float, float]
    colour: str
    name: str = ""
    element: str = ""
    tip: str = ""
    label: str = ""  # a letter or a number, written on it

    @property
    def ink(self) -> str:
        """The colour of its label."""
        if not self.colour.startswith("#"):
            return "text" if self.colour in ("grid", "border", "panel") else "background"
        red, green, blue = bytes.fromhex(self.colour[1:])
        return "#1c2430" if 0.3 * red + 0.59 * green + 0.11 * blue > 135 else "#ffffff"


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    rules: Sequence[Rule] = ()
    tiles: Sequence[Tile] = ()
    note: str = ""

    def span(self, name: str) -> tuple[float, float]:
        """What the "x" or the "y" axis must cover: in decades, if it is logarithmic."""
        axis: Axis = getattr(self, name)
        values = [value for part in (*self.series, *self.tiles) for value in getattr(part, name)]
        values += [rule.position for rule in self.rules if rule.upright == (name == "x")]
        if axis.from_zero:
            values.append(0.0)
        known = [v for v in (scaled(axis, value) for value in values) if math.isfinite(v)] or [0.0]
        low, high = min(known), max(known)
        spread = abs(high) * 0.05 or 1.0
        return (low, high) if high - low > 1e-9 * abs(high) else (low - spread, high + spread)

    def legend(self) -> list[Series | Tile]:
        parts: list[Series | Tile] = [*self.series, *self.tiles]
        return list({part.name: part for part in parts if part.name}.values())


def scaled(axis: Axis, value: float) -> float:
    """Its place along the axis: its logarithm on a logarithmic one, or NaN if it has none."""
    return value if not axis.log else math.log10(value) if value > 0 else math.nan


def ticks(low: float, high: float, about: int, *, whole: bool = False) -> list[float]:
    """Round values that reach from `low` or below to `high` or above."""
    rough = (high - low) / about
    decade = 10 ** math.floor(math.log10(rough))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough * 0.75)
    step = max(step, 1) if whole else step
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [step * count for count in range(first, last + 1)]


def draw_chart(chart: Chart, width: float = 640, height: float = 300) -> Drawing:
    y_ticks = ticks(*chart.span("y"), 5, whole=chart.y.log or chart.y.whole)
    x_span = chart.span("x")
    y_span = chart.span("y") if chart.tiles else (y_ticks[0], y_ticks[-1])
    if not chart.tiles and any(series.markers for series in chart.series):
        margin = (x_span[1] - x_span[0]) * 0.03
        x_span = x_span[0] - margin, x_span[1] + margin
    left = 26 + max(text_width(tick_text(chart.y, tick), 11) for tick in y_ticks)
    frame = Box(left, 6, width - 14, height - 38)
    to_x = _scale(x_span, frame.left, frame.right)
    to_y = _scale(y_span, frame.bottom, frame.top)

    def place(x: float, y: float) -> tuple[float, float]:
        return to_x(scaled(chart.x, x)), to_y(scaled(chart.y, y))

    shapes: list[Shape] = [Line([(0, 0), (width, 0)], colour="")]  # fixes the drawing's width
    x_ticks = ticks(*x_span, max(2, round(frame.width / 70)), whole=chart.x.log or chart.x.whole)
    shapes += _grid(
        frame,
        [(to_x(tick), tick_text(chart.x, tick)) for tick in x_ticks],
        [(to_y(tick), tick_text(chart.y, tick)) for tick in y_ticks],
    )
    for tile in chart.tiles:
        box = Box(*place(min(tile.x), max(tile.y)), *place(max(tile.x), min(tile.y)))
        shapes.append(block(box.grown(0.2), tile.colour, tile.element, tile.tip))
        if tile.label:
            middle = box.at((0.5, 0.5))[0]
            shapes.append(Text(*middle, tile.label, "middle", 11, True, colour=tile.ink))
    shapes.append(Line(frame.at((0, 0), (0, 1), (1, 1)), 0.9, colour="muted"))
    for rule in chart.rules:
        shapes += _rule(rule, place(rule.position, rule.position), frame)
    for series in chart.series:
        shapes += _curve(series, [place(x, y) for x, y in zip(series.x, series.y, strict=True)])
    shapes.append(Text((frame.left + frame.right) / 2, height - 10, chart.x.label, "middle"))
    shapes.append(Text(8, (frame.top + frame.bottom) / 2, chart.y.label, upright=True))
    shapes += legend(chart.legend(), frame.left, height + 9, width)
    return Drawing(chart.title, shapes, chart.note)


def _grid(
    frame: Box, x_marks: list[tuple[float, str]], y_marks: list[tuple[float, str]]
) -> Iterator[Shape]:
    """A line and a label at each mark that lies within the frame."""
    for x, text in x_marks:
        if frame.left - 0.5 <= x <= frame.right + 0.5:
            yield Line([(x, frame.top), (x, frame.bottom + 3)], 0.8, colour="grid")
            yield Text(x, frame.bottom + 11, text, "middle", 11)
    for y, text in y_marks:
        if frame.top - 0.5 <= y <= frame.bottom + 0.5:
            yield Line([(frame.left - 3, y), (frame.right, y)], 0.8, colour="grid")
            yield Text(frame.left - 6, y, text, "end", 11)


def legend(entries: Sequence[Series | Tile], left: float, y: float, right: float) -> list[Shape]:
    """In rows, wrapped at `right`."""
    shapes: list[Shape] = []
    x = left
    for entry in entries:
        name = shortened(entry.name, 11, right - left - 24)
        sample = 18 if isinstance(entry, Series) else 10
        if x > left and x + sample + 5 + text_width(name, 11) > right:
            x, y = left, y + 15
        if isinstance(entry, Series):
            if entry.line:
                shapes.append(Line([(x, y), (x + 18, y)], 1.8, entry.dashes, colour=entry.colour))
            if entry.markers:
                shapes.append(Circle(x + 9, y, 3.2, entry.colour, colour=""))
        else:
            shapes.append(block(Box(x, y - 5, x + 10, y + 5), entry.colour))
        shapes.append(Text(x + sample + 5, y, name, size=11))
        x = shapes[-1].box.right + 12
    return shapes


def _scale(span: tuple[float, float], start: float, end: float) -> Callable[[float], float]:
    return lambda value: start + (value - span[0]) / (span[1] - span[0]) * (end - start)


def tick_text(axis: Axis, tick: float) -> str:
    return str(exact(10.0 ** min(tick, 300) if axis.log else tick))


def _rule(rule: Rule, at: tuple[float, float], frame: Box) -> list[Shape]:
    x, y = at
    if rule.upright:
        ends = [(x, frame.top), (x, frame.bottom)]
        label = Text(x + 4, frame.top + 7, rule.label, size=11, colour=rule.colour)
    else:
        ends = [(frame.left, y), (frame.right, y)]
        label = Text(frame.right - 4, y - 8, rule.label, "end", 11, colour=rule.colour)
    return [Line(ends, 1, (4, 3), colour=rule.colour), label]


def _curve(series: Series, points: list[tuple[float, float]]) -> list[Shape]:
    shapes: list[Shape] = []
    for known, group in groupby(points, key=lambda point: math.isfinite(sum(point))):
        stretch = list(group) if known else []
        if series.line and len(stretch) > 1:
            shapes.append(Line(stretch, 1.8, series.dashes, colour=series.colour))
        if series.markers:
            shapes += [Circle(x, y, 3.2, series.colour, colour="") for x, y in stretch]
    return shapes
