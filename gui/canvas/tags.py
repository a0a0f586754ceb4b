"""Price tags: a small label beside each unit, in the nearest place that covers nothing."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from core.project.project import MAX_COORDINATE
from gui.canvas.geometry import CELL
from gui.theme import Theme

_HEIGHT, _PADDING, _GAP = 17.0, 6.0, 3.0
_COVERS_A_UNIT, _FURTHER_DOWN_THE_LIST = 20.0, 0.25  # what counts against a place
_ROOM_FOR = "≈ +0.00%"  # so that a tag stays in its place as its figure changes


@dataclass(frozen=True)
class Tag:
    text: str
    in_use: bool  # it prices the plant without this unit. Otherwise, with it
    verified: bool
    tip: tuple[str, ...]


class TagLayer(QGraphicsItem):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.setZValue(1)
        self.tags: Mapping[str, Tag] = {}
        self.boxes: dict[str, QRectF] = {}
        self._theme, self._pointed_at = theme, ""

    def show_tags(
        self,
        tags: Mapping[str, Tag],
        units: Mapping[str, QRectF],
        lines: Iterable[tuple[QRectF, float]],
        extent: QRectF,
        theme: Theme,
    ) -> None:
        """`units` are footprints, and `lines` the streams' stretches with how much each matters."""
        self.tags, self._theme = {unit: tags[unit] for unit in tags if unit in units}, theme
        self.boxes, metrics = {}, QFontMetricsF(_font())
        obstacles = (
            [*lines, *((box, _COVERS_A_UNIT) for box in units.values())] if self.tags else []
        )
        for unit, tag in self.tags.items():
            width = metrics.horizontalAdvance(tag.text) + 2 * _PADDING
            room = max(width, metrics.horizontalAdvance(_ROOM_FOR) + _PADDING)
            places = _places(units[unit], QSizeF(room, _HEIGHT))
            around = units[unit].adjusted(-2 * room, -2 * _HEIGHT, 2 * room, 2 * _HEIGHT)
            near = [(box, cost) for box, cost in obstacles if box.intersects(around)]
            costs = [
                sum(cost for box, cost in near if box.intersects(place))
                + (0 if extent.contains(place) else _COVERS_A_UNIT)
                + _FURTHER_DOWN_THE_LIST * rank
                for rank, place in enumerate(places)
            ]
            place = places[costs.index(min(costs))]
            obstacles.append((place, _COVERS_A_UNIT))
            self.boxes[unit] = place.adjusted((room - width) / 2, 0, (width - room) / 2, 0)
        self.update()

    def unit_at(self, point: QPointF) -> str:
        """Whose tag is there."""
        return next((unit for unit, box in self.boxes.items() if box.contains(point)), "")

    def point_at(self, unit: str) -> None:
        if unit != self._pointed_at:
            self._pointed_at = unit
            self.update()

    def boundingRect(self) -> QRectF:
        reach = MAX_COORDINATE * CELL
        return QRectF(-reach, -reach, 2 * reach, 2 * reach)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.setRenderHints(
            QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing
        )
        painter.setFont(_font())
        for unit, tag in self.tags.items():
            draw_tag(painter, self.boxes[unit], tag, self._theme, unit == self._pointed_at)


def draw_tag(painter: QPainter, box: QRectF, tag: Tag, theme: Theme, lit: bool = False) -> None:
    colour = theme.warning if tag.in_use else theme.muted
    style = Qt.PenStyle.SolidLine if tag.verified else Qt.PenStyle.DotLine
    painter.setPen(
        QPen(QColor(theme.accent if lit else theme.tint(colour, 0.7)), 2 if lit else 1, style)
    )
    painter.setBrush(QColor(theme.tint(colour, 0.16 if tag.in_use else 0.0)))
    painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
    painter.setPen(QColor(theme.text if tag.in_use and tag.verified else theme.muted))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tag.text)


def _places(unit: QRectF, size: QSizeF) -> list[QRectF]:
    """Round a unit, the best first."""
    across, down = (unit.width() + size.width()) / 2 + _GAP, (unit.height() + size.height()) / 2
    top = (size.height() - unit.height()) / 2
    steps = [(0.0, -down - _GAP), (0.0, down + _GAP)]
    steps += [(side * across, y) for y in (top, -top) for side in (1, -1)]
    centred = QRectF(QPointF(), size).translated(-size.width() / 2, -size.height() / 2)
    return [centred.translated(unit.center() + QPointF(*step)) for step in steps]


def _font() -> QFont:
    font = QFont()
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(13)
    return font
