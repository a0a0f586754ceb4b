"""Both models buy a drum by one rule, and the cost has no step where liquid first forms."""

from itertools import pairwise
from math import exp

import pytest

from core.case.ids import CONDENSATE
from core.casefile.edit import edit_case
from core.casefile.services import service
from core.result.keep import pin_design
from core.simulate.costing.prices import Pricer
from core.simulate.rating.rate import rate

# A little water condenses in its permeate, which the expanding purge has chilled.
DRYER = {
    "feed.flow": "40.5 SCFM",
    "feed.pressure": "183 psig",
    "feed.temperature": "107 degF",
    "retentate.min_pressure": "178 psig",
    "retentate.max_water_dew_point": "3 degC",
    "retentate.max_loss.N2": "18 %",
}
ONE_STAGE = {"superstructure.only": ["S1"], "search.effort": "quick"}


@pytest.fixture(scope="module")
def dryer(solved):
    return solved(edit_case(service("drying").case(DRYER), ONE_STAGE))


def compressed(water):
    """Air with this percentage of water. From about 0.94, it condenses after the compressor."""
    changes = {
        "gas": "ideal",
        "feed.pressure": "3 bar",
        "feed.temperature": "40 C",
        "feed.water": None,
        "feed.composition": {"N2": 79 - water, "O2": 21, "H2O": water},
        "superstructure.only": ["CF", "S1"],
        "pin": {"CF.outlet_pressure": "8 bar", "pressure": "8 bar", "temperature": "40 C"},
    }
    return edit_case(service("drying").case(), ONE_STAGE | changes)


def test_a_dryer_buys_no_drum_for_a_trace_in_its_purge(dryer, solved):
    plant = dryer.best
    assert sum(plant.flows_into(CONDENSATE).values()) > 0
    assert plant.costs.equipment_usd["drums"] == 0
    assert plant.gpc_usd_per_nm3 == pytest.approx(0.02526, rel=1e-3)
    assert plant.verification.models_agree and plant.verification.cost_error < 1e-4
    drier = solved(edit_case(dryer.case, {"retentate.max_water_dew_point": "-30 C"})).best
    assert drier.gpc_usd_per_nm3 > plant.gpc_usd_per_nm3


def test_a_limit_on_a_misty_permeate_is_met_in_both_models(dryer, solved):
    """The trap takes water out of the permeate, so less of it is recovered there."""
    plant = solved(edit_case(dryer.case, {"permeate.min_recovery.H2O": "91 %"})).best
    assert [drum.outlet for drum in plant.drums] == ["S1.permeate"]
    recovery = next(c for c in plant.specifications if c.key == "permeate.min_recovery.H2O")
    assert recovery.value == pytest.approx(0.91, abs=2e-4)
    assert plant.verification.models_agree


def test_the_price_of_a_drum_rises_with_no_step(solved):
    design = solved(compressed(1.3)).best.design
    shares = []
    for step in range(21):
        case = compressed(0.9 + 0.02 * step)
        plant = rate(pin_design(case, design)).best
        gas = next(flow for flow in plant.streams if flow.source == "CF" and not flow.is_drain)
        whole = Pricer(case, "CF").drum(gas.total_kmol_h, gas.pressure_bar).installed_usd
        shares.append(sum(drum.price_usd for drum in plant.drums) / whole)
        load = plant.flows_into(CONDENSATE)["H2O"] / (0.1 * gas.flows_kmol_h["H2O"])
        assert shares[-1] == pytest.approx(1 - exp(-(load**2)), abs=1e-9)
        warned = "slight_liquid" in {warning.code for warning in plant.warnings}
        assert warned == (0.05 < shares[-1] < 0.95)
    assert shares[0] == 0 and shares[-1] > 0.9999
    assert all(0 <= after - before < 0.2 for before, after in pairwise(shares))


@pytest.mark.parametrize("water", [0.93, 0.96, 1.03, 1.15])
def test_the_models_agree_on_part_of_a_drum(solved, water):
    verdict = solved(compressed(water)).best.verification
    assert verdict.models_agree and verdict.cost_error < 2e-4


def test_the_models_agree_where_slow_water_condenses_in_a_retentate(solved):
    slow = {
        "gas": "ideal",
        "membrane.permeance": {"H2O": "0.1 GPU", "O2": "9 GPU", "N2": "2 GPU", "Ar": "4 GPU"},
        "membrane.keep_limits": False,
        "retentate": {"max_fraction": {"O2": "10 %"}},
        "superstructure.streams": None,
    }
    plant = solved(edit_case(service("drying").case(), ONE_STAGE | slow)).best
    assert [drum.outlet for drum in plant.drums if drum.price_usd > 1e3] == ["S1.retentate"]
    assert plant.verification.models_agree
