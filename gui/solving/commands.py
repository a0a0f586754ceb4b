"""The Solve menu: running and stopping, and what can be done with a design."""

from collections.abc import Callable
from functools import partial
from itertools import count

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QWidget

from core.case.schema import Case
from core.project.project import Scenario
from core.result.design import Design
from core.result.keep import as_existing, keep_layout, pin_design
from core.result.plant import Plant
from core.superstructure.rules import dead_ends
from gui.canvas.wording import dead_end_text
from gui.forms.editor import Editor
from gui.forms.questions import ask_values, typing_is_settled
from gui.solving.session import Session
from gui.text import tooltip
from gui.widgets import action

_SPARE = 1e-3  # so that rounding asks for no addition to a machine


class SolveCommands(QObject):
    def __init__(self, window: QWidget, editor: Editor, session: Session) -> None:
        super().__init__(window)
        self._window, self._editor, self._session = window, editor, session
        self._document = editor.document
        self._stop_study: Callable[[], None] | None = None
        make = partial(action, window)
        self.solve = make("&Solve", self._run, "F5", "solve")
        self.stop = make("S&top", self._stop, "Esc", "stop", "Keep what has been found so far.")
        help = "After every edit, re-optimise the current layout, or rate the plant again."
        self.live = make("&Live", self._toggle_live, "F7", "live", help)
        self.live.setCheckable(True)
        help = "F5 searches for the best design."
        design = make("&Design a Plant", partial(session.set_rating, False), help=help)
        help = "F5 simulates the plant as it is built, from the sizes and pressures that you give."
        rating = make("Rate an &Existing Plant", partial(session.set_rating, True), help=help)
        design.setIconText("Design mode")
        rating.setIconText("Rating mode")
        self.modes = QActionGroup(self)
        for mode in (design, rating):
            self.modes.addAction(mode).setCheckable(True)
        help = "Switch to rating, and simulate the plant as it is pinned."
        self.rate = make("&Rate the Pinned Design", self._rate, "Shift+F5", help=help)
        help = "Keep this result under a name, to compare with others."
        self.scenario = make("Keep as S&cenario…", self._keep_scenario, "Ctrl+K", "scenario", help)
        self.scenario.setIconText("Keep as scenario")
        help = "Forbid all that the design does not use. Its sizes and pressures stay free."
        self.keep = make("&Keep Only This Design", self._keep_shown, "Ctrl+D", "keep", help)
        self.keep.setIconText("Keep only this design")
        help = "Keep only this design, and pin every size, pressure and split."
        self.pin = make("&Pin This Design", partial(self._keep_shown, pin_design), help=help)
        help = (
            "Count this design as built and paid for. Then change the duty, and solve the revamp."
        )
        self.existing = make("Take as the E&xisting Plant", self.take_as_existing, help=help)
        session.state_changed.connect(self._enable)
        self._enable()

    def follow_study(self, stop: Callable[[], None] | None) -> None:
        """What stops the study that is running, if one is."""
        self._stop_study = stop
        self._enable()

    def take_as_existing(self) -> None:
        document, plant = self._document, self._session.plant
        if not plant:
            document.noticed.emit("There is no design yet. Press F5 first.", "error")
        elif document.attempt("Take as existing", lambda c: as_existing(c, plant, _SPARE)):
            message = "Its sizes are now under [existing]. Change the duty, and press F5."
            document.noticed.emit(message, "info")

    def adopt(self, plant: Plant, fix: Callable[[Case, Design], Case] = keep_layout) -> None:
        document, design = self._document, plant.design
        had_conditions = bool(document.case.conditions)
        if not design.elements <= document.superstructure.elements:
            message = "This design is no longer in the superstructure. Undo, or solve again."
            document.noticed.emit(message, "error")
        elif document.attempt("Keep only this design", lambda case: fix(case, design)):
            message = "Only this layout is left. Undo, or Free Everything, opens it up again."
            if had_conditions and not document.case.conditions:
                message += " The conditions are gone, since the pins hold for the base alone."
            document.noticed.emit(message, "info")

    def _enable(self) -> None:
        job, result = self._session.job, self._session.result
        for starts in (self.solve, self.rate):
            starts.setEnabled(not job or job.kind == "reoptimise" or job.stop.is_set())
        self.stop.setEnabled(bool(job or self._session.pricing or self._stop_study))
        rating = self._session.rating
        self.modes.actions()[1 if rating else 0].setChecked(True)
        self.solve.setText("R&ate" if rating else "&Solve")
        help = "Simulate the plant as it is built." if rating else "Search for the best design."
        self.solve.setToolTip(tooltip(f"{self.solve.iconText()} (F5)", help))
        for needs_design in (self.scenario, self.keep, self.pin, self.existing):
            needs_design.setEnabled(bool(result and result.best) and not job)

    def _stop(self) -> None:
        self._session.stop()
        if self._stop_study:
            self._stop_study()

    def _run(self) -> None:
        self._rate() if self._session.rating else self._solve()

    def _solve(self) -> None:
        if not typing_is_settled(self._window, self._editor, "solve"):
            return
        if problems := dead_ends(self._document.case, self._document.superstructure):
            self._document.noticed.emit(dead_end_text(self._document.case, problems[0]), "error")
        else:
            self._session.search()

    def _rate(self) -> None:
        if typing_is_settled(self._window, self._editor, "rate"):
            self._session.set_rating(True)
            self._session.rate()

    def _toggle_live(self) -> None:
        self._session.set_live(self.live.isChecked())
        if self.live.isChecked() and not self._session.result:
            self._document.noticed.emit(
                "Press F5 once. After that, the result follows every edit.", "info"
            )

    def _keep_shown(self, fix: Callable[[Case, Design], Case] = keep_layout) -> None:
        if self._session.plant:
            self.adopt(self._session.plant, fix)

    def _keep_scenario(self) -> None:
        document, result = self._document, self._session.titled_result()
        names = [scenario.name for scenario in document.project.scenarios]

        def take(answers: list[str]) -> None:
            if answers[0] in names:
                raise ValueError(f'There is a scenario "{answers[0]}" already. Give another name.')
            kept = (*document.project.scenarios, Scenario(answers[0], result))
            document.set(scenarios=kept)

        offered = next(
            name for n in count(len(names) + 1) if (name := f"Scenario {n}") not in names
        )
        introduction = "The result is kept with the inputs that it was solved for."
        ask_values(self._window, introduction, {"Name": None}, take, offered)
