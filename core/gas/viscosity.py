"""The viscosity of each pure gas at low pressure. Data only: each model mixes them itself."""

import json
from functools import cache
from math import log
from typing import NamedTuple

from core.constants import ATMOSPHERE
from core.gas.gases import Gas
from resources import FOLDER

REFERENCE_KELVIN = 313.15
FITTED_KELVIN = (273.15, 373.15)
SHERWOOD = 3.66  # of developed laminar flow in a tube. Assumed for the shell too
SCHMIDT = 0.75  # assumed: about that of a gas in one of like size


class Viscosity(NamedTuple):
    """μ = at_reference × (T / REFERENCE_KELVIN) ** exponent, in Pa s."""

    at_reference: float
    exponent: float


def viscosity(name: str, gas: Gas) -> Viscosity:
    """Tabulated, or else estimated. A gas with no critical point is assumed to be like nitrogen."""
    if name in _table():
        return Viscosity(*_table()[name])
    return estimated(gas) if gas.critical else Viscosity(*_table()["N2"])


def estimated(gas: Gas) -> Viscosity:
    """By corresponding states: Stiel and Thodos, AIChE J. 1961 (second-hand)."""
    kelvin, bar = gas.critical[:2]
    scale = gas.molar_mass**0.5 * (bar / ATMOSPHERE) ** (2 / 3) / kelvin ** (1 / 6)

    def at(temperature: float) -> float:
        reduced = temperature / kelvin
        if reduced <= 1.5:
            return 34e-8 * reduced**0.94 * scale
        return 17.78e-8 * (4.58 * reduced - 1.67) ** 0.625 * scale

    cold, hot = FITTED_KELVIN
    return Viscosity(at(REFERENCE_KELVIN), log(at(hot) / at(cold)) / log(hot / cold))


@cache
def _table() -> dict[str, list[float]]:
    return json.loads((FOLDER / "viscosities.json").read_text(encoding="utf-8"))["gases"]
