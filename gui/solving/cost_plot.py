"""The best cost so far against time."""

from collections.abc import Sequence

import pyqtgraph as pg

from gui.theme import Theme


class CostPlot(pg.PlotWidget):
    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setAccessibleName("Best cost against time")
        self.getPlotItem().layout.setContentsMargins(2, 8, 10, 2)
        self._line = self.plot(stepMode="right")
        self._dots = self.plot(pen=None, symbol="o", symbolSize=6, symbolPen=None)
        self._style: object = None
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(maxTickLevel=0, tickLength=3)

    def show_history(
        self, points: Sequence[tuple[float, float]], now: float, unit: str, theme: Theme
    ) -> None:
        if self._style != (unit, theme):
            self._style = unit, theme
            self.setBackground(theme.background)
            self._line.setPen(pg.mkPen(theme.accent, width=2))
            self._dots.setSymbolBrush(theme.accent)
            for side, label in (("left", unit), ("bottom", "seconds")):
                self.getAxis(side).setPen(theme.border)
                self.getAxis(side).setTextPen(theme.muted)
                self.setLabel(side, label, color=theme.muted)
        times, costs = [time for time, _ in points], [cost for _, cost in points]
        self._dots.setData(times, costs)
        self._line.setData([*times, now] if points else [], costs + costs[-1:])
        low, high = min(costs, default=0), max(costs, default=1)
        margin = 0.12 * (high - low) or 0.02 * abs(high) or 1
        self.setRange(xRange=(0, max(now, 1)), yRange=(low - margin, high + margin), padding=0.02)
