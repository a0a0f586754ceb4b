import pytest

from core.case.kinds.machines import CompressorSetting
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import PressureSetting
from core.errors import InputError
from core.result.design import Design
from core.result.keep import pin_design
from core.simulate.flowsheet import simulate
from core.simulate.rating.rate import as_rigorous, rate

pytestmark = pytest.mark.quick


def assumptions(result):
    return " ".join(w.message for w in result.best.warnings if w.code == "assumption")


def test_a_pinned_design_rates_to_the_same_plant(example, three_stages):
    result = rate(pin_design(example(), three_stages))
    assert (result.status, result.rigorous, assumptions(result)) == ("feasible", None, "")
    assert result.best.design == simulate(example(), three_stages).design


def test_one_pin_rates_a_module(example):
    result = rate(example(changes={"pin.S1.area": "5000 m2"}))
    assert result.status == "misses_specification"
    assert result.best.design.stages == {"S1": StageSetting(5000, 20, 1.01325)}
    assert "20 bar" in assumptions(result)


def test_stage_cuts_hold_inside_a_recycle_and_free_machines_are_set(example):
    pins = {"S1.stage_cut": 0.2, "E1.stage_cut": 0.5, "pressure": "50 bar"}
    result = rate(example(changes={"pin": pins, "superstructure.require": ["T"]}))
    plant, machines = result.best, {machine.id: machine for machine in result.best.machines}
    assert result.status == "feasible"
    assert [stage.stage_cut for stage in plant.stages] == pytest.approx([0.5, 0.2])
    assert sum(plant.flows_into("permeate").values()) == pytest.approx(1743 / 9)
    assert (machines["CF"].stages, machines["CE1"].stages) == (1, 3)
    assert machines["T"].discharge_temperature_c == pytest.approx(-29)


def test_a_turbine_stops_at_the_shaft_or_at_its_pin(example):
    pins = {"S1.area": "5000 m2", "pressure": "24 bar"}
    plant = rate(example(changes={"pin": pins, "superstructure.require": ["T"]})).best
    assert plant.net_shaft_kw == pytest.approx(0, abs=1e-5)
    plant = rate(example(changes={"pin": pins | {"T.power": "100 kW"}})).best
    assert plant.machines[-1].power_kw == pytest.approx(100)


def test_a_vacuum_gets_its_pump(example):
    plant = rate(
        example(changes={"pin": {"S1.area": "5e3 m2", "S1.permeate_pressure": "0.2 bar"}})
    ).best
    assert [(m.kind, m.outlet_pressure_bar) for m in plant.machines] == [("vacuum_pump", 1.01325)]


def test_a_permeate_feeds_a_stage_at_its_own_pressure(example):
    pins = {"S1.area": "600 m2", "S2.area": "900 m2", "E1.area": "900 m2", "pressure": "15 bar"}
    streams = ["S1.permeate -> E1", "S2.permeate -> CF", "E1.retentate -> CF"]
    changes = {"pin": pins | {"S1.permeate_pressure": "3 bar"}, "superstructure.require": streams}
    plant = rate(example("biogas", changes)).best
    assert [stage.feed_pressure_bar for stage in plant.stages] == [3, 15, 15]


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({}, ["pin.S1.area"]),
        (
            {"superstructure.only": ["CF", "S1", "S2"]},
            ["pin.S1.area", "pin.pressure", "pin.S2.area"],
        ),
        (
            {"pin": dict.fromkeys(["S1.area", "S2.area", "E1.area"], "100 m2")},
            ["pin.S1.permeate -> permeate", "pin.S2.permeate -> permeate"],
        ),
        ({"pin.S1.area": "5e6 m2"}, ["pin"]),
    ],
)
def test_what_is_missing_is_named(example, changes, keys):
    with pytest.raises(InputError) as caught:
        rate(example(changes=changes))
    assert [problem.key for problem in caught.value.problems] == keys


def test_the_papers_figure_7_and_what_it_really_delivers(example, wire):
    areas = {"S1": 13332, "S2": 3712, "S3": 4401}
    design = Design(
        {id: StageSetting(area, 32.1, 1.01325) for id, area in areas.items()},
        {id: CompressorSetting("compressor", 32.1, 4) for id in ("CF", "CS2")}
        | {"T": PressureSetting("turbine", 6.44)},
        wire("feed -> CF", "CF -> S1", "S1.permeate -> permeate", "S2.permeate -> S1.sweep")
        | wire(("S1.retentate -> S2", 0.89673), ("S1.retentate -> S3", 0.10327))
        | wire("S2.retentate -> S3", "S3.permeate -> CS2", "CS2 -> S2")
        | wire("S3.retentate -> T", "T -> retentate"),
        53.1,
    )
    case = example("paper-figure-7")
    plant = simulate(case, design)
    assert plant.gpc_usd_per_nm3 == pytest.approx(0.01738, rel=1e-3)
    assert [m.power_kw for m in plant.machines] == pytest.approx([867.3, 100.8, 968], rel=5e-3)
    assert plant.warnings[0].code == "published_basis"
    assert as_rigorous(case, design).specifications[0].value == pytest.approx(0.18, abs=0.01)


def test_equipment_with_an_oversized_stage_still_has_a_rigorous_answer(example, three_stages):
    stages = three_stages.stages | {"E1": StageSetting(1e6, 20, 1.01325)}
    design = Design(stages, three_stages.others, three_stages.shares, 70)
    plant = as_rigorous(example("sweetening-published"), design)
    assert plant.temperature_c == 40
    assert ("oversized", "E1") in [(w.code, w.unit) for w in plant.warnings]
