"""A bracketed root finder. SciPy has one, but importing it would double a worker's start-up."""

from collections.abc import Callable

_ROUNDING = 4e-16


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """The x at which the function is zero. Its signs at `low` and `high` must differ.

    Inverse quadratic interpolation where the last three points allow it, and otherwise bisection
    (Chandrupatla, Adv. Eng. Softw. 28, 1997). The root lies between a, the newest point, and b.
    c is the point that was last dropped. The next point lies a share t of the way from a to b.

    >>> round(root_between(lambda x: x * x - 2, 0, 2, 1e-12), 10)
    1.4142135624
    """
    a, b, t = low, high, 0.5
    fa, fb = function(a), function(b)
    while fa and fb:
        x = a + t * (b - a)
        if ((fx := function(x)) > 0) != (fa > 0):
            a, b, fa, fb = b, a, fb, fa
        a, c, fa, fc = x, a, fx, fa
        least_t = (tolerance / 2 + _ROUNDING * abs(a)) / (abs(b - a) or tolerance)
        if least_t >= 0.5:  # the bracket is within the tolerance
            break
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if phi**2 < xi and (1 - phi) ** 2 < 1 - xi:  # the inverse parabola is monotonic
            t = fa / (fb - fa) * fc / (fb - fc)
            t += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        else:
            t = 0.5
        t = min(max(t, least_t), 1 - least_t)
    return a if abs(fa) < abs(fb) else b
