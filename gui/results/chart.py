"""A view of any chart."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QGraphicsRectItem, QWidget

from core.report.drawing import Drawing
from core.report.figures.chart import (
    Axis,
    Chart,
    Rule,
    Series,
    Tile,
    draw_chart,
    scaled,
    tick_text,
    ticks,
)
from core.report.quantities import figures
from core.report.text import typeset
from gui.results.figure import FigureView
from gui.results.painting import colour_of, pen_of, rich_text
from gui.theme import Theme

_REACH_PIXELS = 24.0
_LEGEND_ENTRY_PIXELS = 34.0  # beside its name


class _Scale(pg.AxisItem):
    """Marked as in the report. A logarithmic one is in decades."""

    def __init__(self, side: str, view_box: pg.ViewBox) -> None:
        super().__init__(side, linkView=view_box)
        self.axis = Axis("")
        self.enableAutoSIPrefix(False)
        self.setGrid(30)
        self.setZValue(-1000)

    def show_axis(self, axis: Axis, theme: Theme) -> None:
        self.axis = axis
        self.setPen(theme.muted)
        self.setTextPen(theme.text)
        self.setLabel(rich_text(axis.label), color=theme.text)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if not high > low:
            return []
        about = max(2, int(size / (90 if self.orientation == "bottom" else 50)))
        values = ticks(
            low, high, about, whole=self.axis.whole or (self.axis.log and high - low > 1)
        )
        return [(values[1] - values[0], [tick for tick in values if low <= tick <= high])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [tick_text(self.axis, tick) for tick in values]


class ChartView(FigureView):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(pg.ViewBox(enableMenu=False), parent)
        self.chart = Chart("", Axis(""), Axis(""))
        self._x, self._y = _Scale("bottom", self.view_box), _Scale("left", self.view_box)
        self._title, self._legend = pg.LabelItem(), pg.LabelItem()
        # A PlotItem would do, but it builds a menu that costs more than all the rest.
        frame = pg.GraphicsLayout()
        frame.setContentsMargins(6, 2, 16, 2)
        frame.setSpacing(0)
        frame.addItem(self._y, 1, 0)
        for row, item in enumerate((self._title, self.view_box, self._x, self._legend)):
            frame.addItem(item, row, 1)
        self.view_box.disableAutoRange()
        self.setCentralItem(frame)

    def show_chart(self, chart: Chart, *, keep_zoom: bool = False) -> None:
        self.chart = chart
        self.setAccessibleName(chart.title)
        self.view_box.clear()
        self._x.show_axis(chart.x, self.theme)
        self._y.show_axis(chart.y, self.theme)
        _write(self._title, f"<b>{rich_text(chart.title)}</b>", self.theme)
        for tile in chart.tiles:
            self.view_box.addItem(self._tile(tile))
            if tile.label:
                label = pg.TextItem(tile.label, colour_of(tile.ink, self.theme), anchor=(0.5, 0.5))
                label.setPos(self._area(tile).center())
                self.view_box.addItem(label)
        for rule in chart.rules:
            self.view_box.addItem(self._rule(rule))
        for series in chart.series:
            self._add_series(series)
        self._write_legend()
        if not (keep_zoom and self.zoomed):
            self.fit()

    def drawing(self) -> Drawing:
        return draw_chart(self.chart)

    def set_theme(self, theme: Theme) -> None:
        if theme is not self.theme:
            super().set_theme(theme)
            self.show_chart(self.chart, keep_zoom=True)

    def fit(self) -> None:
        self.zoomed = False
        padding = 0 if self.chart.tiles else 0.03
        self.view_box.setRange(None, self.chart.span("x"), self.chart.span("y"), padding=padding)

    def probe(self, point: QPointF) -> tuple[str, str]:
        """The nearest point of a series, or else the tile beneath."""
        chart, (width, height) = self.chart, self.view_box.viewPixelSize()
        nearest, found = _REACH_PIXELS, ("", "")
        for tile in chart.tiles:
            if self._area(tile).contains(point):
                found = tile.element, tile.tip
        for series in chart.series:
            for index, (x, y) in enumerate(zip(series.x, series.y, strict=True)):
                dx, dy = scaled(chart.x, x) - point.x(), scaled(chart.y, y) - point.y()
                if (distance := math.hypot(dx / width, dy / height)) <= nearest:
                    lines = [series.tips[index] if series.tips else series.name]
                    lines += [_reading(chart.x, x), _reading(chart.y, y)]
                    element = series.elements[index] if series.elements else ""
                    nearest, found = distance, (element, "\n".join(filter(None, lines)))
        return found

    def resizeEvent(self, event: object) -> None:
        super().resizeEvent(event)
        if hasattr(self, "_legend"):  # pyqtgraph resizes while it is being built
            self._write_legend()

    def _add_series(self, series: Series) -> None:
        x = np.array([scaled(self.chart.x, value) for value in series.x])
        y = np.array([scaled(self.chart.y, value) for value in series.y])
        known = np.isfinite(x + y)
        if series.line and known.any():
            pen = self._pen(series.colour, 2, tuple(series.dashes))
            curve = pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True)
            curve.setSegmentedLineMode("off")  # or each segment would start its dashes anew
            self.view_box.addItem(curve, ignoreBounds=True)
        if series.markers:
            brush = colour_of(series.colour, self.theme)
            self.view_box.addItem(
                pg.ScatterPlotItem(x[known], y[known], pen=None, brush=brush, size=9)
            )

    def _area(self, tile: Tile) -> QRectF:
        xs, ys = (
            [scaled(self.chart.x, x) for x in tile.x],
            [scaled(self.chart.y, y) for y in tile.y],
        )
        return QRectF(QPointF(min(xs), min(ys)), QPointF(max(xs), max(ys)))

    def _tile(self, tile: Tile) -> QGraphicsRectItem:
        item = QGraphicsRectItem(self._area(tile))
        item.setPen(Qt.PenStyle.NoPen)
        item.setBrush(colour_of(tile.colour, self.theme))
        return item

    def _rule(self, rule: Rule) -> pg.InfiniteLine:
        position = scaled(self.chart.x if rule.upright else self.chart.y, rule.position)
        line = pg.InfiniteLine(
            position, 90 if rule.upright else 0, self._pen(rule.colour, 1, (4, 3))
        )
        text = typeset(rule.label).replace("{", "{{").replace("}", "}}")  # pyqtgraph formats it
        pg.InfLineLabel(line, text, position=0.92, color=colour_of(rule.colour, self.theme))
        return line

    def _pen(self, colour: str, width: float, dashes: tuple[float, ...]) -> QPen:
        pen = pen_of(colour_of(colour, self.theme), width, dashes)
        pen.setCosmetic(True)
        return pen

    def _write_legend(self) -> None:
        """Beneath the plot, where it hides no curve, and wrapped to the view's width."""
        text, used = "", 0.0
        for entry in self.chart.legend():
            needed = self.fontMetrics().horizontalAdvance(entry.name) + _LEGEND_ENTRY_PIXELS
            if used and used + needed > self.width() - 80:
                text, used = text + "<br>", 0.0
            sign = "■" if isinstance(entry, Tile) else "━" if entry.line else "●"
            colour = colour_of(entry.colour, self.theme).name()
            text += f"<span style='color:{colour}'>{sign}</span> {rich_text(entry.name + '   ')}"
            used += needed
        _write(self._legend, text, self.theme)
        self.centralWidget.setGeometry(self.range)  # a new text may have stretched the frame


def _write(label: pg.LabelItem, text: str, theme: Theme) -> None:
    label.setText(text, color=theme.text)
    label.setMinimumWidth(1)  # or a long text would push the plot out of the view


def _reading(axis: Axis, value: float) -> str:
    return f"{axis.title}: {figures(value)} {axis.unit}".rstrip()
