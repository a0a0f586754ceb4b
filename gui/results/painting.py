"""Painting a drawing's shapes with Qt, in a theme's colours."""

import html
from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QPen,
    QPolygonF,
)

from core.report.drawing import BASELINE, Box, Circle, Drawing, Line, Shape, Text
from core.report.text import FONT, FONT_FOLDER, typeset
from gui.theme import Theme

_FONT_PIXELS = 48  # text is set at one size and scaled, so that zooming never reflows it
_IMAGE_SCALE = 3.0
_LARGEST_IMAGE = 8000.0


def colour_of(name: str, theme: Theme) -> QColor:
    if name.startswith("series"):
        return QColor(theme.series[int(name.removeprefix("series")) % len(theme.series)])
    return QColor(getattr(theme, name, name))


def pen_of(colour: QColor, width: float, dashes: Sequence[float] = ()) -> QPen:
    pen = QPen(colour, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashes:
        pen.setDashPattern(list(dashes))
    return pen


def rich_text(text: str) -> str:
    """For a tooltip or a plot's label, which would take the user's "<b>" for markup."""
    return f"<span style='white-space:pre'>{html.escape(typeset(text))}</span>"


def rectangle(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


def outline(shape: Shape) -> QPainterPath:
    path = QPainterPath()
    if isinstance(shape, Line):
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in shape.points]))
        if shape.fill:
            path.closeSubpath()
    elif isinstance(shape, Circle):
        path.addEllipse(rectangle(shape.box))
    else:
        path.addRect(rectangle(shape.box))
    return path


def is_hit(shape: Shape, point: QPointF, reach: float) -> bool:
    if not rectangle(shape.box.grown(reach)).contains(point):
        return False
    if isinstance(shape, Line) and not shape.fill:
        stroker = QPainterPathStroker()
        stroker.setWidth(2 * reach)
        return stroker.createStroke(outline(shape)).contains(point)
    return outline(shape).contains(point)


def paint(painter: QPainter, shapes: Sequence[Shape], theme: Theme, selected: str = "") -> None:
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    glow = pen_of(QColor(theme.tint(theme.accent, 0.4)), 8)
    for shape in shapes:
        if selected and shape.element == selected and not isinstance(shape, Text):
            painter.strokePath(outline(shape), glow)
    for shape in shapes:
        if isinstance(shape, Text):
            colour = "accent" if selected and shape.element == selected else shape.colour
            _paint_text(painter, shape, colour_of(colour, theme))
            continue
        path = outline(shape)
        painter.setOpacity(shape.opacity if isinstance(shape, Line) else 1.0)
        if shape.fill:
            painter.fillPath(path, colour_of(shape.fill, theme))
        if shape.colour:
            dashes = shape.dashes if isinstance(shape, Line) else ()
            painter.strokePath(path, pen_of(colour_of(shape.colour, theme), shape.width, dashes))
        painter.setOpacity(1.0)


def to_image(drawing: Drawing, theme: Theme) -> QImage:
    box = drawing.box
    scale = min(_IMAGE_SCALE, _LARGEST_IMAGE / max(box.width, box.height))
    image = QImage(round(box.width * scale), round(box.height * scale), QImage.Format.Format_RGB32)
    image.fill(QColor(theme.background))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        painter.translate(-box.left, -box.top)
        paint(painter, drawing.shapes, theme)
    return image


@cache
def drawing_font(bold: bool) -> QFont:
    """The report's font, for which the drawings are laid out."""
    name = "Semibold" if bold else "Regular"
    QFontDatabase.addApplicationFont(str(FONT_FOLDER / f"SourceSansPro-{name}.ttf"))
    font = QFont(FONT)
    font.setPixelSize(_FONT_PIXELS)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font


def _paint_text(painter: QPainter, text: Text, colour: QColor) -> None:
    font, words = drawing_font(text.bold), typeset(text.text)
    share = 0.5 if text.upright else {"start": 0.0, "middle": 0.5, "end": 1.0}[text.anchor]
    painter.save()
    painter.translate(text.x, text.y)
    painter.rotate(-90 if text.upright else 0)
    painter.scale(text.size / _FONT_PIXELS, text.size / _FONT_PIXELS)
    painter.setFont(font)
    painter.setPen(colour)
    left = -share * QFontMetricsF(font).horizontalAdvance(words)
    painter.drawText(QPointF(left, BASELINE * _FONT_PIXELS), words)
    painter.restore()
