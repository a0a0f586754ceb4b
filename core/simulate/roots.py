"""A root between two ends. SciPy has one, but importing it would double a worker's start-up."""

from collections.abc import Callable

_ROUNDING = 4e-16


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """The function's signs at the ends must differ.

    Inverse quadratic interpolation where the last three points allow it, and otherwise bisection
    (Chandrupatla, Adv. Eng. Softw. 28, 1997). The root lies between a and b, and c went before.
    """
    a, b, share = low, high, 0.5
    fa, fb = function(a), function(b)
    while fa and fb:
        x = a + share * (b - a)
        if ((fx := function(x)) > 0) != (fa > 0):
            a, b, fa, fb = b, a, fb, fa
        a, c, fa, fc = x, a, fx, fa
        least = (tolerance / 2 + _ROUNDING * abs(a)) / (abs(b - a) or tolerance)
        if least >= 0.5:
            break
        place, rise, share = (a - b) / (c - b), (fa - fb) / (fc - fb), 0.5
        if rise**2 < place and (1 - rise) ** 2 < 1 - place:
            share = fa / (fb - fa) * fc / (fb - fc)
            share += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        share = min(max(share, least), 1 - least)
    return a if abs(fa) < abs(fb) else b
