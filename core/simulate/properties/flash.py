"""What a knock-out drum takes out of a gas at one pressure and temperature.

There are up to two liquids, which do not mix: pure water, and whatever else condenses, with the gas
that it dissolves. The second comes from a flash of the dry gas, in core/gas/phase_split.py.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from core.constants import GAS_CONSTANT
from core.gas import water
from core.gas.gases import Gas
from core.gas.phase_split import liquid_of
from core.gas.two_phase import two_phase_cubic
from core.gas.water import WATER
from core.simulate.properties.fluid import Array, Parcel

_ROUNDING = 1e-9  # of the water: a gas that was saturated by calculation stays so
_DIFFERENCE_STEP = 0.01  # K
_WATER_KG_M3 = 997.0


class Liquid(NamedTuple):
    water: Array  # kmol/h, in the order of the case's gases
    hydrocarbons: Array

    @property
    def flows(self) -> Array:
        return self.water + self.hydrocarbons

    def plus(self, other: "Liquid | None") -> "Liquid":
        return (
            Liquid(self.water + other.water, self.hydrocarbons + other.hydrocarbons)
            if other
            else self
        )


class Flash:
    def __init__(self, gases: Mapping[str, Gas]) -> None:
        self._names = list(gases)
        self._masses = np.array([gas.molar_mass for gas in gases.values()])
        self._dry = [index for index, name in enumerate(gases) if name != WATER]
        self._equation = two_phase_cubic(tuple(self._names[index] for index in self._dry))
        self._wet = WATER in gases
        self._warmest = max((tc for tc, _, _ in self._equation.critical), default=0.0)

    def liquid(self, gas: Parcel) -> Liquid | None:
        """None if nothing condenses. It is the whole of a stream that is below its bubble point."""
        is_cold = gas.kelvin < self._warmest  # above every critical temperature nothing condenses
        if not (self._wet or is_cold) or gas.total <= 0:
            return None
        flows = np.maximum(gas.flows, 0.0)
        drops, hydrocarbons = np.zeros_like(flows), np.zeros_like(flows)
        if is_cold:
            hydrocarbons[self._dry] = self._condensed(flows[self._dry], gas.pressure, gas.kelvin)
        if self._wet:
            left = self._by_name(flows - hydrocarbons)
            drops[self._names.index(WATER)] = _water(left, gas.pressure, gas.kelvin)
        return Liquid(drops, hydrocarbons) if drops.any() or hydrocarbons.any() else None

    def departure(self, liquid: Liquid, bar: float, kelvin: float) -> float:
        """kJ/h: the liquids' enthalpy less the ideal gas's, from h = -R T² d(ln f)/dT."""

        def log_fugacity(at: float) -> float:
            total = liquid.water.sum() * water.log_liquid_fugacity(bar, at)
            if amount := liquid.hydrocarbons.sum():
                hydrocarbons = liquid.hydrocarbons[self._dry]
                state = self._equation.at(bar, at)
                total += (
                    hydrocarbons
                    @ state.phase((hydrocarbons / amount).tolist(), liquid=True).log_fugacity
                )
            return float(total)

        slope = (
            log_fugacity(kelvin + _DIFFERENCE_STEP) - log_fugacity(kelvin - _DIFFERENCE_STEP)
        ) / (2 * _DIFFERENCE_STEP)
        return -GAS_CONSTANT * kelvin**2 * slope

    def volume(self, liquid: Liquid, bar: float, kelvin: float) -> float:
        """m³/h: the water at a fixed density, and the hydrocarbons as n Z R T / p."""
        volume = self.kilograms(liquid.water) / _WATER_KG_M3
        if amount := float(liquid.hydrocarbons.sum()):
            fractions = (liquid.hydrocarbons[self._dry] / amount).tolist()
            z = self._equation.at(bar, kelvin).phase(fractions, liquid=True).compressibility
            volume += amount * z * GAS_CONSTANT * kelvin / (100 * bar)
        return volume

    def kilograms(self, flows: Array) -> float:
        return float(flows @ self._masses)

    def _by_name(self, flows: Array) -> dict[str, float]:
        return dict(zip(self._names, flows.tolist(), strict=True))

    def _condensed(self, flows: Array, bar: float, kelvin: float) -> Array:
        total = flows.sum()
        fractions = (flows / total).tolist() if total else []
        liquid = liquid_of(self._equation, fractions, bar, kelvin) if total else None
        if liquid is None:
            return np.zeros_like(flows)
        return flows if liquid == fractions else np.minimum(total * np.array(liquid), flows)


def _water(gas: Mapping[str, float], bar: float, kelvin: float) -> float:
    """The kmol/h that condense: all beyond dry flow × y / (1 − y), with y that of saturation."""
    dry = sum(gas.values()) - gas[WATER]
    if gas[WATER] <= 0:
        return 0.0
    if dry <= 0:
        return gas[WATER] if water.vapour_pressure(kelvin) < bar else 0.0
    held = water.saturation(gas, bar, kelvin)
    excess = gas[WATER] - dry * held / (1 - held) if held < 1 else 0.0
    return excess if excess > _ROUNDING * gas[WATER] else 0.0
