"""Where a gas would condense or freeze, and how far it is from ideal, for the warnings.

This is the Peng-Robinson equation that `real_gas` takes from CoolProp, with the same constants.
It is written out because an ideal-gas case must not wait seconds for that library's import.
"""

from math import exp, log, sqrt

import numpy as np

from core.case.gases import interaction
from core.case.schema import Case
from core.constants import ATMOSPHERE
from core.simulate.fluid import Array

_ROOT_2 = sqrt(2)
_CRITICAL_PACKING = 3.95  # volume over co-volume at the critical point
_CO2_TRIPLE, _CO2_SUBLIMES = (216.59, 5.18), (194.69, ATMOSPHERE)  # K, bar


class Phases:
    """A gas that the user declared has no critical point, and counts as ideal."""

    def __init__(self, case: Case) -> None:
        gases = case.gases
        rows = [gas.critical or (1.0, 1e6, 0.0) for gas in gases.values()]
        self._kelvin, self._bar, self._acentric = np.array(rows).T
        known = {name for name, gas in gases.items() if gas.critical}
        self._affinity = 1 - np.array(
            [[interaction(i, j) if {i, j} <= known else 0.0 for j in gases] for i in gases]
        )
        self._water = np.array([float(name == "H2O") for name in gases])

    def fugacity(self, x: Array, pressure: float, kelvin: float) -> Array:
        """The gas's fugacity coefficients."""
        return np.exp(_state(x, *self._terms(pressure, kelvin), liquid=False)[0])

    def condenses(self, x: Array, pressure: float, kelvin: float) -> bool:
        """Whether any liquid is stable, by Michelsen's tangent-plane test."""
        rise = 5.373 * (1 + self._acentric) * (1 - self._kelvin / kelvin)
        by_wilson = x * pressure / (self._bar * np.exp(rise))
        if by_wilson.sum() < 0.3:
            return False
        terms = self._terms(pressure, kelvin)
        logs, packing = _state(x, *terms, liquid=False)
        if packing < _CRITICAL_PACKING and kelvin < x @ self._kelvin:
            return True
        potential = np.log(np.maximum(x, 1e-100)) + logs
        dry = by_wilson * (1 - self._water) + 1e-100
        for drop in (dry, self._water) if self._water.any() else (dry,):
            for _ in range(40):
                last = drop.sum()
                drop = np.exp(potential - _state(drop / last, *terms, liquid=True)[0])
                if abs(drop.sum() / last - 1) < 1e-5:
                    break
            if drop.sum() > 1.001:
                return True
        return False

    def dew_point(self, x: Array, pressure: float, wet_kelvin: float) -> float:
        """To about 1 K, from a temperature at which the gas condenses."""
        wet, stride = wet_kelvin, 16.0
        while wet < 700 and self.condenses(x, pressure, wet + stride):
            wet += stride
        while (stride := stride / 2) >= 1:
            wet += stride * self.condenses(x, pressure, wet + stride)
        return wet + 0.5

    def _terms(self, pressure: float, kelvin: float) -> tuple[Array, Array]:
        """The dimensionless attraction of each pair, and co-volume of each gas."""
        w, cold, squeeze = self._acentric, self._kelvin / kelvin, pressure / self._bar
        softening = 1 + (0.37464 + 1.54226 * w - 0.26992 * w**2) * (1 - cold**-0.5)
        root = np.sqrt(0.45723553 * squeeze) * cold * np.abs(softening)
        return np.outer(root, root) * self._affinity, 0.07779607 * squeeze * cold


def _state(x: Array, attraction: Array, covolume: Array, liquid: bool) -> tuple[Array, float]:
    """ln(fugacity coefficient) of each gas, and the volume over the co-volume."""
    pull = attraction @ x
    a, b = float(x @ pull), float(x @ covolume)
    roots = np.roots([1, b - 1, a - b * (3 * b + 2), b * (b * b + b - a)])
    real = [root.real for root in roots.tolist() if abs(root.imag) < 1e-9 and root.real > b]
    z = min(real) if liquid else max(real)
    spread = log((z + (1 + _ROOT_2) * b) / (z + (1 - _ROOT_2) * b)) / (2 * _ROOT_2 * b)
    return covolume / b * (z - 1 + a * spread) - log(z - b) - 2 * spread * pull, z / b


def co2_freezes(partial_pressure: float, kelvin: float) -> bool:
    """By the Clausius-Clapeyron line through the triple and the normal sublimation point."""
    (warm, high), (cold, low) = _CO2_TRIPLE, _CO2_SUBLIMES
    slope = log(high / low) / (1 / cold - 1 / warm)
    return kelvin < warm and partial_pressure > high * exp(slope * (1 / warm - 1 / kelvin))
