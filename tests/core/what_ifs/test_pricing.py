import json
import threading
from dataclasses import replace

import pytest
from pypdf import PdfReader

import core
from core.casefile.examples import FIRST_EXAMPLE
from core.casefile.writer import case_to_toml
from core.cli.command import run_command
from core.report.content.choices import what_ifs
from core.report.content.choices.alternatives import ranking_table
from core.report.content.choices.differences import Comparison, distinct_names
from core.report.content.costs import by_category
from core.report.content.verdicts import verdict
from core.report.display import Display
from core.report.ladder_chart import ladder_chart
from core.report.table import cell_text
from core.result.ladder import rung_of
from core.result.result import Result
from core.search.dispatch import Dispatcher
from core.search.events import Progress
from core.search.solver import Solver
from core.search.variants import Variants
from core.what_ifs.pricing import priced


@pytest.fixture(scope="module")
def steps(small):
    solver = Solver(0)
    result = solver.solve(small())
    return [result, *priced(solver, result)]


@pytest.fixture(scope="module")
def result(steps):
    return steps[-1]


def tag(result, element):
    return next(one for one in result.what_ifs if one.element == element)


def test_every_unit_in_view_gets_an_estimate_and_then_a_verified_tag(steps, result):
    used = [unit.id for unit in result.best.units]
    changes = {one.element: one.change for one in result.what_ifs}
    assert changes == dict.fromkeys(used, "without") | dict.fromkeys(["S2", "CF", "CS1"], "with")
    first, last = tag(steps[1], "T"), tag(result, "T")
    assert not any(one.verified or one.design for one in steps[1].what_ifs)
    assert what_ifs.tag_label(steps[1], first, Display()).startswith("≈ +")
    assert first.gpc_usd_per_nm3 == pytest.approx(last.gpc_usd_per_nm3, rel=0.03)
    assert last.verified and last.design.verification.passed and last.says == "no turbine"
    assert result.best is steps[0].best and steps[0].what_ifs == ()
    none = tag(result, "S1")
    assert none.searched and not none.verified and none.gpc_usd_per_nm3 is None


def test_a_tag_costs_what_a_cold_search_with_its_edits_finds(result):
    for one in (one for one in result.what_ifs if one.verified):
        cold = Solver(0).solve(core.edit_case(result.case, one.edits)).best
        assert one.gpc_usd_per_nm3 == pytest.approx(cold.gpc_usd_per_nm3, rel=0.01), one.element
        assert (one.element in one.units) == (one.change == "with")


def test_a_tag_whose_own_search_fell_short_takes_what_other_searches_found(result, monkeypatch):
    nothing = Result(status="no_design", case=result.case)
    monkeypatch.setattr(Variants, "search", lambda *_: nothing)
    *_, mended = priced(Solver(0), replace(result, what_ifs=()), in_view=())
    assert tag(mended, "T").design.verification.passed and not tag(mended, "S1").verified
    assert tag(mended, "T").objective == pytest.approx(tag(result, "T").objective, rel=0.01)


def test_each_rung_costs_what_a_search_held_to_its_size_finds(result):
    rungs = list(map(rung_of, result.ladder))
    assert rungs == sorted(set(rungs)) and result.best in result.ladder
    assert min(result.ladder, key=lambda plant: plant.gpc_usd_per_nm3) is result.best
    assert all(plant.verification.passed for plant in result.ladder)
    limits = {"max_stages": 2, "max_compressors": 1, "forbid": ["T"]}
    held = Solver(0).solve(core.edit_case(result.case, {"superstructure": limits})).best
    assert rung_of(held) == rungs[0]
    assert result.ladder[0].gpc_usd_per_nm3 == pytest.approx(held.gpc_usd_per_nm3, rel=1e-3)


def test_the_ladder_keeps_to_the_pruning_and_needs_no_earlier_search(result):
    solver = Solver(0)
    solver.solve(result.case)  # which leaves it many layouts with a turbine
    pruned = solver.solve(core.edit_case(result.case, tag(result, "T").edits))
    *_, remembered = priced(solver, pruned, in_view=())
    *_, afresh = priced(Solver(0), pruned, in_view=())
    for found in (remembered, afresh):
        assert len(found.ladder) > 1
        assert not any("T" in plant.design.kinds for plant in found.ladder)


def test_stopping_keeps_what_is_priced_and_a_second_go_does_the_rest(steps, result):
    solver, stop = Solver(0), threading.Event()
    for partly in priced(solver, steps[0], stop=stop):
        if any(one.verified for one in partly.what_ifs):
            stop.set()
    (done,) = (one for one in partly.what_ifs if one.verified)
    assert not partly.ladder
    *_, whole = priced(solver, partly)
    assert tag(whole, done.element) is done and whole.ladder
    assert all(one.searched for one in whole.what_ifs)


def test_the_file_and_the_report_hold_the_tags_and_the_ladder(result, tmp_path):
    core.save_result(result, path := tmp_path / "result.json")
    data = json.loads(path.read_text())
    keys = {"element", "change", "says", "edits", "verified", "units", "gpc_usd_per_nm3"}
    assert all(keys <= one.keys() for one in data["what_ifs"])
    assert data["ladder"][0].keys() == data["runners_up"][0].keys()
    again = core.load_result(path)
    assert again == result
    core.export_report(again, pdf := tmp_path / "report.pdf", sections=["what-ifs", "runners-up"])
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())
    for words in ("Without T", "no turbine", "Ladder of plants", "Rank 2 costs", "In all"):
        assert words in text
    rows = {shape.element for shape in ladder_chart(again, Display()).shapes}
    assert rows == {"", *map(str, range(len(again.ladder)))}


def test_the_command_and_the_script_give_the_same_tags(small, tmp_path, capsys):
    case = small("eor-published", {"search.workers": 1, "superstructure.enriching": 0})
    (source := tmp_path / "case.toml").write_text(case_to_toml(case))
    out = tmp_path / "out.json"
    assert run_command(["solve", str(source), "--what-ifs", "--json", str(out)], None) == 0
    assert "With T" in capsys.readouterr().out
    scripted = core.solve(case, what_ifs=True)
    costs = [[t.gpc_usd_per_nm3 for t in r.what_ifs] for r in (scripted, core.load_result(out))]
    assert costs[0] == costs[1] and tag(scripted, "T").rigorous
    assert not {"S1", "CF"} & {one.element for one in scripted.what_ifs}  # they always exist


def test_a_what_if_with_no_design_names_the_way_back(result, tmp_path, capsys):
    edits = tag(result, "CE1").edits | {"superstructure.forbid": ["CE1", "CS1"]}
    case = core.edit_case(result.case, edits)
    assert "There is a design if you allow CE1." in Solver(0).solve(case).diagnosis.messages
    (source := tmp_path / "case.toml").write_text(case_to_toml(case))
    assert run_command(["export", str(source), "-o", str(tmp_path / "case.nl")], None) == 0
    assert "may still break them: no compressor on" in capsys.readouterr().err


def test_a_simpler_plant_is_offered_only_within_one_per_cent(result):
    simpler = result.ladder[0]

    def costing(share):
        plant = replace(simpler, gpc_usd_per_nm3=share * result.best.gpc_usd_per_nm3)
        return replace(result, runners_up=(), what_ifs=(), ladder=(plant, result.best))

    (notice,) = what_ifs.offers(costing(1.009), Display())
    assert "1 machine and 2 stages" in notice.text and "+0.9%" in notice.text
    assert not what_ifs.offers(costing(1.011), Display())


def test_a_comparison_names_the_difference_and_its_waterfall_adds_up(result):
    best, other = result.best, tag(result, "T").design
    compared = Comparison("gpc", ("A", "B"), (best, other), Display())
    share = other.gpc_usd_per_nm3 / best.gpc_usd_per_nm3 - 1
    sentence = compared.sentence()
    assert sentence.startswith(f"B costs {share:.1%} more than A: with no turbine, the cost rises")
    assert sentence.index("electricity") < sentence.index("falls") < sentence.index("capital")
    steps = compared.steps()
    assert sum(steps.values()) == pytest.approx(share * best.gpc_usd_per_nm3, rel=0.01)
    electricity = [
        by_category(p)["Electricity"] / p.costs.product_nm3_per_year for p in (best, other)
    ]
    assert steps["Electricity"] == pytest.approx(electricity[1] - electricity[0])
    assert " less than " in replace(compared, plants=(other, best)).sentence()
    assert replace(compared, plants=(best, best)).sentence() == "B costs the same as A."


def test_a_ranking_is_in_the_objectives_unit_and_no_two_rows_read_the_same(small):
    result = Solver(0).solve(small("eor", {"economics.objective": "area"}))
    table = ranking_table(result, Display())
    assert table.columns[2].unit == "m²" and not any("Nm³" in c.unit for c in table.columns)
    areas = [row.cells[2].value for row in table.rows]
    assert areas == sorted(areas) and len(areas) > 2
    assert len({cell_text(row.cells[1]) for row in table.rows}) == len(table.rows)

    best = result.best
    rewired = replace(best, streams=(replace(best.streams[0], target="S9"), *best.streams[1:]))
    assert "→ S9" in distinct_names([best, rewired])[1]


def test_a_search_reports_while_one_long_job_runs(small):
    class Slow:
        """Asks for the reason to stop three times, a second apart, as a waiting pool does."""

        size = 1

        def run(self, tasks, interrupted):
            for _ in range(3):
                dispatcher._started -= 1.0
                interrupted()
            yield 0, None

    pulses = []
    dispatcher = Dispatcher(small(), Slow(), None)
    dispatcher.on_heartbeat = lambda: pulses.append(dispatcher.seconds)
    dispatcher.run([None])
    assert len(pulses) == 3

    events = []
    Solver(0).solve(small(), on_event=events.append)
    doing = {event.activity for event in events if isinstance(event, Progress)}
    assert {"Trying the simplest layouts", "Verifying the best designs"} <= doing


def test_the_first_example_is_a_clean_pass(example):
    case, paper = example(FIRST_EXAMPLE), example("sweetening")
    assert (case.format, case.gas, case.feed) == (2, "real", paper.feed)
    result = Solver(0).solve(case)
    assert verdict(result, result.best).sentence == "Verification Passed (no warnings)"
