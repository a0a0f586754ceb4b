"""A drawing as plain shapes. y runs downwards, and one unit is about a pixel on the screen.

A colour is a name from core.report.style, which follows the theme, or "#rrggbb".
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from core.report.text import text_width, typeset

Position = tuple[float, float]
Anchor = Literal["start", "middle", "end"]
TEXT_SIZE = 12.0
BASELINE = 0.33  # below a text's centre, in ems
_LEFT_OF_ANCHOR = {"start": 0.0, "middle": 0.5, "end": 1.0}


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def at(self, *shares: Position) -> tuple[Position, ...]:
        """Points given as shares of the width and the height."""
        return tuple((self.left + x * self.width, self.top + y * self.height) for x, y in shares)

    @property
    def corners(self) -> tuple[Position, ...]:
        return self.at((0, 0), (1, 0), (1, 1), (0, 1))


@dataclass(frozen=True, kw_only=True)
class Mark:
    colour: str = "text"  # of a line, an outline or a text; empty for no outline
    element: str = ""  # what a click selects
    tip: str = ""  # what hovering shows


@dataclass(frozen=True)
class Line(Mark):
    """With a fill it is closed."""

    points: Sequence[Position]
    width: float = 1.2
    dashes: Sequence[float] = ()  # in line widths
    fill: str = ""
    opacity: float = 1.0

    @property
    def box(self) -> Box:
        xs, ys = zip(*self.points, strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))


@dataclass(frozen=True)
class Circle(Mark):
    x: float
    y: float
    radius: float
    fill: str = "background"
    width: float = 1.2

    @property
    def box(self) -> Box:
        return Box(self.x, self.y, self.x, self.y).grown(self.radius)


@dataclass(frozen=True)
class Text(Mark):
    """One line, centred on y. An upright one reads upwards and is centred on both x and y."""

    x: float
    y: float
    text: str
    anchor: Anchor = "start"
    size: float = TEXT_SIZE
    bold: bool = False
    upright: bool = False

    @property
    def box(self) -> Box:
        width, half = text_width(typeset(self.text), self.size), self.size / 2
        if self.upright:
            return Box(self.x - half, self.y - width / 2, self.x + half, self.y + width / 2)
        left = self.x - width * _LEFT_OF_ANCHOR[self.anchor]
        return Box(left, self.y - half, left + width, self.y + half)


Shape = Line | Circle | Text


@dataclass(frozen=True)
class Drawing:
    title: str
    shapes: Sequence[Shape]
    note: str = ""

    @property
    def box(self) -> Box:
        return enclosing(self.shapes).grown(6)


def enclosing(shapes: Iterable[Shape]) -> Box:
    lefts, tops, rights, bottoms = zip(*[s.box for s in shapes] or [Box(0, 0, 1, 1)], strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def moved(shapes: Iterable[Shape], right: float, down: float) -> list[Shape]:
    return [
        replace(shape, points=[(x + right, y + down) for x, y in shape.points])
        if isinstance(shape, Line)
        else replace(shape, x=shape.x + right, y=shape.y + down)
        for shape in shapes
    ]


def scaled(shapes: Iterable[Shape], factor: float) -> list[Shape]:
    """About the origin. Lines thin less than all else shrinks, so that they stay in sight."""
    found: list[Shape] = []
    for shape in shapes:
        if isinstance(shape, Line):
            points = [(x * factor, y * factor) for x, y in shape.points]
            found.append(replace(shape, points=points, width=shape.width * factor**0.5))
            continue
        shape = replace(shape, x=shape.x * factor, y=shape.y * factor)
        if isinstance(shape, Text):
            found.append(replace(shape, size=shape.size * factor))
        else:
            found.append(replace(shape, radius=shape.radius * factor, width=shape.width * factor))
    return found


def tagged(shapes: Iterable[Shape], element: str, tip: str) -> list[Shape]:
    return [replace(shape, element=element, tip=tip) for shape in shapes]


def block(box: Box, fill: str, element: str = "", tip: str = "") -> Line:
    return Line(box.corners, fill=fill, colour="", element=element, tip=tip)


def caption(x: float, top: float, lines: Sequence[str], anchor: Anchor = "middle") -> list[Shape]:
    """Lines of text beneath `top`, the first in bold."""
    return [
        Text(x, top + 14 * (row + 0.5), line, anchor, bold=row == 0)
        for row, line in enumerate(lines)
    ]
