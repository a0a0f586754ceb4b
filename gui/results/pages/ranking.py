"""The tab of the best design and its runners-up."""

from dataclasses import replace

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.report.content.choices.alternatives import NO_RUNNERS_UP, ranked, ranking_table
from core.report.display import Display
from core.report.flowsheet.diagram import flow_diagram
from core.report.table import Column
from core.result.plant import Plant
from core.result.result import Result
from gui.results.drawing import DrawingView
from gui.results.pages.page import Page, Shown, TitledTable
from gui.results.tables import TableView

_ADOPT_COLUMN = Column("Keep layout")


class RankingPage(Page):
    """Choosing a row shows that design in every view."""

    chosen = Signal(object)
    adopted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.table = TableView(fit_height=True)
        self.table.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.table.selectionModel().currentRowChanged.connect(self._choose)
        self.buttons: list[QPushButton] = []
        self._titled, self._diagram = TitledTable(self.table), self.linked(DrawingView())
        self._plants: list[Plant] = []
        self._listed: tuple[Result, Display] | None = None
        top = QWidget()
        margins = QVBoxLayout(top)
        margins.setContentsMargins(8, 6, 8, 0)
        margins.addWidget(self._titled)
        self.column.addWidget(top)
        self.column.addWidget(self._diagram, 1)

    def fill(self, shown: Shown) -> None:
        result, display = shown.result, shown.display
        self._plants = []  # so that refilling the table chooses nothing
        if not self._listed or self._listed[0] is not result or self._listed[1] != display:
            self._listed = result, display
            self._list(shown)
        plants = ranked(result)
        for row, plant in enumerate(plants):
            if plant is shown.plant:
                self.table.selectRow(row)
        self._plants = plants
        self._diagram.show_drawing(flow_diagram(shown.plant, shown.display, compact=True))

    def _list(self, shown: Shown) -> None:
        table = ranking_table(shown.result, shown.display)
        hint = "Click a row to show that design." if shown.result.runners_up else NO_RUNNERS_UP
        columns = [*table.columns, _ADOPT_COLUMN]
        self._titled.show_table(replace(table, columns=columns, note=f"{table.note} {hint}"))
        self.buttons = [QPushButton("Adopt") for _ in table.rows]
        for row, button in enumerate(self.buttons):
            button.setToolTip("Keep only this design's units and streams in the case")
            button.clicked.connect(self._adopt)
            self.table.setIndexWidget(self.table.model().index(row, len(columns) - 1), button)

    def _choose(self, current: QModelIndex) -> None:
        if 0 <= current.row() < len(self._plants):
            self.chosen.emit(self._plants[current.row()])

    def _adopt(self) -> None:
        button = self.sender()
        if isinstance(button, QPushButton):
            self.adopted.emit(self._plants[self.buttons.index(button)])
