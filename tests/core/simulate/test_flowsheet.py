import random
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from math import exp, log

import pytest

from core.case.kinds.machines import CompressorSetting
from core.case.kinds.membrane import StageSetting
from core.case.sections.membranes import FLOW_PATTERNS
from core.result.design import Design
from core.result.file import from_data, to_data
from core.result.plant import Plant
from core.simulate.errors import SimulationError
from core.simulate.flowsheet import simulate


def test_a_known_design(example, three_stages):
    plant = simulate(example(), three_stages)
    assert plant.verification.passed
    assert plant.gpc_usd_per_nm3 == pytest.approx(0.0144363, rel=1e-5)
    assert [m.power_kw for m in plant.machines] == pytest.approx([1271.69, 1098.33], rel=1e-5)
    assert plant.flows_into("CE1") == pytest.approx({"CO2": 159.2008, "CH4": 209.0361}, rel=1e-5)
    assert (plant.design.stages, plant.design.shares) == (three_stages.stages, three_stages.shares)
    assert from_data(Plant, to_data(plant)) == plant


def test_a_poor_first_guess_changes_nothing(example, three_stages):
    start = {stream: {"CO2": 1e4, "CH4": 1e-3} for stream in three_stages.shares}
    cold, guessed = (simulate(example(), three_stages, guess) for guess in (None, start))
    assert guessed.flows_into("E1") == pytest.approx(cold.flows_into("E1"), rel=1e-8)


def test_a_recycle_twenty_times_the_feed_with_a_trace(example, wire):
    gas = {"CO2": 0.19, "H2S": 1e-9, "CH4": 0.74, "C2H6": 0.07}
    case = example("sour-gas", {"feed.composition": gas})
    design = Design(
        {"S1": StageSetting(3000, 35, 2), "S2": StageSetting(100, 35, 2)},
        {},
        wire("feed -> S1", "S1.retentate -> S2", "S1.permeate -> permeate")
        | wire("S2.permeate -> permeate", ("S2.retentate -> S1", 0.97))
        | wire(("S2.retentate -> retentate", 0.03)),
        40,
    )
    plant = simulate(case, design)
    assert sum(plant.flows_into("S1").values()) > 20 * case.feed.flow
    left = plant.flows_into("retentate")["H2S"] + plant.flows_into("permeate")["H2S"]
    assert left == pytest.approx(case.feed_flows["H2S"], rel=1e-8, abs=0)


def random_cascade(rng, wire):
    """Up to five stages with recycles, side draws and sweeps."""
    ids = ["E2", "E1"][rng.randint(0, 2) :] + ["S1", "S2", "S3"][: rng.randint(1, 3)]
    stages = {
        id: StageSetting(10 ** rng.uniform(2, 3.6) / (1 if id[0] == "S" else 8), 35, 2)
        for id in ids
    }
    shares = wire(
        "feed -> S1", f"{ids[0]}.permeate -> permeate", f"{ids[-1]}.retentate -> retentate"
    )
    for before, id in pairwise(ids):
        drawn, swept = rng.choice([0, 0.3]), rng.choice([0, 0, 0.2])
        shares |= wire(
            (f"{before}.retentate -> {id}", 1 - drawn),
            (f"{before}.retentate -> retentate", drawn),
            (f"{id}.permeate -> C{before}", 1 - swept),
            (f"{id}.permeate -> {before}.sweep", swept),
            f"C{before} -> {before}",
        )
    machines = {f"C{id}": CompressorSetting("compressor", 35, 3) for id in ids[:-1]}
    return Design(stages, machines, shares, 40)


@pytest.mark.parametrize("seed", range(24))
def test_random_cascades_conserve_each_gas_and_obey_the_second_law(example, wire, seed):
    case = example("sour-gas", {"membrane.flow_pattern": FLOW_PATTERNS[seed % 4]})
    design = random_cascade(random.Random(seed), wire)
    try:
        plant = simulate(case, design)
    except SimulationError as error:
        assert "so large" in str(error)
        return
    retentate, permeate = plant.flows_into("retentate"), plant.flows_into("permeate")
    for gas, fed in case.feed_flows.items():
        assert retentate[gas] + permeate[gas] == pytest.approx(fed, rel=1e-8)
    let_down = sum(permeate.values()) * 8.314 * 313.15 * log(35 / 2) / 3600
    assert 0 < plant.least_work_kw < plant.net_shaft_kw + let_down


def test_an_oversized_stage_is_explained(example, three_stages):
    stages = three_stages.stages | {"E1": StageSetting(1e6, 20, 1.01325)}
    with pytest.raises(SimulationError, match="E1 is so large"):
        simulate(example(), replace(three_stages, stages=stages))


def test_gas_with_no_way_out_is_explained(example, wire):
    design = Design(
        {"S1": StageSetting(100, 20, 1.5), "S2": StageSetting(100, 20, 1.5)},
        {},
        wire("feed -> S1", "S1.retentate -> S2", "S2.retentate -> S1")
        | wire("S1.permeate -> permeate", "S2.permeate -> retentate"),
        40,
    )
    with pytest.raises(SimulationError, match="recycle"):
        simulate(example(), design)


def test_a_warm_membrane_is_faster_and_its_heating_is_paid_for(example, three_stages):
    energies = {"CO2": "20 kJ/mol", "CH4": "20 kJ/mol"}
    changes = {"membrane.activation_energy": energies, "membrane.reference_temperature": "40 degC"}
    faster = exp(20_000 / 8.314462618 * (1 / 313.15 - 1 / 333.15))
    stages = {id: replace(s, area_m2=s.area_m2 / faster) for id, s in three_stages.stages.items()}
    plant = simulate(
        example(changes=changes), replace(three_stages, stages=stages, temperature_c=60)
    )
    assert plant.specifications[0].value == pytest.approx(0.02, rel=1e-5)
    duty = 1743 / 3600 * 36.9 * 20  # cp at 50 °C: methane 36.8, CO2 38.2 J/(mol K)
    assert plant.feed_exchanger.duty_kw == pytest.approx(duty, rel=5e-3)
    heating = plant.costs.running_usd_per_year["heating"]
    assert heating == pytest.approx(duty * 3.6 * 8760 * 0.96 * 0.02, rel=5e-3)


def test_the_cost_index_scales_equipment_but_not_replacement(example, three_stages):
    base, dear = (
        simulate(example(changes={"economics.cost_index": index}), three_stages).costs
        for index in (550.4, 1100.8)
    )
    assert dear.facilities_usd == pytest.approx(2 * base.facilities_usd)
    assert dear.running_usd_per_year["membrane_replacement"] == pytest.approx(76961.16 * 25 / 4)


def test_an_ideal_gas_never_imports_coolprop():
    code = (
        "import sys; from core.simulate.rating.rate import rate;"
        "from core.casefile.reader import parse_case;"
        "from core.casefile.examples import example_text as text;"
        "plant = rate(parse_case(text('pipeline') + '[pin]\\nS1.area = \"900 m2\"')).best;"
        "sys.exit('CoolProp' in sys.modules or not plant.warnings)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
