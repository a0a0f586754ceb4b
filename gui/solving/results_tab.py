"""Ties the results views to the session. They are redrawn only while they are in sight."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.report.content.choices.alternatives import ranked
from core.result.plant import Plant
from gui.document import Document
from gui.preferences import Preferences
from gui.results.panel import ResultsPanel
from gui.solving.session import Session

_BETWEEN_IMPROVEMENTS_MS = 250


class ResultsTab(QWidget):
    adopt_requested = Signal(object)

    def __init__(self, document: Document, session: Session, preferences: Preferences) -> None:
        super().__init__()
        self._document, self._session, self._preferences = document, session, preferences
        self._shown: object = None
        self._style: object = None
        self.panel = ResultsPanel()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.panel)
        self._later = QTimer(self, singleShot=True, interval=_BETWEEN_IMPROVEMENTS_MS)
        self._later.timeout.connect(self._refresh)
        self.panel.selected.connect(self._select)
        self.panel.plant_shown.connect(self._show_plant)
        self.panel.adopt_requested.connect(self.adopt_requested)
        for signal in (session.state_changed, preferences.changed):
            signal.connect(self._schedule)
        document.selection_changed.connect(self._follow_selection)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _schedule(self) -> None:
        if not self._session.job:
            self._refresh()
        elif not self._later.isActive():
            self._later.start()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        session, preferences = self._session, self._preferences
        if self._style != (style := (preferences.theme, preferences.display)):
            self._style = style
            self.panel.set_theme(preferences.theme)
            self.panel.set_unit_system(preferences.display)
        if self._shown != (result := session.titled_result() if session.result else None):
            self._shown = result
            self.panel.show_result(result, session.plant)
        elif session.plant and session.plant is not self.panel.plant:
            self.panel.show_plant(session.plant)
        self.panel.set_stale(session.stale)
        self._follow_selection()

    def _select(self, element: str) -> None:
        self._document.select([element])

    def _show_plant(self, plant: Plant | None) -> None:
        result = self._session.result
        if (
            result
            and plant is not self._session.plant
            and plant in (*ranked(result), *result.ladder)
        ):
            self._session.show_plant(plant)

    def _follow_selection(self) -> None:
        if self.isVisible():
            self.panel.select("".join(self._document.selection[-1:]))
