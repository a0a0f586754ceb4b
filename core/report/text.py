"""Setting text: subscripts, widths in the bundled font, and what must stay as the user wrote it."""

import json
import re
from collections.abc import Sequence
from functools import cache
from itertools import repeat

from core.gas.gases import known_gases
from resources import FOLDER

FONT = "Source Sans Pro"
FONT_FOLDER = FOLDER / "fonts"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Verbatim(str):
    """The user's own words, which `typeset` leaves alone."""


def typeset(text: str) -> str:
    """For the screen and the page. Spreadsheets keep "CO2", which a formula can look up.

    >>> typeset("CO2 from S2")
    'CO₂ from S2'
    """
    if isinstance(text, Verbatim):
        return printable(text)
    return _formulas().sub(lambda found: found[0].translate(_SUBSCRIPTS), printable(text))


def printable(text: str) -> str:
    """Without the control characters that XML, and so SVG and xlsx, cannot hold."""
    return _UNPRINTABLE.sub(" ", text)


def text_width(text: str, size: float) -> float:
    """No less than the width of one line, regular or bold."""
    return size * sum(map(_widths().get, text, repeat(1.0)))


def shortened(text: str, size: float, room: float) -> str:
    """The text, cut with an ellipsis if it is wider than the room."""
    if text_width(text, size) <= room:
        return text
    kept = text[: int(5 * room / size)]
    while kept and text_width(kept + "…", size) > room:
        kept = kept[:-1]
    return type(text)(kept + "…")


def in_bundled_font(text: str) -> bool:
    return not set(text) - _widths().keys() - set("\n\t")


def capitalised(text: str) -> str:
    """ "vacuum_pump" as "Vacuum pump"."""
    return text[:1].upper() + text[1:].replace("_", " ")


def lowered(label: str) -> str:
    """For the middle of a sentence. "CO2 limit" and "S1 area" keep their capitals."""
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def counted(number: float, noun: str) -> str:
    """The number with its noun.

    >>> counted(1, "stage"), counted(1200, "point")
    ('1 stage', '1,200 points')
    """
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """ "a, b and c" """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


@cache
def _formulas() -> re.Pattern[str]:
    """Not after a dot, where a gas is part of a key such as "feed.composition.CO2"."""
    common = (name for name, gas in known_gases().items() if not gas.family)  # R32 is no formula
    return re.compile(rf"(?<!\.)\b(?:{'|'.join(common)})\b")


@cache
def _widths() -> dict[str, float]:
    table = json.loads((FONT_FOLDER / "widths.json").read_text(encoding="utf-8"))["widths"]
    return {character: int(width) / 100 for width, group in table.items() for character in group}
