"""The line above the drawing that says what the what-ifs so far have ruled out."""

from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.project.pruning import lift_what_ifs
from core.report.content.choices.duties import what_ifs_in_force
from gui.document import Document
from gui.widgets import Label, button


class WhatIfBar(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.words = Label(colour="warning", wrap=True)
        help = "Keep only what you forbade or required by name. The same plant may then come back."
        self.lift = button(
            "Allow stand-ins", lambda: document.attempt("Allow stand-ins", lift_what_ifs), help
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 0, 6, 2)
        row.addWidget(self.words, 1)
        row.addWidget(self.lift)
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        said = what_ifs_in_force(self._document.case)
        self.words.say(f"What if: {'; '.join(said)}.")
        self.setHidden(not said)
