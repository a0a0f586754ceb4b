import re

import pytest

from core.case.sections.modules import PRESSURE_STEP
from core.casefile.paths import parameters
from core.errors import InputError, Problem
from core.quantities import units
from core.quantities.currency import Currency
from core.quantities.shown import COST, YEARLY_COST
from core.report.display import Display
from core.report.unit_choices import FOLLOWERS, QUANTITIES
from core.report.wording import field_name, worded, worded_parts

FIELD = Display("field")
EUROPEAN = Display(currency=Currency("EUR", 0.9)).choosing({"flow": "Nm³/h", "pressure": "barg"})


@pytest.mark.parametrize(
    ("display", "dimension", "stored", "text"),
    [
        (EUROPEAN, units.FLOW, 1, "22.41 Nm³/h"),
        (EUROPEAN, units.PRESSURE, 1.01325, "0.000 barg"),
        (EUROPEAN, PRESSURE_STEP, 2, "2.000 bar"),
        (EUROPEAN, units.GAS_PRICE, 0.1, "0.09000 €/Nm³"),
        (EUROPEAN, YEARLY_COST, 2e6, "1,800 k€/y"),
        (EUROPEAN, units.AREA, 10, "10.00 m²"),
        (FIELD.choosing({"power": "kW"}), units.POWER, 10, "10.00 kW"),
        (FIELD.choosing({"area": "m2"}), units.AREA_PRICE, 50, "50.00 $/m²"),
        (FIELD.choosing({"cost": "million USD"}), COST, 2e6, "2.000 million $"),
    ],
)
def test_a_quantity_is_shown_in_its_chosen_unit_and_currency(display, dimension, stored, text):
    assert display.text(dimension, stored) == text


@pytest.mark.parametrize("name", QUANTITIES)
def test_every_choice_reads_back_and_its_followers_have_a_unit(name):
    quantity = QUANTITIES[name]
    for unit in quantity.choices:
        display = EUROPEAN.choosing({name: unit})
        for dimension in (quantity.dimension, *FOLLOWERS):
            assert display.stored(dimension, display.value(dimension, 7.5)) == pytest.approx(7.5)
            assert "M€" not in display.unit(dimension)


def test_an_unknown_choice_names_the_known_ones():
    with pytest.raises(InputError, match=r'Did you mean "flow"(.|\n)*psig'):
        FIELD.choosing({"flw": "kmol/h", "pressure": "stone"})


@pytest.mark.parametrize(
    ("display", "message", "shown"),
    [
        (FIELD, "At 40 °C and 68.9 bar, within 10 K.", "At 104 °F and 999 psia, within 18 °F."),
        (FIELD, "From -40 to 100 °C.", "From −40 to 212 °F."),
        (FIELD, "1 bar more saves $45,000 a year (2%).", "14.5 psi more saves 45 k$/y (2%)."),
        (
            FIELD,
            "It needs 293 kW of heat, and 0.746 MW.",
            "It needs 1 MMBtu/h of heat, and 1,000 hp.",
        ),
        (FIELD, 'Write "20 bar". S1 has 2 bars.', 'Write "20 bar". S1 has 2 bars.'),
        (EUROPEAN, "S1 sees 22 bar of CO2.", "S1 sees 22 bara of CO2."),
        (EUROPEAN, "It saves $1,000 a year.", "It saves 0.9 k€/y."),
        (Display(), "S1 is at 20.000001 bar.", "S1 is at 20.000001 bar."),
        (
            None,
            "Get a quote for economics.prices.cooler.",
            "Get a quote for Economics › Price curves › Cooler.",
        ),
        (None, 'Use gas = "real" first.', 'Use Gas model set to "real" first.'),
        (
            None,
            "Switch off equal_area_per_feed.",
            "Switch off Superstructure › Equal area per feed.",
        ),
        (None, "Remove all of [pin], or S1.stage_cut.", "Remove all of Pins, or S1 stage cut."),
        (
            None,
            "S1.permeate -> CE1 in feed.toml, my_file.csv",
            "S1 permeate → CE1 in feed.toml, my_file.csv",
        ),
        (None, 'Pin "M1.feed_pressure". Pin "pressure".', "Pin M1 feed pressure. Pin pressure."),
    ],
)
def test_messages_follow_the_reader(display, message, shown):
    assert worded(message, display) == shown


def test_every_key_has_a_name_and_a_link():
    for key in (key for key in parameters() if "." in key):
        parts = worded_parts(f"Raise {key}, then solve.")
        assert [part.key for part in parts] == ["", key, ""]
        assert not re.search(r"\w[._]\w", parts[1].text)
    assert field_name("pin.S1.permeate_pressure") == "Pins › S1 permeate pressure"
    assert field_name("feeds.south.composition.CO2").endswith("south › Composition › CO2")
    assert worded(Problem("feed.flow", "is missing.")) == "Feed › Flow: is missing."
