"""Gas in a pipe, and the ideal gas's properties. Units: kmol/h, bar, K, kJ/kmol."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.case.schema import Case
from core.constants import GAS_CONSTANT, ZERO_CELSIUS

Array = NDArray[np.float64]

COLDEST = 130.0  # K: trial states are held above this, and a plant near it is refused


class Parcel(NamedTuple):
    flows: Array  # in the order of case.gases
    pressure: float
    kelvin: float

    @property
    def total(self) -> float:
        return float(self.flows.sum())

    @property
    def fractions(self) -> Array:
        total = self.total
        return self.flows / total if total > 0 else np.full(len(self.flows), 1 / len(self.flows))

    @property
    def celsius(self) -> float:
        return round(self.kelvin - ZERO_CELSIUS, 10)


class Step(NamedTuple):
    """One adiabatic step of a machine, for one kmol."""

    work: float  # put into the gas: negative in a turbine
    kelvin: float  # at its outlet


class IdealGas:
    """`RealGas` overrides what an equation of state changes."""

    is_real = False
    cools = False  # whether gas changes temperature as it loses pressure

    def __init__(self, case: Case) -> None:
        self.names = list(case.gases)
        self._gases = list(case.gases.values())

    def heat_capacity(self, fractions: Array, kelvin: float) -> float:
        return float(fractions @ [gas.heat_capacity(kelvin) for gas in self._gases])

    def fugacity(self, fractions: Sequence[float], pressure: float, kelvin: float) -> list[float]:
        """Each gas's fugacity coefficient."""
        return [1.0] * len(fractions)

    def departure(
        self, fractions: Sequence[float], pressure: float, kelvin: float, flows: Sequence[float]
    ) -> float:
        """The enthalpy, less the ideal gas's, that `flows` have as a small part of this mixture."""
        return 0.0

    def real_heat_capacity(
        self, fractions: Sequence[float], pressure: float, kelvin: float
    ) -> float:
        return self.heat_capacity(np.array(fractions), kelvin)

    def heat(self, gas: Parcel, pressure: float, kelvin: float) -> float:
        """The enthalpy that one kmol gains on its way to another state."""
        return self.heat_capacity(gas.fractions, (gas.kelvin + kelvin) / 2) * (kelvin - gas.kelvin)

    def mix(self, parcels: Sequence[Parcel], pressure: float) -> Parcel:
        """The parcels throttled to one pressure and joined."""
        flows = np.sum([parcel.flows for parcel in parcels], axis=0)
        first, total = parcels[0].kelvin, flows.sum()
        excess = sum(p.total * (p.kelvin - first) for p in parcels if p.kelvin != first)
        return Parcel(flows, pressure, first + float(excess / total) if excess else first)

    def adiabatic(
        self, entering: Sequence[Parcel], leaving: Sequence[Parcel], known: Sequence[Parcel] = ()
    ) -> float:
        """The temperature of `leaving` that closes an energy balance, if `known` leaves too."""
        return leaving[0].kelvin

    def step(self, gas: Parcel, pressure: float, efficiency: float) -> Step:
        """Compress or expand to a pressure, with an isentropic efficiency."""
        cp = self.heat_capacity(gas.fractions, gas.kelvin)
        reversible = gas.kelvin * ((pressure / gas.pressure) ** (GAS_CONSTANT / cp) - 1)
        change = reversible / efficiency if reversible > 0 else reversible * efficiency
        return Step(cp * change, gas.kelvin + change)
