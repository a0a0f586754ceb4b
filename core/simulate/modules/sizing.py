"""A module's area against its feed: finding it from a stage cut, and when it is too large."""

from collections.abc import Callable
from math import exp, inf, log

from core.simulate.errors import SimulationError
from core.simulate.modules.module import Module, Passage, all_permeates
from core.simulate.modules.outcome import StarvedError
from core.simulate.properties.fluid import Parcel

Run = Callable[[Module, Parcel, Parcel], Passage]

_NOISE = 1e-5  # of the cut: accepted where the area can be narrowed no further
_WIDEST = 25.0  # in ln(area), either way from the first guess


def run_or_exhaust(run: Run, module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    """The last of a real gas in a far too large stage cools until it has no state to solve for."""
    try:
        return run(module, feed, sweep)
    except StarvedError:
        raise
    except SimulationError:
        if module.fluid.is_real and module.area > 1.5 * module.exhausting_area(feed):
            return all_permeates(feed, sweep)
        raise


def size_for_cut(module: Module, run: Run, feed: Parcel, sweep: Parcel, cut: float) -> None:
    """Give the module the area at which this share of its feed permeates.

    Secant steps in ln(area) stay between the areas that are known to be too small and too large.
    """
    fault = SimulationError(f"no area gives a stage cut of {cut:g}. Pin its area instead.")
    fastest = module.permeance(feed.kelvin).max() * module.high
    size = first = log(module.area or cut * feed.total / (module.inlet_flux(feed) or fastest))
    small, large, slope, stride = -inf, inf, 0.7, inf
    known: tuple[float, float] | None = None
    while abs(size - first) < _WIDEST:
        module.area = exp(size)
        try:
            passage = run(module, feed, sweep)
            excess = float((passage.permeate - sweep.flows).sum()) / (cut * feed.total) - 1
        except SimulationError as error:
            fault, excess = error, -inf if isinstance(error, StarvedError) else inf
        small, large = (size, large) if excess < 0 else (small, size)
        if abs(excess) < (3 * module.accuracy if large - small > 1e-9 else _NOISE):
            return
        if large - small < (1e-9 if abs(excess) < inf else 1e-3):
            break
        if abs(excess) < inf:
            if known and size != known[0]:
                slope = max((excess - known[1]) / (size - known[0]), 1e-9)
            known = size, excess
        onward = _safeguarded(size, -excess / slope, stride, small, large)
        size, stride = onward, abs(onward - size)
    raise fault


def _safeguarded(size: float, step: float, last_step: float, small: float, large: float) -> float:
    """After a secant step, or a bisection if that leaves the bracket or converges too slowly."""
    onward = size + min(max(step, -2.0), 2.0)
    is_slow = abs(onward - size) > 0.7 * last_step
    if large - small < inf and (is_slow or not small < onward < large):
        return (small + large) / 2
    return onward
