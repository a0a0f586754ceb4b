"""Each kind of study, with the real search and the real simulator."""

import csv
from dataclasses import replace
from itertools import pairwise

import pytest

from core.case.ids import renamed_stream
from core.result.design import Design
from core.result.result import Result
from core.search.solver import Solver
from core.simulate.flowsheet import simulate
from core.study.charts import main_metric, study_figures
from core.study.frozen import POWER_MARGIN
from core.study.layouts import layout_key
from core.study.tables import to_csv
from core.study.view import StudyView


def costs(study):
    return [point.best.gpc_usd_per_nm3 for point in study.points if point.best]


def test_each_point_stands_up_to_the_simulator_under_its_own_inputs(methane):
    assert len({point.layout for point in methane.points if point.best}) > 1
    for index, point in enumerate(methane.points[:-1]):
        case = methane.case_at(index)
        assert case.feed.composition["CH4"] == pytest.approx(0.8 + 0.04 * index)
        plant = simulate(case, point.best.design)
        assert all(check.met for check in plant.specifications)
        assert plant.gpc_usd_per_nm3 == pytest.approx(point.best.gpc_usd_per_nm3, rel=1e-6)


def test_a_point_without_a_design_says_why(methane):
    assert methane.finished
    assert methane.points[-1].status == "no_design"
    assert "nothing to separate" in methane.points[-1].reasons[0]


def test_a_sweep_is_no_dearer_than_a_solve_from_cold(methane, solved):
    assert methane.points[2].depth != "full"
    cold = solved(methane.case_at(2)).best.gpc_usd_per_nm3
    assert methane.points[2].best.gpc_usd_per_nm3 <= 1.002 * cold


def test_a_held_layout_stays_and_is_never_the_cheaper(methane, base, ask, run):
    held = run(
        ask(base.case, "feed.composition.CH4=0.8:0.88:3", hold_layout=True, design=base.best)
    )
    assert {point.layout for point in held.points} == {layout_key(base.best.design)}
    assert all(h >= 0.9995 * free for h, free in zip(costs(held), costs(methane), strict=False))
    assert costs(held)[0] > 1.02 * costs(methane)[0]


def test_more_compressors_never_cost_more(small, ask, run):
    study = run(ask(small(), "superstructure.max_compressors=0:2:3"))
    assert study.points[0].status == "no_design"
    assert "recovery" in " ".join(study.points[0].reasons)
    for most, point in enumerate(study.points[1:], 1):
        assert sum(machine.kind == "compressor" for machine in point.best.machines) <= most
    assert costs(study)[1] <= costs(study)[0] * 1.0005


def test_dearer_membrane_trades_area_for_power(base, ask, run):
    study = run(ask(base.case, "economics.membrane_cost_factor=0.3:9:3:log", kind="power_area"))
    plants = [point.best for point in study.points]
    assert all(a.area_m2 > b.area_m2 for a, b in pairwise(plants))
    load = [sum(m.power_kw for m in p.machines if m.kind != "turbine") for p in plants]
    assert load[0] < load[-1]


def test_a_tornado_moves_one_thing_at_a_time(base, ask, run):
    texts = "economics.wage=10 USD/h:20 USD/h", "membrane.permeance.CO2"
    study = run(ask(base.case, *texts, kind="tornado", hold_layout=True, design=base.best))
    middle, cheap, dear, slow, fast = costs(study)
    assert middle == pytest.approx(base.best.gpc_usd_per_nm3, rel=1e-4)
    assert slow > middle > fast
    # Labour with its overhead, and its share of the start-up cost, from the paper's Table 1.
    yearly = 2.15 * 4.5 * 10 * 8 * 365 * 0.96 * (1 + 0.2 * 0.1)
    assert dear - cheap == pytest.approx(yearly / base.best.costs.product_nm3_per_year, rel=0.01)


def test_off_design_moves_nothing_but_the_operating_point(base, ask, run):
    texts = "feed.flow=1243 kmol/h:2243 kmol/h:3", "membrane.ageing=0:0.2:2"
    study, built = run(ask(base.case, *texts, kind="off_design", design=base.best)), base.best
    assert [bool(point.best) for point in study.points] == [True, True, True, False, False, False]
    assert "best found for CO2 in the retentate" in " ".join(study.points[4].reasons)
    window = study_figures(view := StudyView(study), main_metric(study))[0]
    cells = [tile for index in "345" for tile in window.tiles if tile.element == index]
    attained = [100 * point.missed[0].value for point in study.points[3:]]
    assert [float(tile.label.rstrip("%")) for tile in cells] == pytest.approx(attained, abs=0.006)
    assert cells[0].colour != cells[2].colour and " by " in view.missed(5)
    assert study.points[2].best.gpc_usd_per_nm3 == pytest.approx(built.gpc_usd_per_nm3, rel=1e-3)
    for plant in (point.best for point in study.points if point.best):
        areas = {stage.id: stage.area_m2 for stage in plant.stages}
        assert areas == pytest.approx({stage.id: stage.area_m2 for stage in built.stages})
        installed = {machine.id: machine for machine in built.machines}
        for machine in plant.machines:
            assert machine.stages == installed[machine.id].stages
            assert machine.power_kw <= installed[machine.id].power_kw * (1 + 2 * POWER_MARGIN)
        assert plant.costs.investment_usd == built.costs.investment_usd
        yearly = plant.gpc_usd_per_nm3 * plant.costs.product_nm3_per_year
        assert yearly == pytest.approx(plant.costs.yearly_usd)


def test_off_design_does_not_idle_a_machine_that_is_paid_for(base, ask, run):
    texts = "feed.flow=1200 kmol/h:1200 kmol/h:1", "feed.composition.CO2=0.06:0.1:2"
    study = ask(base.case, *texts, "membrane.ageing=0:0.3:3", kind="off_design", design=base.best)
    for point in run(study).points:
        power = {machine.kind: machine.power_kw for machine in point.best.machines}
        assert power["turbine"] > 0.5 * power["compressor"]


def test_a_published_design_is_shown_beside_what_it_really_delivers(small, ask, run):
    case = small("sweetening-published", {"superstructure.only": ["CF", "S1"]})
    study = run(ask(case, "feed.composition.CH4=0.4:0.4:1"))
    (row,) = csv.DictReader(to_csv(study).splitlines())
    assert float(row["retentate_fraction_CO2"]) == pytest.approx(0.02, rel=1e-3)
    assert float(row["rigorous retentate.max_fraction.CO2"]) > 0.1
    assert "rigorous basis" in StudyView(study).on_rigorous_basis(0)


def test_an_idle_feed_compressor_can_be_frozen(small, ask, run):
    changes = {"superstructure.only": ["CF", "S1"], "feed.composition": {"CO2": 0.6, "CH4": 0.4}}
    study = run(
        ask(small("sweetening-published", changes), "membrane.ageing=0:0:1", kind="off_design")
    )
    assert study.design.machines[0].power_kw < 0.01
    assert study.points[0].status == "feasible"


def test_the_design_point_is_on_specification_even_if_the_optimiser_misses_it(
    base, ask, run, monkeypatch
):
    monkeypatch.setattr(
        Solver, "reoptimise", lambda _, case, design: Result(status="no_design", case=case)
    )
    new, aged = run(
        ask(base.case, "membrane.ageing=0:0.1:2", kind="off_design", design=base.best)
    ).points
    assert new.best.gpc_usd_per_nm3 == pytest.approx(base.best.gpc_usd_per_nm3)
    assert "not_optimised" in [warning.code for warning in new.best.warnings]
    assert aged.status == "no_design"


def test_there_is_nothing_to_hold_if_the_case_has_no_design(small, ask, run):
    case = small(changes={"superstructure.only": ["S1"]})
    study = run(ask(case, "feed.flow", kind="off_design"))
    assert study.finished
    assert {point.reasons[0] for point in study.points} == {
        "The case itself has no design to hold."
    }


def test_a_layout_is_known_by_its_wiring_and_not_by_its_names(base):
    design = base.best.design
    names = {id: f"X{n}" for n, id in enumerate(reversed([*design.stages, *design.others]))}
    renamed = Design(
        {names[id]: stage for id, stage in design.stages.items()},
        {names[id]: machine for id, machine in design.others.items()},
        {renamed_stream(s, names): share for s, share in reversed(design.shares.items())},
        design.temperature_c,
    )
    assert layout_key(renamed) == layout_key(design)
    assert layout_key(design) not in {layout_key(other.design) for other in base.runners_up}
    other = {id: replace(stage, material="Other") for id, stage in design.stages.items()}
    assert layout_key(replace(design, stages=other)) != layout_key(design)
