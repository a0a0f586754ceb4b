"""Units of measure: a closed table for each dimension, so that nothing typed is ever evaluated."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from core.case.numbers import split_number
from core.constants import ATMOSPHERE, GPU, NM3_PER_KMOL, ZERO_CELSIUS
from core.errors import suggestion

System = Literal["metric", "field"]


@dataclass(frozen=True)
class Unit:
    """stored value = number × factor × context[needs] ** power + offset"""

    factor: float
    offset: float = 0.0
    needs: str = ""
    power: int = 0


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity. Values are stored in `unit`, which is also the metric display unit."""

    name: str
    unit: str
    field_unit: str
    units: Mapping[str, Unit] = field(repr=False)

    def parse(self, text: str, context: Mapping[str, float] | None = None) -> float:
        """The stored value of "800 psig". Mass units need `molar_mass`, Barrer `thickness`."""
        number, written = split_number(text)
        unit = self._find(written, number)
        scale = 1.0
        if unit.needs:
            if not context or unit.needs not in context:
                raise ValueError(f"{written} needs {_NEEDS[unit.needs]}, or use {self.unit}.")
            scale = context[unit.needs] ** unit.power
        return number * unit.factor * scale + unit.offset

    def display_unit(self, system: System) -> str:
        """The unit as it is printed: "m²", "°C"."""
        return pretty(self.unit if system == "metric" else self.field_unit)

    def display(self, value: float, system: System) -> float:
        """A stored value, in `display_unit`."""
        unit = self.units[self.unit if system == "metric" else self.field_unit]
        return (value - unit.offset) / unit.factor

    @cached_property
    def _by_spelling(self) -> dict[str, Unit]:
        return {_fold(name): unit for name, unit in self.units.items()}

    def _find(self, written: str, number: float) -> Unit:
        if written.startswith("mP"):
            raise ValueError(f'"{written}" is millipascal. For megapascal write MPa.')
        if written.startswith("mW"):
            raise ValueError(f'"{written}" is milliwatt. For megawatt write MW.')
        if written.startswith(("Mbar", "Mmol", "Mm/")):
            raise ValueError(f'"{written}" starts with M, for mega. For milli write a small m.')
        if unit := self._by_spelling.get(_fold(written)):
            return unit
        if not written:
            raise ValueError(f'has no unit. Write it in quotes, such as "{number:g} {self.unit}".')
        other = next((d for d in DIMENSIONS if _fold(written) in d._by_spelling), None)
        if other:
            raise ValueError(
                f'"{written}" is a unit of {other.name}. Give a unit of {self.name}, '
                f"such as {self.unit or '%'}."
            )
        known = suggestion(written, filter(None, self.units))
        raise ValueError(f'"{written}" is not a known unit of {self.name}. {known}')


def pretty(unit: str) -> str:
    unit = unit.replace("deg", "°").replace("USD", "$").replace("um", "µm")
    return re.sub(r"(?<=[mt])[23]", lambda digit: "²³"[int(digit[0]) - 2], unit)


def _fold(unit: str) -> str:
    text = unicodedata.normalize("NFKC", unit).casefold()
    text = re.sub(r"us\$|\$", "usd", text).replace("°", "deg").replace("μ", "u")
    text = re.sub(r"(?<=/)(hour|hr)\b", "h", text.replace(" per ", "/"))
    text = re.sub(r"(?<=/)day\b", "d", re.sub(r"(?<=/)sec\b", "s", text))
    head, slash, tail = re.sub(r"[\s()^*·⋅.]", "", text).partition("/")
    return head + slash + tail.replace("/", "")


_NEEDS = {
    "molar_mass": "a valid composition, for its molar mass. Correct that",
    "thickness": 'the selective layer\'s thickness. Add thickness = "0.1 um" with your value',
}
_PSI = 0.0689475729317
_FT2 = 0.09290304
_POUND = 0.45359237
_BTU = 1.05505585262  # kJ
# kmol in one of each. Sm3 is at 15 °C and scf at 60 °F, both at one atmosphere.
_SM3 = ZERO_CELSIUS / (ZERO_CELSIUS + 15) / NM3_PER_KMOL
_SCF = 0.3048**3 * ZERO_CELSIUS / (ZERO_CELSIUS + 28 / 1.8) / NM3_PER_KMOL
_AMOUNTS = {
    "kmol": 1.0, "mol": 1e-3, "lbmol": _POUND, "Nm3": 1 / NM3_PER_KMOL,
    "m3(STP)": 1 / NM3_PER_KMOL, "cm3(STP)": 1e-6 / NM3_PER_KMOL, "Sm3": _SM3, "scf": _SCF,
    "Mscf": 1e3 * _SCF, "MMscf": 1e6 * _SCF,
}  # fmt: skip
_MASSES = {"kg": 1.0, "t": 1e3, "tonne": 1e3, "lb": _POUND}
_PER_HOUR = {"h": 1.0, "s": 3600.0, "min": 60.0, "d": 1 / 24}
_ABSOLUTE = {
    "bar": 1.0, "mbar": 1e-3, "Pa": 1e-5, "kPa": 1e-2, "MPa": 10.0, "psi": _PSI,
    "atm": ATMOSPHERE, "mmHg": 1.33322387415e-3, "cmHg": 1.33322387415e-2,
    "torr": ATMOSPHERE / 760,
}  # fmt: skip
_GAUGED = ("bar", "mbar", "kPa", "MPa", "psi")


def _scaled(factors: Mapping[str, float]) -> dict[str, Unit]:
    return {name: Unit(factor) for name, factor in factors.items()}


def _simple(name: str, factors: Mapping[str, float], field_unit: str = "") -> Dimension:
    stored = next(iter(factors))
    return Dimension(name, stored, field_unit or stored, _scaled(factors))


FLOW = Dimension(
    "flow",
    "kmol/h",
    "MMSCFD",
    {f"{a}/{t}": Unit(n * k) for a, n in _AMOUNTS.items() for t, k in _PER_HOUR.items()}
    | {
        f"{mass}/{t}": Unit(kg * k, needs="molar_mass", power=-1)
        for mass, kg in _MASSES.items()
        for t, k in _PER_HOUR.items()
    }
    | _scaled({"MMSCFD": 1e6 * _SCF / 24, "MSCFD": 1e3 * _SCF / 24, "SCFD": _SCF / 24})
    | _scaled({"SCFH": _SCF, "SCFM": 60 * _SCF}),
)
PRESSURE = Dimension(
    "pressure",
    "bar",
    "psia",
    _scaled(_ABSOLUTE)
    | {name + mark: Unit(_ABSOLUTE[name]) for name in _GAUGED for mark in ("a", " abs")}
    | {name + "g": Unit(_ABSOLUTE[name], ATMOSPHERE) for name in _GAUGED},
)
TEMPERATURE = Dimension(
    "temperature",
    "degC",
    "degF",
    dict.fromkeys(("degC", "C", "celsius"), Unit(1.0))
    | dict.fromkeys(("degF", "F", "fahrenheit"), Unit(1 / 1.8, -32 / 1.8))
    | dict.fromkeys(("K", "kelvin"), Unit(1.0, -ZERO_CELSIUS))
    | {"degR": Unit(1 / 1.8, -ZERO_CELSIUS)},
)
TEMPERATURE_STEP = _simple("temperature difference", {"K": 1, "degC": 1, "degF": 1 / 1.8}, "degF")
AREA = _simple("area", {"m2": 1, "cm2": 1e-4, "ft2": _FT2}, "ft2")
THICKNESS = _simple("thickness", {"um": 1, "micron": 1, "nm": 1e-3, "mm": 1e3, "cm": 1e4, "m": 1e6})
POWER = _simple("power", {"kW": 1, "W": 1e-3, "MW": 1e3, "hp": 0.745699871582}, "hp")
PERMEANCE = Dimension(
    "permeance",
    "GPU",
    "GPU",
    {"GPU": Unit(1.0), "Barrer": Unit(1.0, needs="thickness", power=-1)}
    | {
        f"{amount}/(m2 {t} {p})": Unit(_AMOUNTS[amount] * _PER_HOUR[t] / bar / 3.6e5 / GPU)
        for amount in ("mol", "kmol", "Nm3", "m3(STP)")
        for t in ("s", "h")
        for p, bar in (("Pa", 1e-5), ("kPa", 1e-2), ("bar", 1.0))
    },
)
FRACTION = _simple(
    "fraction",
    {"": 1, "mol/mol": 1}
    | dict.fromkeys(("%", "mol%", "% mol", "mole%", "vol%", "% vol", "percent"), 1e-2)
    | {"ppm": 1e-6, "ppmv": 1e-6, "ppb": 1e-9},
)
MONEY = _simple("money", {"USD": 1, "kUSD": 1e3, "MUSD": 1e6})
AREA_PRICE = _simple("price per area", {"USD/m2": 1, "USD/ft2": 1 / _FT2}, "USD/ft2")
WAGE = _simple("price per hour", {"USD/h": 1})
ENERGY_PRICE = _simple(
    "price of energy",
    {"USD/GJ": 1, "USD/MJ": 1e3, "USD/kJ": 1e6, "USD/kWh": 1e3 / 3.6, "USD/MWh": 1 / 3.6}
    | {"USD/MMBtu": 1 / _BTU},
    "USD/MMBtu",
)
GAS_PRICE = Dimension(
    "price of gas",
    "USD/Nm3",
    "USD/Mscf",
    {f"USD/{amount}": Unit(1 / (kmol * NM3_PER_KMOL)) for amount, kmol in _AMOUNTS.items()}
    | {"USD/Nm3": Unit(1.0)}
    | {
        f"USD/{mass}": Unit(1 / (kg * NM3_PER_KMOL), needs="molar_mass", power=1)
        for mass, kg in _MASSES.items()
    },
)
LIFETIME = _simple("lifetime", dict.fromkeys(("y", "yr", "year", "years"), 1) | {"months": 1 / 12})
DURATION = _simple("duration", {"s": 1, "min": 60, "h": 3600})
HEAT_TRANSFER = _simple(
    "heat transfer coefficient",
    {"W/(m2 K)": 1, "kW/(m2 K)": 1e3, "Btu/(h ft2 degF)": _BTU * 1.8 / 3.6 / _FT2},
    "Btu/(h ft2 degF)",
)
MOLAR_ENERGY = _simple("molar energy", {"kJ/mol": 1, "J/mol": 1e-3, "kcal/mol": 4.184})
HEAT_CAPACITY = _simple("heat capacity", {"J/(mol K)": 1, "kJ/(kmol K)": 1})
MOLAR_MASS = _simple("molar mass", {"g/mol": 1, "kg/kmol": 1})

DIMENSIONS = [value for value in globals().values() if isinstance(value, Dimension)]
