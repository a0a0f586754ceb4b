"""The open project, with its undo history and its selection. Every view follows it."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.case.schema import Case
from core.errors import InputError
from core.project import as_typed, pruning
from core.project.changes import Edit
from core.project.project import Project, Scenario, Unreadable
from core.project.what_if import what_if
from core.report.wording import worded
from core.result.design import Design
from core.result.result import Result
from core.superstructure.graph import build_superstructure
from gui.text import listed


class Document(QObject):
    changed = Signal()
    case_changed = Signal()
    replaced = Signal()  # another project was opened
    selection_changed = Signal()
    undone = Signal(str)  # the step's title
    noticed = Signal(object, str)  # a Message, and its level: info, warning or error

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.project = project
        self.superstructure = build_superstructure(project.case)
        self.selection: tuple[str, ...] = ()
        self.design: Design | None = None  # on show: pruning it asks for another
        self._saved: Project | None = project
        self._has_file = False

    @property
    def case(self) -> Case:
        return self.project.case

    @property
    def modified(self) -> bool:
        """A new result counts once there is a file to keep it: an example is not worth asking."""
        if self._saved is None or self.project != self._saved:
            return True
        return self._has_file and self.project.latest != self._saved.latest

    def open(self, project: Project, *, saved: bool = True, has_file: bool = False) -> None:
        self.history.clear()
        self.select(())
        self._saved, self._has_file = project if saved else None, has_file
        self._become(project)
        self.replaced.emit()

    def mark_saved(self) -> None:
        self._saved, self._has_file = self.project, True
        self.changed.emit()

    def commit(self, title: str, **parts: Any) -> None:
        """Replace parts of the project, as one step that can be undone."""
        before = {name: getattr(self.project, name) for name in parts}
        if before != parts:
            self._push(title, partial(self.set, **parts), partial(self.set, **before))

    def apply(
        self, title: str, edit: Edit, typed: as_typed.Typed | None = None, **parts: Any
    ) -> None:
        """Commit a checked case, and tell the user what had to go with the edit."""
        older = as_typed.untouched(self.project.typed, self.case, edit.case)
        case, typed = as_typed.reread(edit.case, older | (typed or {}))
        self._commit_case(title, case, typed=typed, **parts)
        removed = [worded(f"This also removed {listed(edit.dropped)}. Undo restores all.")]
        if told := [*removed[: len(edit.dropped)], *edit.notes]:
            self.noticed.emit("\n".join(told), "warning" if edit.dropped else "info")

    def restore(self, title: str, case: Case) -> None:
        """Take an earlier case exactly as it was."""
        fresh, typed = as_typed.reread(case, self.project.typed)
        self._commit_case(title, case, typed=as_typed.untouched(typed, case, fresh))

    def attempt(self, title: str, make: Callable[[Case], Edit | Case]) -> bool:
        """Apply an edit, or tell the user why it is refused."""
        try:
            edit = make(self.case)
        except InputError as error:
            self.noticed.emit(error, "error")
            return False
        self.apply(title, edit if isinstance(edit, Edit) else Edit(edit))
        return True

    def set_state(self, elements: Collection[str], state: pruning.State) -> None:
        self.attempt(f"Make {state}", lambda case: self._mark(case, elements, state))

    def remove(self, elements: Collection[str]) -> None:
        """Delete what the user drew, and forbid what belongs to the template."""
        self.attempt("Delete", lambda case: pruning.remove(case, elements, self._mark))

    def set(self, **parts: Any) -> None:
        """Replace parts that are saved with the project, but that undo leaves alone."""
        self._become(replace(self.project, **parts))

    def set_studies(self, studies: Iterable[str]) -> None:
        self.set(studies=tuple(studies))

    def set_result(self, result: Result | None) -> None:
        latest = self.project.latest
        if result is not (latest.result if latest else None):
            self.set(latest=Scenario("", result) if result else None)

    def delete_scenario(self, scenario: Scenario | Unreadable) -> None:
        """Undo brings it back. Keeping one is no step, so undo never takes one away."""
        part = "scenarios" if isinstance(scenario, Scenario) else "unreadable"
        place = getattr(self.project, part).index(scenario)

        def delete() -> None:
            self.set(**{part: tuple(s for s in getattr(self.project, part) if s is not scenario)})

        def put_back() -> None:
            kept = getattr(self.project, part)
            self.set(**{part: (*kept[:place], scenario, *kept[place:])})

        self._push(f'Delete the scenario "{scenario.name}"', delete, put_back)

    def select(self, elements: Iterable[str]) -> None:
        selection = self._existing(elements)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _mark(self, case: Case, elements: Collection[str], state: pruning.State) -> Edit:
        return what_if(case, elements, state, None if self.project.rating else self.design)

    def _existing(self, elements: Iterable[str]) -> tuple[str, ...]:
        known = {*self.superstructure.elements, *self.superstructure.kinds}
        return tuple(element for element in dict.fromkeys(elements) if element in known)

    def _commit_case(self, title: str, case: Case, **parts: Any) -> None:
        nodes = build_superstructure(case).kinds
        positions = {n: place for n, place in self.project.positions.items() if n in nodes}
        self.commit(title, **{"case": case, "positions": positions} | parts)

    def _push(self, title: str, redo: Callable[[], None], undo: Callable[[], None]) -> None:
        def undo_and_tell() -> None:
            undo()
            self.undone.emit(title)

        self.history.push(_Step(title, redo, undo_and_tell))

    def _become(self, project: Project) -> None:
        new_case = project.case is not self.case or project.typed is not self.project.typed
        self.project = project
        if new_case:
            self.superstructure = build_superstructure(project.case)
        before, self.selection = self.selection, self._existing(self.selection)
        self.changed.emit()
        if self.selection != before:
            self.selection_changed.emit()
        if new_case:
            self.case_changed.emit()


class _Step(QUndoCommand):
    def __init__(self, title: str, redo: Callable[[], None], undo: Callable[[], None]) -> None:
        super().__init__(title)
        self._redo, self._undo = redo, undo

    def redo(self) -> None:
        self._redo()

    def undo(self) -> None:
        self._undo()
