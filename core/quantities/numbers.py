"""Numbers as people type them: either decimal mark, grouped digits, then a unit."""

import math
import re
import unicodedata

MAX_LENGTH = 100
_LEADING_NUMBER = re.compile(r"([+-]?)((?:\d|[.,]\d)(?:[\d.,]|[ '’_](?=\d{3}))*)([eE][+-]?\d+)?")
_SUPERSCRIPT_AFTER_DIGIT = re.compile(r"\d[⁰¹²³⁴-⁹⁻]")


def split_number(text: str) -> tuple[float, str]:
    """The number that a text starts with, and what follows it.

    >>> split_number("1 743,5 kmol/h")
    (1743.5, 'kmol/h')
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"is over {MAX_LENGTH} characters long. Give one number and its unit.")
    if _SUPERSCRIPT_AFTER_DIGIT.search(text):
        raise ValueError(f'"{text}" has a raised digit in its number. Write powers of ten as 1e3.')
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").strip()
    match = _LEADING_NUMBER.match(plain)
    if not match:
        raise ValueError(f'"{text}" does not start with a number. Write one, such as 1.5.')
    sign, digits, exponent = match.groups()
    value = float(sign + _plain_digits(digits) + (exponent or ""))
    if not math.isfinite(value):
        raise ValueError(f'"{text}" is too large. Check its exponent.')
    return value, plain[match.end() :].strip()


def _plain_digits(written: str) -> str:
    digits = re.sub(r"[ '’_]", "", written)
    if digits == written and re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise ValueError(
            f'"{written}" is ambiguous: the comma may be a decimal mark or group thousands. '
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"\d{1,3}(\.\d{3})+(,\d*)?", digits):
        return digits.replace(".", "").replace(",", ".")
    raise ValueError(f'"{written}" is not a number. Use one decimal mark and no grouping.')


def exact_text(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0")
