import threading
from dataclasses import replace

import pytest

from benchmarks.generated_cases import generated_case
from core.casefile.edit import edit_case
from core.casefile.paths import locate, value_at
from core.result.keep import keep_layout, pin_design
from core.search.events import Improvement, Progress
from core.search.solver import Solver
from core.simulate.rating.rate import rate


def elements(plant):
    return {unit.id for unit in plant.units} | {str(flow.stream) for flow in plant.streams}


@pytest.fixture(scope="module")
def base(small, solved):
    return solved(small())


@pytest.mark.quick
def test_the_best_design_is_in_its_simplest_form(base):
    """A third stage saves 0.01%, which is not worth a unit."""
    assert {unit.id for unit in base.best.units} == {"S1", "E1", "CE1", "T"}


@pytest.mark.quick
def test_runners_up_differ_and_are_ranked(base):
    costs = [plant.gpc_usd_per_nm3 for plant in (base.best, *base.runners_up)]
    assert 3 <= len(costs) <= 6
    assert costs == sorted(costs)
    assert len({frozenset(elements(p)) for p in (base.best, *base.runners_up)}) == len(costs)


def test_any_number_of_workers_gives_the_same_design(small, base):
    with Solver(2) as solver:
        other = solver.solve(small())
    assert (other.best, other.runners_up) == (base.best, base.runners_up)


def test_require_and_forbid_bind(example, solved):
    rules = {"require": ["S3", "S2.permeate -> CS1"], "forbid": ["CE1", "T"], "max_stages": 3}
    best = solved(example(changes={"superstructure": rules, "search.effort": "quick"})).best
    assert {"S3", "S2.permeate -> CS1"} <= elements(best)
    assert not {"CE1", "T"} & elements(best)
    assert len(best.stages) == 3


def test_pins_and_bounds_bind(small, solved):
    pins = {"pressure": "40 bar", "E1.stage_cut": 0.5, "S1.permeate -> CE1": 0.8}
    bounds = {"S1.permeate_pressure": {"min": "2 bar"}, "T.power": {"max": "500 kW"}}
    best = solved(small(changes={"pin": pins, "bounds": bounds})).best
    units = {unit.id: unit for unit in best.units}
    assert {stage.feed_pressure_bar for stage in best.stages} == {40}
    assert units["E1"].stage_cut == pytest.approx(0.5, rel=1e-4)
    assert units["S1"].permeate_pressure_bar >= 2 - 1e-6
    assert best.design.shares["S1.permeate", "CE1"] == pytest.approx(0.8)
    assert "T" not in units or units["T"].power_kw < 500.1


def test_a_pinned_design_keeps_a_compressor_outlet_that_the_user_set(small, solved):
    case = small(changes={"pin.CE1.outlet_pressure": "30 bar", "superstructure.stripping": 1})
    best = solved(case).best
    rated = rate(pin_design(case, best.design)).best
    assert rated.gpc_usd_per_nm3 == pytest.approx(best.gpc_usd_per_nm3, rel=1e-6)


def test_what_the_user_draws_is_optimised(example, solved, base):
    links = ["S1.permeate -> K", "K -> M", "M.retentate -> S1", "M.permeate -> permeate"]
    drawn = {"units": {"M": "membrane", "K": "compressor"}, "streams": links}
    case = example(changes={"superstructure": {"enriching": 0, "stripping": 1} | drawn})
    assert solved(case).best.gpc_usd_per_nm3 == pytest.approx(base.best.gpc_usd_per_nm3, rel=1e-5)


@pytest.mark.parametrize("objective", ["net_power", "area", "yearly_cost"])
def test_each_objective_does_better_on_its_own_measure(small, solved, base, objective):
    best = solved(small(changes={"economics.objective": objective})).best
    gain = 1.0001 if objective == "yearly_cost" else 0.5
    assert best.objective(objective) < gain * base.best.objective(objective)


def test_stopping_keeps_the_best_design_and_the_solver_runs_again(example, small):
    stop, events = threading.Event(), []

    def listen(event):
        events.append(event)
        if isinstance(event, Improvement):
            stop.set()

    with Solver(1) as solver:
        stopped = solver.solve(example(), on_event=listen, stop=stop)
        again = solver.solve(small())
    fractions = [event.fraction for event in events if isinstance(event, Progress)]
    assert fractions == sorted(fractions)
    assert stopped.status == "cancelled"
    assert stopped.best == next(e.plant for e in events if isinstance(e, Improvement))
    assert again.status == "feasible"


@pytest.mark.quick
def test_shadow_prices_agree_with_a_new_solve(small, solved, base):
    prices = {price.key: price for price in base.best.shadow_prices}
    assert set(prices) == {"retentate.max_fraction.CO2", "machines.turbine_min_temperature"}
    case = keep_layout(small(), base.best.design)
    for key, price in prices.items():
        eased = locate(case, key)[1].write(value_at(case, key) + price.step)
        after = solved(edit_case(case, {key: eased})).best
        saved = base.best.gpc_usd_per_nm3 - after.gpc_usd_per_nm3
        saving = saved * base.best.costs.product_nm3_per_year
        assert price.saving_usd_per_year == pytest.approx(saving, rel=0.01)


def test_reoptimising_matches_a_search_of_the_same_layout(small, solved, base):
    edited = small(changes={"feed.composition": {"CO2": 0.15, "CH4": 0.85}})
    quick = Solver(0).reoptimise(edited, base.best.design).best
    assert elements(quick) == elements(base.best)
    searched = solved(keep_layout(edited, base.best.design)).best
    assert quick.gpc_usd_per_nm3 == pytest.approx(searched.gpc_usd_per_nm3, rel=1e-4)


def test_a_search_after_pruning_starts_from_what_is_still_valid(small, solved, base):
    pruned = small(changes={"superstructure.forbid": ["CE1"]})
    near = solved(pruned, starts=[base.best.design], nearby=True).best
    assert "CE1" not in elements(near)
    assert near.gpc_usd_per_nm3 == pytest.approx(solved(pruned).best.gpc_usd_per_nm3, rel=1e-3)


@pytest.mark.quick
def test_with_no_design_it_says_what_is_in_reach_and_what_would_help(small, solved):
    result = solved(small(changes={"superstructure.max_compressors": 0}))
    assert (result.status, result.best) == ("no_design", None)
    assert not result.diagnosis.nearest.verification.passed
    words = " ".join(result.diagnosis.messages)
    assert "is 87.97%; 95% was asked" in words
    assert "remove superstructure.max_compressors" in words
    within = {"superstructure.max_compressors": 0, "retentate.min_recovery.CH4": 0.879}
    assert solved(small(changes=within)).status == "feasible"


@pytest.mark.parametrize(
    "changes", [{"permeate.max_fraction.CO2": 0.05}, {"retentate.max_fraction.CO2": 0}]
)
def test_what_the_mass_balance_rules_out_needs_no_search(small, solved, changes):
    result = solved(small(changes=changes))
    assert (result.status, result.search) == ("no_design", None)
    assert next(iter(changes)) in result.diagnosis.messages[0]


@pytest.mark.parametrize("seed", range(100, 108))
def test_any_valid_case_gives_a_verified_design_or_an_explained_refusal(solved, seed):
    case = generated_case(seed)
    case = replace(
        case,
        search=replace(case.search, effort="quick"),
        superstructure=replace(case.superstructure, enriching=1, stripping=2),
    )
    result = solved(case)
    if result.status == "no_design":
        assert "asked" in result.diagnosis.messages[0]
        return
    rated = rate(pin_design(case, result.best.design))
    assert rated.status == "feasible"
    assert rated.best.gpc_usd_per_nm3 == pytest.approx(result.best.gpc_usd_per_nm3, rel=1e-6)


def test_a_feed_too_cold_for_the_cooling_water_says_that_compressors_are_ruled_out(small, solved):
    cold = {"feed.temperature": "5 degC"}
    assert "machines.water_in" in " ".join(solved(small(changes=cold)).diagnosis.messages)
    loose = solved(small(changes=cold | {"retentate.min_recovery.CH4": 0.8})).best
    assert "no_compressor" in [warning.code for warning in loose.warnings]


def test_a_mild_specification_is_met_even_where_ignoring_it_would_cost_next_to_nothing(
    small, solved
):
    changes = {
        "economics.workers": 0,
        "retentate.max_fraction.CO2": 0.07,
        "retentate.min_recovery.CH4": 0.995,
    }
    free = solved(small(changes=changes)).best
    two_stage = {"superstructure.only": ["S1", "E1", "CE1"]}
    assert (
        free.gpc_usd_per_nm3
        <= 1.0005 * solved(small(changes=changes | two_stage)).best.gpc_usd_per_nm3
    )


def test_reoptimising_from_a_design_alone_does_not_starve_a_compressor(example):
    wiring = [
        "S1.retentate -> S2", "S2.retentate -> S3", "S2.permeate -> CE1", "S3.permeate -> CS1",
        "E1.retentate -> S2", "S1.permeate -> permeate", "S3.retentate -> retentate",
    ]  # fmt: skip
    rules = {"only": ["E1", "S1", "S2", "S3", "CE1", "CS1"], "require": wiring}
    lean = {"feed.composition": {"CO2": 0.6, "CH4": 0.4}, "search.effort": "quick"}
    searched = Solver(0).solve(example(changes=lean | {"superstructure": rules})).best
    refitted = Solver(0).reoptimise(example(changes=lean), searched.design).best
    assert refitted.gpc_usd_per_nm3 == pytest.approx(searched.gpc_usd_per_nm3, rel=2e-3)
