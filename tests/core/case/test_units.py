import pint
import pytest

from core.quantities import units
from core.quantities.numbers import split_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,5", 1.5), ("0,150", 0.15), ("1.743", 1.743), ("1,743.5", 1743.5), ("1.743,5", 1743.5),
        ("1\u00a0743", 1743), ("1'743.5", 1743.5), ("1,234,567", 1234567), ("−29", -29),
        ("1,5e3", 1500), (".5", 0.5), ("1743,250", 1743.25),
    ],
)  # fmt: skip
def test_numbers_as_people_write_them(text, number):
    assert split_number(f"{text} bar") == (number, "bar")


@pytest.mark.parametrize("text", ["1,743", "1.2.3", "nan", "inf", "1e999", "10³", "", "9" * 200])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(ValueError, match=r"\w"):
        split_number(f"{text} bar")


@pytest.mark.parametrize(
    ("dimension", "ours", "theirs", "stored"),
    [
        (units.PRESSURE, "psia", "psi", "bar"),
        (units.PRESSURE, "MPA", "MPa", "bar"),
        (units.PRESSURE, "cmHg", "cmHg", "bar"),
        (units.PRESSURE, "Torr", "torr", "bar"),
        (units.TEMPERATURE, "°F", "degF", "degC"),
        (units.TEMPERATURE, "K", "K", "degC"),
        (units.AREA, "ft²", "ft**2", "m**2"),
        (units.POWER, "hp", "hp", "kW"),
        (units.FLOW, "mol/s", "mol/s", "kmol/h"),
        (units.THICKNESS, "µm", "um", "um"),
        (units.HEAT_TRANSFER, "Btu/(h ft2 °F)", "Btu_it/(h*ft**2*delta_degF)", "W/(m**2*K)"),
        (units.ENERGY_PRICE, "$/kWh", "1/kWh", "1/GJ"),
        (units.ENERGY_PRICE, "USD/MMBtu", "1/MBtu_it", "1/GJ"),
    ],
)
def test_conversions_agree_with_pint(dimension, ours, theirs, stored):
    expected = pint.get_application_registry().Quantity(7.0, theirs).to(stored).magnitude
    assert dimension.parse(f"7 {ours}") == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("dimension", "text", "stored"),
    [
        (units.PRESSURE, "19 barg", 20.01325),
        (units.PRESSURE, "800 PSIG", 56.1713),
        (units.FLOW, "22.414 Nm³/h", 1),
        (units.FLOW, "1 MMSCFD", 1e6 / 379.48 * 0.45359237 / 24),  # 379.48 scf in a lbmol
        (units.FLOW, "24 Sm3/d", 1 / 23.645),
        (units.FLOW, "2 t/h", 100),
        (units.PERMEANCE, "1.15e-11 kmol/(m2 s Pa)", 34.365),
        (units.PERMEANCE, "6 barrer", 60),
        (units.FRACTION, "4 ppm", 4e-6),
        (units.GAS_PRICE, "1000 $/t", 20 / 22.414),
    ],
)
def test_the_gas_industrys_own_units(dimension, text, stored):
    context = {"molar_mass": 20.0, "thickness": 0.1}
    assert dimension.parse(text, context) == pytest.approx(stored, rel=5e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2 mPa", "millipascal"),
        ("20", "no unit"),
        ("20 kW", "unit of power"),
        ("20 barr", 'Did you mean "bar'),
        ("9**9**9 bar", "not a known unit"),
    ],
)
def test_a_wrong_unit_is_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        units.PRESSURE.parse(text)


@pytest.mark.parametrize("dimension", units.DIMENSIONS, ids=lambda dimension: dimension.name)
def test_what_is_displayed_reads_back(dimension):
    for system in ("metric", "field"):
        text = f"{dimension.display(12.5, system)} {dimension.display_unit(system)}"
        assert dimension.parse(text) == pytest.approx(12.5)
