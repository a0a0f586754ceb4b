"""The gases that memsynth knows, under the names that people give them."""

import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

from resources import FOLDER


@dataclass(frozen=True)
class Gas:
    molar_mass: float  # kg/kmol
    cp_terms: tuple[float, ...]
    coolprop: str = ""  # empty for a gas that the user declared
    critical: tuple[float, ...] = ()  # K, bar and the acentric factor; empty likewise
    atoms: Mapping[str, int] = field(default_factory=dict, compare=False)  # empty likewise

    @property
    def is_hydrocarbon(self) -> bool:
        return set(self.atoms) == {"C", "H"}

    def heat_capacity(self, kelvin: float) -> float:
        """Ideal-gas cp in kJ/(kmol K)."""
        return sum(term * (kelvin / 1000) ** power for power, term in enumerate(self.cp_terms))


@cache
def _table() -> dict[str, dict]:
    return json.loads((FOLDER / "gases.json").read_text(encoding="utf-8"))["gases"]


@cache
def known_gases() -> dict[str, Gas]:
    return {
        name: Gas(
            row["molar_mass"],
            tuple(row["cp"]),
            row["coolprop"],
            tuple(row["critical"]),
            row["atoms"],
        )
        for name, row in _table().items()
    }


def interaction(one: str, other: str) -> float:
    """Peng-Robinson's k_ij of two known gases; zero where there are no data."""
    table = _table()
    return table[one]["kij"].get(other) or table[other]["kij"].get(one, 0.0)


@cache
def _spellings() -> dict[str, str]:
    return {
        fold(spelling): name
        for name, row in _table().items()
        for spelling in (name, row["coolprop"], *row["aliases"])
    }


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without its case, subscripts, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name)).casefold()


def gas_name(text: str) -> str | None:
    """Our name for "co2", "CO₂" or "carbon dioxide"; None for an unknown gas."""
    return _spellings().get(fold(text))


def own_gas_name(text: str) -> str:
    """What a gas under [components] is called. A gas built in later does not rename it."""
    name = gas_name(text)
    return name if name and _table()[name]["format"] == 1 else text.strip()
