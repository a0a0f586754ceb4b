"""Labels that show text exactly as it is."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from core.report.text import typeset


def plain_label(
    text: str = "", *, bold: bool = False, scale: float = 1.0, wrap: bool = False
) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(typeset(text))
    label.setWordWrap(wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    font = label.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def set_colour(label: QLabel, colour: str) -> None:
    if label.styleSheet() != (sheet := f"QLabel {{ color: {colour}; }}"):
        label.setStyleSheet(sheet)
