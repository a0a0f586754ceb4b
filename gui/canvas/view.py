"""Turns the mouse and the keys into gestures and selections."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
)
from PySide6.QtWidgets import QApplication, QToolTip

from core.case.ids import Stream, is_stream, unit_of
from gui.canvas.gestures import DrawStream, Gesture, MoveUnits, RubberBand, Slice
from gui.canvas.keyboard import navigate
from gui.canvas.scene import PortId, Scene
from gui.canvas.stream_layer import own_point, scene_point
from gui.canvas.viewport import Viewport
from gui.text import tooltip

_Button, _Cursor, _Modifier = Qt.MouseButton, Qt.CursorShape, Qt.KeyboardModifier
_REACH = 6  # pixels from a port or a stream that still count as on it


class CanvasView(Viewport):
    menu_requested = Signal(QPoint)
    opened = Signal(str)  # an element, by a double click or Enter
    tag_clicked = Signal(str)  # its unit
    escaped = Signal()  # Esc, with no drag to abandon

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.document = scene.document
        self.gesture: Gesture | None = None
        self._cutting = self._space_held = False
        self._pressed: QPoint | None = None
        self._pan_from: QPoint | None = None
        self._pointer = QPoint()
        self._port: PortId | None = None
        self._tag = ""  # the unit whose price tag is pointed at
        self._drag: Callable[[], Gesture] | None = None  # what the press becomes if it moves
        self.document.case_changed.connect(self.abandon)
        self.setMouseTracking(True)
        self.setAcceptDrops(False)
        self.setAccessibleName("Superstructure")

    def set_cutting(self, cutting: bool) -> None:
        """With the cut tool, a click forbids or frees and a drag slices."""
        self._cutting = cutting
        self._hover(self._pointer)

    def begin(self, gesture: Gesture | None) -> None:
        """Start a gesture, or with None abandon the one under way."""
        if self.gesture:
            self.gesture.cancel()
        self.gesture, self._drag, self._pressed = gesture, None, None
        self.viewport().update()

    def abandon(self) -> None:
        """What a gesture holds on to may be gone after an edit."""
        self.begin(None)

    def drag_to(self, position: QPoint) -> None:
        if self.gesture:
            self._pointer = position
            self.gesture.move(self.mapToScene(position))
            self.viewport().update()

    def drop(self) -> None:
        gesture, self.gesture = self.gesture, None
        if gesture:
            fitted, self.fitted = self.fitted, False  # the drawing must not jump under the pointer
            room = self.viewport().size()
            gesture.finish()
            self.fitted = fitted
            if fitted and self.viewport().size() != room:  # a banner has come or gone
                self.fit()
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position, scene = event.position().toPoint(), self.drawing
        self.begin(None)
        self._hover(position)
        if event.button() == _Button.MiddleButton or self._space_held:
            self._pan_from = position
            return
        point, element = self.mapToScene(position), scene.pointed_at
        self._pressed = position
        if event.button() == _Button.RightButton or self._cutting:
            self._drag = partial(Slice, scene, point)
        elif self._port:
            self._drag = partial(DrawStream, scene, self._port, 1.5 * _REACH * self.pixel)
        elif element in scene.places:
            if element not in self.document.selection and not _extends(event):
                self.document.select([element])
            self._drag = partial(self._move_units, element, point)
        else:
            kept = self.document.selection if _extends(event) else ()
            self._drag = partial(RubberBand, scene, point, kept)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        if self._pan_from is not None:
            self.pan(position - self._pan_from)
            self._pan_from = position
        elif self._pressed is not None and self._drag:
            if (position - self._pressed).manhattanLength() >= QApplication.startDragDistance() / 2:
                drag = self._drag
                if self._port or self.drawing.pointed_at not in self.drawing.places:
                    self.drawing.point_at("")
                self.begin(drag())
        elif not self.gesture:
            self._hover(position)
        self.drag_to(position)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, position = self._pressed is not None, event.position().toPoint()
        self._pan_from = self._pressed = self._drag = None
        self.drag_to(position)
        self.drop()
        if clicked:
            self._click(event)
        self._hover(position)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._hover(event.position().toPoint())
        if event.button() != _Button.LeftButton or self._cutting:
            self.mousePressEvent(event)
        elif self.drawing.pointed_at:
            self.document.select([self.drawing.pointed_at])
            self.opened.emit(self.drawing.pointed_at)
        else:
            self.fit()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() != QContextMenuEvent.Reason.Mouse:  # that one opens on release
            centre = self.viewport().rect().center()
            if self.document.selection:
                centre = self.mapFromScene(self.point_of(self.document.selection[-1]))
            self.menu_requested.emit(self.viewport().mapToGlobal(centre))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if not self.gesture:
                self.document.select(())
                self.escaped.emit()
            self.begin(None)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.document.selection:
            self.opened.emit(self.document.selection[-1])
        elif event.key() == Qt.Key.Key_Space:
            self._space_held = True
            self.viewport().setCursor(_Cursor.OpenHandCursor)
        elif navigate(self.drawing, event):
            for element in self.document.selection[-1:]:
                self.reveal(self.point_of(element))
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False
            self.viewport().unsetCursor()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._space_held = False
        super().focusOutEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            element = self.drawing.pointed_at
            lines = self.drawing.describe(element) if element else []
            if tag := self.drawing.tags.tags.get(self._tag):
                QToolTip.showText(event.globalPos(), tooltip(*tag.tip), self)
                return True
            if self._port:
                side = "Outlet" if self._port[1] else "Inlet"
                lines = [f"{side} {self._port[0]}. Drag from here to add a stream."]
            QToolTip.showText(event.globalPos(), tooltip(*lines, wrap=False) if lines else "", self)
            return True
        if event.type() == QEvent.Type.Leave and not self.gesture:
            self._port = None
            self.drawing.point_at("")
            self.drawing.tags.point_at("")
        return super().viewportEvent(event)

    def point_of(self, element: str) -> QPointF:
        """A place in the scene that belongs to this element."""
        scene = self.drawing
        if is_stream(element) and (stream := Stream.parse(element)) in scene.routes:
            return own_point(stream, scene.routes)
        place = scene.places.get(element)
        return scene_point(place) if place else scene.extent().center()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        scene, theme, pixel = self.drawing, self.drawing.preferences.theme, self.pixel
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.gesture:
            self.gesture.draw(painter, pixel)
            if self.gesture.hint:
                self._draw_hint(painter, self.gesture.hint)
        elif not self._cutting:
            pointed_at = scene.ports(scene.places.keys() & {scene.pointed_at})
            painter.setPen(QPen(QColor(theme.accent), 1.5 * pixel))
            for port, at in (scene.open_ports() | pointed_at).items():
                painter.setBrush(QColor(theme.accent if port == self._port else theme.background))
                painter.drawEllipse(at, 4 * pixel, 4 * pixel)

    def _draw_hint(self, painter: QPainter, text: str) -> None:
        theme, room = self.drawing.preferences.theme, self.viewport().rect()
        painter.resetTransform()
        wrap = Qt.TextFlag.TextWordWrap
        box = painter.boundingRect(QRect(0, 0, 320, 0), wrap, text).adjusted(-7, -4, 7, 4)
        box.moveTopLeft(self._pointer + QPoint(16, 18))
        box.moveRight(min(box.right(), room.right() - 2))
        box.moveBottom(min(box.bottom(), room.bottom() - 2))
        painter.setPen(QColor(theme.border))
        painter.setBrush(QColor(theme.panel))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(theme.text))
        painter.drawText(box.adjusted(7, 4, -7, -4), wrap, text)

    def _hover(self, position: QPoint) -> None:
        scene, point, reach = self.drawing, self.mapToScene(position), _REACH * self.pixel
        self._pointer = position
        port = None if self._cutting else scene.port_near(point, min(reach, 14))
        self._tag = "" if port or self._cutting else scene.tags.unit_at(point)
        scene.tags.point_at(self._tag)
        scene.point_at(unit_of(port[0]) if port else self._tag or scene.element_at(point, reach))
        if port != self._port:
            self._port = port
            self.viewport().update()
        pointing = _Cursor.PointingHandCursor if scene.pointed_at else _Cursor.ArrowCursor
        if not self._space_held:
            self.viewport().setCursor(_Cursor.CrossCursor if port or self._cutting else pointing)

    def _move_units(self, unit: str, point: QPointF) -> Gesture:
        self.document.select([*self.document.selection, unit])
        return MoveUnits(self.drawing, point)

    def _click(self, event: QMouseEvent) -> None:
        element, selection = self.drawing.pointed_at, self.document.selection
        if event.button() == _Button.RightButton:
            if element not in selection:
                self.document.select([element])
            self.menu_requested.emit(event.globalPosition().toPoint())
        elif self._cutting:
            self._cut_or_free()
        elif self._tag:
            self.document.select(())
            self.tag_clicked.emit(self._tag)
        elif not _extends(event):
            self.document.select([element])
        elif element in selection:
            self.document.select(other for other in selection if other != element)
        else:
            self.document.select([*selection, element])

    def _cut_or_free(self) -> None:
        element, whole = self.drawing.pointed_at, self.document.superstructure
        self.document.set_state(
            [element], "optional" if element in whole.forbidden else "forbidden"
        )


def _extends(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & (_Modifier.ShiftModifier | _Modifier.ControlModifier))
