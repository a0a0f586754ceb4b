"""Process flow diagram symbols. Each fills a rectangle, and gas passes from left to right."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from core.report.style import DASHES
from gui.theme import Theme


def stream_pen(kind: str, theme: Theme, width: float = 1.6) -> QPen:
    pen = QPen(QColor(getattr(theme, kind)), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    if DASHES[kind]:
        pen.setDashPattern(list(DASHES[kind]))
    return pen


def membrane(box: QRectF) -> QPainterPath:
    """A box whose diagonal is the membrane. The permeate leaves at the bottom."""
    path = _shape(box, (0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    path.addPath(_shape(box, (0, 1), (1, 0)))
    return path


def compressor(box: QRectF) -> QPainterPath:
    return _shape(box, (0, 0), (1, 0.27), (1, 0.73), (0, 1), (0, 0))


def turbine(box: QRectF) -> QPainterPath:
    return _shape(box, (0, 0.27), (1, 0), (1, 1), (0, 0.73), (0, 0.27))


def vacuum_pump(box: QRectF) -> QPainterPath:
    """A circle with two converging lines."""
    path = QPainterPath()
    path.addEllipse(box)
    path.addPath(_shape(box, (0.3, 0.042), (0.97, 0.33)))
    path.addPath(_shape(box, (0.3, 0.958), (0.97, 0.67)))
    return path


def cooler(box: QRectF) -> QPainterPath:
    """A circle with a zigzag."""
    path = QPainterPath()
    path.addEllipse(box)
    path.addPath(_shape(box, (0, 0.5), (0.22, 0.5), (0.38, 0.24), (0.62, 0.76), (0.78, 0.5)))
    path.addPath(_shape(box, (0.78, 0.5), (1, 0.5)))
    return path


def terminal(box: QRectF) -> QPainterPath:
    """The flag of the feed or of a product."""
    shoulder = 1 - 0.4 * box.height() / box.width()
    return _shape(box, (0, 0), (shoulder, 0), (1, 0.5), (shoulder, 1), (0, 1), (0, 0))


def machine_and_cooler(box: QRectF) -> tuple[QRectF, QRectF]:
    """The places of a machine and of its cooler in a box about twice as wide as high."""
    side = min(box.height(), box.width() * 0.56)
    size, middle = min(0.6 * side, box.width() * 0.34), box.center().y()
    machine = QRectF(box.left(), middle - side / 2, side, side)
    return machine, QRectF(box.right() - size, middle - size / 2, size, size)


def arrowhead(before: QPointF, tip: QPointF, size: float = 8.0) -> QPainterPath:
    """To be filled, at the end of a line that runs from `before` to `tip`."""
    head = _shape(QRectF(0, 0, size, size), (0, 0), (-1, -0.38), (-1, 0.38), (0, 0))
    angle = math.atan2(tip.y() - before.y(), tip.x() - before.x())
    return QTransform().translate(tip.x(), tip.y()).rotateRadians(angle).map(head)


def draw_unit(
    painter: QPainter,
    kind: str,
    box: QRectF,
    theme: Theme,
    pen: QPen | None = None,
    *,
    mirrored: bool = False,
    filled: bool = True,
) -> None:
    """Any kind of node. Compressors and vacuum pumps come with their cooler."""
    painter.save()
    pen = pen or QPen(QColor(theme.text), 1.4)
    if mirrored:
        painter.translate(2 * box.center().x(), 0)
        painter.scale(-1, 1)
    if kind in ("compressor", "vacuum_pump"):
        first, second = machine_and_cooler(box)
        machine = compressor(first) if kind == "compressor" else vacuum_pump(first)
        machine.moveTo(first.right(), first.center().y())
        machine.lineTo(second.left(), second.center().y())
        parts = [(machine, kind), (cooler(second), "cooler")]
    else:
        parts = [({"membrane": membrane, "turbine": turbine}.get(kind, terminal)(box), kind)]
    for path, part in parts:
        outline = QPainterPath()
        outline.addPolygon(path.toSubpathPolygons(QTransform.fromScale(8, 8))[0])
        colour = QColor(theme.fill(part) if filled else theme.background)
        painter.fillPath(QTransform.fromScale(1 / 8, 1 / 8).map(outline), colour)
        painter.strokePath(path, pen)
    painter.restore()


def _shape(box: QRectF, *corners: tuple[float, float]) -> QPainterPath:
    """A line through points that are given as shares of the box."""
    points = [QPointF(box.x() + x * box.width(), box.y() + y * box.height()) for x, y in corners]
    path = QPainterPath()
    path.addPolygon(QPolygonF(points))
    if corners[0] == corners[-1]:
        path.closeSubpath()
    return path
