"""The form of any parameter, table or section, from its declaration alone."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from core.case.declare import Parameter, Section
from core.case.sections.pins import Pins
from core.case.values import ByGas, ByName, Number, Reading, Table
from core.project.changes import change_at
from core.project.paths import Path, is_optional_section
from core.report.wording import decision_name
from gui.forms.adder import EntryAdder
from gui.forms.editor import Editor
from gui.forms.field import Field
from gui.forms.groups import Fold, Rows, stack
from gui.forms.questions import ask_values
from gui.messages import plain
from gui.text import tooltip
from gui.widgets import Label, button

_FEW_GASES = 3  # a table for so few is open from the start


def generated(editor: Editor, path: Path) -> QWidget:
    parameter = editor.declared(*path)
    kind = parameter.type
    if not isinstance(kind, Section | Table):
        return Field(editor, path, parameter)
    opened = isinstance(kind, ByGas) and (editor.value(path) or len(editor.gases()) <= _FEW_GASES)
    fold = Fold(parameter.label, partial(body, editor, path), opened=bool(opened), minor=True)
    fold.setObjectName(".".join(path))
    fold.header.setToolTip(tooltip(parameter.help))
    return fold


def body(editor: Editor, path: Path) -> QWidget:
    """The rows of a table or a section, without its title."""
    parameter = editor.declared(*path)
    kind, help = parameter.type, Label(plain(parameter.help), "muted", wrap=True)
    if isinstance(kind, ByGas):
        return gas_rows(editor, path, parameter)
    if isinstance(kind, Section):
        clear = [_clear_button(editor, path)] if is_optional_section(parameter) else []
        return stack([help, *members(editor, path), *clear], indent=True)
    if isinstance(kind, ByName) and isinstance(kind.item, Section):
        add = button("Add…", lambda: ask_for_entry(help, editor, path))
        return stack([help, named_forms(editor, path), add], indent=True)
    return stack([help, entry_rows(editor, path), EntryAdder(editor, [path])], indent=True)


def members(
    editor: Editor, path: Path, first: Sequence[str] = (), but: Collection[str] = ()
) -> list[QWidget]:
    """The rows of a section: those named `first`, then single values, then tables."""
    declared = member_names(editor, path)
    rest = [name for name in declared if name not in (*first, *but)]
    rest.sort(key=lambda name: isinstance(editor.declared(*path, name).type, Section | Table))
    return [generated(editor, (*path, name)) for name in (*first, *rest) if name in declared]


def member_names(editor: Editor, path: Path) -> list[str]:
    section = editor.declared(*path).type
    assert isinstance(section, Section)
    return list(section.members())


def only(editor: Editor, path: Path, *names: str) -> list[QWidget]:
    return members(editor, path, names, but=member_names(editor, path))


def gas_rows(editor: Editor, path: Path, parameter: Parameter) -> Rows:
    """A field for each gas of the feeds, and for any other that has a value."""

    def row(gas: str) -> Field:
        own = replace(editor.declared(*path, gas), required=parameter.required)
        return Field(editor, (*path, gas), own)

    rows = Rows(editor, lambda: [*editor.gases(), *(editor.value(path) or ())], row)
    rows.setContentsMargins(0, 0, 0, 6)  # what follows is not under its heading
    return rows


def entry_rows(editor: Editor, path: Path) -> Rows:
    def row(name: str) -> Field:
        declared = editor.declared(*path, name)
        label = decision_name(name) if isinstance(editor.declared(*path).type, Pins) else name
        return Field(editor, (*path, name), replace(declared, label=label), removable=True)

    return Rows(editor, lambda: list(editor.value(path) or ()), row)


def named_forms(
    editor: Editor,
    path: Path,
    delete: Callable[[str], object] | None = None,
    rows: Callable[[str], list[QWidget]] | None = None,
    starts_open: Callable[[str], bool] = lambda name: False,
) -> Rows:
    """A form that folds, for each entry of a table of sections."""

    def remove(name: str) -> None:
        editor.document.attempt(f"Delete {name}", lambda c: change_at(c, {(*path, name): None}))

    def form(name: str) -> QWidget:
        own = rows(name) if rows else members(editor, (*path, name))
        return stack([*own, button("Delete", lambda: (delete or remove)(name))], indent=True)

    def fold(name: str) -> Fold:
        made = Fold(name, partial(form, name), opened=starts_open(name), minor=True)
        made.setObjectName(".".join((*path, name)))
        return made

    return Rows(editor, lambda: list(editor.value(path) or ()), fold)


def ask_for_entry(parent: QWidget, editor: Editor, path: Path) -> None:
    """Add an entry to a table of sections, once it has a name and all that it requires."""
    table, document = editor.declared(*path), editor.document
    kind = table.type
    assert isinstance(kind, ByName) and isinstance(kind.item, Section)
    needed = {key: member for key, member in kind.item.members().items() if member.required}

    def take(answers: list[str]) -> None:
        name = kind.name(answers[0], Reading())
        if name in editor.value(path):
            raise ValueError(f'There is a "{name}" already. Give another name.')
        entry = dict(zip(needed, answers[1:], strict=True))
        document.apply(f"Add {name}", change_at(document.case, {(*path, name): entry}))
        editor.wanted.emit(".".join((*path, name)))

    numbers = {p.label: p.type if isinstance(p.type, Number) else None for p in needed.values()}
    ask_values(parent, f"{table.label}: {table.help}", {"Name": None, **numbers}, take)


def _clear_button(editor: Editor, path: Path) -> QWidget:
    return button("Clear", lambda: editor.clear(path), "Leave all of this unset.")
