"""Counter-current and co-current modules: the permeate flows along the membrane."""

from math import log, log1p

import numpy as np

from core.simulate.errors import SimulationError
from core.simulate.fluid import Array, Parcel
from core.simulate.modules.channels import Channels, Solution
from core.simulate.modules.mesh import Mesh, interpolate
from core.simulate.modules.module import (
    EMPTY,
    PROFILE_POINTS,
    Module,
    Passage,
    Point,
    all_permeates,
    free_flux,
)

# On the error inside an element. That at the outlets is far smaller.
_FINE, _ROUGH = 1e-6, 1e-3
_LEAST_SWEEP = 1e-8  # a smaller one only mixes with the permeate
_DEEPEST = -log(EMPTY)
_UNSOLVED = "its profile cannot be converged. Check its area, its pressures and its sweep."


def counter_current(module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    return _plug_flow(module, feed, sweep, opposed=True)


def co_current(module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    return _plug_flow(module, feed, sweep, opposed=False)


def _plug_flow(module: Module, feed: Parcel, sweep: Parcel, opposed: bool) -> Passage:
    used = module.area / module.exhausting_area(feed)
    if used >= 1 - EMPTY and not module.fluid.is_real:
        return all_permeates(feed, sweep)
    forward, backward = module.ideal_transport(feed.kelvin)
    resistance = 1 / (np.array(forward) - backward)
    acts = sweep.total > _LEAST_SWEEP * used * feed.total
    least_retentate = (
        max(1 - used, 1e-3 * module.fluid.is_real) * module.area / used / resistance.max()
    )
    channels = Channels(
        feed=feed.flows + 1e-100 * feed.total,
        sweep=sweep.flows * acts,
        cushion=sweep.fractions * least_retentate * acts,
        opposed=opposed,
        resistance=resistance,
        known_at=np.zeros(1),
        forward=np.array([forward]),
        backward=np.array([backward]),
    )
    with np.errstate(all="ignore"):  # trial steps may overflow, and are then shortened
        if module.fluid.is_real:
            channels, found, kelvins = _with_real_gas(module, channels, feed.kelvin, used)
        else:
            found = _solve(channels, -log1p(-used), module.memory.get("solution"))
            kelvins = np.full(len(found.logs), feed.kelvin)
    if found.depth >= _DEEPEST:
        return all_permeates(feed, sweep)
    module.memory["solution"] = found
    retentate = np.maximum(channels.flows(found.logs[-1]), 0)
    permeate = np.maximum(sweep.flows - channels.gained(found.logs[-1]), 0)
    along = np.append(feed.kelvin, kelvins)
    return Passage(retentate, permeate, float(along[-1]), lambda: _points(channels, found, along))


def _solve(channels: Channels, depth: float, last: Solution | None) -> Solution:
    """From the last answer if that works. Otherwise grow the module from one that is easy."""
    if last and (found := channels.solve(_stretched(channels, last, depth), _FINE)):
        return found
    reached, trial, growth = None, depth, 4.0
    for _ in range(400):
        guess = _stretched(channels, reached, trial) if reached else _first_guess(channels, trial)
        found = channels.solve(guess, _ROUGH)
        if reached and not found and not channels.sweep.any():
            found = channels.solve(_extended(channels, reached, trial), _ROUGH)
        if found and trial == depth:
            if found := channels.solve(found, _FINE):
                return found
            break
        if found:
            reached, growth = found, min(growth**1.5, 8)
        elif reached:
            growth = (trial / reached.depth) ** 0.4
        if growth < 1.0005 or trial < 1e-14 * depth or channels.is_spent:
            break
        trial = min(reached.depth * growth, depth) if reached else trial / 8
    raise SimulationError(_UNSOLVED)


def _stretched(channels: Channels, known: Solution, depth: float) -> Solution:
    """A guess for another depth: flows that only fall, fall further in proportion."""
    factors = np.where((known.logs < 0) & (channels.sweep == 0), depth / known.depth, 1)
    return Solution(known.mesh, depth, factors * known.logs)


def _extended(channels: Channels, known: Solution, depth: float) -> Solution:
    """A guess for a greater depth, in which any front stays where it is."""
    share = known.depth / depth
    edges = np.append(known.mesh.edges * share, 1)
    mesh = Mesh(edges)
    onward = (mesh.places[len(known.logs) - 1 :, None] - share) * depth
    added = known.logs[-1] - onward * np.maximum(channels.sides(known).rates[-1], 0)
    return Solution(mesh, depth, np.vstack([known.logs[:-1], added]))


def _first_guess(channels: Channels, depth: float) -> Solution:
    """The inlet's cross-flow rates throughout, and what a sweep pushes back into the feed."""
    mesh, feed, sweep = Mesh(np.array([0.0, 1.0])), channels.feed, channels.sweep
    forward, backward, x = channels.forward[0], channels.backward[0], feed / feed.sum()
    flux = free_flux(x.tolist(), forward.tolist(), backward.tolist())
    areas = depth * mesh.places[:, None] * (feed @ channels.resistance)
    logs = -areas * forward * flux / (flux + backward) / feed.sum()
    if sweep.any():
        back = np.maximum(backward * sweep / (sweep.sum() + flux * areas[-1]) - forward * x, 0)
        gained = areas * back / (1 + areas * (forward / feed.sum() + 2 * backward / sweep.sum()))
        logs = np.logaddexp(logs, np.log((gained + channels.cushion) / feed))
        logs -= np.log1p(channels.cushion / feed)
    return Solution(mesh, depth, logs)


def _with_real_gas(
    module: Module, channels: Channels, inlet_kelvin: float, used: float
) -> tuple[Channels, Solution, Array]:
    """Repeat with the fugacities, the temperatures and the depth of the last answer."""
    if "real" in module.memory:
        transport, cooling = module.memory["real"]
        channels, last = channels.with_transport(*transport), module.memory["solution"]
        found = _solve(channels, last.depth, last)
        places, kelvins = last.mesh.places, inlet_kelvin + cooling
    else:
        found = _solve(channels, -log1p(-min(0.8 * used, 0.5)), None)
        places, kelvins = np.zeros(1), np.array([inlet_kelvin])
    for _ in range(150):
        sides, nodes = channels.sides(found), found.mesh.places[:-1]
        x, y = (np.maximum(f, 0) / f.sum(axis=1, keepdims=True) for f in sides[:2])
        before = np.interp(found.mesh.places, places, kelvins)
        states = list(zip(x.tolist(), y.tolist(), before.tolist(), strict=False))
        forward, backward = np.array([module.transport(*s) for s in states]).transpose(1, 0, 2)
        places, integral = found.mesh.places, found.depth * found.mesh.integral
        kelvins = before
        if module.fluid.cools:
            lost = (sides.rates * sides.cushioned / sides.feed_side.sum(axis=1)[:, None]).tolist()
            slopes = [module.warming(*state, n) for state, n in zip(states, lost, strict=True)]
            kelvins = inlet_kelvin + integral @ slopes
        channels, last = channels.with_transport(nodes, forward, backward), found
        found = _solve(channels, last.depth, last)
        if (depth := _depth_for(module.area, channels, found)) >= _DEEPEST:
            return channels, found._replace(depth=depth), kelvins
        found = _solve(channels, depth, found)
        moved = np.abs(found.logs[-1] - last.logs[-1]) / (min(depth, 1) + np.abs(last.logs[-1]))
        if found.mesh is last.mesh and max(moved.max(), np.abs(kelvins / before - 1).max()) < 1e-9:
            module.memory["real"] = (nodes, forward, backward), kelvins - inlet_kelvin
            return channels, found, kelvins
    raise SimulationError(_UNSOLVED)


def _depth_for(area: float, channels: Channels, at: Solution) -> float:
    """The depth that gives this area, if W goes on falling as it does at the outlet."""
    sides = channels.sides(at)
    lacking = area - at.depth * float(at.mesh.integral[-1] @ sides.stretch[:, 0])
    lost = sides.cushioned[-1] * sides.rates[-1]
    decay = max(float(lost @ channels.resistance / sides.stretch[-1, 0]), 0.05)
    left = float(channels.flows(at.logs[-1]) @ channels.resistance) / decay
    return max(at.depth - log1p(-min(lacking / left, 0.8)) / decay, at.depth / 4)


def _points(channels: Channels, found: Solution, kelvins: Array) -> list[Point]:
    sides, mesh = channels.sides(found), found.mesh
    areas = np.append(0, found.depth * mesh.integral @ sides.stretch[:, 0])
    places = np.interp(np.linspace(0, areas[-1], PROFILE_POINTS), areas, np.append(0, mesh.places))
    integral = found.depth * mesh.integral_to(places)
    logs = -integral @ sides.rates
    logs[-1] = found.logs[-1]
    flows = np.maximum(channels.flows(logs), 0)
    gained = flows - flows[-1] if channels.opposed else -channels.gained(logs)
    permeate = np.maximum(channels.sweep + gained, 0)
    # At a closed end nothing flows, and the gas is that which forms next to it.
    empty = permeate.sum(axis=1) <= 1e-9 * permeate.sum(axis=1).max()
    permeate[empty] = np.abs(interpolate(places[empty], mesh.places[:-1], sides.permeate_side))
    x, y = ((f / f.sum(axis=1, keepdims=True)).tolist() for f in (flows, permeate))
    temperatures = np.interp(places, np.append(0, mesh.places), kelvins).tolist()
    return list(map(Point, (integral @ sides.stretch[:, 0]).tolist(), x, y, temperatures))
