"""The kept scenarios, and the ticked ones side by side."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from core.project.project import Scenario, Unreadable
from core.report.comparison import cost_differences, input_differences
from core.result.result import Result
from gui.document import Document
from gui.preferences import Preferences
from gui.results.flowsheet import FlowsheetView
from gui.results.pages.comparison import ComparisonView
from gui.results.tables import TableView
from gui.solving.session import Session
from gui.solving.wording import objective_text, plant_text
from gui.widgets import Label, button, clear_layout, scrolling

_HINT = "Solve, keep the result as a scenario, change something and solve again: they compare here."


class ScenariosPanel(QWidget):
    def __init__(
        self, document: Document, session: Session, preferences: Preferences, keep: QAction
    ) -> None:
        super().__init__()
        self._document, self._session, self._preferences = document, session, preferences
        self._keep = keep
        self._unticked: list[Result] = []
        self._listed: tuple[Scenario, ...] = ()
        self._unreadable: tuple[Unreadable, ...] = ()
        self._compared: object = None
        self.list = QListWidget()
        self.list.setAccessibleName("Scenarios")
        self.list.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 24)
        self.list.itemChanged.connect(self._on_item_changed, Qt.ConnectionType.QueuedConnection)
        self.list.currentRowChanged.connect(self._enable)
        self.keep = button("Keep this result…", keep.trigger)
        self.restore = button("Restore", self._restore, "Go back to its inputs and its result.")
        self.rename = button("Rename", lambda: self.list.editItem(self.list.currentItem()))
        self.delete = button("Delete", self._delete)
        self.hint = Label(_HINT, "muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.costs, self.inputs, self.flowsheets = TableView(), TableView(), QWidget()
        self._grid = QGridLayout(self.flowsheets)
        self.pages = QTabWidget()
        self.pages.setDocumentMode(True)
        self.pages.addTab(self.costs, "Costs")
        self.why = ComparisonView()
        self.pages.addTab(self.why, "Why they differ")
        self.pages.addTab(self.inputs, "Inputs that differ")
        self.pages.addTab(scrolling(self.flowsheets), "Flowsheets")
        side = QVBoxLayout()
        for widget in (self.keep, self.list, self.restore, self.rename, self.delete):
            side.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.hint, 1)
        layout.addWidget(self.pages, 1)
        for signal in (document.changed, session.state_changed, preferences.changed):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        scenarios = self._document.project.scenarios
        if (scenarios, self._document.project.unreadable) != (self._listed, self._unreadable):
            self._list(scenarios)
        self._enable()
        named = [(s.name, s.result) for s in scenarios if s.result not in self._unticked]
        session = self._session
        latest = session.result.best if session.result and not session.job else None
        if named and latest and all(s.result.best != latest for s in scenarios):
            named.append(("Latest solve", session.titled_result()))
        self.hint.setVisible(not named)
        self.pages.setVisible(bool(named))
        view = (named, self._preferences.theme, self._preferences.display)
        if named and view != self._compared:
            self._compared = view
            self._compare(named)

    def _list(self, scenarios: tuple[Scenario, ...]) -> None:
        row, self._listed = self.list.currentRow(), scenarios
        self.list.clear()
        for scenario in scenarios:
            item = QListWidgetItem(scenario.name)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            ticked = scenario.result not in self._unticked
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            self.list.addItem(item)
        self._unreadable = self._document.project.unreadable
        self.list.addItems([f"{one.name} (cannot be read)" for one in self._unreadable])
        self.list.setCurrentRow(max(0, min(row, self.list.count() - 1)))

    def _compare(self, named: list[tuple[str, Result]]) -> None:
        theme, display = self._preferences.theme, self._preferences.display
        self.costs.show_table(cost_differences(named, display))
        self.costs.set_theme(theme)
        self.inputs.set_theme(theme)
        self.inputs.show_table(input_differences(named, display))
        clear_layout(self._grid)
        plants = [(name, result, result.best) for name, result in named if result.best]
        if plants:
            case = plants[0][1].case
            choices = [(name, name, plant) for name, _, plant in plants]
            self.why.set_theme(theme)
            self.why.offer(choices, case.economics.objective, display.of(case))
        for number, (name, result, plant) in enumerate(plants):
            cost = objective_text(result.case.economics.objective, plant, display.of(result.case))
            view = FlowsheetView()
            view.set_theme(theme)
            view.set_unit_system(display)
            view.show_plant(plant)
            view.setMinimumHeight(200)
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            card = QVBoxLayout()
            card.addWidget(Label(f"{name}: {cost}", wrap=True).sized(bold=True))
            card.addWidget(Label(plant_text(plant, display.of(result.case)), "muted", wrap=True))
            card.addWidget(view, 1)
            self._grid.addLayout(
                card, *divmod(number, 2 if len(plants) > 2 or self.width() > 1300 else 1)
            )

    def _enable(self) -> None:
        self.keep.setEnabled(self._keep.isEnabled())
        self.delete.setEnabled((row := self.list.currentRow()) >= 0)
        for needs_a_sound_one in (self.restore, self.rename):
            needs_a_sound_one.setEnabled(0 <= row < len(self._listed))

    def _on_item_changed(self) -> None:
        pairs = [(scenario, self.list.item(row)) for row, scenario in enumerate(self._listed)]
        self._unticked = [
            s.result for s, item in pairs if item.checkState() != Qt.CheckState.Checked
        ]
        names = [(s, item.text().strip() or s.name) for s, item in pairs]
        self._listed = ()
        self._document.set(
            scenarios=tuple(s if n == s.name else replace(s, name=n) for s, n in names)
        )
        self._refresh()

    def _restore(self) -> None:
        scenario = self._listed[self.list.currentRow()]
        self._session.clear()
        self._document.restore("Restore a scenario", scenario.result.case)
        self._session.clear(scenario.result)
        self._document.noticed.emit(f'The inputs are now those of "{scenario.name}".', "info")

    def _delete(self) -> None:
        listed = self._document.project.scenarios + self._unreadable
        self._document.delete_scenario(listed[self.list.currentRow()])
