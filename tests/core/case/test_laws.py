"""The flux laws' declarations, and a permeance in another unit through the case's whole life."""

from pathlib import Path

import pytest

import core
from core.case.laws import LAWS, FluxParameters
from core.case.materials import material, runs_hot, temperature_range
from core.casefile.edit import edit_case
from core.casefile.reader import parse_case
from core.casefile.writer import case_to_toml
from core.errors import InputError
from core.fit.fitting import fit_permeances
from core.project.gas_edits import questions, with_own_copy
from core.quantities.units import ROOT_PERMEANCE
from core.report.content.assumptions import assumptions
from core.report.content.basis import gas_table
from core.report.display import Display
from core.study.parameters import offered, parameter, with_values

ROOT = Path(__file__).parents[3]
TEXT = (ROOT / "tests" / "jobs" / "palladium.toml").read_text(encoding="utf-8")
UNIT, KEY = "mol/(m2 s Pa^0.5)", "membrane.sieverts_permeance.H2"
SHUT = dict.fromkeys(("CO", "H2O", "CO2"), "0 GPU")


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)
def test_a_law_has_its_parameters_and_an_equation_in_each_model(law):
    assert {law.key, *law.other_keys} <= set(vars(FluxParameters()))
    for folder in ("model/membrane/laws", "simulate/modules/laws"):
        assert (ROOT / "core" / folder / f"{law.name}.py").exists()


@pytest.mark.parametrize(
    ("text", "si"),
    [
        ("1 mol m-2 s-1 Pa-0.5", 1),
        ("1 mol/(m² s bar^0.5)", 0.00316228),
        ("1 Nm3/(m2 h bar^0.5)", 44.615 / 3600 / 316.228),
        ("1 kmol/(m2 h kPa^0.5)", 1 / 3.6 / 31.6228),
        ("1e-8 mol m-1 s-1 Pa-0.5", 1e-3),
    ],
)
def test_square_root_units(text, si):
    assert ROOT_PERMEANCE.parse(text, {"thickness": 10.0}) == pytest.approx(si, rel=1e-4)


def test_the_unit_chooses_the_law():
    case = parse_case(TEXT)
    assert case.membrane.sieverts_permeance == {"H2": 5.98e-5}
    assert "H2" not in case.membrane.permeance
    linear = edit_case(case, {KEY: "100 GPU"}).membrane
    assert (linear.permeance["H2"], linear.sieverts_permeance) == (100, {})


def test_it_survives_saving_with_the_files_comments(tmp_path):
    case = parse_case(TEXT)
    assert case_to_toml(case, TEXT) == TEXT
    assert parse_case(case_to_toml(case)) == case
    for changes in ({KEY: f"1e-4 {UNIT}"}, {KEY: "9 GPU"}, {"membrane.permeance.CO": "1 GPU"}):
        saved = case_to_toml(edited := edit_case(case, changes), TEXT)
        assert parse_case(saved) == edited
        assert "dowlinglab" in saved
    core.save_result(core.rate(case), tmp_path / "result.json")
    assert core.load_result(tmp_path / "result.json").case == case


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"membrane.permeance.CO": f"1e-6 {UNIT}"}, "Give CO a permeance in GPU"),
        ({"membrane.permeance.H2": "10 GPU"}, "Keep one of them"),
        ({"membrane.langmuir_ratio.H2": 1}, "glassy polymer"),
        ({"basis": "published"}, "published basis has no square-root law"),
        ({KEY: "1e-8 mol/(m s Pa^0.5)"}, "thickness"),
        ({KEY: f"0 {UNIT}"}, "nothing permeates"),
        ({"feed.temperature": "601 degC"}, "out of range"),
    ],
)
def test_misuse_is_refused(job, changes, words):
    with pytest.raises(InputError, match=words):
        job("palladium", changes)


def test_an_own_material_is_overridden_gas_by_gas(job):
    named = {"materials.Pd": {"permeance": SHUT | {"H2": f"1e-4 {UNIT}"}}}
    named |= {"membrane.material": "Pd", "membrane.sieverts_permeance": None}
    case = job("palladium", named)
    assert material(case).sieverts_permeance == {"H2": 1e-4}
    assert not questions(case)
    assert "H2" not in with_own_copy(case, "copy", "Pd").materials["copy"].permeance
    linear = material(edit_case(case, {"membrane.permeance.H2": "50 GPU"}))
    assert (linear.permeance["H2"], linear.sieverts_permeance) == (50, {})


def test_a_study_varies_it_in_its_own_unit(job):
    case = job("palladium", {"membrane.permeance.CO": "1 GPU"})
    varied = parameter(case, "membrane.permeance.H2")
    assert (varied.key, varied.dimension, varied.current) == (KEY, ROOT_PERMEANCE, 5.98e-5)
    assert offered(case).count(varied) == 1
    changed = with_values(case, {KEY: 1e-4, "membrane.selectivity_loss": 0.5}).membrane
    assert (changed.sieverts_permeance, changed.permeance["CO"]) == ({"H2": 1e-4}, 2)


def test_the_report_states_it(job):
    case = job("palladium")
    table = gas_table(case, None, Display())
    column = [column.unit for column in table.columns].index("mol/(m² s Pa^0.5)")
    assert table.rows[0].cells[column].value == 5.98e-5
    assert any("Sieverts" in line for line in assumptions(case, None, searched=False))


def test_calibration_refuses_it(job, tmp_path):
    with pytest.raises(InputError, match="square-root law"):
        fit_permeances(job("palladium"), tmp_path / "runs.csv")


def test_only_a_metal_may_stay_hotter_than_100_c_unasked(job):
    warm = {"membrane.reference_temperature": "400 degC"}
    warm |= {"membrane.activation_energy.H2": "13 kJ/mol"}
    assert temperature_range(job("palladium", warm))[1] == 400
    assert temperature_range(job("palladium", warm | {KEY: "100 GPU"}))[1] == 100
    assert runs_hot(job("palladium"))
    assert not runs_hot(job("sieve"))
