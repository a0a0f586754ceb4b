"""The Peng-Robinson equation of state, for one gas or many at once. Units: bar, K, kJ/kmol.

    P = RT/(v − b) − a/(v² + 2bv − b²),   a = Σ Σ x_i x_j √(a_i a_j) (1 − k_ij),   b = Σ x_i b_i

Peng and Robinson, Ind. Eng. Chem. Fundam. 1976. Here a and b are divided by R, so that
volumes are in K/bar and energies in K until they are handed out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any, NamedTuple

import numpy as np

from core.constants import GAS_CONSTANT
from core.gas.gases import Gas, interaction
from core.native.machine import Compiled
from core.native.types import Floats

Values = Any  # a float, or an array with one for each state

_ROOT_2 = sqrt(2)
_OWN = 7  # places in a row of the table, besides those for each gas
_CRITICAL_VOLUME = 3.95  # over the co-volume


class State(NamedTuple):
    """Enthalpy, entropy and heat capacity are those above the ideal gas's at the same P and T."""

    log_fugacity: Floats  # ln φ of each gas
    partial_enthalpy: Floats  # of each gas
    compressibility: Values
    enthalpy: Values
    entropy: Values
    heat_capacity: Values
    is_liquid: Values  # denser than at its critical point, and colder: no gas of this kind exists


@dataclass(frozen=True)
class _Constants:
    critical_kelvin: Floats
    cold: Floats  # √a_i = |cold − fall √T|
    fall: Floats
    covolume: Floats
    one_less_kij: Floats  # 1 − k_ij, row by row


class PengRobinson:
    """The constants of a set of gases."""

    def __init__(self, critical: Sequence[Sequence[float]], interactions: Floats) -> None:
        """Each gas's critical temperature and pressure and its acentric factor, and the k_ij."""
        kelvin, bar, acentric = np.array(critical).T.copy()
        kappa = 0.37464 + 1.54226 * acentric - 0.26992 * acentric**2
        root = np.sqrt(0.4572355289 / bar) * kelvin
        self._constants = _Constants(
            kelvin,
            cold=root * (1 + kappa),
            fall=root * kappa / np.sqrt(kelvin),
            covolume=0.0777960739 * kelvin / bar,
            one_less_kij=(1.0 - interactions).ravel(),
        )

    @classmethod
    def of(cls, gases: Mapping[str, Gas]) -> "PengRobinson":
        """A gas with no critical point counts as ideal."""
        known = {name for name, gas in gases.items() if gas.critical}
        pairs = [[interaction(i, j) if {i, j} <= known else 0.0 for j in gases] for i in gases]
        return cls([gas.critical or (1.0, 1e9, 0.0) for gas in gases.values()], np.array(pairs))

    def at(self, fractions: Floats, pressure: Values, kelvin: Values) -> State:
        """The gas phase. `fractions` has a row for each state, or is a single row."""
        *states, count = fractions.shape
        table = np.empty((*states, 3 * count + _OWN))
        table[..., :count], table[..., -2], table[..., -1] = fractions, pressure, kelvin
        fill_in(self._constants, table.reshape(-1))
        z, enthalpy, entropy, heat_capacity, liquid = table.T[3 * count : -2]
        by_gas = table[..., count : 2 * count], table[..., 2 * count : 3 * count]
        return State(*by_gas, z, enthalpy, entropy, heat_capacity, liquid > 0)


@Compiled
def fill_in(gases: _Constants, table: Floats) -> None:
    """A row has the fractions, then room for a state's fields, then P and T."""
    n = len(gases.covolume)
    for k in range(len(table) // (3 * n + _OWN)):
        row = table[k * (3 * n + _OWN) :]
        _state(gases, row[:n], row[n : 2 * n], row[2 * n : 3 * n], row[3 * n :])


def _state(
    gases: _Constants, x: Floats, attraction: Floats, attraction_slope: Floats, own: Floats
) -> None:
    """`attraction` is Σ_j x_j a_ij, and slopes are in T. At last these two become ln φ and h̄."""
    pressure, t, n = own[_OWN - 2], own[_OWN - 1], len(x)
    a = a_slope = a_curvature = b = critical = 0.0
    for i in range(n):
        others = others_slope = 0.0
        for j in range(n):
            others += x[j] * gases.one_less_kij[i * n + j] * _root(gases, j, t)
            others_slope += x[j] * gases.one_less_kij[i * n + j] * _root_slope(gases, j, t)
        attraction[i] = _root(gases, i, t) * others
        attraction_slope[i] = _root_slope(gases, i, t) * others + _root(gases, i, t) * others_slope
        a, a_slope = a + x[i] * attraction[i], a_slope + x[i] * attraction_slope[i]
        a_curvature += 2 * x[i] * _root_slope(gases, i, t) * others_slope
        b, critical = b + x[i] * gases.covolume[i], critical + x[i] * gases.critical_kelvin[i]
    a_curvature -= a_slope / (2 * t)
    z = _largest_root(a * pressure / (t * t), b * pressure / t)
    v = z * t / pressure
    square, free = v * (v + 2 * b) - b * b, v - b
    # The integral of dv / square, from v to infinity.
    integral = _log_1_plus(2 * _ROOT_2 * b / (v + (1 - _ROOT_2) * b)) / (2 * _ROOT_2 * b)
    log_free, p_by_t = np.log(free * pressure / t), 1 / free - a_slope / square
    work = t * p_by_t / (t / free**2 - 2 * a * (v + b) / square**2)  # T (∂v/∂T) at constant P
    own[0] = z
    own[1] = GAS_CONSTANT * (t * (z - 1) + (t * a_slope - a) * integral)
    own[2] = GAS_CONSTANT * (log_free + a_slope * integral)
    own[3] = GAS_CONSTANT * (t * a_curvature * integral + p_by_t * work - 1)
    own[4] = t < critical and v < _CRITICAL_VOLUME * b
    # h̄ = ∂U/∂n + T (∂v/∂T)_P ∂P/∂n − RT, with both derivatives at constant volume.
    by_size = (t * a_slope - a) * (v / square - integral) / b
    by_size += work * (t / free**2 + 2 * a * free / square**2)
    attraction_slope[:] = GAS_CONSTANT * (
        gases.covolume * by_size
        + attraction_slope * 2 * t * integral
        - attraction * 2 * (integral + work / square)
        + (work * t / free - t)
    )
    attraction[:] = (
        gases.covolume * (z - 1 + a * integral / t) / b - attraction * 2 * integral / t - log_free
    )


def _root(gases: _Constants, gas: int, kelvin: float) -> float:
    return abs(gases.cold[gas] - gases.fall[gas] * np.sqrt(kelvin))


def _root_slope(gases: _Constants, gas: int, kelvin: float) -> float:
    slope = gases.fall[gas] / (2 * np.sqrt(kelvin))
    return -slope if gases.cold[gas] > gases.fall[gas] * np.sqrt(kelvin) else slope


def _log_1_plus(small: float) -> float:
    """Without the error of rounding the sum (Goldberg, ACM Comput. Surv. 23, 1991)."""
    return small if 1 + small == 1 else np.log(1 + small) * small / (1 + small - 1)


def _largest_root(a: float, b: float) -> float:
    """Of Z³ − (1 − B) Z² + (A − 3B² − 2B) Z − (AB − B² − B³), which is u³ − 3 p u − 2 q."""
    shift, linear = (1 - b) / 3, a - b * (3 * b + 2)
    p = shift * shift - linear / 3
    q = shift**3 - (shift * linear - b * (a - b - b * b)) / 2
    gap = q * q - p**3
    if gap > 0:  # Cardano's formula
        outer = (abs(q) + np.sqrt(gap)) ** (1 / 3) * (1 if q > 0 else -1)
        return shift + outer + p / outer
    u = 2 * np.sqrt(p)  # there are three, and Newton's steps fall from here to the largest
    for _ in range(100):
        lower = 2 * (u * u * u + q) / (3 * (u * u - p))
        if not lower < u:
            break
        u = lower
    return shift + u
