"""The user's own gases and materials: a folded form for each."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from core.case.declare import Section
from core.case.schema import Case
from core.case.sections.components import CRITICAL_KEYS, Component
from core.case.values import Number
from core.casefile.writer import case_to_data
from core.gas.gases import fold
from core.library.materials import entries
from core.project.changes import Edit, change, settle
from core.project.gas_edits import with_own_copy, without_material, without_own_gas
from gui.forms.editor import Editor
from gui.forms.generated import named_forms
from gui.forms.groups import stack
from gui.forms.questions import ask_values
from gui.widgets import button


def own_gases(editor: Editor, parent: QWidget) -> QWidget:
    document = editor.document
    members = {k: p for k, p in Section(Component).members().items() if k not in CRITICAL_KEYS}

    def take(answers: list[str]) -> None:
        name, *values = answers
        if name in document.case.components:
            raise ValueError(f'There is a gas "{name}" already. Give another name.')
        table = case_to_data(document.case).get("components", {})
        table[name] = dict(zip(members, values, strict=True))
        document.apply("Add a gas", change(document.case, {"components": table}))

    def delete(name: str) -> None:
        if name in editor.gases():
            document.noticed.emit(f"{name} is in the feed. Remove it there first.", "error")
        else:
            document.attempt("Delete a gas", lambda case: settle(case, without_own_gas(case, name)))

    numbers = {p.label: p.type for p in members.values() if isinstance(p.type, Number)}
    introduction = (
        'A gas that is not built in. Afterwards it is on offer under "Add gas", and its form takes '
        "critical constants."
    )
    add = button(
        "New gas…", lambda: ask_values(parent, introduction, {"Name": None, **numbers}, take)
    )
    return stack([named_forms(editor, ("components",), delete), add])


def own_materials(editor: Editor, parent: QWidget) -> QWidget:
    def delete(name: str) -> None:
        def make(case: Case) -> Edit:
            draft = without_material(case, name)
            return Edit(settle(case, draft.case).case, draft.dropped)

        editor.document.attempt("Delete a material", make)

    help = "Starts as a copy of the membrane's values."
    add = button("New material…", lambda: copy_material(parent, editor, editor.document.case), help)
    return stack([named_forms(editor, ("materials",), delete), add])


def copy_material(parent: QWidget, editor: Editor, model: Case) -> None:
    """A new own material, with the values of the membrane of `model`."""
    document = editor.document

    def take(answers: list[str]) -> None:
        if fold(answers[0]) in map(fold, [*document.case.materials, *entries()]):
            raise ValueError(f'There is a material "{answers[0]}" already. Give another name.')
        copied = with_own_copy(model, answers[0], "")
        document.apply(
            "Add a material",
            settle(document.case, replace(document.case, materials=copied.materials)),
        )

    introduction = "A material of your own. Edit it under Membrane, Own materials."
    ask_values(parent, introduction, {"Name": None}, take)
