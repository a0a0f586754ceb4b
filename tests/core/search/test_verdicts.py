"""The cross-check can fail, "no design" gives its true cause, and no unit does nothing."""

from dataclasses import replace

import pytest

from core.casefile.edit import edit_case
from core.search.finishing import finisher as finishing
from core.search.nlp.assemble import Nlp
from core.search.solver import Solver
from core.simulate.errors import SimulationError
from core.simulate.properties.fluid import IdealGas
from core.simulate.units import turbine

TWO_STAGE = {"superstructure.only": ["S1", "E1", "CE1", "T"], "superstructure.stripping": 1}


@pytest.fixture(scope="module")
def honest(small, solved):
    return solved(small(changes=TWO_STAGE))


def scale_steps(monkeypatch, factor, applies):
    step = IdealGas.step

    def scaled(self, gas, pressure, efficiency):
        found = step(self, gas, pressure, efficiency)
        return found._replace(work=found.work * factor) if applies(found.work) else found

    monkeypatch.setattr(IdealGas, "step", scaled)


def test_models_that_agree_need_no_correction(honest):
    verdict = honest.best.verification
    assert (verdict.passed, verdict.models_agree, verdict.differences) == (True, True, ())
    assert verdict.largest_correction == 0


@pytest.mark.parametrize(
    ("factor", "unit", "applies"),
    [
        (0.7, "CE1", lambda work: work > 0),
        (1.02, "CE1", lambda work: work > 0),
        (1 / 0.49, "T", lambda work: work < 0),  # the paper's turbine
    ],
)
def test_a_wrong_machine_is_shown_and_named(honest, monkeypatch, factor, unit, applies):
    scale_steps(monkeypatch, factor, applies)
    verdict = Solver(0).reoptimise(honest.case, honest.best.design).best.verification
    assert verdict.passed
    assert not verdict.models_agree
    assert verdict.largest_correction == pytest.approx(abs(factor - 1), rel=0.02)
    assert any(f"power of {unit}" in line for line in verdict.differences)


def test_a_difference_that_no_factor_covers_drops_no_plant(honest, monkeypatch):
    record = turbine.TurbineRater.record
    monkeypatch.setattr(turbine.TurbineRater, "record", lambda r: replace(record(r), price_usd=2e6))
    verdict = Solver(0).reoptimise(honest.case, honest.best.design).best.verification
    assert (verdict.passed, verdict.models_agree) == (True, False)
    assert "yearly cost" in verdict.differences[0]


def test_a_rejection_by_the_simulator_is_called_so(honest, solved, monkeypatch):
    def refuse(*_):
        raise SimulationError("The recycles do not settle.")

    monkeypatch.setattr(finishing, "verify", refuse)
    diagnosis = Solver(0).best_of(honest.case, [honest.best.design]).diagnosis
    assert diagnosis.cause == "rejected"
    assert "The recycles do not settle." in diagnosis.messages[0]


def test_a_rejection_stands_though_the_models_agree(honest, monkeypatch):
    def failed(*arguments):
        plant = verify(*arguments)
        verdict = replace(plant.verification, passed=False, failures=("T runs too cold.",))
        return replace(plant, verification=verdict)

    verify = finishing.verify
    monkeypatch.setattr(finishing, "verify", failed)
    result = Solver(0).reoptimise(honest.case, honest.best.design)
    assert (result.status, result.diagnosis.cause) == ("no_design", "rejected")


def test_a_failure_of_the_numerics_is_called_so(honest, monkeypatch):
    monkeypatch.setattr(Nlp, "solve", lambda *_: None)
    for result in (
        Solver(0).best_of(honest.case, [honest.best.design]),
        Solver(0).reoptimise(honest.case, honest.best.design),
    ):
        assert (result.status, result.diagnosis.cause) == ("no_design", "numerics")
        assert "contradict" not in " ".join(result.diagnosis.messages)


def test_pressures_that_cannot_agree_are_the_wiring(small, solved):
    changes = {"superstructure.only": ["S1"], "retentate.min_pressure": "30 bar"}
    assert solved(small(changes=changes)).diagnosis.cause == "wiring"


def test_a_search_claims_only_what_it_found(small, solved):
    diagnosis = solved(small(changes={"superstructure.only": ["S1"]})).diagnosis
    assert diagnosis.cause == "specifications"
    assert "best found" in diagnosis.messages[0]
    assert "only to" not in " ".join(diagnosis.messages)


def test_the_simplest_layout_wins_and_no_runner_up_idles(job, solved):
    changes = {"search.effort": "quick", "superstructure": {"enriching": 1, "stripping": 2}}
    result = solved(job("sieve", changes))
    assert [unit.id for unit in result.best.units] == ["S1"]
    assert result.best.gpc_usd_per_nm3 <= 2.77
    for plant in result.runners_up:
        assert min(stage.stage_cut for stage in plant.stages) > 0.002
        assert all(machine.power_kw > 0.01 for machine in plant.machines)


def test_a_stage_that_passes_everything_makes_no_design(job, solved):
    """It would lower the cost of each Nm³ only by diluting the product with the methane."""
    result = solved(job("sieve"))
    assert result.best.verification.models_agree
    for plant in (result.best, *result.runners_up):
        assert max(stage.stage_cut for stage in plant.stages) < 0.97


def test_an_option_that_is_off_and_would_pay_is_named_with_its_saving(example, solved):
    plain = {"superstructure": {"enriching": 1, "stripping": 1, "extended": True}}
    plain |= {"membrane.min_permeate_pressure": None, "search.effort": "quick"}
    case = example("flue-gas", plain | {"gas": "ideal"})
    best = solved(case).best
    (advice,) = [w.message for w in best.warnings if w.code == "cheaper_option"]
    assert "min_permeate_pressure" in advice
    claimed = float(advice.split("does ")[1].split("%")[0]) / 100
    with_pumps = solved(edit_case(case, {"membrane.min_permeate_pressure": "0.2 bar"})).best
    objective = case.economics.objective
    found = 1 - with_pumps.objective(objective) / best.objective(objective)
    assert claimed == pytest.approx(found, abs=0.03)  # two quick searches, from different starts
