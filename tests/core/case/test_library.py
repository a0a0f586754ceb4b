from math import log
from statistics import median

import pytest

from core.case.materials import estimates, material
from core.errors import InputError
from core.gas.gases import known_gases
from core.library.estimates import estimate
from core.library.materials import entries, entries_for, library
from core.simulate.rating.rate import rate

CHU = "cellulose acetate (Chu 2019)"
RICH = {"CO2": 0.1, "CH4": 0.85, "nC4H10": 0.01, "CO": 0.04}


def with_material(example, name, changes=None):
    membrane = {"material": name, "thickness": "0.1 um"}
    return example(changes={"format": 2, "gas": "ideal", "membrane": membrane} | (changes or {}))


def rule_of(entry):
    return library()["rules"][entry.rule]


@pytest.mark.parametrize("name", entries())
def test_every_entry_serves_every_gas_in_the_order_of_its_kind(name):
    entry = entries()[name]
    values = entry.permeance(0.1)
    values |= {gas: estimate(gas, values, rule_of(entry))[0] for gas in entry.lacks(known_gases())}
    assert all(0 < value < 1e7 for value in values.values())
    assert values["H2O"] > values["CO2"] > values["O2"] > values["Ar"] > values["N2"]
    assert (values["nC6H14"] > values["CH4"]) == (entry.rule in ("silicone", "polyether"))


def test_estimates_of_values_that_were_left_out():
    """The rules were drawn from these entries, so this is a regression limit and no validation."""
    errors = []
    for entry in entries().values():
        for gas, value in entry.values.items():
            others = {other: v for other, v in entry.values.items() if other != gas}
            errors.append(abs(log(estimate(gas, others, rule_of(entry)).permeance / value)))
    assert median(errors) < log(1.35)
    assert sum(error > log(2) for error in errors) < 0.2 * len(errors)


def test_only_format_2_estimates_and_it_says_so(example):
    case = with_material(example, CHU, {"feed.composition": RICH})
    assert list(estimates(case)) == ["nC4H10", "CO"]
    assert material(case).permeance["nC4H10"] < material(case).permeance["C3H8"]
    assert "estimated, not measured: nC4H10, CO" in material(case).source
    given = {"feed.composition": RICH, "membrane.permeance.nC4H10": "0 GPU"}
    assert list(estimates(with_material(example, CHU, given))) == ["CO"]
    with pytest.raises(InputError, match=r"no value for nC4H10, CO\. .* format 2"):
        with_material(example, CHU, {"feed.composition": RICH, "format": 1})


def test_own_values_and_own_gases_are_never_estimated(example):
    with pytest.raises(InputError, match="has no value for nC4H10, CO"):
        example(changes={"format": 2, "feed.composition": RICH})
    own = {"components.X": {"heat_capacity": "43 J/(mol K)", "molar_mass": "52 g/mol"}}
    with pytest.raises(InputError, match="has no value for X"):
        with_material(example, CHU, own | {"feed.composition": {"CO2": 0.1, "CH4": 0.8, "X": 0.1}})


@pytest.mark.parametrize(
    ("name", "changes", "expected"),
    [
        (CHU, {}, set()),
        (CHU, {"feed.composition": RICH}, {"estimated_permeance"}),
        ("Matrimid", {}, {"pure_gas_values"}),
        ("Matrimid", {"feed.pressure": "8 bar"}, set()),
    ],
)
def test_warnings(example, name, changes, expected):
    stage = {"superstructure.only": ["S1"], "pin": {"S1.area": "1000 m2"}}
    result = rate(with_material(example, name, stage | changes))
    codes = {warning.code for warning in result.best.warnings}
    assert codes & {"estimated_permeance", "pure_gas_values"} == expected


def test_design_values_for_the_feeds_gases_come_first():
    first = entries_for({"N2": 0.78, "O2": 0.21, "Ar": 0.01})[0]
    assert first.basis == "design values" and not first.lacks(["N2", "O2"])
    assert entries()[CHU].source.startswith("Chu, Lindbråthen")


def test_a_thickness_is_asked_for_with_a_typical_range(example):
    with pytest.raises(InputError, match=r"0\.05 to 1 µm"):
        example(changes={"membrane": {"material": "Matrimid"}})


def test_a_faulty_material_is_named_before_the_template_needs_it(example):
    wet = {"feed.composition": {"C3H8": 0.05, "N2": 0.95}, "feed.water": "20 % RH"}
    bare = {"membrane": {"material": "silicone rubber"}, "retentate": None, "economics": None}
    with pytest.raises(InputError, match=r"membrane\.material.*thickness"):
        example("sweetening-real-gas", wet | bare)
