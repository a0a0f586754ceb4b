import random

import pytest

from core.case.ids import Stream, renamed_stream
from core.case.kinds import KINDS
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import Setting
from core.casefile.edit import edit_case
from core.casefile.reader import parse_case
from core.casefile.rename import rename
from core.casefile.writer import case_to_toml
from core.errors import InputError
from core.project import pruning
from core.project.terminals import remove_terminal
from core.project.what_if import what_if
from core.report.content.inputs import input_table
from core.report.display import Display
from core.result.design import Design
from core.result.keep import keep_layout
from core.search.layouts.seeds import random_layouts
from core.search.layouts.space import Space
from core.superstructure.graph import build_superstructure
from core.superstructure.rules import dead_ends
from core.superstructure.what_ifs import WhatIfRules

TWO_STAGES = "feed>S1 S1.p>CE1 CE1>E1 E1.r>S1 E1.p>permeate S1.r>T T>retentate"
DISGUISES = {
    "renamed": "feed>S1 S1.p>CE2 CE2>E2 E2.r>S1 E2.p>permeate S1.r>T T>retentate",
    "split in series": "feed>S1 S1.p>CE2 CE2>E2 E2.r>S1 E2.p>permeate S1.r>S2 S2.p>S1.sweep "
    "S2.r>T T>retentate",
    "split in parallel": "feed>S1 S1.p>CE2 CE2>E2 E2.r>E1 E1.p>CE2 E1.r>T E2.p>permeate S1.r>T "
    "T>retentate",
    "through a sweep": "feed>S1 S1.p>E1.sweep E1.p>CE2 CE2>E2 E2.r>E1 E1.r>T E2.p>permeate S1.r>T "
    "T>retentate",
}
TWO_STEPS = "feed>S1 S1.p>permeate S1.r>S2 S2.p>CS1 CS1>S1 S2.r>retentate"


def streams(text):
    spelt = text.replace(".p>", ".permeate>").replace(".r>", ".retentate>")
    return [Stream(*link.split(">")) for link in spelt.split()]


def design(case, wiring):
    kinds = build_superstructure(case).units
    used = {stream.target_unit for stream in wiring} & set(kinds)
    return Design(
        {unit: StageSetting(1, 2, 1) for unit in used if kinds[unit].is_stage},
        {unit: Setting(kinds[unit].name) for unit in used if kinds[unit].is_inline},
        dict.fromkeys(wiring, 1.0),
        40.0,
    )


def is_allowed(case, wiring):
    kinds = build_superstructure(case).kinds
    return WhatIfRules(case, kinds).allow(kinds, wiring)


@pytest.fixture
def ask(example):
    def edit(element, state="forbidden", case=None):
        case = case or example()
        return what_if(case, [element], state, design(case, streams(TWO_STAGES)))

    return edit


@pytest.mark.parametrize("disguise", DISGUISES)
@pytest.mark.parametrize(
    "element, state",
    [
        ("CE1", "forbidden"),
        ("E1", "forbidden"),
        ("E1.retentate -> S1", "forbidden"),
        ("E2", "required"),
    ],
)
def test_a_disguise_is_seen_through_and_another_plant_is_not(ask, disguise, element, state):
    case = ask(element, state).case
    assert not is_allowed(case, streams(DISGUISES[disguise]))
    assert is_allowed(case, streams(TWO_STEPS))


def test_no_layout_survives_its_own_what_if_under_any_names(example):
    case, rng = example("flue-gas", {"superstructure": {"heaters": True}}), random.Random(3)
    space = Space(case)
    layouts = [placed.layout for placed in random_layouts(space, rng, 25, 3)]
    assert len(layouts) > 10
    for layout in layouts:
        names = {
            unit: f"X{n}" for n, unit in enumerate(rng.sample(layout.units, len(layout.units)))
        }
        kinds = space.kinds | {names[unit]: space.kinds[unit] for unit in names}
        renamed = [renamed_stream(stream, names) for stream in layout.streams]
        for element in rng.sample(layout.elements, 3):
            pruned = what_if(case, [element], "forbidden", design(case, layout.streams)).case
            if pruned.superstructure.rule_out:
                assert not WhatIfRules(pruned, kinds).allow(kinds, renamed), element
            else:  # nothing is left that could stand in
                left = build_superstructure(pruned).usable.units.values()
                assert space.kinds[element] not in left


def test_the_edit_says_what_it_rules_out_and_closes_the_stand_ins(ask):
    case, _, notes = ask("CE1")
    assert notes == ("What if: no compressor on S1's permeate for an enriching stage.",)
    whole = build_superstructure(case)
    assert "S1.permeate -> CE2" in whole.forbidden and {"CE2", "E2"} <= whole.stranded
    assert "CS1" in whole.usable.elements
    assert parse_case(case_to_toml(case)) == case


def test_a_stream_whose_duty_every_plant_needs_rules_out_only_the_old_plant(ask):
    case, _, (note,) = ask("S1.retentate -> T")
    assert "no stream from S1's retentate to a turbine" in note
    start = edit_case(case, {"superstructure": {"forbid": ["T"]}})
    wiring = streams(TWO_STEPS)
    case, _, (note,) = what_if(start, [str(wiring[-1])], "forbidden", design(start, wiring))
    assert not case.superstructure.rule_out and not dead_ends(case)
    assert note.startswith("What if: without S2.retentate → retentate, and not the old plant")
    assert not is_allowed(case, streams(TWO_STEPS.replace("S2", "S3")))


def test_forbid_keeps_its_meaning_without_a_design_or_outside_it(example, ask):
    for edit in (what_if(example(), ["CE1"], "forbidden", None), ask("CS1"), ask("T")):
        options = edit.case.superstructure
        assert len(options.forbid) == 1 and not (options.rule_out or options.unlike or edit.notes)
    assert "CE2" in build_superstructure(ask("CS1").case).usable.elements


@pytest.mark.parametrize("element, state", [("CE1", "forbidden"), ("S2", "required")])
def test_making_it_optional_again_takes_all_back(example, ask, element, state):
    pruned = ask(element, state).case
    assert pruning.set_state(pruned, [element], "optional") == (example(), (), ())
    assert pruning.free_everything(pruned).case == example()
    assert not pruning.allows(pruned, design(pruned, streams(DISGUISES["renamed"])))


def test_wanting_a_stand_in_lifts_the_rule_and_says_so(ask):
    case, dropped, _ = pruning.set_state(ask("CE1").case, ["CE2"], "required")
    assert not case.superstructure.rule_out and dropped == ("the ban on stand-ins for CE1",)
    other = pruning.set_state(ask("CE1").case, ["CS1"], "required").case
    assert other.superstructure.rule_out


def test_the_rules_follow_a_renaming_and_go_with_what_they_name(example, ask):
    case = rename(ask("E1.retentate -> S1").case, "E1", "POLISH")
    assert list(case.superstructure.rule_out) == ["POLISH.retentate -> S1"]
    assert "CE1 -> POLISH" in case.superstructure.unlike["POLISH.retentate -> S1"]
    assert any("POLISH.retentate → S1" in str(r.cells) for r in input_table(case, Display()).rows)
    kept = keep_layout(case, design(case, streams(TWO_STEPS))).superstructure
    assert not (kept.rule_out or kept.unlike)

    rule = {"T": "no compressor from stripping permeate to fuel"}
    case = example("sweetening", {"products.fuel": {}, "superstructure.rule_out": rule})
    assert rename(case, "fuel", "flare").superstructure.rule_out["T"].endswith("to flare")
    assert not remove_terminal(case, "fuel").case.superstructure.rule_out


@pytest.mark.parametrize(
    "rule, cure",
    [
        ("without compressors", "Write it as"),
        ("no compresor from feed", "compressor"),
        ("no compressor", "Write it as"),
        ("no compressor from the moon", "stripping permeate"),
        ("no stream from feed", "where the stream goes"),
        ("at most 1 stripping stage from feed", "Write only"),
    ],
)
def test_a_faulty_rule_names_its_field_and_its_cure(example, rule, cure):
    with pytest.raises(InputError) as raised:
        example("sweetening", {"superstructure.rule_out": {"CE1": rule}})
    (problem,) = raised.value.problems
    assert problem.key == "superstructure.rule_out.CE1" and cure in problem.message


def test_a_rule_is_read_for_every_kind_of_inline_unit(example):
    for name in (name for name, kind in KINDS.items() if kind.is_inline):
        rule = f"At most 2  {name.replace('_', ' ')}s from feed"
        case = edit_case(example(), {"superstructure.rule_out": {"t": rule}})
        assert case.superstructure.rule_out == {"T": " ".join(rule.lower().split())}
