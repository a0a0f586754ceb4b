"""A module's area against its feed: finding it from a stage cut, and when it is too large."""

from functools import cache
from math import exp

import numpy as np
from scipy.optimize import brentq

from core.simulate.errors import SimulationError
from core.simulate.fluid import Parcel
from core.simulate.modules.module import Module, Passage, all_permeates, free_flux
from core.simulate.modules.patterns import Pattern


def run_or_exhaust(run: Pattern, module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    """The last of a real gas in a far too large stage cools until it has no state to solve for."""
    used = module.area / module.exhausting_area(feed)
    if used < module.memory.get("hopeless", np.inf):
        try:
            return run(module, feed, sweep)
        except SimulationError:
            if used < 1:
                raise
            module.memory["hopeless"] = max(0.8 * used, 1)  # failing is slow: do it seldom
    return all_permeates(feed, sweep)


def size_for_cut(module: Module, run: Pattern, feed: Parcel, sweep: Parcel, cut: float) -> None:
    """Give the module the area at which this share of its feed permeates."""

    @cache
    def excess(log_area: float) -> float:
        module.area = exp(log_area)
        return float((run(module, feed, sweep).permeate - sweep.flows).sum()) / feed.total - cut

    inlet_flux = free_flux(feed.fractions.tolist(), *module.ideal_transport(feed.kelvin))
    high = np.log(module.area or cut * feed.total / inlet_flux) + 0.02
    low = high - 0.04
    for widening in 0.2 * 1.4 ** np.arange(13):
        if excess(high) < 0:
            low, high = high, high + widening
        elif excess(low) > 0:
            low, high = low - widening, low
        else:
            module.area = exp(brentq(excess, low, high, xtol=1e-11))
            return
    raise SimulationError(f"no area gives a stage cut of {cut:g}. Pin its area instead.")
