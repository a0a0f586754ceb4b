"""The open project, with its undo history and its selection. Every view follows it."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.case.schema import Case
from core.errors import InputError
from core.project import pruning
from core.project.changes import Edit
from core.project.project import Project
from core.superstructure.graph import build_superstructure
from gui.text import listed


class Document(QObject):
    changed = Signal()
    case_changed = Signal()
    replaced = Signal()  # another project was opened
    selection_changed = Signal()
    noticed = Signal(str, str)  # a message for the user, and its level: info, warning or error

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.project = project
        self.superstructure = build_superstructure(project.case)
        self.selection: tuple[str, ...] = ()
        self._saved: Project | None = project

    @property
    def case(self) -> Case:
        return self.project.case

    @property
    def modified(self) -> bool:
        return self.project != self._saved

    def open(self, project: Project, *, saved: bool = True) -> None:
        self.history.clear()
        self.select(())
        self._saved = project if saved else None
        self._become(project)
        self.replaced.emit()

    def mark_saved(self) -> None:
        self._saved = self.project
        self.changed.emit()

    def commit(self, title: str, **parts: Any) -> None:
        """Replace parts of the project, as one step that can be undone."""
        before = {name: getattr(self.project, name) for name in parts}
        if before != parts:
            self.history.push(_Step(title, self._replace, before, parts))

    def apply(self, title: str, edit: Edit, **parts: Any) -> None:
        """Commit a checked case, and tell the user what had to go with the edit."""
        nodes = build_superstructure(edit.case).kinds
        positions = {n: place for n, place in self.project.positions.items() if n in nodes}
        self.commit(title, **{"case": edit.case, "positions": positions} | parts)
        removed = [f"This also removed {listed(edit.dropped)}. Undo restores all."]
        if told := [*removed[: len(edit.dropped)], *edit.notes]:
            self.noticed.emit("\n".join(told), "warning" if edit.dropped else "info")

    def attempt(self, title: str, make: Callable[[Case], Edit | Case]) -> bool:
        """Apply an edit, or tell the user why it is refused."""
        try:
            edit = make(self.case)
        except InputError as error:
            self.noticed.emit(str(error), "error")
            return False
        self.apply(title, edit if isinstance(edit, Edit) else Edit(edit))
        return True

    def set_state(self, elements: Collection[str], state: pruning.State) -> None:
        self.attempt(f"Make {state}", lambda case: pruning.set_state(case, elements, state))

    def set_studies(self, studies: Iterable[str]) -> None:
        """Studies are saved with the project, but undo leaves them alone."""
        self._replace({"studies": tuple(studies)})

    def select(self, elements: Iterable[str]) -> None:
        known = {*self.superstructure.elements, *self.superstructure.kinds}
        selection = tuple(element for element in dict.fromkeys(elements) if element in known)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _replace(self, parts: dict[str, Any]) -> None:
        self._become(replace(self.project, **parts))

    def _become(self, project: Project) -> None:
        new_case = project.case is not self.case
        self.project = project
        if new_case:
            self.superstructure = build_superstructure(project.case)
        self.changed.emit()
        self.select(self.selection)
        if new_case:
            self.case_changed.emit()


class _Step(QUndoCommand):
    def __init__(
        self,
        title: str,
        put: Callable[[dict[str, Any]], None],
        before: dict[str, Any],
        after: dict[str, Any],
    ) -> None:
        super().__init__(title)
        self._put, self._before, self._after = put, before, after

    def redo(self) -> None:
        self._put(self._after)

    def undo(self) -> None:
        self._put(self._before)
