"""The core's messages on screen: in the forms' words and the user's units, linked to the fields."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal

from core.errors import InputError, Problem
from core.report.display import Display
from core.report.wording import Part, worded_parts
from gui.text import arrows
from gui.widgets import Label

Message = str | InputError | Sequence[str | Problem]
# A message that starts with one of these reads on from its field's name.
_VERBS = ("is", "has", "must", "takes", "adds", "needs", "leaves", "gives", "asks", "lies")


def lines_of(message: Message, display: Display | None, own: str = "") -> list[list[Part]]:
    """`own` is the key of the field beside which the message stands."""
    if isinstance(message, InputError):
        message = [message.file, *message.problems] if message.file else message.problems
    items = message.splitlines() if isinstance(message, str) else message
    return [[Part(arrows(text), key) for text, key in _line(one, display, own)] for one in items]


def plain(message: Message, display: Display | None = None, own: str = "") -> str:
    return _joined(lines_of(message, display, own))


class MessageLabel(Label):
    """Plain text, unless it names a field."""

    followed = Signal(str)  # that field's key

    def __init__(self, colour: str = "text") -> None:
        super().__init__(colour=colour, wrap=True)
        self.words = ""
        self.linkActivated.connect(self.followed)
        self.hide()

    def tell(
        self, message: Message, display: Display, colour: str = "", *, own: str = "", most: int = 6
    ) -> None:
        lines = lines_of(message, display, own)
        if len(lines) > most:
            lines[most:] = [[Part(f"… and {len(lines) - most} more.")]]
        self.words = _joined(lines)
        if any(part.key for line in lines for part in line):
            self.setTextFormat(Qt.TextFormat.RichText)
            self.say("<br>".join("".join(map(_rich, line)) for line in lines), colour)
        else:
            self.setTextFormat(Qt.TextFormat.PlainText)
            self.say(self.words, colour)


def _line(item: str | Problem, display: Display | None, own: str) -> list[Part]:
    if isinstance(item, str):
        return worded_parts(item, display)
    reads_on = item.message.split(" ")[0].rstrip(",:") in _VERBS
    if item.key not in ("", own):
        name, colon, *rest = worded_parts(item, display)
        return [name, Part(" ") if reads_on else colon, *rest]
    text = item.message
    if reads_on:
        text = f"This {text}"
    elif text.startswith(("the ", "its ")):
        text = text[0].upper() + text[1:]
    return worded_parts(text, display)


def _joined(lines: list[list[Part]]) -> str:
    return "\n".join("".join(part.text for part in line) for line in lines)


def _rich(part: Part) -> str:
    text = html.escape(part.text)
    return f'<a href="{html.escape(part.key)}">{text}</a>' if part.key else text
