import pytest

from core.case.ids import Stream
from core.case.kinds.machines import COMPRESSOR
from core.case.materials import material
from core.errors import InputError
from core.project import gas_edits, pruning
from core.project.changes import change, settle
from core.report import robeson
from core.superstructure.graph import build_superstructure


def states(case, *elements):
    whole = build_superstructure(case)
    return [pruning.state_of(whole, element) for element in elements]


def test_forbidding_a_unit_drops_what_needs_it(example):
    needs = {"pin.S2.area": "9 m2", "superstructure.require": ["S1.retentate -> S2", "T"]}
    case, dropped, _ = pruning.set_state(example("eor", needs), ["S2"], "forbidden")
    assert states(case, "S2", "T") == ["forbidden", "required"]
    assert dropped == ("the pin on S2.area", "the need for S1.retentate -> S2")


def test_requiring_a_stream_frees_its_units_and_its_outlet(example):
    case = example("eor", {"superstructure.forbid": ["S3"], "pin.S1.retentate -> S2": 1})
    case, dropped, _ = pruning.set_state(case, ["S1.retentate -> S3"], "required")
    assert states(case, "S3", "S1.retentate -> S3") == ["required"] * 2
    assert dropped == ("the pin on S1.retentate -> S2", "the ban on S3")


def test_one_unit_of_a_fixed_flowsheet_changes_alone(example):
    before = example("paper-figure-7")
    case = pruning.set_state(before, ["E1"], "optional").case
    others = sorted(build_superstructure(case).elements - {"E1"})
    assert states(case, "E1") == ["optional"] and states(case, *others) == states(before, *others)
    case, unit = pruning.add_unit(before, COMPRESSOR)
    assert states(case, unit, "CE1") == ["optional", "forbidden"]


def test_what_the_basis_fixes_is_refused(example):
    for element in ("CF", "feed -> S1"):
        with pytest.raises(InputError, match="basis"):
            pruning.set_state(example("eor-published"), [element], "optional")


def test_drawing_over_a_forbidden_stream_allows_it_and_over_a_candidate_is_refused(example):
    stream = Stream("S1.retentate", "S2")
    case = pruning.add_stream(example("eor", {"superstructure.forbid": [str(stream)]}), stream).case
    assert case == example("eor")
    with pytest.raises(InputError, match="already"):
        pruning.add_stream(case, stream)


def test_a_drawn_stream_that_becomes_illegal_goes_with_its_pin(example):
    drawn = {"pressure_per_stage": True, "streams": ["S1.permeate -> S5"]}
    case = example("eor", {"superstructure": drawn, "pin.S1.permeate -> S5": 0.5})
    case, dropped, _ = change(case, {"superstructure.pressure_per_stage": False})
    assert case == example("eor") and len(dropped) == 2


def test_a_mistyped_id_is_an_error_and_is_not_dropped(example):
    with pytest.raises(InputError, match="S99"):
        change(example("eor"), {"pin.S99.area": "1 m2"})


def test_the_published_basis_resets_what_it_lacks_and_says_so(example):
    beyond = {"gas": "real", "membrane.min_permeate_pressure": "0.2 bar"}
    beyond |= {"superstructure.forbid": ["CF", "VS1"], "stages.S1.flow_pattern": "mixed"}
    case, dropped, _ = change(example("eor", beyond), {"basis": "published"})
    assert case == example("eor", {"basis": "published"})
    assert {"the setting of Gas model", "the ban on CF", "the settings of S1"} <= set(dropped)
    with pytest.raises(InputError, match="gases other than"):
        change(example("hydrogen"), {"basis": "published"})


def test_a_removed_gas_leaves_the_specifications_and_prices(example):
    before = example("hydrogen", {"retentate.max_fraction": {"H2+Ar": 0.3, "Ar": 0.2}})
    draft = gas_edits.with_composition(before, {"N2": 0.5, "Ar": 0.5})
    case = settle(before, draft.case).case
    assert case.retentate.max_fraction == {"Ar": 0.2}
    assert not case.permeate.min_fraction and not case.economics.loss_price
    assert "the price of lost H2" in draft.dropped


def test_each_material_on_offer_is_asked_for_a_new_gas(example):
    names = ["polyimide (Makaruk 2010)", "polyimide (MIND example)"]
    before = example("eor", {"membrane.choose_from": names})
    draft = gas_edits.with_composition(before, {"CO2": 0.5, "CH4": 0.4, "N2": 0.1}).case
    (question,) = gas_edits.questions(draft)
    assert question.label == "Permeance of N2 in polyimide (Makaruk 2010)"
    case = settle(before, gas_edits.answered(draft, {question: 2.0})).case
    assert material(case, names[0]).permeance == material(before, names[0]).permeance | {"N2": 2}
    assert "own values" in material(case, names[0]).source


def test_robeson(example):
    case = example("eor", {"membrane.thickness": "0.5 um"})
    own = robeson.point(case, "", "CO2/CH4")
    assert (own.barrer, own.selectivity) == pytest.approx((17.18, 24.8), rel=1e-3)
    assert robeson.point(case, "polyimide (Makaruk 2010)", "CO2/CH4").barrer is None
    assert robeson.point(case, "", "O2/N2") is None
    on_the_bound = 5369140 * 30**-2.636
    assert robeson.upper_bounds("CO2/CH4", on_the_bound)["Robeson 2008"] == pytest.approx(30)
