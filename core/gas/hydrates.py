"""Where a wet natural gas may form hydrates. It is good for a warning only."""

from collections.abc import Mapping
from math import log10

from core.constants import ZERO_CELSIUS
from core.gas.gases import Gas
from core.gas.heating import AIR_MOLAR_MASS, molar_mass
from core.quantities.units import PRESSURE

_LOWEST_PSIA, _HIGHEST_PSIA = 100.0, 4000.0
_GRAVITIES = (0.55, 0.9)


def hydrate_temperature(
    gas: Mapping[str, float], bar: float, gases: Mapping[str, Gas]
) -> float | None:
    """K, by Motiee's correlation (1991) with gas gravity, as pyResToolbox 3.8.9 has it.

    It reads 1.5 to 3.5 K high for methane, and is unchecked for gas that is rich in CO2. None below
    100 psia, and for a gas that is not mostly hydrocarbons, CO2 and H2S.
    """
    psia = PRESSURE.display(bar, "field")
    formers = (n for name, n in gas.items() if gases[name].is_hydrocarbon or name in ("CO2", "H2S"))
    if psia < _LOWEST_PSIA or sum(formers) <= sum(gas.values()) / 2:
        return None
    g = min(max(molar_mass(gas, gases) / AIR_MOLAR_MASS, _GRAVITIES[0]), _GRAVITIES[1])
    p = log10(min(psia, _HIGHEST_PSIA))
    by_pressure = -238.24469 + 78.99181 * p - 5.352544 * p * p
    fahrenheit = by_pressure + 349.47324 * g - 150.85396 * g * g - 27.604065 * g * p
    return (fahrenheit - 32) / 1.8 + ZERO_CELSIUS
