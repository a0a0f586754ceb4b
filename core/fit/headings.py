"""What the heading of a column of runs says: "Permeate O2 (%)", "feed_pressure_bar"."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from core.case.ids import FEED, PERMEATE, RETENTATE
from core.gas.gases import Gas
from core.gas.names import meaning
from core.quantities import units

Kind = Literal["flow", "pressure", "temperature", "area", "cut", "fraction", "recovery"]
PRODUCT = "product"  # whichever the case calls its main one

DIMENSIONS: dict[Kind, units.Dimension] = {
    "flow": units.FLOW,
    "pressure": units.PRESSURE,
    "temperature": units.TEMPERATURE,
    "area": units.AREA,
    "fraction": units.FRACTION,
    "cut": units.FRACTION,
    "recovery": units.FRACTION,
}
_STREAMS = (
    dict.fromkeys(("feed", "inlet"), FEED)
    | dict.fromkeys(("retentate", "residue", "nonpermeate", "ret"), RETENTATE)
    | dict.fromkeys(("permeate", "perm"), PERMEATE)
    | {PRODUCT: PRODUCT}
)
_KINDS: dict[str, Kind] = {
    "flow": "flow", "flowrate": "flow", "pressure": "pressure", "p": "pressure",
    "temperature": "temperature", "temp": "temperature", "t": "temperature", "area": "area",
    "cut": "cut", "stagecut": "cut", "recovery": "recovery",
}  # fmt: skip
_FILLERS = frozenset((
    "in", "the", "of", "gas", "rate", "stage", "membrane", "module", "mole", "molar", "fraction",
    "content", "concentration", "purity", "x", "y", "operating", "active",
))  # fmt: skip


class Quantity(NamedTuple):
    kind: Kind
    stream: str = ""
    gas: str = ""

    def __str__(self) -> str:
        if self.kind in ("cut", "area"):
            return "stage cut" if self.kind == "cut" else "area"
        words = (self.stream, self.gas, "" if self.kind == "fraction" else self.kind)
        return " ".join(filter(None, words))


class Heading(NamedTuple):
    quantity: Quantity
    unit: str
    note: str = ""


def stream_named(text: str) -> str:
    return _STREAMS.get(re.sub(r"[\s_-]", "", text.casefold()), "")


def heading(text: str, gases: Mapping[str, Gas]) -> Heading | None:
    """None if it is no quantity of a run. Its stream or its unit may be left unsaid."""
    if len(text) > 80 or not re.search(r"[^\W\d]{2}|^[tT]\b", text):
        return None
    name, unit = _split_unit(re.sub(r"(?i)non[ _-]permeate", "nonpermeate", text))
    words = [word for word in re.split(r"[\s_,:]+", name) if word]
    lower = [word.casefold().rstrip(".") for word in words]
    streams = {_STREAMS[word] for word in lower if word in _STREAMS}
    kinds = {_KINDS[word] for word in lower if word in _KINDS}
    known = {*_STREAMS, *_KINDS, *_FILLERS}
    rest = " ".join(word for word, low in zip(words, lower, strict=True) if low not in known)
    gas = meaning(rest, gases) if rest else None
    if len(streams) > 1 or len(kinds) > 1 or (rest and not gas):
        return None
    by_unit = (kind for kind, dimension in DIMENSIONS.items() if unit and dimension.has(unit))
    kind = next(iter(kinds), None) or ("fraction" if gas else next(by_unit, None))
    if not kind or bool(gas) != (kind in ("fraction", "recovery")) or not (kinds or gas or streams):
        return None
    stream = next(iter(streams), FEED if kind == "temperature" else "")
    quantity = Quantity(kind, "" if kind in ("area", "cut") else stream, gas.gas if gas else "")
    return Heading(quantity, unit, gas.note if gas else "")


def _split_unit(text: str) -> tuple[str, str]:
    if found := re.fullmatch(r"([^(\[]*)[(\[](.*)[)\]]", text.strip()):
        return found[1], "" if found[2] == "-" else found[2]
    for gap in re.finditer(r"[\s_,]+|(?<=\w)(?=%)", text):
        tail = text[gap.end() :].lstrip("/ ")
        for unit in (tail, tail.replace("_", "/"), re.sub(r"(?i)_?pct$", "%", tail)):
            if unit and any(dimension.has(unit) for dimension in DIMENSIONS.values()):
                return text[: gap.start()], unit
    return text, ""
