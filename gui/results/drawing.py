"""A view of any drawing."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from core.report.drawing import Drawing
from gui.results.figure import FigureView
from gui.results.painting import is_hit, paint, rectangle
from gui.theme import LIGHT, Theme

_LARGEST_FIT = 1.35  # a small drawing is not blown up beyond this to fill the view
_REACH_PIXELS = 5.0


class _Sheet(QGraphicsItem):
    def __init__(self) -> None:
        super().__init__()
        self.drawing, self.theme, self.selection = Drawing("", []), LIGHT, ""
        self.bounds = QRectF(0, 0, 1, 1)

    def boundingRect(self) -> QRectF:
        return self.bounds

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        paint(painter, self.drawing.shapes, self.theme, self.selection)


class DrawingView(FigureView):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(pg.ViewBox(lockAspect=True, invertY=True, enableMenu=False), parent)
        self._sheet = _Sheet()
        self.view_box.disableAutoRange()
        self.view_box.addItem(self._sheet)
        self.setCentralItem(self.view_box)
        self.view_box.sigResized.connect(self._follow_size)

    @property
    def selection(self) -> str:
        return self._sheet.selection

    def show_drawing(self, drawing: Drawing) -> None:
        self._sheet.prepareGeometryChange()
        self._sheet.drawing, self._sheet.bounds = drawing, rectangle(drawing.box)
        self.setAccessibleName(drawing.title)
        self.fit()
        self._sheet.update()

    def drawing(self) -> Drawing:
        return self._sheet.drawing

    def select(self, element_id: str) -> None:
        self._sheet.selection = element_id
        self._sheet.update()

    def set_theme(self, theme: Theme) -> None:
        super().set_theme(theme)
        self._sheet.theme = theme
        self._sheet.update()

    def probe(self, point: QPointF) -> tuple[str, str]:
        reach = _REACH_PIXELS * self.view_box.viewPixelSize()[0]
        for shape in reversed(self._sheet.drawing.shapes):
            if (shape.element or shape.tip) and is_hit(shape, point, reach):
                return shape.element, shape.tip
        return "", ""

    def fit(self) -> None:
        self.zoomed = False
        bounds, room = self._sheet.bounds, self.view_box.size()
        if room.isEmpty():
            return
        scale = min(room.width() / bounds.width(), room.height() / bounds.height())
        shown = QRectF(QPointF(), room / min(0.98 * scale, _LARGEST_FIT))
        shown.moveCenter(bounds.center())
        self.view_box.setRange(shown, padding=0)

    def _follow_size(self) -> None:
        if not self.zoomed:
            self.fit()
