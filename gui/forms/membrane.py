"""The material that the stages are made of, and its permeances."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.case.laws import permeance_dimensions, permeance_key
from core.case.materials import estimates, library_name, material
from core.case.sections.membranes import Material
from core.errors import InputError
from core.library.materials import entries
from core.project.gas_edits import covering_materials, with_material
from core.report.text import capitalised
from gui.forms.controls import ChoiceControl, NumberControl, shown_quantity
from gui.forms.editor import Editor
from gui.forms.field import Field
from gui.forms.groups import Rows, heading
from gui.forms.questions import apply_asking
from gui.text import basis_text, listed, tooltip
from gui.widgets import Label, button


class MaterialForm(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        permeance = editor.declared("membrane", "permeance")
        self.summary = Label(colour="muted", wrap=True)
        self.estimated = Label(colour="warning", wrap=True)
        help = "Library and own materials, with their sources."
        self.browse = button("Materials and Robeson plot…", self._browse, help)
        help = "Find the permeances from a supplier's sheet or a test log."
        self.fit = button("Fit to measured runs…", editor.fit_wanted.emit, help)
        self.browse.setObjectName("membrane.material")
        self._heading = heading(permeance.label, permeance.help)
        self._rows = Rows(editor, self._row_keys, self._row)
        self._rows.setContentsMargins(0, 0, 0, 6)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for widget in (self.browse, self.summary, self._heading, self._rows, self.estimated):
            layout.addWidget(widget)
        layout.addWidget(self.fit, 0, Qt.AlignmentFlag.AlignLeft)
        editor.refreshed.connect(self._show)
        self._show()

    def _show(self) -> None:
        case = self._editor.document.case
        membrane, display = case.membrane, self._editor.preferences.display
        if membrane.choose_from:
            self.summary.say(
                f"Each stage's material is chosen from {listed(membrane.choose_from)}."
            )
        elif membrane.material:
            basis = f": {basis_text(entries()[name])}" if (name := library_name(case)) else ""
            self.summary.say(f"{membrane.material}{basis}. A value typed below overrides its own.")
        else:
            self.summary.say("")
        for widget in (self._heading, self._rows):
            widget.setHidden(bool(membrane.choose_from))
        inherited = Material() if membrane.choose_from else material(case)
        guessed = {} if membrane.choose_from else estimates(case)
        self.estimated.say(f"Estimated, not measured: {', '.join(guessed)}." if guessed else "")
        self.estimated.setToolTip(tooltip(*(f"{gas}: {e.how}" for gas, e in guessed.items())))
        for key, row in self._rows.rows.items():
            table, _, gas = key.partition(".")
            value = getattr(inherited, table).get(gas)
            for control in row.findChildren(NumberControl):
                text = shown_quantity(control.number, value, display)[0] or "unset"
                control.setPlaceholderText(f"≈ {text}" if gas in guessed else text)

    def _row_keys(self) -> list[str]:
        """For each gas, the table that holds its permeance and its name: "permeance.CO2"."""
        case = self._editor.document.case
        shown = case.membrane if case.membrane.choose_from else material(case)
        given = [gas for table in permeance_dimensions() for gas in getattr(case.membrane, table)]
        return [f"{permeance_key(shown, gas)}.{gas}" for gas in (*self._editor.gases(), *given)]

    def _row(self, key: str) -> Field:
        path = ("membrane", *key.split(".", 1))
        return Field(self._editor, path, replace(self._editor.declared(*path), required=True))

    def _browse(self) -> None:
        from gui.forms.material_dialog import MaterialDialog  # brings in pyqtgraph

        dialog = MaterialDialog(self, self._editor)
        dialog.exec()
        dialog.deleteLater()


class MaterialChoice(QWidget):
    """In short: one of the materials that cover the feed's gases."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.choice, self.note = ChoiceControl(), Label(colour="muted", wrap=True)
        self.choice.setObjectName("membrane.material")
        self.choice.setAccessibleName("Material")
        self.choice.entered.connect(self._choose)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 24, 0)
        layout.addWidget(self.choice)
        layout.addWidget(self.note)
        editor.refreshed.connect(self._show)
        self._show()

    def _show(self) -> None:
        case = self._editor.document.case
        self.choice.offer({name: name for name in covering_materials(self._editor.draft().case)})
        self.choice.show_refused(case.membrane.material or "The membrane's own values")
        name, guessed = library_name(case), listed(list(estimates(case)), 6)
        basis = f"{capitalised(basis_text(entries()[name]))}. " if name else ""
        self.note.say(basis + (guessed and f"Estimated, not measured: {guessed}."))

    def _choose(self, name: str) -> None:
        editor, draft = self._editor, self._editor.draft()
        if name in covering_materials(draft.case):
            try:
                edit = draft._replace(case=with_material(draft.case, name))
                apply_asking(self, editor, "Change the material", edit)
            except InputError as error:
                editor.document.noticed.emit(error, "error")
        self._show()
