"""Any two designs against each other: a sentence, a waterfall of costs, and their diagrams."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from core.report.content.choices.differences import Comparison
from core.report.display import Display
from core.report.flowsheet.diagram import flow_diagram
from core.report.text import typeset
from core.result.plant import Plant
from gui.results.drawing import DrawingView
from gui.results.labels import plain_label
from gui.results.pages.page import split
from gui.theme import Theme

Choice = tuple[str, str, Plant]  # its name in a sentence, its entry in the lists, and the design


class ComparisonView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._choices: Sequence[Choice] = ()
        self._objective, self._display = "gpc", Display()
        self.first, self.second = QComboBox(), QComboBox()
        self.sentence, self._note = plain_label(bold=True, wrap=True), plain_label(scale=0.9)
        self.waterfall, self._diagrams = DrawingView(), (DrawingView(), DrawingView())
        lists = QHBoxLayout()
        for words, choice in (("From", self.first), ("to", self.second)):
            label = plain_label()
            label.setText(words)
            choice.setAccessibleName(f"{words} the design")
            choice.setMinimumContentsLength(12)
            choice.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            choice.activated.connect(self._draw)
            lists.addWidget(label)
            lists.addWidget(choice, 1)
        diagrams = split(*((view, 1) for view in self._diagrams), upright=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 4)
        column.addLayout(lists)
        column.addWidget(self.sentence)
        column.addWidget(split((self.waterfall, 3), (diagrams, 2)), 1)
        column.addWidget(self._note)

    def offer(
        self, choices: Sequence[Choice], objective: str, display: Display, second: int = 0
    ) -> None:
        """What was chosen stays so, unless `second` names another."""
        self._choices, self._objective, self._display = choices, objective, display
        for choice, usual in ((self.first, 0), (self.second, 1)):
            chosen = choice.currentText()
            choice.clear()
            choice.addItems([entry for _, entry, _ in choices])
            found = choice.findText(chosen)
            choice.setCurrentIndex(found if found >= 0 else min(usual, len(choices) - 1))
        if second or self.first.currentIndex() == self.second.currentIndex():
            self.first.setCurrentIndex(0)
            self.second.setCurrentIndex(min(second or 1, len(choices) - 1))
        self._draw()

    def set_theme(self, theme: Theme) -> None:
        for view in (self.waterfall, *self._diagrams):
            view.set_theme(theme)

    def _draw(self) -> None:
        if not self._choices:
            return
        (first, _, one), (second, _, other) = (
            self._choices[choice.currentIndex()] for choice in (self.first, self.second)
        )
        compared = Comparison(self._objective, (first, second), (one, other), self._display)
        alone = len(self._choices) < 2
        self.sentence.setText(
            "There is no other design." if alone else typeset(compared.sentence())
        )
        self.waterfall.show_drawing(drawing := compared.waterfall(460))
        self._note.setText(typeset(drawing.note))
        for view, plant in zip(self._diagrams, compared.plants, strict=True):
            view.show_drawing(flow_diagram(plant, self._display, compact=True))
