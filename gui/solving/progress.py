"""The search as it runs, and its verdict: the cost of the design, and how that has moved."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from core.report.content.choices.differences import change_of
from core.report.content.choices.what_ifs import extent_of_the_search, simpler_plant
from core.report.content.verdicts import caveats, verdict
from core.report.text import counted
from core.result.plant import Plant
from core.result.result import Result
from gui.messages import MessageLabel
from gui.preferences import Preferences
from gui.solving.session import Session
from gui.solving.wording import change_text, objective_text, plant_text
from gui.widgets import Label, button, scrolling

if TYPE_CHECKING:
    from gui.solving.cost_plot import CostPlot

_RUNNING = {"search": "Searching…", "reoptimise": "Re-optimising this layout…", "rate": "Rating…"}
_VERDICTS = {
    "feasible": ("Best design found, verified", "good"),
    "optimal": ("Optimal design, verified", "good"),
    "cancelled": ("Stopped: best so far, verified", "good"),
    "no_design": ("No design was found", "error"),
    "misses_specification": ("This design misses a specification", "error"),
}
_HOW_TO_SOLVE = "Change the inputs or prune the superstructure, then press Solve (F5)."
_HOW_TO_RATE = "Select each unit and give its size and pressures as built, then press Rate (F5)."


class ProgressPanel(QWidget):
    def __init__(self, session: Session, preferences: Preferences, show_results: QAction) -> None:
        super().__init__()
        self._session, self._preferences = session, preferences
        self.verdict = Label(wrap=True).sized(bold=True)
        self.cost = Label().sized(1.6, bold=True)
        self.change = Label(colour="muted")
        self.details = MessageLabel("muted")
        self.caution = Label(colour="warning", wrap=True)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedHeight(6)
        self.results = button("See the results", show_results.trigger)
        self.offer = button("", self._show_simpler, "It is within 1% of the best. Show it.")
        self.activity = Label(colour="muted", wrap=True)
        self.plot: CostPlot | None = None
        self._plotted: object = None
        words = QWidget()
        column = QVBoxLayout(words)
        column.setContentsMargins(10, 4, 4, 4)
        column.setSpacing(2)
        for widget in (self.verdict, self.bar, self.activity, self.cost, self.change):
            column.addWidget(widget)
        column.addWidget(self.offer, 0, Qt.AlignmentFlag.AlignLeft)
        column.addWidget(self.details)
        column.addWidget(self.caution)
        column.addWidget(self.results, 0, Qt.AlignmentFlag.AlignLeft)
        column.addStretch()
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 4, 4)
        self._layout.addWidget(scrolling(words), 1)
        for signal in (session.state_changed, session.progressed, preferences.changed):
            signal.connect(self._show)
        session.plant_changed.connect(self._show)
        self._show()

    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("0") * 66, 11 * self.fontMetrics().height()
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        wide, ways = self.width() > 1.5 * self.height(), QBoxLayout.Direction
        self._layout.setDirection(ways.LeftToRight if wide else ways.TopToBottom)

    def prepare(self) -> "CostPlot":
        """Loads pyqtgraph, which is kept off the start-up path."""
        from gui.solving.cost_plot import CostPlot

        if not self.plot:
            self.plot = CostPlot()
            self.plot.setMinimumSize(140, 90)
            self.plot.hide()
            self._layout.addWidget(self.plot, 1)
        return self.plot

    def summary(self) -> tuple[str, str]:
        """One line for the status bar, and its colour."""
        job, progress = self._session.job, self._session.progress
        done = f"{progress.fraction:.0%}, {progress.seconds:.0f} s" if job and progress else ""
        pricing = f"{progress.activity}…" if self._session.pricing and progress else ""
        parts = [pricing, self.verdict.text(), done, self.cost.text()]
        return "   ".join(filter(None, parts)), self.verdict.colour

    def _show(self) -> None:
        session = self._session
        searching = bool(session.job and session.job.kind == "search")
        self._show_verdict()
        self.bar.setVisible(searching)
        self.bar.setValue(round(100 * session.progress.fraction) if session.progress else 0)
        self.results.setVisible(bool(session.result) and not searching)
        self.activity.say(self._activity(searching))
        self._show_offer()
        self._show_texts(searching)
        self._show_plot(searching)

    def _show_verdict(self) -> None:
        result, plant = self._session.result, self._session.plant
        words, colour = self._verdict()
        if colour == "good" and result and plant:  # unless something undermines the design
            colour = verdict(result, plant).tone
        self.verdict.say(words, colour)

    def _activity(self, searching: bool) -> str:
        """What the search is doing, or how far it went."""
        session, progress = self._session, self._session.progress
        if searching and progress:
            tried = f"{counted(progress.layouts_tried, 'layout')} in {progress.seconds:.0f} s"
            return f"{progress.activity}: {tried}"
        if session.result and not (session.job or session.stale):
            lines = extent_of_the_search(session.result)
            return "".join(f"{line.label} {line.value}" for line in lines)
        return ""

    def _show_texts(self, searching: bool) -> None:
        session, display = self._session, self._preferences.display
        result, plant = session.result, session.plant
        cost = change = caution = ""
        # A new search hides the old design until it has found one.
        if result and plant and not session.refusal and (session.history or not searching):
            objective, own = result.case.economics.objective, display.of(result.case)
            cost, details = objective_text(objective, plant, own), plant_text(plant, own)
            change, caution = self._change(objective, plant), _caution(result, plant)
        else:
            details = self._without_a_design()
        if searching and session.progress:
            details = ""
        self.cost.say(cost, "muted" if session.stale else "text")
        self.change.say(change)
        self.details.tell(session.refusal or details, display, most=20)
        self.caution.say("" if searching else caution)

    def _change(self, objective: str, plant: Plant) -> str:
        """From the last design, if that had the same objective."""
        before = self._session.previous
        if before and before.best and before.case.economics.objective == objective:
            return change_text(objective, plant, before.best)
        return ""

    def _without_a_design(self) -> str:
        """Why there is none, or how to get one."""
        session = self._session
        if session.job:
            return ""
        if session.result and session.result.diagnosis:
            return "\n".join(session.result.diagnosis.messages)
        return _HOW_TO_RATE if session.rating else _HOW_TO_SOLVE

    def _show_offer(self) -> None:
        session, result = self._session, self._session.result
        fresh = result and session.plant is result.best and not (session.job or session.stale)
        simpler = simpler_plant(result) if result and fresh else None
        self.offer.setVisible(simpler is not None)
        if result and result.best and simpler:
            objective, display = result.case.economics.objective, self._preferences.display
            values = result.best.objective(objective), simpler.objective(objective)
            self.offer.setText(f"A simpler plant: {change_of(objective, *values, display)}")

    def _show_simpler(self) -> None:
        if self._session.result:
            self._session.show_plant(simpler_plant(self._session.result))

    def _verdict(self) -> tuple[str, str]:
        session, result = self._session, self._session.result
        if session.job:
            return _RUNNING[session.job.kind], "accent"
        if session.refusal:
            return "Give these, then press F5 again", "error"
        if not result:
            return "Not rated yet" if session.rating else "Not solved yet", "text"
        if session.stale:
            verb = "rate" if session.rating else "solve"
            if session.live and not session.rating:
                return "Out of date: this layout is pruned. Press F5 to solve.", "warning"
            other_way = "" if session.live else ", or switch on Live"
            return f"Out of date. Press F5 to {verb}{other_way}.", "warning"
        if session.plant is not result.best:
            return "A runner-up, verified", "good"
        if result.status == "feasible" and not result.search:
            return "Rated as pinned: it meets the case", "good"
        if result.status == "feasible" and not session.history:
            return "This layout re-optimised, verified", "good"
        return _VERDICTS[result.status]

    def _show_plot(self, searching: bool) -> None:
        session, result = self._session, self._session.result
        if not (session.history and result):
            if self.plot:
                self.plot.hide()
            return
        objective = result.case.objective
        display = self._preferences.display.of(result.case)
        shown = [
            (time, display.value(objective.dimension, objective.signed(cost)))
            for time, cost in session.history
        ]
        clock = session.progress if searching else result.search
        now = max(shown[-1][0], clock.seconds if clock else 0)
        plot = self.prepare()
        if self._plotted != (
            wanted := (shown, now, display.unit(objective.dimension), self._preferences.theme)
        ):
            self._plotted = wanted
            plot.show_history(*wanted)
        plot.show()


def _caution(result: Result, plant: Plant) -> str:
    if not result.case.basis_traits.integrates_modules:
        return "On the paper's equations. See the results for what it really delivers."
    if (card := verdict(result, plant)).tone != "good":
        found = ", ".join(caveats(plant))
        return f"{card.value}: {card.detail}." + (f" Mind {found}." if found else "")
    return f"{counted(len(plant.warnings), 'warning')}: see the results." if plant.warnings else ""
