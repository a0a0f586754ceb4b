"""Numbers for people: display units and significant figures."""

import math
from dataclasses import dataclass

from core.case import units
from core.case.units import Dimension, System, Unit

PPM_BELOW = 1e-3


def _pair(name: str, metric: str, field: str, metric_per_field: float) -> Dimension:
    return Dimension(name, metric, field, {metric: Unit(1.0), field: Unit(metric_per_field)})


_NM3_PER_MSCF = 1 / units.GAS_PRICE.units["USD/Mscf"].factor
_GJ_PER_MMBTU = 1 / units.ENERGY_PRICE.units["USD/MMBtu"].factor
PRESSURE_STEP = _pair("pressure difference", "bar", "psi", units.PRESSURE.units["psi"].factor)
DUTY = _pair("heat duty", "kW", "MMBtu/h", _GJ_PER_MMBTU * 1e6 / 3600)
SPECIFIC_ENERGY = _pair("specific energy", "kWh/Nm3", "kWh/Mscf", 1 / _NM3_PER_MSCF)
YEARLY_GAS = _pair("yearly gas", "million Nm3/y", "MMscf/y", _NM3_PER_MSCF / 1e3)


@dataclass(frozen=True)
class Number:
    """A value at full precision, and the decimals to show of it. None: in powers of ten."""

    value: float
    decimals: int | None

    def __str__(self) -> str:
        if self.decimals is None and self.value:
            return f"{self.value:.1e}".replace("e-0", "e-").replace("-", "−")
        decimals = self.decimals or 0
        shown = round(self.value, decimals) + 0.0  # adding zero clears a negative zero
        return f"{shown:,.{decimals}f}".replace("-", "−")


def figures(value: float, digits: int = 4) -> Number:
    """To significant figures. No digit before the decimal point is dropped.

    >>> str(figures(0.0144363)), str(figures(67976.43)), str(figures(9.99996))
    ('0.01444', '67,976', '10.00')
    """
    if value == 0 or not math.isfinite(value):
        return Number(value, 0)
    magnitude = int(f"{value:.{digits - 1}e}".partition("e")[2])
    return Number(value, None if magnitude < -6 else max(0, digits - 1 - magnitude))


def exact(value: float) -> Number:
    """An input: up to six figures, with no trailing zeros."""
    number = figures(value, 6)
    if not number.decimals:
        return number
    return Number(value, len(str(number).partition(".")[2].rstrip("0")))


def percent(share: float) -> Number:
    """Two decimals, and more where they would hide a trace, or how far a gas is from pure."""
    gap = 100 * min(abs(share), abs(1 - share))
    if gap >= 0.1 or gap == 0:
        return Number(100 * share, 2)
    if share > 0.5:
        return Number(100 * share, 4 if gap < 0.01 else 3)
    return figures(100 * share, 2) if gap >= 1e-5 else Number(100 * share, None)


def fraction(share: float, like: float | None = None) -> tuple[Number, str]:
    """In ppm or in per cent, whichever suits `like`, or else the share itself."""
    if 0 < (share if like is None else like) < PPM_BELOW:
        return Number(share * 1e6, min(figures(share * 1e6, 3).decimals or 0, 4)), "ppm"
    return percent(share), "%"


def with_unit(number: Number, unit: str) -> str:
    return f"{number}{unit}" if unit in ("%", "") else f"{number} {unit}"


def money(usd: float, per: str = "") -> str:
    """ "12.35 M$", or with per="/y" "45.60 k$/y"."""
    scale, prefix = (1e6, "M") if abs(usd) >= 1e6 else (1e3, "k") if abs(usd) >= 1e3 else (1, "")
    return f"{figures(usd / scale)} {prefix}${per}"


@dataclass(frozen=True)
class Display:
    """Shows stored values in one system of units."""

    system: System = "metric"

    def unit(self, dimension: Dimension) -> str:
        return dimension.display_unit(self.system)

    def value(self, dimension: Dimension, stored: float) -> float:
        return dimension.display(stored, self.system)

    def number(self, dimension: Dimension, stored: float, digits: int = 4) -> Number:
        value = self.value(dimension, stored)
        return Number(value, 1) if dimension is units.TEMPERATURE else figures(value, digits)

    def quantity(self, dimension: Dimension, stored: float, digits: int = 4) -> tuple[Number, str]:
        return self.number(dimension, stored, digits), self.unit(dimension)

    def text(self, dimension: Dimension, stored: float, digits: int = 4) -> str:
        return with_unit(*self.quantity(dimension, stored, digits))

    def pressures(self, before: float, after: float) -> str:
        """ "1.01 → 20.0 bar" """
        return f"{self.number(units.PRESSURE, before, 3)} → {self.text(units.PRESSURE, after, 3)}"
