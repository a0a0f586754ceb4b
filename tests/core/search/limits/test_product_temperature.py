"""Limits on a product's temperature."""

import pytest
from CoolProp.CoolProp import PropsSI

import core

SMALL = {"search.effort": "quick", "superstructure.enriching": 0, "superstructure.stripping": 1}
LOOSE = SMALL | {"retentate.max_fraction.CO2": 0.05, "retentate.min_recovery.CH4": 0.8}


def temperature(plant):
    return next(check for check in plant.specifications if check.key.endswith("temperature"))


@pytest.mark.parametrize("name", ["sweetening", "sweetening-real-gas"])
@pytest.mark.parametrize(
    ("key", "celsius", "kind"),
    [("retentate.min_temperature", 55, "heater"), ("permeate.max_temperature", 37, "cooler")],
)
def test_the_search_adds_the_exchanger_that_a_limit_needs(example, name, key, celsius, kind):
    changes = LOOSE | {key: f"{celsius} C", "feed.temperature": "50 C"}
    best = core.solve(example(name, changes)).best
    assert kind in [unit.kind for unit in best.units]
    assert best.verification.passed and best.verification.models_agree
    assert temperature(best).value == pytest.approx(celsius, abs=0.05)


def test_a_limit_holds_a_turbine_back(example):
    turbine = LOOSE | {"superstructure.only": ["CF", "S1", "T"], "pin.pressure": "40 bar"}
    free = core.solve(example("sweetening", turbine)).best
    coldest = next(flow.temperature_c for flow in free.streams if flow.source == "T")
    limit = {"retentate.min_temperature": f"{coldest + 15} C"}
    held = core.solve(example("sweetening", turbine | limit)).best
    assert temperature(held).value == pytest.approx(coldest + 15, abs=0.05)
    assert held.gpc_usd_per_nm3 > free.gpc_usd_per_nm3


def test_streams_are_mixed_at_the_lower_pressure_as_coolprop_has_it(example):
    """Half of the feed passes a valve, and half joins it afterwards. All is let down in the end."""
    streams = ["feed -> L1", "L1 -> retentate", "feed -> retentate"]
    changes = {
        "superstructure": {"template": "none", "units": {"L1": "valve"}, "streams": streams},
        "feed.pressure": "60 bar",
        "pin": {"L1.outlet_pressure": "20 bar", "feed -> L1": 0.5},
        "retentate.min_temperature": "30 C",
    }
    check = temperature(core.rate(example("sweetening-real-gas", changes)).best)
    gas = "CO2[0.1]&Methane[0.9]"
    enthalpy = PropsSI("H", "P", 60e5, "T|gas", 313.15, gas)
    ends = [PropsSI("H", "P", 20e5, "T|gas", check.value + 273.15 + k, gas) for k in (-3, 3)]
    assert ends[0] < enthalpy < ends[1]  # of a fall of about 18 K: Peng-Robinson's error
    assert not check.met


@pytest.mark.parametrize(
    ("name", "most", "message"),
    [("sweetening", "0 C", "is above retentate.max"), ("eor-published", None, "no heat balance")],
)
def test_a_limit_that_cannot_apply_is_refused(example, name, most, message):
    with pytest.raises(core.InputError, match=f"retentate.min_temperature.*{message}"):
        example(name, {"retentate.min_temperature": "5 C", "retentate.max_temperature": most})
