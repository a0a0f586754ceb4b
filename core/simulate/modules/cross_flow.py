"""Cross-flow: the permeate leaves where it forms, so a sweep only mixes with it."""

from collections.abc import Callable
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
    Transport,
    all_permeates,
    free_flux,
    free_permeate,
)

Slope = Callable[[Array, float], list[float]]

_REAL_EMPTY = 1e-6  # a real gas's last traces are not worth following, ever colder, to the end


def cross_flow(module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    """Integrates ln(flow / feed flow) of each gas, which keeps traces accurate, and temperature."""
    is_real = module.fluid.is_real
    if not is_real and module.area >= module.exhausting_area(feed) * (1 - EMPTY):
        return all_permeates(feed, sweep)
    slope = (_real_slope if is_real else _ideal_slope)(module, feed)
    start = np.append(0 * feed.flows, feed.kelvin)
    sizes = np.clip(np.abs(slope(start, 0)) * module.area, 1e-30, 1)
    places = np.linspace(0, module.area, PROFILE_POINTS)
    states = integrate(slope, start, places, sizes, 1e-9 if is_real else 1e-10)
    flows, kelvins = feed.flows * np.exp(states[:, :-1]), states[:, -1].tolist()
    if is_real and flows[-1].sum() < 2 * _REAL_EMPTY * feed.total:
        return all_permeates(feed, sweep)

    def points() -> list[Point]:
        fractions = (flows / flows.sum(axis=1, keepdims=True)).tolist()
        return [
            Point(area, x, free_permeate(x, _local_transport(module, x, kelvin)), kelvin)
            for area, x, kelvin in zip(places.tolist(), fractions, kelvins, strict=True)
        ]

    permeate = sweep.flows - feed.flows * np.expm1(states[-1, :-1])
    return Passage(flows[-1], permeate, kelvins[-1], points)


def _ideal_slope(module: Module, feed: Parcel) -> Slope:
    inlet, (forward, backward) = feed.flows.tolist(), module.ideal_transport(feed.kelvin)
    flux = 0.0

    def slope(state: Array, _: float) -> list[float]:
        nonlocal flux
        flows = [n * exp(u) for n, u in zip(inlet, state.tolist(), strict=False)]
        total = sum(flows)
        flux = free_flux([n / total for n in flows], forward, backward, flux)
        rates = [-a * flux / (flux + b) / total for a, b in zip(forward, backward, strict=False)]
        return [*rates, 0.0]

    return slope


def _real_slope(module: Module, feed: Parcel) -> Slope:
    inlet, least = feed.flows.tolist(), _REAL_EMPTY * feed.total

    def slope(state: Array, _: float) -> list[float]:
        *logs, kelvin = state.tolist()
        flows = [n * exp(min(u, 1.0)) + 1e-200 for n, u in zip(inlet, logs, strict=True)]
        total = sum(flows)
        x = [n / total for n in flows]
        forward, backward = _local_transport(module, x, kelvin)
        flux = free_flux(x, forward, backward)
        pace = flux / total * max(1 - (least / total) ** 4, 0.0) if total > least else 0.0
        rates = [a * pace / (flux + b) for a, b in zip(forward, backward, strict=True)]
        lost = [share * rate for share, rate in zip(x, rates, strict=True)]
        warming = 0.0
        if module.fluid.cools and (lost_in_all := sum(lost)):
            warming = module.warming(x, [n / lost_in_all for n in lost], kelvin, lost)
        return [*(-rate for rate in rates), warming]

    return slope


def _local_transport(module: Module, x: list[float], kelvin: float) -> Transport:
    """The permeate's fugacity depends on its composition, weakly unless it is dense."""
    forward, ideal = transport = module.ideal_transport(kelvin)
    if not module.fluid.is_real:
        return transport
    high = module.fluid.fugacity(x, module.high, kelvin)
    transport = Transport([a * phi for a, phi in zip(forward, high, strict=True)], ideal)
    for _ in range(min(1 + int(module.low / 3), 8)):
        low = module.fluid.fugacity(free_permeate(x, transport), module.low, kelvin)
        backward = [b * phi for b, phi in zip(ideal, low, strict=True)]
        transport = Transport(transport.forward, backward)
    return transport
