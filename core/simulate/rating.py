"""Rating equipment that is already chosen."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil, log

import numpy as np
from scipy.optimize import brentq

from core.case.schema import Case
from core.errors import InputError, Problem
from core.result.design import Design
from core.result.plant import Caution, Machine, Plant
from core.result.result import Result
from core.simulate.errors import SimulationError
from core.simulate.flowsheet import bare_plant, machine_of, plant_of, steady
from core.simulate.network import Network
from core.simulate.pinned import PinnedDesign


def rate(case: Case) -> Result:
    """Simulate a case whose areas, pressures and splits are pinned.

    Raises InputError for each pin that is missing, and where the pins have no steady state.
    """
    pinned = PinnedDesign(case)
    try:
        network = steady(Network(case, pinned.design, pinned.cuts))
        notes = [*pinned.notes, *_set_free_machines(network)]
        plant = plant_of(network)
    except SimulationError as error:
        raise InputError([Problem("pin", str(error))]) from None
    assumptions = (Caution(code="assumption", message=note) for note in notes)
    plant = replace(plant, warnings=(*plant.warnings, *assumptions))
    return Result(
        status="feasible" if plant.verification.passed else "misses_specification",
        case=case,
        best=plant,
        rigorous=as_rigorous(case, plant.design),
    )


def as_rigorous(case: Case, design: Design) -> Plant | None:
    """What a published-basis design's equipment delivers on the rigorous basis.

    None for a case that is rigorous already, and where that equipment has no steady state.
    """
    if case.basis != "published":
        return None
    options = replace(case.superstructure, equal_area_per_feed=False)
    rigorous = replace(case, basis="rigorous", pin={}, bounds={}, superstructure=options)
    machines = {id: replace(m, stages=ceil(m.stages - 1e-6)) for id, m in design.machines.items()}
    built = replace(design, machines=machines, temperature_c=case.feed.temperature)
    try:
        return plant_of(Network(rigorous, built).solve())
    except SimulationError:
        return None


def _set_free_machines(network: Network) -> list[str]:
    """Choose what the pins leave open of the machines. Returns a note on each choice."""
    pin, machines = network.case.pin, network.design.machines
    turbines = [
        id
        for id, m in machines.items()
        if m.kind == "turbine" and f"{id}.outlet_pressure" not in pin
    ]
    counts = {
        id: _stage_counts(network, id)
        for id, machine in machines.items()
        if machine.kind != "turbine" and f"{id}.stages" not in pin
    }

    def choose(id: str, count: float) -> tuple[int, float]:
        network.set_machine(id, replace(machines[id], stages=count))
        for turbine in turbines:
            _expand(network, turbine)
        plant = bare_plant(network)
        return len(plant.verification.failures), plant.costs.yearly_usd

    for id, options in counts.items():
        network.set_machine(id, replace(machines[id], stages=options[0]))
    notes = []
    for id, options in counts.items():
        best = min((choose(id, count), count) for count in options)[1]
        choose(id, best)
        notes.append(f'{id} is given the cheapest stage count, {best:.3g}. Pin "{id}.stages".')
    for id in turbines:
        _expand(network, id)
        if f"{id}.power" not in pin:
            outlet = network.design.machines[id].outlet_pressure_bar
            notes.append(
                f"{id} expands as far as its limits allow, to {outlet:.4g} bar. "
                f'Pin "{id}.outlet_pressure" to change it.'
            )
    return notes


def _stage_counts(network: Network, id: str) -> list[float]:
    case, most = network.case, network.case.machines.max_stages
    ratio = network.design.machines[id].outlet_pressure_bar / network.inlet_pressure(id)
    least = min(max(log(ratio) / log(case.machines.max_ratio), 1), most)
    if case.basis == "published":
        return np.linspace(least, most, 31).tolist()
    return list(range(ceil(least - 1e-7), most + 1))


def _expand(network: Network, id: str) -> None:
    """Lower a turbine's outlet pressure until it meets its first limit."""
    case, machines = network.case, network.design.machines
    others = [machine_of(network, other) for other in machines if other != id]
    room = sum(-m.power_kw if m.kind == "turbine" else m.power_kw for m in others)
    most = case.pin.get(f"{id}.power") or min(room, case.limits(f"{id}.power")[1] or room)
    limits: list[Callable[[Machine], float]] = [lambda turbine: most - turbine.power_kw]
    if case.basis == "rigorous" and f"{id}.power" not in case.pin:
        coldest = case.machines.turbine_min_temperature
        limits.append(lambda turbine: turbine.discharge_temperature_c - coldest)

    def slack(outlet: float) -> float:
        network.set_machine(id, replace(machines[id], outlet_pressure_bar=outlet))
        turbine = machine_of(network, id)
        return min(limit(turbine) for limit in limits)

    high = network.inlet_pressure(id)
    floor = max(case.min_retentate_pressure, case.limits(f"{id}.outlet_pressure")[0] or 0.0)
    if most <= 0 or slack(high) <= 0:
        slack(high)
        return
    while high > floor:  # step down, so that no state far beyond a limit is ever computed
        low = max(high / 1.5, floor)
        if slack(low) < 0:
            slack(brentq(slack, low, high, xtol=1e-10))
            return
        high = low
