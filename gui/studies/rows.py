"""One varied parameter in the dialog: which, from where to where, and in how many points."""

from collections.abc import Sequence
from math import inf

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QSpinBox, QWidget

from core.case.schema import Case
from core.case.sections.limit_values import written_like
from core.case.values import Number
from core.errors import InputError
from core.report.display import Display
from core.report.text import typeset
from core.study import define
from core.study.parameters import Parameter, parameter
from core.study.study import MAX_POINTS, Kind, Variation
from gui.forms.controls import NumberControl, shown_quantity
from gui.text import tooltip
from gui.widgets import Label, icon_button

_NARROW = QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
_ANY = Number(-inf, inf)  # until the parameter is known


class VariationRow(QObject):
    changed = Signal()
    removed = Signal(object)

    def __init__(
        self, case: Case, choices: Sequence[Parameter], kind: Kind, display: Display
    ) -> None:
        super().__init__()
        self._case, self._kind, self._display = case, kind, display
        self._shown: tuple[object, Variation] | None = None
        self.parameter = QComboBox(editable=True, maxVisibleItems=20)
        self.parameter.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.parameter.setSizeAdjustPolicy(_NARROW)
        self.parameter.setMinimumContentsLength(24)
        self.parameter.setToolTip(tooltip("Choose one, or type any key of the case file."))
        for choice in choices:
            self.parameter.addItem(choice.label, choice.key)
        if completer := self.parameter.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        self.now = Label(colour="muted")
        self.start, self.end = NumberControl(_ANY), NumberControl(_ANY)
        self.points = QSpinBox(minimum=1, maximum=MAX_POINTS)
        self.log = QCheckBox()
        self.log.setToolTip(tooltip("Space the points by equal ratios, not by equal steps."))
        self.remove = icon_button("remove", "Remove this parameter", self._remove)
        self.remove.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        names = ("Parameter", "Now", "From", "To", "Points", "Equal ratios")
        for widget, name in zip(self.widgets, names, strict=False):
            widget.setAccessibleName(name)
        for field in (self.start, self.end):
            field.setMinimumWidth(field.fontMetrics().horizontalAdvance("0") * 16)
            field.textEdited.connect(self.changed)
        self.parameter.currentIndexChanged.connect(self._suggest)
        self.parameter.editTextChanged.connect(self._follow_typed_key)
        self.points.valueChanged.connect(self.changed)

    @property
    def widgets(self) -> list[QWidget]:
        return [self.parameter, self.now, self.start, self.end, self.points, self.log, self.remove]

    @property
    def key(self) -> str:
        text = self.parameter.currentText().strip()
        found = self.parameter.findText(text, Qt.MatchFlag.MatchFixedString)
        return self.parameter.itemData(found) if found >= 0 else text

    def show_variation(self, variation: Variation) -> None:
        """Raises InputError if the case has no such parameter."""
        varied = parameter(self._case, variation.key)
        if self.parameter.findData(varied.key) < 0:
            self.parameter.addItem(varied.label, varied.key)
        self.parameter.setCurrentIndex(self.parameter.findData(varied.key))
        self._fill(varied, variation)

    def variation(self) -> Variation:
        """Raises InputError."""
        if self._shown and self._shown[0] == self._state():
            return self._shown[1]  # exact, where the fields are rounded
        key, start, end, points, log = self._state()
        return define.variation(self._case, key, start, end, points, log=log)

    def _state(self) -> tuple[str, str, str, int, bool]:
        points = self.points.value()
        start, end = (
            "" if (raw := one.raw()) is None else str(raw) for one in (self.start, self.end)
        )
        return self.key, start, end, points, self.log.isChecked()

    def _follow_typed_key(self, text: str) -> None:
        """The fields must never show the unit of another parameter."""
        if self.parameter.findText(text) < 0:
            self._suggest()

    def _suggest(self) -> None:
        try:
            varied = parameter(self._case, self.key)
            self._fill(varied, define.suggested(varied, self._case, self._kind))
        except InputError:
            self.now.clear()
            for field in (self.start, self.end):
                field.number = _ANY
                field.setModified(False)
                field.show_value(None, self._display)
        self.changed.emit()

    def _fill(self, varied: Parameter, variation: Variation) -> None:
        now = " ".join(shown_quantity(varied.type, varied.current, self._display)).strip()
        self.now.setText("free" if varied.current is None else typeset(now))
        for field, value in ((self.start, variation.values[0]), (self.end, variation.values[-1])):
            field.number = varied.type
            field.setModified(False)
            field.show_value(value, self._display)
            if quoted := written_like(float(f"{value:.6g}"), varied.current):
                field.show_typed(quoted)
        self.points.setValue(len(variation.values))
        self.log.setChecked(variation.log)
        self._shown = self._state(), variation

    def _remove(self) -> None:
        self.removed.emit(self)
