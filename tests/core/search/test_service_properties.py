"""Every service, with its answers drawn from a seed: it solves, the models agree, a looser limit
never costs more, forbidding a unit never costs less, and the case exports.

`python -m benchmarks.service_properties` runs more seeds, all with the services' real gas.
"""

import pytest

from benchmarks.service_answers import JOBS, job
from benchmarks.service_properties import faults
from core.casefile.edit import edit_case
from core.casefile.services import SERVICES, service
from core.superstructure.graph import build_superstructure

QUICK = {"search.effort": "quick"}
# Three searches of a cascade take too long here, unless its physics and its offer are plain.
SIMPLER = QUICK | {
    "gas": "ideal",
    "feed.water": None,
    "membrane.module": None,
    "membrane.flow_pattern": "cross-flow",
    "membrane.keep_limits": False,
    "superstructure.extended": False,
}
AS_THEY_ARE = ("drying", "oxygen")


def test_every_service_is_drawn_and_only_by_its_own_questions():
    assert [*JOBS, "empty"] == [one.name for one in SERVICES]
    for name in JOBS:
        answers, looser = job(name, 0)
        assert {*answers, *looser} <= {question.key for question in service(name).questions}


@pytest.mark.parametrize("name", JOBS)
def test_what_must_hold_for_any_sensible_answers(name):
    assert list(faults(name, 0, QUICK if name in AS_THEY_ARE else SIMPLER)) == []


@pytest.mark.parametrize(("barg", "machines"), [(16, ["CF"]), (40, ["CF", "CR"])])
def test_biogas_is_delivered_at_a_grids_pressure(solved, barg, machines):
    case = service("biogas").case({"retentate.min_pressure": f"{barg} barg", "feed.water": None})
    plain = {"gas": "ideal", "membrane.flow_pattern": "cross-flow", "membrane.module": None}
    drop = {"membrane.module.feed_pressure_drop": "0.3 bar"}
    plant = solved(edit_case(edit_case(case, QUICK | plain), drop)).best
    assert [machine.id for machine in plant.machines] == machines


def test_a_dryer_whose_feed_a_chiller_dries_best_is_found_without_forbidding_the_compressor():
    assert list(faults("drying", 10, QUICK)) == []


def test_a_delivery_at_the_highest_pressure_is_offered_a_product_compressor():
    answers = {"feed.pressure": "1500 psig", "retentate.min_pressure": "1500 psig"}
    assert "CR" in build_superstructure(service("natural-gas").case(answers)).units


def test_oxygen_purer_than_one_stage_can_make_gets_a_second(solved):
    answers = {"feed.pressure": "8 bar", "permeate.min_fraction.O2": "60 %"}
    plant = solved(edit_case(service("oxygen").case(answers), QUICK)).best
    assert len(plant.stages) == 2
