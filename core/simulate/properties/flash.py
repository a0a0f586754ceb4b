"""What a knock-out drum takes out of a gas at one pressure and temperature.

There are up to two liquids, which do not mix: pure water, and hydrocarbons with the gas that they
dissolve. The second comes from a Peng-Robinson flash of the dry gas, by successive substitution.
"""

from collections.abc import Mapping, Sequence
from math import exp
from typing import NamedTuple

import numpy as np

from core.constants import GAS_CONSTANT
from core.gas import water
from core.gas.condensing import heavy_ends
from core.gas.cubic import Isotherm, cubic
from core.gas.gases import Gas
from core.gas.hydrocarbons import condenses, first_drop
from core.gas.water import WATER
from core.simulate.properties.fluid import Array, Parcel
from core.simulate.roots import root_between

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
        self._equation = cubic(tuple(self._names[index] for index in self._dry))
        self._wet, self._heavy = WATER in gases, bool(heavy_ends(gases))

    def liquid(self, gas: Parcel) -> Liquid | None:
        """None if nothing condenses."""
        if not (self._wet or self._heavy) or gas.total <= 0:
            return None
        flows = np.maximum(gas.flows, 0.0)
        drops, hydrocarbons = np.zeros_like(flows), np.zeros_like(flows)
        if self._heavy and condenses(self._by_name(flows), gas.pressure, gas.kelvin):
            hydrocarbons[self._dry] = self._hydrocarbons(flows[self._dry], gas.pressure, gas.kelvin)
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

    def _hydrocarbons(self, flows: Array, bar: float, kelvin: float) -> Array:
        """Nothing, where all of it is liquid: a drum cannot part that, and a warning says so."""
        total = flows.sum()
        whole = flows / total
        drop = first_drop(self._equation, whole.tolist(), bar, kelvin)
        if drop is None:
            return np.zeros_like(flows)
        state = self._equation.at(bar, kelvin)
        ratios = _ratios(state, whole.tolist(), (np.array(drop) / sum(drop)).tolist())
        share = 0.0
        for _ in range(500):
            share = _liquid_share(whole, ratios)
            vapour = whole / (1 + share * (ratios - 1))
            hydrocarbons = vapour * ratios
            last = ratios
            ratios = _ratios(
                state,
                (vapour / vapour.sum()).tolist(),
                (hydrocarbons / hydrocarbons.sum()).tolist(),
            )
            if np.abs(ratios / last - 1).max() < 1e-12:
                break
        return total * share * hydrocarbons if share < 1 else np.zeros_like(flows)


def _ratios(state: Isotherm, vapour: Sequence[float], hydrocarbons: Sequence[float]) -> Array:
    """x / y of each gas at equilibrium."""
    pairs = zip(
        state.phase(vapour).log_fugacity,
        state.phase(hydrocarbons, liquid=True).log_fugacity,
        strict=True,
    )
    return np.array([exp(min(in_gas - in_liquid, 200.0)) for in_gas, in_liquid in pairs])


def _liquid_share(whole: Array, ratios: Array) -> float:
    """The β of Rachford and Rice's Σ z (K − 1) / (1 + β (K − 1)) = 0, held from 0 to 1. K is x / y.

    >>> round(_liquid_share(np.array([0.5, 0.5]), np.array([2.0, 0.5])), 9)
    0.5
    """

    def excess(share: float) -> float:
        return float(whole @ ((ratios - 1) / (1 + share * (ratios - 1))))

    if excess(0.0) <= 0:
        return 0.0
    return 1.0 if excess(1.0) >= 0 else root_between(excess, 0.0, 1.0, 1e-16)


def _water(gas: Mapping[str, float], bar: float, kelvin: float) -> float:
    """The kmol/h that condense: all beyond dry flow × y / (1 − y), with y that of saturation."""
    dry = sum(gas.values()) - gas[WATER]
    if gas[WATER] <= 0 or dry <= 0:
        return 0.0
    held = water.saturation(gas, bar, kelvin)
    excess = gas[WATER] - dry * held / (1 - held) if held < 1 else 0.0
    return excess if excess > _ROUNDING * gas[WATER] else 0.0
