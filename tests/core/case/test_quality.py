"""Gas quality against outside values, and limits as contracts state them."""

import pickle

import pytest

from core.case.measures import Delivery
from core.case.specifications import specifications, specifications_by_key
from core.casefile.edit import edit_case
from core.casefile.reader import case_from_data
from core.casefile.writer import case_to_data
from core.errors import InputError
from core.gas import heating
from core.gas.gases import known_gases
from core.gas.hydrates import hydrate_temperature
from core.gas.hydrocarbons import condenses, hydrocarbon_dew_point
from core.gas.water import saturation, vapour_pressure, water_dew_point
from core.library.standards import standards
from core.search.balance import impossible_specifications

WELL = {"CH4": 0.84, "C2H6": 0.05, "nC4H10": 0.01, "nC5H12": 0.005, "N2": 0.015, "CO2": 0.08}


def well(**limits):
    feed = {"flow": "100 kmol/h", "pressure": "50 bar", "temperature": "40 C"}
    return case_from_data(
        {
            "feed": feed | {"composition": WELL, "water": "saturated"},
            "membrane": {"permeance": dict.fromkeys([*WELL, "H2O"], "1 GPU") | {"CO2": "30 GPU"}},
            "retentate": limits,
        }
    )


def test_the_worked_example_of_iso_6976():
    """Annex D.2 of the 2016 edition, at 15 °C."""
    gas = {"CH4": 0.933212, "C2H6": 0.025656, "C3H8": 0.015368, "N2": 0.01035, "CO2": 0.015414}
    assert heating.molar_mass(gas) == pytest.approx(17.38843, rel=3e-5)
    assert heating.compressibility(gas, heating.STANDARD) == pytest.approx(0.99776224, rel=1e-7)
    assert heating.heating_value(gas, heating.STANDARD) == pytest.approx(38.410611, rel=1e-6)


def test_every_common_fuel_has_a_heat():
    fuels = [name for name, gas in known_gases().items() if gas.is_hydrocarbon and not gas.family]
    assert all(heating.gross_heat(name) > 800 for name in fuels)


@pytest.mark.parametrize(
    ("bar", "celsius", "ppm"),
    [(68.95, 37.78, 1272.8), (60, 40, 1583.3), (16, 5, 616.9), (70, -8, 83.7)],
)
def test_water_dew_points_are_within_a_kelvin_of_bukacek(bar, celsius, ppm):
    dew = water_dew_point({"CH4": 1e6 - ppm, "H2O": ppm}, bar)
    assert dew - 273.15 == pytest.approx(celsius, abs=1)


def test_water_boils_and_has_its_triple_point_where_it_should():
    assert vapour_pressure(373.124) == pytest.approx(1.01325, rel=1e-4)
    assert vapour_pressure(273.159) == pytest.approx(611.657e-5, rel=2e-4)
    assert saturation({"N2": 1.0}, 1.0, 380.0) == 1


def test_a_saturated_gas_is_at_its_dew_point():
    water = saturation(WELL, 50, 300)
    wet = {gas: x * (1 - water) for gas, x in WELL.items()} | {"H2O": water}
    assert water_dew_point(wet, 50) == pytest.approx(300, abs=1e-6)


def test_the_hydrocarbon_dew_point_is_where_liquid_starts_and_ends_at_the_cricondenbar():
    dew = hydrocarbon_dew_point(WELL, 40)
    assert condenses(WELL, 40, dew - 0.01) and not condenses(WELL, 40, dew + 0.01)
    assert hydrocarbon_dew_point(WELL, 160) is None
    assert hydrocarbon_dew_point({"N2": 0.79, "O2": 0.21}, 8) is None


@pytest.mark.parametrize(("kelvin", "bar"), [(273, 26.8), (279, 49.6), (285, 93.1)])
def test_the_hydrate_warning_comes_before_measured_methane_hydrate(kelvin, bar):
    assert 0 < hydrate_temperature({"CH4": 1.0}, bar, known_gases()) - kelvin < 4


def test_a_heating_value_is_measured_saved_and_shown_at_the_reference_of_its_unit():
    case = well(min_heating_value="1000 Btu/scf", max_wobbe="52 MJ/Sm3")
    for same in (case, case_from_data(case_to_data(case)), pickle.loads(pickle.dumps(case))):
        value, wobbe = specifications(same)
        btu_per_scf = heating.heating_value(WELL, heating.FIELD) * 0.3048**3 / 1.05505585262e-3
        assert value.shown(value.measure(Delivery(WELL))) == (pytest.approx(btu_per_scf), "Btu/scf")
        index = heating.wobbe_index(WELL, heating.STANDARD)
        assert wobbe.shown(wobbe.measure(Delivery(WELL))) == (pytest.approx(index), "MJ/Sm³")
        assert value.demand == "a gross heating value of the retentate of at least 1000 Btu/scf"


def test_a_content_by_mass_keeps_its_unit():
    case = well(max_fraction={"H2O": "7 lb/MMscf"})
    (spec,) = specifications(case)
    assert spec.limit == pytest.approx(7 / 47484, rel=2e-3)
    assert spec.demand == "at most 7 lb/MMscf H2O in the retentate"
    assert spec.easing[1] == "Allowing 0.1 lb/MMscf more H2O in the retentate"
    assert case_to_data(case)["retentate"]["max_fraction"] == {"H2O": "7 lb/MMscf"}


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"max_ratio": {"CO2": 1}}, "is not a ratio"),
        ({"max_ratio": {"CO2/CO2+N2": 1}}, "both sides"),
        ({"max_ratio": {"H2/CO2": 1}}, "not in the feed"),
        ({"min_wobbe": "50 MJ/m3"}, "Nm3"),
        ({"max_water_dew_point": -8}, "has no unit"),
    ],
)
def test_a_faulty_limit_is_named_with_its_cure(limits, words):
    with pytest.raises(InputError, match=words):
        well(**limits)


@pytest.mark.parametrize(
    ("key", "possible", "impossible"),
    [
        ("min_heating_value", "42 MJ/Nm3", "45 MJ/Nm3"),
        ("min_wobbe", "55 MJ/Nm3", "57 MJ/Nm3"),
        ("max_ratio", {"CH4/CO2": 10.6}, {"CH4/CO2": 10.3}),
    ],
)
def test_the_mass_balance_refuses_only_what_no_split_gives(key, possible, impossible):
    keep = {"CH4": "1 %"}
    assert not impossible_specifications(well(max_loss=keep, **{key: possible}))
    (message,) = impossible_specifications(well(max_loss=keep, **{key: impossible}))
    assert key in message and "max_loss" in message


@pytest.mark.parametrize("name", standards())
def test_a_standard_applies_to_the_gases_that_a_case_has(name):
    standard, case = standards()[name], well()
    found = specifications_by_key(edit_case(case, standard.changes(case.gases)))
    assert standard.source and standard.date in name
    assert any("CO2" in key for key in found) and not any("H2S" in key for key in found)


def limits_under(name, case):
    found = specifications_by_key(edit_case(case, standards()[name].changes(case.gases)))
    return {key.removeprefix("retentate."): spec for key, spec in found.items()}


@pytest.mark.parametrize(("year", "oxygen"), [(2015, 1e-5), (2025, 0.01)])
def test_the_european_grid_limits_oxygen_by_edition_and_the_dew_point_at_every_pressure(
    year, oxygen
):
    case = edit_case(well(), {"feed.composition.O2": 0.002, "membrane.permeance.O2": "5 GPU"})
    limits = limits_under(f"EN 16726 (European grid, {year})", case)
    assert limits["max_fraction.O2"].limit == pytest.approx(oxygen)
    oil, water = limits["max_hydrocarbon_dew_point"], limits["max_water_dew_point"]
    assert (oil.limit, oil.up_to_bar, water.at_bar, water.up_to_bar) == (-2, 70, 70, None)


@pytest.mark.parametrize("name", [name for name in standards() if name.startswith("US")])
def test_each_us_tariff_limits_water(name):
    assert limits_under(name, well())["max_fraction.H2O"].demand.startswith("at most 7 lb/MMscf")


def test_a_gas_with_no_heavy_ends_gets_no_limit_on_their_dew_point(example):
    limits = limits_under("Spain, biomethane (2012)", example())
    assert limits["min_fraction.CH4"].limit == pytest.approx(0.95)
    assert "max_hydrocarbon_dew_point" not in limits
