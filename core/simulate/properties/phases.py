"""Where CO2 freezes."""

from math import exp, log

from core.constants import ATMOSPHERE

_CO2_TRIPLE, _CO2_SUBLIMES = (216.59, 5.18), (194.69, ATMOSPHERE)  # K, bar


def co2_freezes(partial_pressure: float, kelvin: float) -> bool:
    """By the Clausius-Clapeyron line through the triple and the normal sublimation point.

    ln p is straight in 1 / T, with p in bar and T in K. Dry ice sublimes at 194.7 K:

    >>> co2_freezes(ATMOSPHERE, 194.0), co2_freezes(ATMOSPHERE, 195.5)
    (True, False)
    """
    (warm, high), (cold, low) = _CO2_TRIPLE, _CO2_SUBLIMES
    slope = log(high / low) / (1 / cold - 1 / warm)
    return kelvin < warm and partial_pressure > high * exp(slope * (1 / warm - 1 / kelvin))
