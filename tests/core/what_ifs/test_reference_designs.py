"""Forbidding a unit, as the window does, never gives the same plant again."""

from contextlib import suppress

import pytest

from benchmarks.best_known import BEST_KNOWN
from core.casefile.edit import edit_case
from core.errors import InputError
from core.project.what_if import what_if
from core.search.effort import WHAT_IF
from core.search.solver import Solver
from core.what_ifs.pricing import priced


def is_the_same_plant(plant, other):
    """By its sizes alone, which neither new names nor a split stage change."""

    def sizes(one):
        return [one.area_m2, *sorted(machine.power_kw for machine in one.machines)]

    if len(plant.stages) < len(other.stages) or len(plant.machines) != len(other.machines):
        return False
    return sizes(plant) == pytest.approx(sizes(other), rel=0.01, abs=0.1)


def again(solver, result, element, state):
    edit = what_if(result.case, [element], state, result.best.design)
    starts = [plant.design for plant in (result.best, *result.runners_up)]
    return solver.search(edit.case, WHAT_IF, starts, None, None).best  # disguises lie nearby


@pytest.mark.parametrize("name", BEST_KNOWN)
def test_no_forbidden_unit_comes_back(example, name):
    solver, refused = Solver(0), []
    result = solver.solve(example(name))
    for unit in result.best.units:
        refused.append(unit.id)
        with suppress(InputError):
            other = again(solver, result, unit.id, "forbidden")
            refused.pop()
            if other:
                assert unit.id not in other.design.kinds
                assert not is_the_same_plant(other, result.best), unit.id
                assert other.gpc_usd_per_nm3 > result.best.gpc_usd_per_nm3 * (1 - 1e-3)
    assert sorted(refused) == (["CF", "S1"] if name.endswith("published") else [])


@pytest.fixture(scope="module")
def sweetening(example):
    return Solver(0).solve(example("sweetening", {"search.effort": "quick"}))


def test_forbidding_by_name_alone_does_bring_it_back(sweetening):
    case = edit_case(sweetening.case, {"superstructure.forbid": ["CE1"]})
    assert is_the_same_plant(Solver(0).solve(case).best, sweetening.best)


@pytest.mark.parametrize(
    "element, state",
    [
        ("E1.retentate -> S1", "forbidden"),
        ("S1.permeate -> CE1", "forbidden"),
        ("E1.permeate -> permeate", "forbidden"),
        ("E2", "required"),
        ("S1.permeate -> CE2", "required"),
    ],
)
def test_nor_does_a_stream_or_a_requirement(sweetening, element, state):
    other = again(Solver(0), sweetening, element, state)
    if other or state == "required":
        assert (element in other.design.elements) == (state == "required")
        assert not is_the_same_plant(other, sweetening.best)


def test_a_required_stage_gets_real_work(sweetening):
    """Or the answer would be the same plant, with a token stage on a slipstream."""
    other = again(Solver(0), sweetening, "S3", "required")
    assert min(stage.area_m2 for stage in other.stages) > 0.01 * other.area_m2


def test_no_rung_is_a_simpler_plant_with_a_token_stage(example):
    solver = Solver(0)
    *_, result = priced(solver, solver.solve(example("sweetening-real-gas")), in_view=())
    assert len(result.ladder) > 3
    for plant in result.ladder:
        assert min(stage.area_m2 for stage in plant.stages) > 0.01 * plant.area_m2


def test_no_tag_puts_its_unit_on_a_slipstream(example):
    """Other tags' searches leave such layouts behind, and they look cheap."""
    solver = Solver(0)
    *_, result = priced(solver, solver.solve(example("sweetening")))
    added = [tag for tag in result.what_ifs if tag.change == "with"]
    assert {"S2", "CF", "CS1"} <= {tag.element for tag in added}
    feed = sum(result.case.feed_flows.values())
    for tag in added:
        assert sum(tag.design.flows_into(tag.element).values()) > 0.03 * feed, tag.element
