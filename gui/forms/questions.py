"""Asking for the values without which an edit would not be valid."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from core.case.schema import Case
from core.case.values import Number
from core.errors import InputError
from core.project import gas_edits
from core.project.changes import Edit, settle
from gui.forms.controls import NumberControl, TextControl
from gui.forms.editor import Editor, explain, title_of
from gui.widgets import Label, ask


class QuestionDialog(QDialog):
    """Stays open, with all that was typed, until `take` raises no ValueError."""

    def __init__(
        self,
        parent: QWidget,
        introduction: str,
        questions: Mapping[str, Number | None],
        take: Callable[[list[str]], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("memsynth")
        self.setMinimumWidth(420)
        self._take = take
        self.controls = {
            label: NumberControl(n) if n else TextControl() for label, n in questions.items()
        }
        self.error = Label(colour="error", wrap=True)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        for answer in buttons.buttons():
            answer.setIcon(QIcon())
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(Label(introduction, wrap=True))
        for label, control in self.controls.items():
            control.show_value(None, "metric")
            form.addRow(Label(label), control)
        form.addRow(self.error)
        self.error.hide()
        form.addRow(buttons)
        self.resize(460, form.totalHeightForWidth(460))

    def accept(self) -> None:
        try:
            for label, control in self.controls.items():
                if control.raw() is None:
                    raise ValueError(f"{label} is missing. Give it, or cancel.")
            self._take([control.raw() for control in self.controls.values()])
        except ValueError as error:
            self.error.say(explain(error.problems) if isinstance(error, InputError) else str(error))
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            super().accept()


def ask_values(
    parent: QWidget,
    introduction: str,
    questions: Mapping[str, Number | None],
    take: Callable[[list[str]], object],
    offered: str = "",
) -> bool:
    """`offered` is a ready answer to the first question."""
    dialog = QuestionDialog(parent, introduction, questions, take)
    first = next(iter(dialog.controls.values()))
    first.setText(offered)
    first.selectAll()
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def typing_is_settled(parent: QWidget, editor: Editor, next_step: str) -> bool:
    """Take what is being typed. If any value stands refused, ask whether to do without it."""
    if isinstance(focused := parent.focusWidget(), TextControl):
        focused.editingFinished.emit()
    if not editor.errors:
        return True
    details = "\n".join(f"{title_of('.'.join(path))}: {why}" for path, why in editor.errors.items())
    back = "Go Back"
    if (
        ask(
            parent,
            "Not all that you typed was accepted.",
            details,
            f"Drop It and {next_step.title()}",
            back,
        )
        == back
    ):
        return False
    editor.discard()
    return True


def apply_asking(parent: QWidget, editor: Editor, title: str, draft: Edit) -> bool:
    """Apply a draft, once the user has given what its materials lack. Raises InputError."""
    if case := completed(parent, draft.case):
        edit = settle(editor.document.case, case)
        editor.document.apply(title, Edit(edit.case, draft.dropped + edit.dropped, draft.notes))
    return case is not None


def completed(parent: QWidget, draft: Case) -> Case | None:
    """The draft with the user's values for all that its materials lack, or None if cancelled."""
    case: Case | None = draft
    while case and (questions := gas_edits.questions(case)):
        case = _answered(parent, case, questions)
    return case


def _answered(parent: QWidget, draft: Case, questions: list[gas_edits.Question]) -> Case | None:
    answers = {}

    def take(texts: list[str]) -> None:
        for question, text in zip(questions, texts, strict=True):
            try:
                answers[question] = question.read(draft, text)
            except ValueError as error:
                raise ValueError(f"{question.label}: {error}") from None

    introduction = "The membrane has no data for these yet. Give your values: none is guessed."
    if questions[0].field == "thickness":
        introduction = "This material is given in Barrer. How thick is its selective layer?"
    asked = {question.label: question.number for question in questions}
    return (
        gas_edits.answered(draft, answers)
        if ask_values(parent, introduction, asked, take)
        else None
    )
