"""The search trades on a module's physics, and keeps its material's limits."""

import pytest

from core.casefile.edit import edit_case
from core.casefile.reader import parse_case
from core.result.keep import pin_design
from core.simulate.rating.rate import rate

# With a feed compressor, so that the pressure is a decision.
CASE = """
format = 1
[feed]
flow = "1000 kmol/h"
pressure = "5 bar"
temperature = "40 C"
composition = { CO2 = 0.2, CH4 = 0.8 }
[membrane]
permeance = { CO2 = "50 GPU", CH4 = "2 GPU" }
[retentate]
max_fraction = { CO2 = 0.04 }
[superstructure]
only = ["CF", "S1"]
[search]
effort = "quick"
"""
# The permeate is pumped away, so its pressure is a decision.
VACUUM = {"feed.pressure": "3 bar", "membrane.permeance": {"CO2": "1000 GPU", "CH4": "20 GPU"}}
VACUUM |= {"membrane.min_permeate_pressure": "0.02 bar", "economics.membrane_price": "500 USD/m2"}
VACUUM |= {
    "superstructure": {
        "template": "none",
        "units": {"M": "membrane", "V": "vacuum_pump"},
        "streams": ["feed -> M", "M.retentate -> retentate", "M.permeate -> V", "V -> permeate"],
    }
}
WARMTH_PAYS = {"membrane.activation_energy": {"CO2": "30 kJ/mol", "CH4": "20 kJ/mol"}}
WARMTH_PAYS |= {"membrane.reference_temperature": "40 C", "economics.heating_price": "0 USD/GJ"}


def case_of(changes):
    return edit_case(parse_case(CASE), changes)


def test_knowing_the_drop_beats_making_the_no_drop_design_good_with_area(solved):
    fibres = case_of(VACUUM | {"membrane.module": {"typical": "flue-gas fibre", "length": "2 m"}})
    blind, knowing = solved(case_of(VACUUM)).best, solved(fibres).best
    assert not rate(pin_design(fibres, blind.design)).best.verification.passed
    low = blind.stages[0].permeate_pressure_bar
    made_good = solved(edit_case(fibres, {"pin.M.permeate_pressure": f"{low} bar"})).best
    assert made_good.stages[0].area_m2 > 1.2 * blind.stages[0].area_m2
    assert knowing.stages[0].permeate_pressure_bar > 1.1 * low
    assert knowing.gpc_usd_per_nm3 < 0.995 * made_good.gpc_usd_per_nm3
    assert knowing.verification.models_agree


@pytest.mark.parametrize(
    ("key", "limit", "unit", "changes", "measure"),
    [
        ("max_co2_pressure", 2, "bar", {}, lambda p: 0.2 * p.stages[0].feed_pressure_bar),
        (
            "max_pressure_difference",
            9,
            "bar",
            {},
            lambda p: p.stages[0].feed_pressure_bar - 1.01325,
        ),
        ("max_service_temperature", 45, "C", WARMTH_PAYS, lambda p: p.temperature_c),
    ],
)
def test_a_materials_limit_is_kept_and_priced(solved, key, limit, unit, changes, measure):
    changes = changes | {f"membrane.{key}": f"{limit} {unit}"}
    assert measure(solved(case_of(changes)).best) > 1.05 * limit
    kept = solved(case_of(changes | {"membrane.keep_limits": True})).best
    assert measure(kept) == pytest.approx(limit, rel=1e-3)
    assert kept.verification.passed
    assert f"membrane.{key}" in [price.key for price in kept.shadow_prices]


def test_a_purge_is_found_though_a_booster_would_do(job, solved):
    one_stage = {"superstructure.enriching": 0, "superstructure.stripping": 1}
    best = solved(job("air-dryer-with-purge", one_stage | {"search.effort": "quick"})).best
    assert [unit.id for unit in best.units] == ["S1"]
    assert best.stages[0].area_m2 < 70


@pytest.mark.parametrize("name", ["air-dryer", "air-dryer-with-purge"])
def test_one_stage_dries_air(job, solved, name):
    result = solved(job(name, {"superstructure.only": ["S1"], "search.effort": "quick"}))
    assert result.best.verification.passed
    assert result.best.verification.models_agree
    assert result.search.nlps_failed <= 0.1 * result.search.nlps_solved
