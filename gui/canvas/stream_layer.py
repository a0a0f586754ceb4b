"""All the streams, drawn as one item so that a shared lane is one line with one dash pattern."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from core.case.ids import Stream
from core.project.project import MAX_COORDINATE
from gui.canvas.geometry import CELL, Cell
from gui.canvas.routing import Lane, Route, segments
from gui.symbols import arrowhead, stream_pen
from gui.theme import Theme


class Emphasis(IntEnum):
    """From the bottom of the drawing to its top."""

    PRUNED = 0
    PASSED_OVER = 1
    CANDIDATE = 2
    POINTED_AT = 3
    JUST_DRAWN = 4  # and no search has passed it over
    REQUIRED = 5
    DESIGN = 6
    SELECTED = 7


StreamLook = tuple[Emphasis, str]  # and its stream class
# The width in pixels, the share of the full colour, and the arrowhead's size.
_STYLES = {
    Emphasis.PRUNED: (1, 0.1, 7),
    Emphasis.PASSED_OVER: (1, 0.27, 8),
    Emphasis.CANDIDATE: (1, 0.52, 9),
    Emphasis.POINTED_AT: (1, 1.0, 12),
    Emphasis.JUST_DRAWN: (2, 0.7, 11),
    Emphasis.REQUIRED: (2, 0.8, 11),
    Emphasis.DESIGN: (2, 1.0, 13),
    Emphasis.SELECTED: (2, 1.0, 13),
}


def scene_point(cell: Cell) -> QPointF:
    return QPointF(cell[0] * CELL, cell[1] * CELL)


class StreamLayer(QGraphicsItem):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setZValue(-1)
        self._theme = theme
        self._batches: list[tuple[StreamLook, list[QLineF], list[QPainterPath]]] = []
        self._marks: list[tuple[QPointF, str]] = []

    def show_streams(
        self,
        routes: Mapping[Stream, Route],
        looks: Mapping[Stream, StreamLook],
        marks: Mapping[Stream, str],
        theme: Theme,
    ) -> None:
        groups: dict[StreamLook, list[Route]] = defaultdict(list)
        for stream, route in routes.items():
            groups[looks[stream]].append(route)
        self._theme = theme
        self._batches = [
            (look, _merged(group), _arrowheads(group, _STYLES[look[0]][2]))
            for look, group in sorted(groups.items())
        ]
        self._marks = [(own_point(stream, routes), state) for stream, state in marks.items()]
        self.update()

    def boundingRect(self) -> QRectF:
        reach = MAX_COORDINATE * CELL
        return QRectF(-reach, -reach, 2 * reach, 2 * reach)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        theme = self._theme
        # Whole device pixels, so that lines are crisp at any zoom and on any screen.
        scale = painter.device().devicePixelRatioF() * max(1, painter.worldTransform().m11())
        for (emphasis, kind), lines, heads in self._batches:
            pixels, strength, _ = _STYLES[emphasis]
            width = int(pixels * scale + 0.25)
            colour = QColor(theme.tint(getattr(theme, kind), strength))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            if emphasis >= Emphasis.POINTED_AT:  # clears the lane, so that the dashes stay dashes
                glow = {Emphasis.SELECTED: 0.35, Emphasis.POINTED_AT: 0.25}.get(emphasis, 0)
                under = QPen(
                    QColor(theme.tint(getattr(theme, kind), glow)),
                    3 * width if glow else width,
                )
                under.setCosmetic(True)
                painter.setPen(under)
                painter.drawLines(lines)
            pen = stream_pen(kind, theme, width)
            pen.setColor(colour)
            pen.setCosmetic(True)
            painter.setPen(pen)
            painter.drawLines(lines)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for head in heads:
                painter.fillPath(head, colour)
        for at, state in self._marks:
            if state == "forbidden":
                painter.setPen(QPen(QColor(theme.error), 2))
                painter.drawLine(at - QPointF(4.5, 4.5), at + QPointF(4.5, 4.5))
                painter.drawLine(at - QPointF(4.5, -4.5), at + QPointF(4.5, -4.5))
            else:
                painter.setPen(QPen(QColor(theme.background), 1.5))
                painter.setBrush(QColor(theme.accent))
                painter.drawEllipse(at, 5.5, 5.5)


def own_point(stream: Stream, routes: Mapping[Stream, Route]) -> QPointF:
    """The middle of the longest stretch that the stream shares with the fewest others."""
    parts = list(segments(routes[stream]))
    sharing = {lane: defaultdict[int, int](int) for lane, _, _ in parts}
    for other, route in routes.items():
        if other.source == stream.source or other.target == stream.target:
            for lane, a, b in segments(route):
                for cell in range(a, b) if lane in sharing else ():
                    sharing[lane][cell] += 1
    stretches = []
    for lane, a, b in parts:
        fewest = min(sharing[lane][cell] for cell in range(a, b))
        cells = [cell for cell in range(a, b) if sharing[lane][cell] == fewest]
        stretches.append((-fewest, len(cells), lane, cells[len(cells) // 2] + 0.5))
    _, _, (horizontal, at), along = max(stretches)
    return QPointF(along, at) * CELL if horizontal else QPointF(at, along) * CELL


def _merged(routes: Iterable[Route]) -> list[QLineF]:
    spans: list[tuple[Lane, int, int]] = []
    for lane, a, b in sorted(part for route in routes for part in segments(route)):
        if spans and spans[-1][0] == lane and a <= spans[-1][2]:
            spans[-1] = lane, spans[-1][1], max(b, spans[-1][2])
        else:
            spans.append((lane, a, b))
    return [
        QLineF(a * CELL, at * CELL, b * CELL, at * CELL)
        if horizontal
        else QLineF(at * CELL, a * CELL, at * CELL, b * CELL)
        for (horizontal, at), a, b in spans
    ]


@lru_cache(maxsize=2000)
def _arrowhead(before: Cell, tip: Cell, size: float) -> QPainterPath:
    return arrowhead(scene_point(before), scene_point(tip), size)


def _arrowheads(routes: Iterable[Route], size: float) -> list[QPainterPath]:
    last_corners = {route[-1]: route[-2] for route in routes}
    return [_arrowhead(before, tip, size) for tip, before in last_corners.items()]
