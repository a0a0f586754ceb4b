"""The figures, specifications and notices that stay in sight above every view."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from core.report.display import Display
from core.report.section import Card, Notice
from core.report.text import typeset
from gui.results.labels import escaped, linked, linking_label, plain_label, set_colour
from gui.theme import Theme

_MOST_CARDS, _MOST_NOTICES = 7, 7
_GAP = 14
_MOST_NOTICE_CHARACTERS = 420
_MOST_SPECIFICATIONS = 9  # with the two verdicts, and the extent of the search


class _CardView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._lines = (
            plain_label(scale=0.9),
            plain_label(bold=True, scale=1.4),
            plain_label(scale=0.9),
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for line in self._lines:
            line.setMinimumWidth(1)  # a narrow panel clips a card rather than widen the window
            layout.addWidget(line)

    def show_card(self, card: Card, theme: Theme) -> None:
        colours = theme.muted, getattr(theme, card.tone), theme.muted
        texts = card.label, card.value, card.detail
        for line, text, colour in zip(self._lines, texts, colours, strict=True):
            line.setText(typeset(text))
            set_colour(line, colour)


class Headline(QWidget):
    field_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._cards = [_CardView() for _ in range(_MOST_CARDS)]
        self.specifications = self._rich_label()
        self.notices = [self._rich_label() for _ in range(_MOST_NOTICES)]
        self._grid, self._count, self._across = QGridLayout(), 0, 0
        self._grid.setHorizontalSpacing(_GAP)
        self._arrange()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for label in self.notices:
            layout.addWidget(label)
        layout.addLayout(self._grid)
        layout.addWidget(self.specifications)

    def show_headline(
        self,
        notices: Sequence[Notice],
        cards: Sequence[Card],
        specifications: Sequence[Card],
        display: Display,
        theme: Theme,
    ) -> None:
        for index, view in enumerate(self._cards):
            view.setVisible(index < len(cards))
            if index < len(cards):
                view.show_card(cards[index], theme)
        self._count = len(cards)
        self._arrange()
        for index, label in enumerate(self.notices):
            label.setVisible(index < len(notices))
            if index < len(notices):
                _show_notice(label, notices[index], display, theme)
        missed_first = sorted(specifications, key=lambda line: line.tone in ("good", "text"))
        lines = [_specification(line, theme) for line in missed_first[:_MOST_SPECIFICATIONS]]
        if len(specifications) > _MOST_SPECIFICATIONS:
            lines.append(f"and {len(specifications) - _MOST_SPECIFICATIONS} more under Checks")
        self.specifications.setText("&nbsp; &nbsp; ".join(lines))
        self.specifications.setVisible(bool(lines))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _arrange(self) -> None:
        """In one row if the cards fit, and otherwise in two: a clipped figure misleads."""
        needed = sum(card.sizeHint().width() + _GAP for card in self._cards[: self._count])
        across = _MOST_CARDS if needed - _GAP <= self.width() else (self._count + 1) // 2
        if across != self._across:
            self._across = across
            for index, card in enumerate(self._cards):
                self._grid.addWidget(card, *divmod(index, across))

    def _rich_label(self) -> QLabel:
        label = linking_label(self.field_requested.emit)
        label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        label.setWordWrap(True)
        label.hide()
        return label


def _show_notice(label: QLabel, notice: Notice, display: Display, theme: Theme) -> None:
    text, colour = notice.text, getattr(theme, notice.tone)
    if len(text) > _MOST_NOTICE_CHARACTERS:
        text = text[:_MOST_NOTICE_CHARACTERS].rpartition(" ")[0] + " … The rest is under Checks."
    label.setText(f"<b>{escaped(notice.title)}</b> {linked(text, display)}")
    label.setStyleSheet(
        f"QLabel {{ background: {theme.tint(colour, 0.14)}; color: {theme.text}; "
        f"border-left: 3px solid {colour}; padding: 3px; }}"
    )


def _specification(line: Card, theme: Theme) -> str:
    """With spaces that do not break, so that a line ends only between specifications."""
    parts = line.label, line.value, line.detail
    label, value, detail = (escaped(part).replace(" ", "&nbsp;") for part in parts)
    sign, colour = (
        {"good": "✓", "warning": "⚠", "text": ""}.get(line.tone, "✗"),
        getattr(theme, line.tone),
    )
    detail = detail and f"&nbsp;<span style='color:{theme.muted}'>({detail})</span>"
    return f"<b style='color:{colour}'>{sign}</b>&nbsp;{label}&nbsp;<b>{value}</b>{detail}"
