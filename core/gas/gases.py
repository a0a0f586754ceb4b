"""The gases that memsynth knows, under the names that people give them."""

import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache

from resources import FOLDER

# In K, of the two fits of each heat capacity. The first has fewer terms, and so is the faster.
CP_SPAN, WIDE_CP_SPAN = (200.0, 600.0), (200.0, 1500.0)


@dataclass(frozen=True)
class Gas:
    molar_mass: float  # kg/kmol
    cp_terms: tuple[float, ...]  # kJ/(kmol K), by powers of T / 1000 K
    coolprop: str = ""  # empty for a gas that the user declared
    critical: tuple[float, ...] = ()  # K, bar and the acentric factor; empty likewise
    atoms: Mapping[str, int] = field(default_factory=dict, compare=False)  # empty likewise
    wide_cp_terms: tuple[float, ...] = ()  # empty likewise

    @property
    def is_hydrocarbon(self) -> bool:
        return set(self.atoms) == {"C", "H"}

    def cp_fit(self, hot: bool) -> tuple[float, ...]:
        """The terms that hold over `WIDE_CP_SPAN` if `hot`, or else over `CP_SPAN`."""
        return self.wide_cp_terms if hot and self.wide_cp_terms else self.cp_terms

    def heat_capacity(self, kelvin: float) -> float:
        """The ideal gas's cp = Σ c_n (T / 1000 K)^n, in kJ/(kmol K), fitted to CoolProp's.

        That of a gas of single atoms is 5 R / 2:

        >>> [round(known_gases()["Ar"].heat_capacity(kelvin), 2) for kelvin in (300, 900)]
        [20.79, 20.79]
        """
        terms = self.cp_fit(hot=kelvin > CP_SPAN[1])
        return sum(term * (kelvin / 1000) ** power for power, term in enumerate(terms))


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
            tuple(row["wide_cp"]),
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
