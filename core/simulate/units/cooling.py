"""A counter-current cooler, whether it follows a compression stage or stands alone."""

from collections.abc import Iterator

from core.case.schema import Case
from core.simulate.tolerances import KELVIN

_LEAST_DIFFERENCE = 0.1  # K: keeps the area of an impossible cooler finite. The checks fail it.


def cooler_area(case: Case, duty_kw: float, hot_c: float, cooled_c: float) -> float:
    """m² = duty / (U θ), for gas that is cooled from `hot_c` to `cooled_c`. U is in W/(m² K)."""
    hot, cold = (max(end, _LEAST_DIFFERENCE) for end in _differences(case, hot_c, cooled_c))
    return duty_kw * 1000 / (case.machines.heat_transfer * _chen_mean(hot, cold))


def _chen_mean(hot: float, cold: float) -> float:
    """θ = (θ1 θ2 (θ1 + θ2) / 2)^(1/3): Chen's approximation of the logarithmic mean difference.

    >>> from math import log
    >>> round(_chen_mean(40, 20), 2), round((40 - 20) / log(40 / 20), 2)
    (28.84, 28.85)
    """
    return (hot * cold * (hot + cold) / 2) ** (1 / 3)


def approach_failures(case: Case, subject: str, hot_c: float, cooled_c: float) -> Iterator[str]:
    """A message if the gas comes nearer the coolant's temperature than `machines.approach`."""
    closest, least = min(_differences(case, hot_c, cooled_c)), case.machines.approach
    if closest < least - KELVIN:
        yield f"{subject} has an approach of {closest:.2f} K, under {least:g} K."


def _differences(case: Case, hot_c: float, cooled_c: float) -> tuple[float, float]:
    """Gas less coolant temperature at the hot and at the cold end."""
    return hot_c - case.machines.water_out, cooled_c - case.machines.water_in
