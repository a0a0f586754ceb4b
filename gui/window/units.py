"""Choosing the units in which a project is shown. They are saved with it."""

from functools import partial
from typing import get_args

from PySide6.QtCore import QObject
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QWidget

from core.quantities.units import System
from core.report.display import Display
from core.report.unit_choices import QUANTITIES
from gui.document import Document
from gui.preferences import Preferences
from gui.widgets import Label, action, dialog_buttons


class UnitCommands(QObject):
    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.systems = {
            system: action(
                window,
                f"&{system.capitalize()}",
                partial(self._set_system, system),
                help=f"Show every quantity in {system} units.",
            )
            for system in get_args(System)
        }
        group = QActionGroup(self)
        for choice in self.systems.values():
            group.addAction(choice).setCheckable(True)
        help = "Choose a unit for each quantity."
        self.choose = action(window, "For &Each Quantity…", self._choose, "Ctrl+U", help=help)
        self.choose.setIconText("Units…")
        preferences.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        self.systems[self._preferences.system].setChecked(True)

    def _set_system(self, system: System) -> None:
        self._document.set(system=system, units={})
        self._preferences.set_system(system)

    def _choose(self) -> None:
        dialog = UnitsDialog(self._window, self._preferences.display)
        if dialog.exec():
            self._document.set(system=self._preferences.system, units=dialog.chosen())
        dialog.deleteLater()


class UnitsDialog(QDialog):
    def __init__(self, parent: QWidget, display: Display) -> None:
        super().__init__(parent)
        self.setWindowTitle("Units")
        self._usual = Display(display.system)
        self.boxes = {name: QComboBox() for name in QUANTITIES}
        form = QFormLayout(self)
        form.addRow(Label("For the forms, results, studies and reports of this project.", "muted"))
        for name, quantity in QUANTITIES.items():
            for unit in quantity.choices:
                self.boxes[name].addItem(display.printed(unit), unit)
            self.boxes[name].setCurrentText(display.unit(quantity.dimension))
            self.boxes[name].setAccessibleName(quantity.label)
            form.addRow(Label(quantity.label), self.boxes[name])
        form.addRow(dialog_buttons(self))

    def chosen(self) -> dict[str, str]:
        """Those that are not the system's own."""
        return {
            name: box.currentData()
            for name, box in self.boxes.items()
            if box.currentData() != self._usual.key(QUANTITIES[name].dimension)
        }
