"""From a design to a rated and checked plant."""

from dataclasses import replace

import numpy as np

from core.case.ids import PRODUCTS, SWEEP
from core.case.schema import Case
from core.constants import GAS_CONSTANT, ZERO_CELSIUS
from core.result.design import Design
from core.result.plant import Flow, Machine, Plant, Profile, Stage, Verification
from core.simulate.cautions import cautions
from core.simulate.checks import check_specifications, failures
from core.simulate.costs import roll_up
from core.simulate.errors import SimulationError
from core.simulate.fluid import COLDEST, Array
from core.simulate.machines import feed_exchanger, price_level, rate_machine
from core.simulate.network import Guess, Network


def simulate(case: Case, design: Design, start: Guess | None = None) -> Plant:
    """Rate a design and check it against the case. `start` is a first guess of the streams.

    Raises SimulationError where the design has no steady state.
    """
    return plant_of(steady(Network(case, design), start))


def steady(network: Network, start: Guess | None = None) -> Network:
    """The network, solved. Where it fails with a stage too large, that stage gets the blame."""
    try:
        network.solve(start)
    except SimulationError:
        _refuse_oversized(network)
        raise
    _refuse_oversized(network)
    return network


def _refuse_oversized(network: Network) -> None:
    for id, passage in network.passages.items():
        if passage.exhausted:
            what = "all the CO2 or CH4 in" if network.case.basis == "published" else "all of"
            raise SimulationError(
                f"{id} is so large, at {network.modules[id].area:.6g} m², that {what} its feed "
                "permeates. Give it less area, or a lower pressure."
            )
        if passage.kelvin < COLDEST + 20:
            raise SimulationError(
                f"{id} cools its gas below {COLDEST + 20 - ZERO_CELSIUS:.0f} °C, where it cannot "
                "stay a gas. Give it less area, or a lower pressure."
            )


def plant_of(network: Network) -> Plant:
    """The plant that a solved network describes, with its profiles and warnings."""
    plant = bare_plant(network)
    stages = [replace(stage, profile=_profile(network, stage.id)) for stage in plant.stages]
    warnings = tuple(cautions(network, plant))
    return replace(plant, units=(*stages, *plant.machines), warnings=warnings)


def bare_plant(network: Network) -> Plant:
    case, design = network.case, network.design
    stages = [_stage(network, id) for id in design.stages]
    machines = {id: machine_of(network, id) for id in design.machines}
    exchanger = feed_exchanger(case, network.fluid, network.feed, network.kelvin)
    products = {product: _by_gas(network, network.flows_into(product)) for product in PRODUCTS}
    costs = roll_up(case, stages, list(machines.values()), exchanger, products)
    plant = Plant(
        gpc_usd_per_nm3=costs.yearly_usd / costs.product_nm3_per_year,
        temperature_c=design.temperature_c,
        units=(*stages, *machines.values()),
        streams=tuple(_flows(network, machines)),
        feed_exchanger=exchanger,
        costs=costs,
        specifications=check_specifications(case, products),
        least_work_kw=_least_work(network),
        verification=Verification(passed=False, balance_error=_balance_error(network)),
    )
    failed = tuple(failures(case, plant))
    verification = replace(plant.verification, passed=not failed, failures=failed)
    return replace(plant, verification=verification)


def machine_of(network: Network, id: str) -> Machine:
    setting = network.design.machines[id]
    return rate_machine(network.case, network.fluid, id, setting, network.mixed(id), network.kelvin)


def _by_gas(network: Network, flows: Array) -> dict[str, float]:
    return dict(zip(network.fluid.names, flows.tolist(), strict=True))


def _stage(network: Network, id: str) -> Stage:
    case, module, passage = network.case, network.modules[id], network.passages[id]
    fed, size = network.inlets[id].total, case.membrane.module_area
    permeated = float(passage.permeate.sum()) - network.inlets[f"{id}.{SWEEP}"].total
    return Stage(
        id=id,
        area_m2=module.area,
        feed_pressure_bar=module.high,
        permeate_pressure_bar=module.low,
        stage_cut=permeated / fed if fed else 0.0,
        flow_pattern=case.flow_pattern(id),
        material=network.design.stages[id].material,
        modules=max(round(module.area / size), 1) if size else None,
        price_usd=(module.material.price or 0.0) * module.area * price_level(case),
    )


def _profile(network: Network, id: str) -> Profile | None:
    fluid, module, points = network.fluid, network.modules[id], network.passages[id].points()
    if not points:
        return None

    def by_gas(rows: Array) -> dict[str, tuple[float, ...]]:
        return dict(zip(fluid.names, map(tuple, rows.T.tolist()), strict=True))

    x, y = np.array([p.feed_side for p in points]), np.array([p.permeate_side for p in points])
    high = np.array([fluid.fugacity(p.feed_side, module.high, p.kelvin) for p in points])
    low = np.array([fluid.fugacity(p.permeate_side, module.low, p.kelvin) for p in points])
    return Profile(
        area_m2=tuple(float(p.area) for p in points),
        feed_side_fraction=by_gas(x),
        permeate_side_fraction=by_gas(y),
        driving_force_bar=by_gas(module.high * high * x - module.low * low * y),
        temperature_c=tuple(round(float(p.kelvin) - ZERO_CELSIUS, 10) for p in points),
    )


def _flows(network: Network, machines: dict[str, Machine]) -> list[Flow]:
    expanded = {id: m.discharge_temperature_c for id, m in machines.items() if m.kind == "turbine"}
    return [
        Flow(
            source=stream.source,
            target=stream.target,
            flows_kmol_h=_by_gas(network, (gas := network.carried(stream)).flows),
            pressure_bar=gas.pressure,
            temperature_c=expanded.get(stream.source, gas.celsius),
            share=share,
        )
        for stream, share in network.shares.items()
    ]


def _balance_error(network: Network) -> float:
    """The worst gap, over each gas's feed flow, around the whole plant and around each unit."""
    gaps = [network.feed.flows - sum(map(network.flows_into, PRODUCTS))]
    for unit in (*network.design.stages, *network.design.machines):
        leaving = sum(network.carried(s).flows for s in network.shares if s.source_unit == unit)
        gaps.append(network.flows_into(unit) + network.flows_into(f"{unit}.{SWEEP}") - leaving)
    return float(np.abs(np.array(gaps) / network.feed.flows).max())


def _least_work(network: Network) -> float:
    """The rise in the ideal mixture's Gibbs energy, at the feed's temperature."""

    def order(flows: Array) -> float:
        present = flows[flows > 1e-200]
        return float(present @ np.log(present / present.sum()))

    gain = sum(order(network.flows_into(p)) for p in PRODUCTS) - order(network.feed.flows)
    return max(gain, 0.0) * GAS_CONSTANT * network.feed.kelvin / 3600
