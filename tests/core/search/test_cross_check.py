"""The cross-check judges a difference by what it does to the cost, a size or a limit."""

from dataclasses import replace

import pytest

from core.casefile.edit import edit_case
from core.casefile.services import service
from core.model.context import Context
from core.model.prices import Prices
from core.quantities.currency import Currency
from core.report.content.verdicts import both_verdicts, caution, notices
from core.report.display import Display
from core.report.wording import worded
from core.search.solver import Solver
from core.simulate.costing.prices import Pricer
from core.simulate.properties.real_gas import RealGas
from core.simulate.units import compressor, stage

# A real gas, with a trace of H2S on which nothing rests.
SOUR = {
    "feed.composition": {"CH4": "91.999 %", "CO2": "8 %", "H2S": "10 ppm"},
    "membrane.material": None,
    "membrane.permeance": {"CH4": "3 GPU", "CO2": "60 GPU", "H2S": "50 GPU"},
    "superstructure": {"enriching": 1, "stripping": 1, "only": ["S1", "CE1", "E1"]},
    "search.effort": "quick",
}


@pytest.fixture(scope="module")
def honest(solved):
    return solved(edit_case(service("natural-gas").case(), SOUR))


def again(result, changes=None):
    return Solver(0).reoptimise(edit_case(result.case, changes or {}), result.best.design)


def scale_permeance(monkeypatch, factor, *gases):
    """In the simulator alone."""
    own = stage.stage_material

    def scaled(*arguments):
        found = own(*arguments)
        wrong = {gas: factor * found.permeance[gas] for gas in gases}
        return replace(found, permeance=found.permeance | wrong)

    monkeypatch.setattr(stage, "stage_material", scaled)


def test_a_trace_that_decides_nothing_may_differ(honest, monkeypatch):
    scale_permeance(monkeypatch, 1.3, "H2S")
    result = again(honest)
    verdict = result.best.verification
    assert verdict.largest_correction > 0.05 or verdict.flow_error > 0.05
    assert (verdict.models_agree, verdict.differences) == (True, ())
    assert caution(result, result.best) == ""


def test_the_same_trace_counts_once_a_limit_rests_on_it(honest, monkeypatch):
    scale_permeance(monkeypatch, 1.02, "H2S")
    verdict = again(honest, {"retentate.max_fraction.H2S": "2 ppm"}).best.verification
    assert not verdict.models_agree
    assert verdict.differences[0].startswith("The H2S in the retentate is ")


@pytest.mark.parametrize(("factor", "gases"), [(0.98, ["CH4"]), (1.02, ["CO2", "CH4", "H2S"])])
def test_a_fault_of_two_percent_in_a_permeance_is_caught(honest, monkeypatch, factor, gases):
    scale_permeance(monkeypatch, factor, *gases)
    verdict = again(honest).best.verification
    assert (verdict.passed, verdict.models_agree) == (True, False)


def more_work(monkeypatch):
    step = RealGas.step

    def scaled(*arguments):
        found = step(*arguments)
        return found._replace(work=1.02 * found.work)

    monkeypatch.setattr(RealGas, "step", scaled)


def scaled_result(owner, name):
    def plant(monkeypatch):
        own = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: 1.02 * own(*arguments))

    return plant


@pytest.mark.parametrize(
    ("plant_fault", "named"),
    [
        (more_work, "power of CE1"),
        (scaled_result(compressor, "cooler_area"), "cooler area of CE1"),
        (scaled_result(Prices, "stage"), "yearly cost"),
        (scaled_result(Context, "correction"), "power of CE1"),
    ],
    ids=["simulator's work", "simulator's cooler", "optimiser's price", "optimiser's equations"],
)
def test_a_fault_of_two_percent_in_either_model_is_named(honest, monkeypatch, plant_fault, named):
    plant_fault(monkeypatch)
    verdict = again(honest).best.verification
    assert not verdict.models_agree
    assert named in " ".join(verdict.differences)


def test_the_largest_difference_leads_and_is_in_the_users_money(honest, monkeypatch):
    own = Pricer.stage
    monkeypatch.setattr(Pricer, "stage", lambda *a: tuple(item.scaled(2) for item in own(*a)))
    result = again(honest)
    plant, display = result.best, Display(currency=Currency("EUR", 0.5))
    gap = plant.verification.cost_error
    assert gap > 0.05 and plant.verification.largest_difference == pytest.approx(gap)
    line = both_verdicts(result, plant)[1]
    assert line.detail == f"largest difference {100 * gap:.2g}%, in the yearly cost"
    told = worded(notices(result, plant, display)[0].text, display)
    assert "The yearly cost is" in told and "$" not in told
