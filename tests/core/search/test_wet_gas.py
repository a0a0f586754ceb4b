"""Wet and rich gas in the optimiser: drums, the dew-point margin, heaters and the chiller."""

import pytest

from core.case import wetness
from core.case.ids import Stream
from core.case.kinds import KINDS
from core.casefile.edit import edit_case
from core.casefile.reader import case_from_data
from core.result.keep import pin_design
from core.search.balance import impossible_specifications
from core.search.layouts.seeds import Size, enumerate_layouts
from core.search.layouts.space import Space
from core.simulate.rating.rate import rate
from core.superstructure.graph import build_superstructure

PLAIN = {"gas": "ideal", "membrane.module": None, "search.effort": "quick"}
ONE_STAGE = {"superstructure.enriching": 0, "superstructure.stripping": 1}
EASY_BIOGAS = PLAIN | {
    "membrane.flow_pattern": "cross-flow",
    "retentate.max_loss": None,
    "retentate.min_wobbe": None,
    "retentate.max_fraction": {"CO2": "10 %"},
}


def assert_models_agree(plant, correction=0.0):
    verdict = plant.verification
    assert verdict.passed and verdict.models_agree and verdict.largest_correction <= correction


def test_pretreatment_is_offered_only_where_the_margin_is_a_limit_in_reach(job):
    def offered(name, changes=None):
        return {"HS1", "DF"} & set(build_superstructure(job(name, changes)).units)

    assert offered("sales-gas") == {"HS1", "DF"}
    assert offered("sales-gas", {"superstructure.chiller": False}) == {"HS1"}
    assert not offered("sales-gas", {"membrane.keep_limits": False})
    assert not offered("syngas-ratio")


def test_layouts_of_saturated_gas_start_with_their_heater(job):
    found = enumerate_layouts(Space(job("sales-gas")), Size(1, 0), 2000).layouts
    assert found and all(Stream("HS1", "S1") in placed.layout.streams for placed in found)


def test_sales_gas_is_heated_just_clear_of_its_dew_point(job, solved):
    case = job("sales-gas", PLAIN | ONE_STAGE | {"superstructure.forbid": ["CF", "T"]})
    plant = solved(case).best
    assert [unit.kind for unit in plant.static_units] == ["heater"]
    assert plant.stages[0].dew_point_margin_k == pytest.approx(10, abs=0.05)
    assert "membrane.dew_point_margin" in {price.key for price in plant.shadow_prices}
    assert_models_agree(plant, 1e-3)


def test_the_search_takes_the_chiller_where_heat_is_dear(job, solved):
    dear = {"economics.heating_price": "500 USD/GJ", "superstructure.forbid": ["CF", "T"]}
    case = job("sales-gas", PLAIN | ONE_STAGE | dear)
    plant = solved(case).best
    (chiller,) = plant.static_units
    assert chiller.kind == "chiller" and 2 < -chiller.duty_kw / chiller.power_kw < 8
    again = rate(pin_design(case, plant.design)).best
    assert again.gpc_usd_per_nm3 == pytest.approx(plant.gpc_usd_per_nm3, rel=1e-6)


def test_heavy_ends_set_the_margin_at_the_retentate_end(job, solved):
    rich = {"feed.water": None, "retentate.max_fraction.H2O": None, "feed.temperature": "10 C"}
    plant = solved(job("sales-gas", PLAIN | rich | {"superstructure.only": ["HS1", "S1"]})).best
    retentate = next(flow for flow in plant.streams if flow.target == "retentate")
    assert retentate.temperature_c - retentate.hydrocarbon_dew_point_c == pytest.approx(10, abs=0.1)
    assert_models_agree(plant, 2e-3)


def test_the_models_agree_on_hydrocarbon_condensate(job, solved):
    cold = {"pin.DF.drum_temperature": "-5 C", "superstructure.only": ["DF", "S1"]}
    plant = solved(job("sales-gas", PLAIN | cold | {"superstructure.forbid": ["feed -> S1"]})).best
    (drum,) = plant.drums
    assert drum.hydrocarbon_kg_h > drum.water_kg_h > 0
    assert_models_agree(plant, 0.01)


def test_the_models_agree_on_a_compressor_that_drains_between_its_stages(job, solved):
    plant = solved(
        job("wet-biogas", EASY_BIOGAS | {"superstructure.only": ["CF", "HS1", "S1"]})
    ).best
    (compressor,), (drum,) = plant.machines, plant.drums
    assert compressor.stages > 1 and drum.outlet == "CF"
    assert compressor.cooling_kw - compressor.power_kw > 0.6 * drum.water_kg_h  # 2.4 MJ/kg
    assert_models_agree(plant, 1e-3)


def test_a_margin_out_of_reach_is_named(job, solved):
    result = solved(
        job("sales-gas", PLAIN | {"superstructure.only": ["S1"], "pin.pressure": "800 psig"})
    )
    assert result.status == "no_design"
    assert "membrane.dew_point_margin" in " ".join(result.diagnosis.messages)


def test_an_air_dryer_sweeps_itself(job, solved):
    plant = solved(
        job("air-dryer-with-purge", {"gas": "ideal", "superstructure.only": ["S1"]})
    ).best
    assert 0.1 < plant.design.shares[Stream("S1.retentate", "S1.sweep")] <= 0.2
    assert 40 < plant.area_m2 < 100
    dry = next(flow for flow in plant.streams if flow.target == "retentate")
    assert dry.water_dew_point_c == pytest.approx(-40, abs=0.05)


def test_syngas_is_trimmed_to_its_ratio(job, solved):
    made = solved(job("syngas-ratio", {"superstructure.only": ["S1"]})).best.flows_into("retentate")
    assert made["H2"] / made["CO"] == pytest.approx(1, abs=1e-3)


def test_a_feed_that_arrives_with_liquid_is_drained_in_both_models(job, solved):
    rich = {"feed.temperature": "0 C", "superstructure.only": ["HS1", "S1"]}
    plant = solved(job("sales-gas", PLAIN | rich)).best
    (drum,) = plant.drums
    assert drum.outlet == "feed" and drum.hydrocarbon_kg_h > drum.water_kg_h > 0
    assert_models_agree(plant, 0.01)


def test_a_drawn_loop_condenses_what_its_feed_would_not(job, solved):
    plant = solved(job("propylene-loop", {"search.effort": "quick"})).best
    assert_models_agree(plant, 0.01)
    assert [drum.outlet for drum in plant.drums] == ["D1"]
    assert plant.costs.yearly_usd < rate(job("propylene-loop-pinned")).best.costs.yearly_usd


def co2_through(kind, co2, bar, changes):
    """A unit of this kind, a heater and a stage."""
    feed = {"flow": "100 kmol/h", "pressure": f"{bar} bar", "temperature": "20 C"}
    streams = ["feed -> X1", "X1 -> H1", "H1 -> M1", "M1.permeate -> permeate"]
    data = {
        "format": 2,
        "feed": feed | {"composition": {"CO2": co2, "N2": 1 - co2}},
        "membrane": {"permeance": {"CO2": "100 GPU", "N2": "5 GPU"}, "max_pressure": "30 bar"},
        "retentate": {"max_fraction": {"CO2": "10 %"}},
        "superstructure": {
            "template": "none",
            "units": {"X1": kind, "H1": "heater", "M1": "membrane"},
            "streams": [*streams, "M1.retentate -> retentate"],
        },
        "pin": {"H1.outlet_temperature": "60 C"} | changes,
        "search": {"effort": "quick"},
    }
    return case_from_data(data)


@pytest.mark.parametrize(
    ("kind", "co2", "bar", "pins"),
    [
        ("chiller", 0.75, 30, {"X1.drum_temperature": "-50 C"}),
        ("valve", 0.88, 65, {"X1.outlet_pressure": "30 bar"}),
    ],
)
def test_liquid_co2_is_drained_in_both_models(solved, kind, co2, bar, pins):
    plant = solved(co2_through(kind, co2, bar, pins)).best
    assert_models_agree(plant, 0.02)
    liquid = plant.flows_into("condensate")
    assert liquid["CO2"] > 5 and liquid["CO2"] > 0.96 * sum(liquid.values())


def test_a_drum_that_was_not_expected_is_added_in_the_finishing(solved, monkeypatch):
    case = co2_through("chiller", 0.5, 30, {"X1.drum_temperature": "-35 C"})
    expected = solved(case).best
    monkeypatch.setattr(wetness, "may_liquefy", lambda *_: False)
    plant = solved(edit_case(case, {"name": "A case that no model is kept for"})).best
    assert_models_agree(plant, 0.02)
    assert plant.drums and plant.costs.yearly_usd == pytest.approx(expected.costs.yearly_usd, 1e-3)


def test_a_drum_in_which_co2_freezes_fails():
    pins = {"X1.drum_temperature": "-65 C", "M1.area": "20 m2", "pressure": "30 bar"}
    failures = rate(co2_through("chiller", 0.75, 30, pins)).best.verification.failures
    assert any("X1" in failure and "CO2 freezes" in failure for failure in failures)


@pytest.mark.parametrize(("bar", "could_drain"), [(10, False), (20, True)])
def test_the_mass_balance_lets_co2_drain_only_where_it_could(example, bar, could_drain):
    """CO2 boils at 14.3 bar at −30 °C, which is as cold as a chiller gets."""
    pressures = dict.fromkeys(["feed.pressure", "membrane.max_pressure"], f"{bar} bar")
    case = example("sweetening", {"permeate.max_fraction": {"CO2": "3 %"}} | pressures)
    assert impossible_specifications(case)
    conflicts = impossible_specifications(case, units={"D1": KINDS["chiller"]})
    assert (not conflicts) == could_drain
