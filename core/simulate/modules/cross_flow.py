"""Cross-flow: the permeate leaves where it forms, so a sweep only mixes with it."""

from math import exp

import numpy as np

from core.simulate.fluid import Array, Parcel
from core.simulate.modules.integrate import integrate
from core.simulate.modules.module import (
    EMPTY,
    PROFILE_POINTS,
    Module,
    Passage,
    Point,
    all_permeates,
    free_flux,
    free_permeate,
)


def cross_flow(module: Module, feed: Parcel, sweep: Array) -> Passage:
    """Integrates ln(flow / feed flow) of each gas over the area, which keeps traces accurate."""
    if module.area >= module.exhausting_area(feed) * (1 - EMPTY):
        return all_permeates(feed, sweep)
    inlet, transport = feed.flows.tolist(), module.ideal_transport(feed.kelvin)
    forward, backward, _ = transport
    flux = 0.0

    def slope(state: Array, _: float) -> list[float]:
        nonlocal flux
        flows = [n * exp(u) for n, u in zip(inlet, state.tolist(), strict=False)]
        total = sum(flows)
        flux = free_flux([n / total for n in flows], forward, backward, flux)
        return [-a * flux / (flux + b) / total for a, b in zip(forward, backward, strict=False)]

    start = np.zeros(len(inlet))
    sizes = np.clip(np.abs(slope(start, 0)) * module.area, 1e-30, 1)
    places = np.linspace(0, module.area, PROFILE_POINTS)
    states = integrate(slope, start, places, sizes)

    def points() -> list[Point]:
        flows = feed.flows * np.exp(states)
        fractions = (flows / flows.sum(axis=1, keepdims=True)).tolist()
        return [
            Point(area, x, free_permeate(x, transport), feed.kelvin)
            for area, x in zip(places.tolist(), fractions, strict=True)
        ]

    end = states[-1]
    return Passage(
        feed.flows * np.exp(end), sweep - feed.flows * np.expm1(end), feed.kelvin, points
    )
