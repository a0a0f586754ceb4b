"""Any feeds, products and units: optimised, confirmed with no correction, and rated again."""

import pytest

from core.casefile.edit import edit_case
from core.casefile.reader import parse_case
from core.casefile.rename import rename
from core.errors import InputError
from core.result.file import result_from_data, result_to_data
from core.result.keep import pin_design
from core.simulate.rating.rate import rate

BASE = """
format = 1
[feed]
flow = "1000 kmol/h"
pressure = "30 bar"
temperature = "40 C"
composition = { CO2 = 0.1, CH4 = 0.9 }
[membrane]
permeance = { CO2 = "50 GPU", CH4 = "2 GPU" }
[retentate]
max_fraction = { CO2 = 0.03 }
[search]
effort = "quick"
"""
ARRHENIUS = {
    "membrane.activation_energy": {"CO2": "20 kJ/mol", "CH4": "25 kJ/mol"},
    "membrane.reference_temperature": "40 C",
    "pin.temperature": "40 C",
}
OUT = ["M.retentate -> retentate", "M.permeate -> permeate"]
SOUTH = {"flow": "300 kmol/h", "pressure": "35 bar", "temperature": "70 C"}
SOUTH |= {"composition": {"CO2": 0.3, "CH4": 0.6, "N2": 0.1}}
SWEEP = {"flow": "100 kmol/h", "pressure": "1.5 bar", "temperature": "20 C"}
SWEEP |= {"composition": {"N2": 1.0}}
NITROGEN = {"membrane.permeance.N2": "1.5 GPU"}
COUNTER = {"membrane.flow_pattern": "counter-current"}


def sheet(units, streams):
    drawn = {"template": "none", "units": {"M": "membrane"} | units, "streams": streams}
    return {"superstructure": drawn}


PLANTS = {
    "heater": sheet({"H": "heater"}, ["feed -> H", "H -> M", *OUT])
    | ARRHENIUS
    | {"economics.heating_price": "1 USD/GJ"},
    "heater of a given duty": sheet({"H": "heater"}, ["feed -> H", "H -> M", *OUT])
    | ARRHENIUS
    | {"pin.H.duty": "200 kW"},
    "cooler": sheet({"W": "cooler"}, ["feed -> W", "W -> M", *OUT])
    | {"pin.W.outlet_temperature": "25 C"},
    "valve": sheet({"L": "valve"}, ["feed -> L", "L -> M", *OUT])
    | {
        "bounds.L.outlet_pressure": {"max": "20 bar"},
        "economics.prices.valve.coefficient": "20 USD",
    },
    "compressors in series": sheet(
        {"K1": "compressor", "K2": "compressor"}, ["feed -> K1", "K1 -> K2", "K2 -> M", *OUT]
    )
    | {"feed.pressure": "2 bar", "pin.K1.outlet_pressure": "8 bar"}
    | {"pin.K1.outlet_temperature": "60 C"},
    "generator behind a heater": sheet(
        {"H": "heater", "X": "turbine", "K": "compressor"},
        [
            "feed -> M",
            "M.retentate -> H",
            "H -> X",
            "X -> retentate",
            "M.permeate -> K",
            "K -> permeate",
        ],
    )
    | {"machines.drive": "electric", "pin.H.outlet_temperature": "90 C"}
    | {"permeate.pressure": "3 bar", "pin.M.permeate_pressure": "1.5 bar"}
    | {"pin.X.outlet_pressure": "10 bar"},
    "purge": sheet({}, ["feed -> M", "M.retentate -> M.sweep", *OUT])
    | COUNTER
    | {"pin.M.retentate -> M.sweep": 0.03},
    "bypass": sheet({}, ["feed -> M", "feed -> retentate", *OUT]) | {"pin.feed -> retentate": 0.1},
    "warm second feed": {"feeds.south": SOUTH}
    | NITROGEN
    | sheet({}, ["feed -> M", "South -> M", *OUT]),
    "outside sweep": {"feeds.purge": SWEEP}
    | NITROGEN
    | COUNTER
    | sheet({}, ["feed -> M", "purge -> M.sweep", *OUT]),
    "side stream": {"products.fuel": {"pressure": "5 bar", "flow": "50 kmol/h"}}
    | sheet({}, ["feed -> M", "M.retentate -> fuel", *OUT]),
    "flow on the product": sheet({}, ["feed -> M", *OUT])
    | {"feed.flow": None, "retentate.flow": "500 kmol/h", "feed.price": "0.01 USD/Nm3"},
}


def case_of(changes):
    return edit_case(parse_case(BASE), changes)


@pytest.fixture(scope="module")
def designed(solved):
    found = {}
    return lambda name: found.get(name) or found.setdefault(name, solved(case_of(PLANTS[name])))


def unit(plant, id):
    return next(unit for unit in plant.units if unit.id == id)


@pytest.mark.parametrize("name", PLANTS)
def test_both_models_agree_and_the_design_rates_to_the_same(designed, name):
    result = designed(name)
    verdict = result.best.verification
    assert (verdict.passed, verdict.differences, verdict.largest_correction) == (True, (), 0)
    assert {unit.id for unit in result.best.units} == set(result.case.superstructure.units)
    rated = rate(pin_design(result.case, result.best.design))
    assert rated.status == "feasible"
    assert rated.best.gpc_usd_per_nm3 == pytest.approx(result.best.gpc_usd_per_nm3, rel=1e-5)
    assert result_from_data(result_to_data(result)) == result


def test_a_heater_warms_its_stage_and_is_paid_for(designed):
    plant = designed("heater of a given duty").best
    # 1,000 kmol/h at about 37.0 J/(mol K): 36.7 for methane and 38.4 for CO2 near 50 °C.
    assert unit(plant, "H").outlet_temperature_c == pytest.approx(40 + 200 * 3.6 / 37.0, abs=0.3)
    assert unit(plant, "M").profile.temperature_c[0] == unit(plant, "H").outlet_temperature_c
    assert plant.costs.running_usd_per_year["heating"] == pytest.approx(200 * 8409.6 * 0.072, 1e-3)
    assert plant.costs.equipment_usd["heaters"] > 0


def test_the_template_puts_a_heater_in_only_where_it_pays(solved):
    offer = {"superstructure": {"enriching": 0, "stripping": 1, "heaters": True}} | ARRHENIUS
    offer |= {"economics.membrane_price": "500 USD/m2", "superstructure.forbid": ["CF", "T"]}
    cheap, dear = (
        solved(case_of(offer | {"economics.heating_price": price})).best
        for price in ("0.5 USD/GJ", "500 USD/GJ")
    )
    assert [u.id for u in cheap.static_units] == ["HS1"]
    assert dear.static_units == []


def test_a_generator_may_give_what_a_shaft_could_not_take(designed, solved):
    plant = designed("generator behind a heater").best
    assert unit(plant, "X").power_kw > 2 * unit(plant, "K").power_kw
    assert plant.costs.running_usd_per_year["electricity"] == 0  # the rest earns nothing
    on_a_shaft = case_of(PLANTS["generator behind a heater"] | {"machines.drive": "shaft"})
    plant = solved(on_a_shaft).best
    assert unit(plant, "X").power_kw <= unit(plant, "K").power_kw * (1 + 1e-4)


@pytest.mark.parametrize("kind", ["compressor", "heater", "cooler", "valve"])
def test_a_useless_unit_with_no_way_round_it_is_named(solved, kind):
    cheap_area = {"economics.membrane_price": "1 USD/m2", "economics.replacement_price": "0 USD/m2"}
    result = solved(case_of(sheet({"U": kind}, ["feed -> U", "U -> M", *OUT]) | cheap_area))
    assert result.status == "feasible"
    assert [w.unit for w in result.best.warnings if w.code == "idle_unit"] == ["U"]


def test_a_product_gets_its_flow(designed):
    assert sum(designed("side stream").best.flows_into("fuel").values()) == pytest.approx(50, 1e-4)
    plant = designed("flow on the product").best
    assert sum(plant.flows_into("retentate").values()) == pytest.approx(500, rel=1e-4)
    bought = plant.feeds_kmol_h["feed"] * 22.414 * 8409.6 * 0.01
    assert plant.costs.running_usd_per_year["feed"] == pytest.approx(bought)


def test_a_feed_that_runs_out_gives_no_design(solved):
    result = solved(case_of(PLANTS["flow on the product"] | {"feed.max_flow": "510 kmol/h"}))
    assert (result.status, result.diagnosis.cause) == ("no_design", "specifications")


def test_each_well_enters_where_it_does_best(job, solved):
    small = {"superstructure": {"enriching": 1, "stripping": 2}, "search.effort": "quick"}
    apart = job("two-wells", small | {"gas": "ideal"})
    flow = apart.feed_flow
    mixed = {"feeds": None, "feed.flow": f"{flow} kmol/h"}
    mixed["feed.composition"] = {gas: n / flow for gas, n in apart.feed_flows.items()}
    cost = solved(apart).best.gpc_usd_per_nm3
    assert cost < solved(edit_case(apart, mixed)).best.gpc_usd_per_nm3


def test_hydrogen_goes_out_at_two_pressures_with_no_machine(job, solved):
    small = {"superstructure": {"enriching": 0, "stripping": 2}, "search.effort": "quick"}
    plant = solved(job("ammonia-purge", small | {"gas": "ideal"})).best
    assert plant.machines == []
    assert {"S1.permeate -> high", "S2.permeate -> permeate"} <= set(map(str, plant.design.shares))
    lost = 0.16 * plant.flows_into("retentate")["H2"] + 0.01 * plant.flows_into("permeate")["H2"]
    assert plant.costs.losses_usd_per_year == pytest.approx(lost * 22.414 * 8409.6)


def test_a_product_that_does_not_pay_is_left_out_with_a_word(solved):
    extra = {"products.pure": {"pressure": "25 bar", "min_fraction": {"CO2": 0.99}}}
    plant = solved(case_of(extra | {"superstructure": {"enriching": 0, "stripping": 1}})).best
    assert "unused_product" in [warning.code for warning in plant.warnings]
    assert all(check.met for check in plant.specifications)


def test_each_stage_is_rated_at_its_own_pressure(job):
    result = rate(job("two-pressures"))
    assert result.status == "feasible"
    assert {s.id: s.feed_pressure_bar for s in result.best.stages} == {"S1": 20, "M1": 24}


def test_s1_need_not_exist(designed, solved):
    drawn = {"units": {"M": "membrane"}, "streams": ["feed -> M", *OUT], "forbid": ["S1"]}
    assert [unit.id for unit in solved(case_of({"superstructure": drawn})).best.units] == ["M"]


def test_a_renamed_plant_is_the_same_plant(small, solved):
    case = small(changes={"superstructure.only": ["S1", "E1", "CE1"], "pin.pressure": "18 bar"})
    renamed = rename(rename(rename(case, "S1", "m101"), "CE1", "K1"), "M101", "Bank")
    assert renamed.superstructure.names == {"S1": "BANK", "CE1": "K1"}
    before, after = solved(case).best, solved(renamed).best
    assert {unit.id for unit in after.units} == {"BANK", "E1", "K1"}
    assert after.gpc_usd_per_nm3 == pytest.approx(before.gpc_usd_per_nm3, rel=1e-6)
    with pytest.raises(InputError, match="taken"):
        rename(renamed, "E1", "k1")


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"feed.flow": None}, "feed.flow"),
        ({"retentate.flow": "2000 kmol/h"}, "retentate.flow"),
        ({"feeds.t": SOUTH} | NITROGEN, "feeds.t"),
        ({"feeds.gas": SOUTH, "products.gas": {}} | NITROGEN, "products.gas"),
        ({"products.permeate": {}}, "products.permeate"),
        ({"feeds.south": SOUTH, "economics.product": "south"} | NITROGEN, "economics.product"),
        ({"retentate.value.H2": "1 USD/Nm3"}, "retentate.value.H2"),
        ({"superstructure.names": {"S1": "S2"}}, "superstructure.names.S1"),
    ],
)
def test_a_fault_names_its_key(changes, key):
    with pytest.raises(InputError) as raised:
        case_of(changes)
    assert key in [problem.key for problem in raised.value.problems]
