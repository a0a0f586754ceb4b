"""Output to a stream whose encoding lacks some symbols, as a redirected one's does on Windows."""

import codecs
import io
import os
import sys
import unicodedata
from pathlib import Path

_HANDLER = "memsynth-spell-out"
_SPELLINGS = {
    "−": "-", "–": "-", "—": "-", "±": "+/-", "×": "x", "·": "*", "≤": "<=", "≥": ">=", "≈": "~",
    "→": "->", "←": "<-", "°": "deg", "µ": "u", "μ": "u", "Δ": "delta ", "∞": "inf", "√": "sqrt",
    "€": "EUR", "£": "GBP", "¥": "JPY", "‘": "'", "’": "'", "“": '"', "”": '"', "•": "*", "›": ">",
    "₹": "INR", "₩": "KRW", "₪": "ILS", "₺": "TRY", "Σ": "sum ", "÷": "/", "‰": "per mille",
}  # fmt: skip


def prepare_streams() -> None:
    """Each keeps its encoding, which whatever reads it expects. A windowed program has none."""
    codecs.register_error(_HANDLER, _spell_out)
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(symbol: str) -> str:
    """₂ becomes 2, and ř becomes r. What has no such form is given by its code."""
    parts = (
        part for part in unicodedata.normalize("NFKD", symbol) if not unicodedata.combining(part)
    )
    spelled = "".join(_SPELLINGS.get(part, part) for part in parts)
    return spelled.encode("ascii", "backslashreplace").decode()
