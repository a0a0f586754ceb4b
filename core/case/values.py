"""The types that a parameter can have. Each reads what a file or a field holds, and writes it."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol

from core.case.gases import Gas, fold, gas_name, known_gases
from core.case.numbers import exact_text, split_number
from core.case.units import FRACTION, Dimension, pretty
from core.errors import Problem, suggestion

MAX_COMPONENTS = 40
MAX_TEXT = 2000
ROUNDING_IN_A_SUM = 0.01


@dataclass
class Reading:
    """The state of reading one case: what went wrong, and what later values depend on."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    gases: dict[str, Gas] = field(default_factory=lambda: dict(known_gases()))
    context: dict[str, float] = field(default_factory=dict)
    key: str = ""

    @contextmanager
    def at(self, name: str) -> Iterator[None]:
        """Read under a key. A ValueError becomes a problem there, and reading goes on."""
        outer = self.key
        self.key = f"{outer}.{name}" if outer else name
        try:
            yield
        except ValueError as error:
            self.problems.append(Problem(self.key, str(error)))
        finally:
            self.key = outer

    def gas(self, text: str) -> str:
        declared = next((name for name in self.gases if fold(name) == fold(text)), None)
        if name := declared or gas_name(text):
            return name
        raise ValueError(
            f'"{text}" is not a known gas. {suggestion(text, self.gases)} '
            "Declare any other under [components], with its heat_capacity and molar_mass."
        )


class ValueType(Protocol):
    def read(self, raw: Any, reading: Reading) -> Any: ...

    def write(self, value: Any) -> Any: ...


@dataclass(frozen=True)
class Number:
    """A float between limits: a quantity if it has a dimension."""

    low: float
    high: float
    dimension: Dimension | None = None

    def read(self, raw: Any, reading: Reading) -> float:
        if isinstance(raw, bool) or not isinstance(raw, str | int | float):
            raise ValueError(f"must be a number{self._unit and ' with a unit, in quotes'}.")
        if isinstance(raw, float) and not math.isfinite(raw):
            raise ValueError(f"is {raw}. Give a finite number.")
        if self.dimension:
            value = self.dimension.parse(str(raw), reading.context)
        else:
            value, rest = split_number(str(raw))
            if rest:
                raise ValueError(f'takes a plain number. Remove "{rest}".')
        if not self.low <= value <= self.high:
            percent = self.dimension is FRACTION and 1 < value <= 100
            raise ValueError(
                f"{raw} is out of range. Give {self.low:g} to {self.high:g}{pretty(self._unit)}"
                + (f', or write "{value:g} %" if you mean percent.' if percent else ".")
            )
        return value

    def write(self, value: float) -> float | str:
        return exact_text(value) + self._unit if self._unit else value

    @property
    def _unit(self) -> str:
        return f" {self.dimension.unit}" if self.dimension and self.dimension.unit else ""


@dataclass(frozen=True)
class Integer:
    low: int
    high: int

    def read(self, raw: Any, reading: Reading) -> int:
        value = Number(self.low, self.high).read(raw, reading)
        if value != int(value):
            raise ValueError(f"{raw} is not a whole number. Round it.")
        return int(value)

    def write(self, value: int) -> int:
        return value


class _WrittenAsIs:
    def write(self, value: Any) -> Any:
        return value


@dataclass(frozen=True)
class Choice(_WrittenAsIs):
    options: tuple[str, ...]

    def read(self, raw: Any, reading: Reading) -> str:
        return match_name(str(raw), self.options, "a choice here")


@dataclass(frozen=True)
class Flag(_WrittenAsIs):
    def read(self, raw: Any, reading: Reading) -> bool:
        if str(raw).lower() not in ("true", "false", "yes", "no"):
            raise ValueError("must be true or false.")
        return str(raw).lower() in ("true", "yes")


@dataclass(frozen=True)
class Text(_WrittenAsIs):
    def read(self, raw: Any, reading: Reading) -> str:
        if not isinstance(raw, str) or len(raw) > MAX_TEXT:
            raise ValueError(f"must be text in quotes, of at most {MAX_TEXT} characters.")
        return raw


@dataclass(frozen=True)
class GasName(_WrittenAsIs):
    def read(self, raw: Any, reading: Reading) -> str:
        return reading.gas(Text().read(raw, reading))


@dataclass(frozen=True)
class Names:
    """A list of names, each put in its one spelling."""

    spell: Callable[[str], str] = str.strip

    def read(self, raw: Any, reading: Reading) -> tuple[str, ...]:
        items = [raw] if isinstance(raw, str) else raw
        if not isinstance(items, list | tuple) or not all(isinstance(i, str) for i in items):
            raise ValueError('must be a list of names in quotes, such as ["S1", "T"].')
        return tuple(dict.fromkeys(self.spell(item) for item in items))

    def write(self, value: tuple[str, ...]) -> list[str]:
        return list(value)


class Table:
    """Values under names that the user chooses. Subclasses say what a name may be."""

    def name(self, text: str, reading: Reading) -> str:
        raise NotImplementedError

    def item_type(self, name: str) -> ValueType:
        raise NotImplementedError

    def read_item(self, name: str, raw: Any, reading: Reading) -> Any:
        return self.item_type(name).read(raw, reading)

    def read(self, raw: Any, reading: Reading) -> dict[str, Any]:
        if not isinstance(raw, Mapping):
            raise ValueError("must be a table, such as { name = value, … }.")
        values: dict[str, Any] = {}
        for text, item in raw.items():
            with reading.at(text):
                name = self.name(text, reading)
                if name in values:
                    raise ValueError(f"gives {name} a second time. Keep one of them.")
                values[name] = self.read_item(name, item, reading)
        return values

    def write(self, value: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self.item_type(name).write(item) for name, item in value.items()}


@dataclass(frozen=True)
class ByName(Table):
    item: ValueType
    spell: Callable[[str], str] = str.strip

    def name(self, text: str, reading: Reading) -> str:
        return self.spell(text)

    def item_type(self, name: str) -> ValueType:
        return self.item


@dataclass(frozen=True)
class ByGas(Table):
    """A number for each gas or, with `sums`, for each sum such as "CO2 + H2S"."""

    item: Number
    sums: bool = False

    def name(self, text: str, reading: Reading) -> str:
        parts = re.split(r"\s*\+\s*", text) if self.sums else [text]
        return "+".join(dict.fromkeys(reading.gas(part) for part in parts))

    def item_type(self, name: str) -> ValueType:
        return self.item

    def read_item(self, name: str, raw: Any, reading: Reading) -> float:
        own = {"molar_mass": reading.gases[name].molar_mass} if name in reading.gases else {}
        return self.item.read(raw, Reading(context=reading.context | own))


@dataclass(frozen=True)
class Composition(ByGas):
    """Mole fractions that add up to one."""

    item: Number = Number(0, 1, FRACTION)

    def read(self, raw: Any, reading: Reading) -> dict[str, float]:
        if isinstance(raw, Mapping) and len(raw) > MAX_COMPONENTS:
            raise ValueError(f"has over {MAX_COMPONENTS} components. Lump the minor ones.")
        if _is_bare_percentages(raw):
            reading.notes.append(Problem(reading.key, "adds up to 100: read as mol %."))
            raw = {name: f"{share} %" for name, share in raw.items()}
        faults = len(reading.problems)
        fractions = super().read(raw, reading)
        if len(reading.problems) > faults:
            return fractions
        total = sum(fractions.values())
        if abs(total - 1) > ROUNDING_IN_A_SUM * 1.0001:
            raise ValueError(f"adds up to {total:.6g}, not 1. Correct the fractions.")
        if sum(fraction > 0 for fraction in fractions.values()) < 2:
            raise ValueError("has nothing to separate. Give at least two components.")
        if abs(total - 1) > 1e-9:
            reading.notes.append(Problem(reading.key, f"added up to {total:.6g}: normalised."))
            fractions = {name: fraction / total for name, fraction in fractions.items()}
        masses = (reading.gases[name].molar_mass * x for name, x in fractions.items())
        reading.context["molar_mass"] = sum(masses)
        return fractions


def _is_bare_percentages(raw: Any) -> bool:
    if not isinstance(raw, Mapping):
        return False
    shares = raw.values()
    bare = all(type(share) in (int, float) and 0 <= share <= 100 for share in shares)
    return bare and abs(sum(shares) - 100) <= 100 * ROUNDING_IN_A_SUM


def match_name(text: str, known: Iterable[str], what: str) -> str:
    """The known name that the text means, whatever its case and separators."""
    names = list(known)
    match = text if text in names else next((n for n in names if fold(n) == fold(text)), None)
    if match is None:
        raise ValueError(f'"{text[:80]}" is not {what}. {suggestion(text, names)}')
    return match
