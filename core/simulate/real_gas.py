"""Real-gas properties from CoolProp's Peng-Robinson equation of state.

CoolProp takes seconds to import, so only a real-gas case imports this module.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from math import isfinite

import numpy as np
from CoolProp.CoolProp import PT_INPUTS, AbstractState, iphase_gas
from scipy.optimize import brentq

from core.case.gases import interaction
from core.case.schema import Case
from core.constants import ZERO_CELSIUS
from core.simulate.errors import SimulationError
from core.simulate.fluid import COLDEST, IdealGas, Parcel, Step

_HOTTEST = 2500.0  # K
_NUDGE = 1e-4


class RealGas(IdealGas):
    """Always the gas phase, even past a dew point: the warnings say where that is."""

    is_real = True

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.cools = case.membrane.joule_thomson
        try:
            self._state = AbstractState("PR", "&".join(gas.coolprop for gas in self._gases))
        except (ValueError, RuntimeError):
            message = 'These gases have no equation of state together. Use gas = "ideal".'
            raise SimulationError(message) from None
        for (i, one), (j, other) in combinations(enumerate(self.names), 2):
            if value := interaction(one, other):
                self._state.set_binary_interaction_double(i, j, "kij", value)
        self._state.specify_phase(iphase_gas)

    def fugacity(self, fractions: Sequence[float], pressure: float, kelvin: float) -> list[float]:
        state = self._at(fractions, pressure, kelvin)
        values = [state.fugacity_coefficient(index) for index in range(len(fractions))]
        if not isfinite(sum(values)):
            raise _no_state(pressure, kelvin)
        return values

    def departure(
        self, fractions: Sequence[float], pressure: float, kelvin: float, flows: Sequence[float]
    ) -> float:
        size = sum(map(abs, flows))
        if not size:
            return 0.0
        more = [x + _NUDGE * flow / size for x, flow in zip(fractions, flows, strict=True)]
        total = sum(more)
        after = total * self._at([n / total for n in more], pressure, kelvin).hmolar_residual()
        before = sum(fractions) * self._at(fractions, pressure, kelvin).hmolar_residual()
        return (after - before) * size / _NUDGE

    def real_heat_capacity(
        self, fractions: Sequence[float], pressure: float, kelvin: float
    ) -> float:
        return self._at(fractions, pressure, kelvin).cpmolar()

    def heat(self, gas: Parcel, pressure: float, kelvin: float) -> float:
        x = gas.fractions.tolist()
        before = self._at(x, gas.pressure, gas.kelvin).hmolar()
        return self._at(x, pressure, kelvin).hmolar() - before

    def mix(self, parcels: Sequence[Parcel], pressure: float) -> Parcel:
        joined = super().mix(parcels, pressure)
        if not self.cools or (len(parcels) == 1 and parcels[0].pressure == pressure):
            return joined
        return joined._replace(kelvin=self.adiabatic(parcels, [joined]))

    def adiabatic(
        self, entering: Sequence[Parcel], leaving: Sequence[Parcel], known: Sequence[Parcel] = ()
    ) -> float:
        total = sum(gas.total for gas in leaving)
        if not self.cools or total <= 1e-10 * sum(gas.total for gas in entering):
            return leaving[0].kelvin
        left = self._enthalpy(entering) - self._enthalpy(known)

        def excess(kelvin: float) -> float:
            return self._enthalpy([gas._replace(kelvin=kelvin) for gas in leaving]) - left

        return _temperature(excess, leaving[0].kelvin)

    def step(self, gas: Parcel, pressure: float, efficiency: float) -> Step:
        x = gas.fractions.tolist()
        inlet = self._at(x, gas.pressure, gas.kelvin)
        enthalpy, entropy = inlet.hmolar(), inlet.smolar()
        guess = super().step(gas, pressure, 1.0).kelvin
        ideal = _temperature(lambda t: self._at(x, pressure, t).smolar() - entropy, guess)
        # Where the gas's entropy jumps to the liquid's, the state between them has dh = T ds.
        outlet = self._at(x, pressure, ideal)
        reversible = outlet.hmolar() + ideal * (entropy - outlet.smolar()) - enthalpy
        work = reversible / efficiency if pressure > gas.pressure else reversible * efficiency
        kelvin = _temperature(lambda t: self._at(x, pressure, t).hmolar() - enthalpy - work, ideal)
        return Step(work, kelvin)

    def _enthalpy(self, parcels: Sequence[Parcel]) -> float:
        return sum(
            gas.total * self._at(gas.fractions.tolist(), gas.pressure, gas.kelvin).hmolar()
            for gas in parcels
            if gas.total > 0
        )

    def _at(self, fractions: Sequence[float], pressure: float, kelvin: float) -> AbstractState:
        try:
            self._state.set_mole_fractions(fractions)
            self._state.update(PT_INPUTS, pressure * 1e5, max(kelvin, COLDEST))
        except (ValueError, RuntimeError):
            raise _no_state(pressure, kelvin) from None
        return self._state


def fugacity_coefficients(
    case: Case, fractions: Mapping[str, float], pressure_bar: float, temperature_c: float
) -> dict[str, float]:
    """Of each of the case's gases, in a mixture of these fractions. Raises SimulationError."""
    gas = _parcel(case, fractions, pressure_bar, temperature_c)
    values = RealGas(case).fugacity(gas.fractions.tolist(), gas.pressure, gas.kelvin)
    return dict(zip(case.gases, values, strict=True))


def machine_work_ratio(
    case: Case,
    fractions: Mapping[str, float],
    inlet_bar: float,
    outlet_bar: float,
    temperature_c: float,
) -> float:
    """Real over ideal isentropic work of one step, up or down. Raises SimulationError."""
    gas = _parcel(case, fractions, inlet_bar, temperature_c)
    outlet = outlet_bar if abs(outlet_bar / inlet_bar - 1) > 1e-4 else inlet_bar * (1 + 1e-4)
    return RealGas(case).step(gas, outlet, 1.0).work / IdealGas(case).step(gas, outlet, 1.0).work


def _parcel(case: Case, fractions: Mapping[str, float], pressure: float, celsius: float) -> Parcel:
    flows = np.array([max(fractions.get(gas, 0.0), 0.0) for gas in case.gases])
    return Parcel(flows, pressure, celsius + ZERO_CELSIUS)


def _temperature(excess: Callable[[float], float], guess: float) -> float:
    """The root of a function that rises with temperature, or the nearer end of the range."""
    near = min(max(guess, COLDEST), _HOTTEST)
    direction, stride = -1 if excess(near) > 0 else 1, 4.0
    while True:
        far = min(max(near + direction * stride, COLDEST), _HOTTEST)
        if far == near:
            return near
        value = excess(far)
        if not isfinite(value):
            raise SimulationError(f"The gas has no real-gas state at {far - ZERO_CELSIUS:.0f} °C.")
        if direction * value >= 0:
            return brentq(excess, near, far, xtol=1e-10)
        near, stride = far, 3 * stride


def _no_state(pressure: float, kelvin: float) -> SimulationError:
    return SimulationError(
        f"The gas has no real-gas state at {pressure:.4g} bar and {kelvin - ZERO_CELSIUS:.0f} °C. "
        "Lower the pressure, or warm the feed."
    )
