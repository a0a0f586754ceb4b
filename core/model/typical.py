"""Rough figures for a membrane on the plant's feed, from which scales and starts are taken."""

from collections.abc import Mapping
from math import exp

from core.case.schema import Case

_MOST_SLOWING = 50.0  # of the flux along a stage, from that at the feed's composition


def free_flux(fractions: Mapping[str, float], q: Mapping[str, float], ratio: float) -> float:
    """The flux φ at which Σ x_j q_j / (φ + q_j r) = 1, as in cross-flow.

    q is a permeance over the fastest gas's, r is p / P, and φ is over the fastest gas's Q P.
    For a pure gas it is 1 − r:

    >>> round(free_flux({"N2": 1.0}, {"N2": 1.0}, 0.25), 5)
    0.75
    """
    low, high = -16.0, 0.0
    for _ in range(24):
        flux = exp(middle := (low + high) / 2)
        if sum(x * q[gas] / (flux + q[gas] * ratio) for gas, x in fractions.items()) > 1:
            low = middle
        else:
            high = middle
    return flux


def typical_resistance(
    fractions: Mapping[str, float], permeance: Mapping[str, float], case: Case
) -> float:
    """In 1/GPU, to scale areas: that of the whole feed, unless its slow gases stay behind."""
    fastest = max(permeance[gas] for gas in fractions)
    q = {gas: permeance[gas] / fastest for gas in fractions}
    flux = fastest * free_flux(
        fractions, q, min(case.min_permeate_pressure / case.max_pressure, 0.9)
    )
    whole = sum(x / permeance[gas] for gas, x in fractions.items() if permeance[gas])
    return min(whole, _MOST_SLOWING / flux)
