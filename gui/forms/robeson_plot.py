"""The Robeson plot of one material among the others."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

from core.case.schema import Case
from core.report import robeson
from gui.text import tooltip
from gui.theme import Theme


class RobesonPlot(pg.PlotWidget):
    picked = Signal(str)

    def __init__(self, theme: Theme) -> None:
        super().__init__(background=theme.background, enableMenu=False)
        self._theme = theme
        self.setAntialiasing(True)
        self.setLogMode(True, True)
        self.getPlotItem().layout.setContentsMargins(4, 10, 14, 4)
        self.addLegend(offset=(-8, 4), labelTextColor=theme.text, verSpacing=-6)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(theme.border)
            axis.setTextPen(theme.muted)
            axis.enableAutoSIPrefix(False)
            axis.setTicks([[(power, f"{10.0**power:g}") for power in range(-3, 6)]])

    def show_material(self, case: Case, names: Sequence[str], chosen: str, pair: str) -> None:
        theme = self._theme
        self.clear()
        self.setLabel("bottom", f"{pair.split('/')[0]} permeability, Barrer", color=theme.text)
        self.setLabel("left", f"{pair} selectivity", color=theme.text)
        points = {name: found for name in names if (found := robeson.point(case, name, pair))}
        known = {name: (p.barrer, p.selectivity) for name, p in points.items() if p.barrer}
        ends = (1e-3, 1e6)
        low, high = (robeson.upper_bounds(pair, barrer) for barrer in ends)
        for name, style in zip(low, (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine), strict=False):
            pen = pg.mkPen(theme.text, width=1.3, style=style)
            self.plot(ends, (low[name], high[name]), pen=pen, name=f"Upper bound, {name}")
        for name, place in known.items():
            if name != chosen:
                self._dot(name, place, theme.muted, 7)
        if chosen in known:
            self._dot(chosen, known[chosen], theme.accent, 13, legend="This material")
        elif chosen in points:
            pen = pg.mkPen(theme.accent, width=2, style=Qt.PenStyle.DotLine)
            label = "This material, thickness unknown"
            self.plot(ends, [points[chosen].selectivity] * 2, pen=pen, name=label)
        xs = [math.log10(barrer) for barrer, _ in known.values()]
        ys = [math.log10(point.selectivity) for point in points.values()]
        self.setRange(
            xRange=(min([0, *xs]) - 0.3, max([4, *xs]) + 0.3),
            yRange=(min([0, *ys]) - 0.1, max([1, *ys]) + 1),
        )

    def _dot(
        self,
        name: str,
        place: tuple[float, float],
        colour: str,
        size: int,
        legend: str | None = None,
    ) -> None:
        style = {"symbolBrush": colour, "symbolPen": None, "symbolSize": size}
        dot = self.plot(place[:1], place[1:], pen=None, symbol="o", name=legend, **style)
        dot.scatter.setToolTip(tooltip(name or "The membrane's own values"))
        dot.sigPointsClicked.connect(
            lambda: self.picked.emit(name), Qt.ConnectionType.QueuedConnection
        )
