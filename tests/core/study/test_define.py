import random
import re
from pathlib import Path

import pytest

from core.case.materials import material, materials_on_offer
from core.case.specifications import specifications
from core.case.stages import stage_material
from core.casefile.edit import edit_case
from core.casefile.examples import example_names, example_text
from core.casefile.reader import load_case
from core.errors import InputError
from core.project.file import parse_project
from core.report.display import Display
from core.study import define
from core.study.file import parse_study
from core.study.metrics import Scale
from core.study.parameters import offered, read_value, with_values
from core.study.study import MAX_POINTS

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("feed.composition.CH4=0.2:0.95:4", (0.2, 0.45, 0.7, 0.95)),
        ("feed.pressure=20 bar:6 MPa:5", (20, 30, 40, 50, 60)),
        ("Feed.Composition.methane=90 %:70 %:3", (0.9, 0.8, 0.7)),
        ("economics.membrane_price=1 USD/m2:100 USD/m2:3:log", (1, 10, 100)),
        ("superstructure.max_compressors=0:3:4", (0, 1, 2, 3)),
        ("feed.temperature=32 degF:212 degF:2", (0, 100)),
    ],
)
def test_a_range_is_read_in_stored_units(example, text, values):
    assert define.parse_variation(example(), text).values == pytest.approx(values, abs=1e-9)


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (["feed.presure=1 bar:2 bar:3"], 'Did you mean "pressure"'),
        (["feed.pressure=20:60:5"], "has no unit"),
        (["feed.pressure=20 bar:60 bar"], "KEY=FROM:TO:POINTS"),
        (["feed.pressure=20 bar:20 bar:5"], "two different ends"),
        (["feed.pressure=20 bar:60 bar:0"], "whole number"),
        (["feed.pressure=20 bar:60 bar:1e12"], str(MAX_POINTS)),
        (["feed.pressure=20 bar:60 bar:21", "membrane.ageing=0:0.5:20"], "420 points are over"),
        (["feed.composition.CH4=0.5:1.5:3"], "out of range"),
        (["feed.composition.N2=0:0.1:3"], "not in the feed"),
        (["feed.composition.CH4=0.5:0.6:2", "feed.composition.CO2=0.1:0.2:2"], "add up to 1"),
        (["membrane.flow_pattern=1:2:2"], "not a number"),
        (["membrane.ageing=0:0.5:3:log"], "equal ratios"),
        (["superstructure.max_stages=1:3:9"], "distinct values"),
        (["feed.flow", "feed.flow"], "twice"),
        (["feed.flow", "feed.pressure", "feed.temperature"], "1 to 2 parameters"),
    ],
)
def test_what_cannot_be_run_is_refused_at_once(example, ask, texts, words):
    with pytest.raises(InputError, match=words):
        ask(example(), *texts)


def test_built_equipment_cannot_be_repriced(example, ask):
    with pytest.raises(InputError, match="once the plant is built"):
        ask(example(), "economics.membrane_price", kind="off_design")


def test_the_other_gases_keep_their_proportions(example):
    case, rng = example("sour-gas"), random.Random(0)
    first, second, third, *_ = before = case.feed.composition
    for _ in range(20):
        after = with_values(case, {f"feed.composition.{first}": (x := rng.random())}).feed
        assert after.composition[first] == x
        assert sum(after.composition.values()) == pytest.approx(1, abs=1e-12)
        ratio = after.composition[second] / after.composition[third]
        assert ratio == pytest.approx(before[second] / before[third])
        assert after.flow == case.feed.flow


def test_ageing_reaches_every_material_on_offer(example):
    own = {"permeance": {"CO2": "100 GPU", "CH4": "5 GPU"}, "price": "80 USD/m2"}
    case = edit_case(example(), {"materials.Mine": own, "stages.S2.material": "Mine"})
    changes = {"membrane.ageing": 0.25, "membrane.selectivity_loss": 0.5}
    aged = with_values(case, changes | {"economics.membrane_cost_factor": 2})
    assert len(materials_on_offer(case)) == 2
    for name in materials_on_offer(case):
        new, old = stage_material(aged, "S1", name), material(case, name)
        assert new.permeance["CO2"] == pytest.approx(0.75 * old.permeance["CO2"])
        assert new.permeance["CH4"] == pytest.approx(1.5 * old.permeance["CH4"])
        assert new.price == 2 * old.price


@pytest.mark.parametrize("name", example_names())
def test_every_parameter_on_offer_has_a_range_and_a_label_of_its_own(example, name):
    case = example(name)
    choices = offered(case)
    assert len({one.label for one in choices}) == len(choices)
    for one in choices:
        assert len(define.suggested(one, case).values) > 1
    assert len(define.new_study(case, define.tornado_variations(case), "tornado").points) > 8


JOBS = ["two-wells", "ammonia-purge", "nitrogen-skid", "sales-gas", "field-life", "wet-biogas"]


@pytest.mark.parametrize("name", JOBS)
def test_every_number_of_a_job_can_be_varied_in_the_unit_that_is_shown(name):
    case = load_case(Path(__file__).parents[2] / "jobs" / f"{name}.toml")
    choices, display = offered(case), Display("field").of(case)
    assert {spec.key for spec in specifications(case)} <= {one.key for one in choices}
    assert len({one.label for one in choices}) == len(choices)
    for one in choices:
        assert not re.search(r"\w[._]\w", one.label)
        scale, middle = Scale.of(one, display), define.suggested(one, case).values[1]
        typed = f"{scale.value(middle)!r} {scale.unit}"
        assert read_value(case, one, typed) == pytest.approx(middle), one.key
    assert len(define.off_design_variations(case)) == 2


def test_a_varied_limit_keeps_its_unit_and_a_further_feed_its_sum(example):
    south = {"flow": "9 kmol/h", "pressure": "20 bar", "temperature": "40 C"}
    south["composition"] = {"CO2": 0.5, "CH4": 0.5}
    case = example(changes={"feeds.south": south, "retentate.min_wobbe": "1300 Btu/scf"})
    values = {"retentate.min_wobbe": 1.01 * case.retentate.min_wobbe}
    varied = with_values(case, values | {"feeds.south.composition.CO2": 0.2})
    assert varied.retentate.min_wobbe.text == "1313 Btu/scf"
    assert varied.feeds["south"].composition == {"CO2": 0.2, "CH4": 0.8}
    assert varied.feed == case.feed


@pytest.mark.parametrize("name", ["paper-sweep", "paper-sweep-published"])
def test_the_papers_sweep_ships_unsolved(name):
    project = parse_project(example_text(name))
    study = parse_study(project.studies[0], project.case)
    assert not study.begun
    methane = [study.case_at(i).feed.composition["CH4"] for i in range(len(study.points))]
    assert methane == pytest.approx([0.2 + 0.05 * step for step in range(16)])
