"""One control for each type of value. Each emits what a file would hold, or None for unset."""

import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

import tomlkit
from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QHBoxLayout,
    QLineEdit,
    QSizePolicy,
    QWidget,
)

from core.case.objectives import OBJECTIVES
from core.case.sections.limit_values import Quoted
from core.case.values import Integer, Names, Number, ValueType
from core.quantities.numbers import split_number
from core.quantities.units import FRACTION, pretty
from core.report.display import Display
from core.report.text import capitalised
from gui.widgets import current_theme

_WORDS = {key: each.title for key, each in OBJECTIVES.items()} | {"True": "Yes", "False": "No"}


def shown_quantity(
    number: Number | Integer, value: float | None, display: Display
) -> tuple[str, str]:
    """The digits and the unit, both of which the file reader understands."""
    if isinstance(value, Quoted):  # its unit is part of its meaning
        return _parted(value.text)
    dimension = number.dimension if isinstance(number, Number) else None
    if dimension is FRACTION:
        scale, unit = (1e6, "ppm") if value and value < 1e-3 else (100.0, "%")
        return "" if value is None else f"{value * scale:.8g}", unit
    unit = display.unit(dimension) if dimension else ""
    if value is None:
        return "", unit
    shown = display.value(dimension, value) if dimension else value
    return f"{shown:.0f}" if 1e6 <= abs(shown) < 1e13 else f"{shown:.6g}", unit


def option_text(option: Any) -> str:
    return _WORDS.get(str(option)) or capitalised(str(option))


class TextControl(QLineEdit):
    entered = Signal(object)
    abandoned = Signal()  # Esc

    def __init__(self) -> None:
        super().__init__()
        self.refused = False
        self.editingFinished.connect(self.commit)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().averageCharWidth() * 14, super().sizeHint().height())

    def raw(self) -> Any:
        return self.text().strip() or None

    def suggest(self, texts: Sequence[str]) -> None:
        self.setCompleter(completer := QCompleter(texts, self))
        # Qt sets the text as if nobody had typed it, which would lose it.
        completer.highlighted.connect(lambda: self.setModified(True))
        completer.activated.connect(lambda: self.entered.emit(self.raw()))

    def commit(self) -> None:
        if self.isModified():
            raw = self.raw()
            self.setModified(False)
            self.entered.emit(raw)

    def show_value(self, value: Any, display: Display) -> None:
        self._show(value or "")

    def show_typed(self, raw: Any) -> None:
        self._show(str(raw))

    def show_refused(self, raw: Any) -> None:
        self._show("" if raw is None else str(raw))
        self.refused = True

    def _show(self, text: str) -> None:
        self.refused = False
        if not self.isModified() and text != self.text():  # never under the user's fingers
            self.setText(text)
            self.setCursorPosition(len(text) if self.hasFocus() else 0)
        self.update()

    def event(self, event: QEvent) -> bool:
        # With nothing typed, undo and redo mean the document's.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            history = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
            if not self.isModified() and any(map(event.matches, history)):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setModified(False)
            self.abandoned.emit()
        super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.refused:
            painter = QPainter(self)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(current_theme().error))
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 2, 2)


class NumberControl(TextControl):
    """A bare number is in the unit that the field shows. Any other fitting unit may be typed."""

    def __init__(self, number: Number | Integer) -> None:
        super().__init__()
        self.number = number
        self.unit = ""
        self._exact: tuple[str, Any] = "", None  # a rounded text, and what it stands for
        self.textChanged.connect(self._make_room)

    def raw(self) -> Any:
        text = self.text().strip()
        if text == self._exact[0] and not self.isModified():
            return self._exact[1]
        return f"{text} {self.unit}".strip() if _is_bare(text) else text or None

    def show_value(self, value: Any, display: Display) -> None:
        raw = None if value is None else self.number.write(value)
        self._show_quantity(*shown_quantity(self.number, value, display), raw)

    def show_typed(self, raw: Any) -> None:
        self._show_quantity(*_parted(raw), raw)

    def _show_quantity(self, text: str, unit: str, raw: Any) -> None:
        self.unit = self.unit if self.isModified() and self.unit else unit
        self._exact = text, raw
        self._show(text)
        self._make_room()

    def show_refused(self, raw: Any) -> None:
        self._exact = str(raw or "").removesuffix(f" {self.unit}"), raw
        super().show_refused(self._exact[0])

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.textMargins().right():
            painter = QPainter(self)
            painter.setPen(QColor(current_theme().muted))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(self.rect().adjusted(0, 0, -5, 0), right, self.unit)

    def _make_room(self) -> None:
        applies = self.unit and (not self.text() or _is_bare(self.text()))
        width = self.fontMetrics().horizontalAdvance(self.unit) + 4 if applies else 0
        self.setTextMargins(0, 0, width, 0)


class WrittenControl(TextControl):
    """For a type that has no control of its own: the value as a file would hold it."""

    def __init__(self, kind: ValueType) -> None:
        super().__init__()
        self._kind = kind

    def raw(self) -> Any:
        text = self.text().strip()
        if isinstance(self._kind, Names):
            return [name for name in text.split(",") if name.strip()] or None
        try:
            return tomllib.loads(f"value = {text}")["value"] if text[:1] in "[{" else text
        except (ValueError, RecursionError):
            return text or None

    def show_value(self, value: Any, display: Display) -> None:
        self._show(self._text(None if value is None else self._kind.write(value)))

    def show_refused(self, raw: Any) -> None:
        super().show_refused(self._text(raw))

    def _text(self, raw: Any) -> str:
        if isinstance(self._kind, Names):
            return ", ".join(raw or ())
        if not isinstance(raw, Mapping | list):
            return "" if raw is None else str(raw)
        inline = tomlkit.array()
        inline.append(raw)
        return inline.as_string()[1:-1]


class RangeControl(QWidget):
    entered = Signal(object)
    abandoned = Signal()

    def __init__(self, number: Number) -> None:
        super().__init__()
        self.number = number
        self.ends = {"min": NumberControl(number), "max": NumberControl(number)}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for end, control in self.ends.items():
            layout.addWidget(control)
            control.setPlaceholderText(end)
            control.entered.connect(lambda raw, end=end: self._enter(end, raw))
            control.abandoned.connect(self.abandoned)

    def show_value(self, value: Any, display: Display) -> None:
        for control, limit in zip(self.ends.values(), value or (None, None), strict=True):
            control.show_value(limit, display)

    def show_typed(self, raw: Any) -> None:
        for end in raw.keys() & self.ends.keys():
            self.ends[end].show_typed(raw[end])

    def show_refused(self, raw: Any) -> None:
        for end, control in self.ends.items():
            control.show_refused((raw or {}).get(end))

    def _enter(self, changed: str, raw: Any) -> None:
        ends = {end: control.raw() for end, control in self.ends.items()} | {changed: raw}
        self.entered.emit({end: item for end, item in ends.items() if item is not None} or None)


class ChoiceControl(QComboBox):
    entered = Signal(object)
    abandoned = Signal()

    def __init__(self, options: Sequence[Any] = (), unset: str = "") -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._unset = unset
        self.offer({option_text(option): option for option in options})
        self.activated.connect(lambda: self.entered.emit(self.currentData()))

    def offer(self, options: dict[str, Any]) -> None:
        options = {self._unset: None} | options if self._unset else options
        if list(options) != [self.itemText(index) for index in range(self.count())]:
            self.clear()
            for text, option in options.items():
                self.addItem(text, option)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def show_value(self, value: Any, display: Display) -> None:
        self.show_refused(value)

    def show_refused(self, raw: Any) -> None:
        values = [self.itemData(index) for index in range(self.count())]
        if raw not in values:
            self.addItem(str(raw), raw)
        self.setCurrentIndex([*values, raw].index(raw))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not change a value


class FlagControl(QCheckBox):
    entered = Signal(object)
    abandoned = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.clicked.connect(lambda: self.entered.emit(self.isChecked()))

    def show_value(self, value: Any, display: Display) -> None:
        self.setChecked(bool(value))

    def show_refused(self, raw: Any) -> None:
        self.setChecked(bool(raw))


Control = TextControl | RangeControl | ChoiceControl | FlagControl


def _parted(quantity: str) -> tuple[str, str]:
    text, unit = unicodedata.normalize("NFKC", quantity).strip(), split_number(quantity)[1]
    return text[: len(text) - len(unit)].strip(), pretty(unit)


def _is_bare(text: str) -> bool:
    try:
        return not split_number(text)[1]
    except ValueError:
        return False
