"""The Peng-Robinson equation of state (Ind. Eng. Chem. Fundam. 1976), as smooth expressions.

    1 = 1 / (Z − B) − A / (Z² + 2 B Z − B²)      A = a P / (R T)²      B = b P / (R T)

with a = Σ Σ x_i x_j (1 − k_ij) √(a_i a_j) and b = Σ x_i b_i. It takes Pyomo terms or plain floats.
Z is found by a fixed number of Newton steps inside the expression. So a state adds no variable to
the program, and is finite wherever the solver strays.
"""

from collections.abc import Mapping
from functools import cached_property
from math import copysign, sqrt
from typing import Any

import pyomo.core as pyo

from core.gas.gases import Gas, interaction

Term = Any
_OMEGA_A, _OMEGA_B = 0.457235529, 0.077796074
_ROOT_2 = sqrt(2)
USUAL_KELVIN = 313.15
_NO_VOLUME = 1e-9  # 1/bar: keeps b above zero if every gas counts as ideal
EXACT_STEPS = 4  # Z is then good to 1e-6, except next to a critical point
ROUGH_STEPS = 2  # to 1e-3 where Z is above 0.65


class PengRobinson:
    """A gas that has no critical constants counts as ideal."""

    def __init__(
        self, gases: Mapping[str, Gas], steps: int = EXACT_STEPS, usual_kelvin: float = USUAL_KELVIN
    ) -> None:
        """Each gas's √α is given the sign that makes it positive at `usual_kelvin`."""
        self.gases, self.steps, self.usual_kelvin = list(gases), steps, usual_kelvin
        self.real = {name: gas.critical for name, gas in gases.items() if gas.critical}
        self.unlike = {
            one: {other: k for other in self.real if (k := interaction(one, other))}
            for one in self.real
        }

    def state(
        self, fractions: Mapping[str, Term], bar: Term, kelvin: Term, z: Term = None
    ) -> "State":
        """The vapour, or the phase of compressibility `z`. The fractions must sum to one."""
        return State(self, fractions, bar, kelvin, z)


class State:
    """Each departure from the ideal gas is made when it is first asked for, and then shared.

    >>> from core.gas.gases import known_gases
    >>> methane = PengRobinson({"CH4": known_gases()["CH4"]}).state({"CH4": 1.0}, 70.0, 313.15)
    >>> round(methane.z, 2)
    0.89
    """

    def __init__(
        self, eos: PengRobinson, fractions: Mapping[str, Term], bar: Term, kelvin: Term, z: Term
    ) -> None:
        self._eos, self._x, self._bar = eos, fractions, bar
        inverse = 1 / kelvin
        inverse_root = pyo.sqrt(inverse)
        # For each gas, and for one bar: b / RT, √a / RT, and T d√a/dT / RT.
        self._volume: dict[str, Term] = {}
        self._pull: dict[str, Term] = {}
        self._pull_slope: dict[str, Term] = {}
        for gas, (critical_kelvin, critical_bar, acentric) in eos.real.items():
            m = 0.37464 + 1.54226 * acentric - 0.26992 * acentric**2
            # Far above its critical point, as helium is, a gas's √α is written negative.
            sign = copysign(1, 1 + m * (1 - sqrt(eos.usual_kelvin / critical_kelvin)))
            size = sign * sqrt(_OMEGA_A / critical_bar) * critical_kelvin
            self._volume[gas] = _OMEGA_B * critical_kelvin / critical_bar * inverse
            self._pull_slope[gas] = -size * m / 2 / sqrt(critical_kelvin) * inverse_root
            self._pull[gas] = size * (1 + m) * inverse + 2 * self._pull_slope[gas]
        self._pulled = self._by_others(self._pull)
        self._a = self._mean({gas: self._pull[gas] * self._pulled[gas] for gas in eos.real})
        self._b = self._mean(self._volume) + _NO_VOLUME
        self.attraction, self.covolume = self._a * bar, self._b * bar  # A and B
        self._free = self._free_volume() if z is None else z - self.covolume  # Z − B
        self.z = self._free + self.covolume if z is None else z

    @property
    def residual(self) -> Term:
        """Of the cubic in Z: zero at each of its roots."""
        return (1 - self._free) * self._crowding(self._free) - self.attraction * self._free

    @cached_property
    def log_fugacity(self) -> dict[str, Term]:
        """ln φ of every gas."""
        size = (self.z - 1 + self._a * self._contact) / self._b
        found = dict.fromkeys(self._eos.gases, -self._log_free)
        for gas, volume in self._volume.items():
            pull = 2 * self._pull[gas] * self._pulled[gas] * self._contact
            found[gas] = volume * size - self._log_free - pull
        return found

    @cached_property
    def enthalpy(self) -> Term:
        """(h − h_ideal) / RT."""
        return self.z - 1 - (self._a - self._a_slope) * self._contact

    @cached_property
    def entropy(self) -> Term:
        """(s − s_ideal) / R, at equal temperature and pressure."""
        return self._log_free + self._a_slope * self._contact

    @cached_property
    def partial_enthalpy(self) -> dict[str, Term]:
        """Each gas's partial molar `enthalpy`: that, plus its slope towards the pure gas."""
        a, b, z, free = self._a, self._b, self.z, self._free
        crowding = self._crowding(free)
        energy, pulled_slope = a - self._a_slope, self._pulled_slope
        # The slopes of the enthalpy in Z, and then through Z in a and b.
        by_z = (1 + energy * self._bar / crowding) / self._stiffness * self._bar
        by_a = -by_z / crowding
        by_b = by_z * (1 / free**2 + 2 * self.attraction * free / crowding**2)
        by_b += energy / b * (self._contact - z * self._bar / crowding)
        common = self.enthalpy - 2 * a * by_a - b * by_b + 2 * energy * self._contact
        found = dict.fromkeys(self._eos.gases, common)
        for gas, pull in self._pull.items():
            own = 2 * pull * self._pulled[gas]
            own_slope = 2 * (self._pull_slope[gas] * self._pulled[gas] + pull * pulled_slope[gas])
            found[gas] = (
                common + own * by_a + self._volume[gas] * by_b - (own - own_slope) * self._contact
            )
        return found

    @cached_property
    def heat_capacity(self) -> Term:
        """(cp − cp_ideal) / R."""
        bent = self._mean({g: s * self._pulled_slope[g] for g, s in self._pull_slope.items()})
        swelling = 1 / self._free - self._a_slope * self._bar / self._crowding(self._free)
        return (2 * bent - self._a_slope / 2) * self._contact + swelling**2 / self._stiffness - 1

    @cached_property
    def _stiffness(self) -> Term:
        """−(∂P/∂v) R T / P²"""
        cohesion = 2 * self.attraction * (self.z + self.covolume) / self._crowding(self._free) ** 2
        return 1 / self._free**2 - cohesion

    @cached_property
    def _pulled_slope(self) -> dict[str, Term]:
        return self._by_others(self._pull_slope)

    @cached_property
    def _a_slope(self) -> Term:
        return 2 * self._mean({g: slope * self._pulled[g] for g, slope in self._pull_slope.items()})

    @cached_property
    def _log_free(self) -> Term:
        return pyo.log(self._free)

    @cached_property
    def _contact(self) -> Term:
        """ln((Z + (1 + √2) B) / (Z + (1 − √2) B)) / (2 √2 b)"""
        wide, narrow = (self._free + (2 + sign * _ROOT_2) * self.covolume for sign in (1, -1))
        return pyo.log(wide / narrow) / (2 * _ROOT_2 * self._b)

    def _mean(self, values: Mapping[str, Term]) -> Term:
        return sum(self._x[gas] * value for gas, value in values.items())

    def _by_others(self, values: Mapping[str, Term]) -> dict[str, Term]:
        """Σ_j (1 − k_ij) x_j value_j, for each gas i."""
        shares = {gas: self._x[gas] * value for gas, value in values.items()}
        whole = sum(shares.values())
        return {
            gas: whole - sum(k * shares[other] for other, k in unlike.items())
            for gas, unlike in self._eos.unlike.items()
        }

    def _crowding(self, free: Term) -> Term:
        """Z² + 2 B Z − B²"""
        return free * (free + 4 * self.covolume) + 2 * self.covolume**2

    def _free_volume(self) -> Term:
        """The largest root of u = 1 / (1 + A / crowding(u)), by Newton's method on ln u.

        The miss under the square root limits a step to a factor of three, so u stays positive.
        """
        free = 1 / (1 + self.attraction / self._crowding(1.0))
        for _ in range(self._eos.steps):
            crowding = self._crowding(free)
            aim = 1 / (1 + self.attraction / crowding)
            miss = 1 - 2 / (1 + free / aim)
            slope = 1 - (1 - aim) * free * (2 * free + 4 * self.covolume) / crowding
            step = miss / pyo.sqrt(slope**2 + 4 * miss**2 + 1e-6)
            free = free * (2 / (1 + step) - 1)
        return free
