"""Complete mixing: each side of the membrane holds the gas that leaves it."""

from math import exp, log

import numpy as np
from scipy.optimize import brentq

from core.simulate.errors import SimulationError
from core.simulate.fluid import Array, Parcel
from core.simulate.modules.module import (
    EMPTY,
    PROFILE_POINTS,
    Module,
    Passage,
    Point,
    Transport,
    all_permeates,
)


def mixed(module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    fluid, kelvin, last = module.fluid, feed.kelvin, np.append(feed.flows, 0)
    transport = module.ideal_transport(kelvin)
    for _ in range(300):
        kept, passed = _outlets(module.area, transport, feed.flows, sweep.flows)
        retentate, permeate = Parcel(kept, module.high, kelvin), Parcel(passed, module.low, kelvin)
        x, y = retentate.fractions.tolist(), permeate.fractions.tolist()
        state = np.append(kept, kelvin)
        if not fluid.is_real or np.allclose(state, last, rtol=1e-11, atol=0):
            break
        if fluid.cools:
            kelvin += 0.9 * (fluid.adiabatic([feed, sweep], [retentate, permeate]) - kelvin)
        transport, last = module.transport(x, y, kelvin), state
    else:
        raise SimulationError("its real-gas state cannot be converged. Check for condensation.")
    if retentate.total < 2 * EMPTY * permeate.total:
        return all_permeates(feed, sweep)
    areas = np.linspace(0, module.area, PROFILE_POINTS).tolist()
    return Passage(kept, passed, kelvin, lambda: [Point(area, x, y, kelvin) for area in areas])


def _outlets(area: float, transport: Transport, feed: Array, sweep: Array) -> tuple[Array, Array]:
    """Given the two outlets' totals each gas's balance is linear, which leaves one unknown."""
    forward, backward = area * np.array(transport)
    entering = feed + sweep
    total = float(entering.sum())

    def split(log_ratio: float) -> tuple[Array, Array, float]:
        kept, passed = total / (1 + exp(log_ratio)), total / (1 + exp(-log_ratio))
        push, pull = forward / kept, backward / passed
        retentate = (feed + pull * entering) / (1 + push + pull)
        permeate = (sweep + push * entering) / (1 + push + pull)
        return retentate, permeate, retentate.sum() / kept - permeate.sum() / passed

    least, most = -80.0, -log(EMPTY)
    if split(most)[2] <= 0:
        return split(most)[:2]
    if split(least)[2] >= 0:
        return feed, sweep
    return split(brentq(lambda ratio: split(ratio)[2], least, most, xtol=1e-13))[:2]
