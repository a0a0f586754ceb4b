"""Drums: every gas balances, condensate included, and no gas stream is past saturation."""

import random

import pytest

from core.case.ids import CONDENSATE
from core.case.kinds.chiller import ChillerSetting
from core.case.kinds.exchangers import ExchangerSetting
from core.case.kinds.machines import CompressorSetting
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import PressureSetting
from core.casefile.reader import case_from_data
from core.gas.hydrocarbons import condenses
from core.gas.water import saturation
from core.result.design import Design
from core.result.file import result_from_data, result_to_data
from core.simulate.flowsheet import simulate
from core.simulate.rating.rate import rate

GPU = {"CH4": 2, "CO2": 50, "C3H8": 1, "nC6H14": 0.5, "H2O": 300}


def random_plant(seed, wire):
    """A wet, rich gas through every kind of unit, with a recycle."""
    rng = random.Random(seed)
    amounts = {"CH4": 1, "CO2": rng.uniform(0.05, 0.6), "C3H8": rng.uniform(0, 0.08)}
    amounts |= {"nC6H14": rng.uniform(0.001, 0.04), "H2O": rng.uniform(0.001, 0.05)}
    low, high, celsius = rng.uniform(2, 6), rng.uniform(15, 45), rng.uniform(25, 45)
    feed = {"flow": "100 kmol/h", "pressure": f"{low} bar", "temperature": f"{celsius} C"}
    case = case_from_data(
        {
            "gas": rng.choice(["ideal", "real"]),
            "feed": feed
            | {"composition": {g: n / sum(amounts.values()) for g, n in amounts.items()}},
            "membrane": {"permeance": {gas: f"{gpu} GPU" for gas, gpu in GPU.items()}},
        }
    )
    cold = rng.uniform(3, 20)
    treatment = rng.choice(
        [
            ChillerSetting("chiller", drum_temperature_c=cold),
            ExchangerSetting("cooler", outlet_temperature_c=cold),
            ExchangerSetting("heater", outlet_temperature_c=60),
        ]
    )
    inline = {
        "K1": CompressorSetting("compressor", high, rng.randint(1, 3)),
        "X1": treatment,
        "X2": PressureSetting(rng.choice(["turbine", "valve"]), high / rng.uniform(1.5, 4)),
    }
    back = rng.uniform(0.1, 0.6)
    shares = wire("feed -> K1", "K1 -> X1", "X1 -> S1", "S1.retentate -> X2", "X2 -> retentate")
    shares |= wire(("S1.permeate -> K1", back), ("S1.permeate -> permeate", 1 - back))
    stages = {"S1": StageSetting(rng.uniform(3e3, 2e4) / high, high, low)}
    return simulate(case, Design(stages, inline, shares, celsius))


@pytest.mark.parametrize("seed", range(16))
def test_every_gas_balances_and_no_stream_is_past_saturation(seed, wire):
    plant = random_plant(seed, wire)
    outlets = [plant.flows_into(name) for name in ("retentate", "permeate", CONDENSATE)]
    for gas, fed in plant.flows_from("feed").items():
        assert sum(flows[gas] for flows in outlets) == pytest.approx(fed, rel=1e-6)
    drained = {flow.source: flow for flow in plant.streams if flow.is_drain}
    assert drained and drained.keys() == {drum.outlet for drum in plant.drums}
    assert plant.costs.equipment_usd["drums"] == pytest.approx(
        sum(d.price_usd for d in plant.drums)
    )
    for flow in (flow for flow in plant.streams if not flow.is_drain):
        gas, bar, kelvin = flow.flows_kmol_h, flow.pressure_bar, flow.temperature_c + 273.15
        assert gas["H2O"] / flow.total_kmol_h <= saturation(gas, bar, kelvin) * (1 + 1e-6)
        assert not condenses(gas, bar, kelvin + 0.01)


@pytest.mark.parametrize("seed", range(4))
def test_each_unit_keeps_its_energy_with_the_heat_of_condensing(seed, wire):
    plant = random_plant(seed, wire)

    def gained(unit):
        leaving = sum(f.enthalpy_kw for f in plant.streams if f.source == unit)
        return leaving - sum(f.enthalpy_kw for f in plant.streams if f.target == unit)

    compressor, treatment = plant.machines[0], plant.static_units[0]
    assert gained("K1") == pytest.approx(compressor.power_kw - compressor.cooling_kw, abs=0.01)
    assert gained("X1") == pytest.approx(treatment.duty_kw, abs=0.01)


def test_compressed_biogas_is_drained_in_format_1_too(example):
    wet = {
        "feed.water": "saturated",
        "membrane.permeance.H2O": "1000 GPU",
        "feed.temperature": "35 C",
    }
    pins = {"feed.pressure": "1.03 bar", "pin.pressure": "15 bar", "pin.S1.area": "2000 m2"}
    result = rate(example("sweetening", wet | pins))
    plant = result_from_data(result_to_data(result)).best
    (drum,), streams = plant.drums, {str(flow.stream): flow for flow in plant.streams}
    gas, liquid = streams["CF -> S1"], streams["CF -> condensate"]
    # Steam tables: 0.0563 bar at 35 °C, and 994 kg/m³.
    assert 0.0563 / 15 < gas.flows_kmol_h["H2O"] / gas.total_kmol_h < 1.1 * 0.0563 / 15
    assert gas.water_dew_point_c == pytest.approx(35)
    assert liquid.mass_flow_kg_h == pytest.approx(drum.water_kg_h)
    assert liquid.density_kg_m3 == pytest.approx(994, rel=0.01)
    assert "dew_point" in {warning.code for warning in plant.warnings}


def test_a_stream_has_the_properties_of_its_gas(example):
    from CoolProp.CoolProp import PropsSI

    plant = rate(example("sweetening", {"gas": "real", "pin.S1.area": "2000 m2"})).best
    feed = next(flow for flow in plant.streams if flow.source == "feed")
    co2 = feed.flows_kmol_h["CO2"] / feed.total_kmol_h
    state = "T|gas", feed.temperature_c + 273.15, "P", feed.pressure_bar * 1e5
    density = PropsSI("D", *state, f"CO2[{co2}]&Methane[{1 - co2}]")
    assert feed.density_kg_m3 == pytest.approx(density, rel=0.015)
    assert feed.mass_flow_kg_h == pytest.approx(feed.volume_m3_h * feed.density_kg_m3)
    assert feed.gross_heating_value_mj_nm3 == pytest.approx(39.83 * (1 - co2), rel=2e-3)
    assert feed.water_dew_point_c is None and not plant.drums


@pytest.mark.parametrize(("celsius", "expected"), [(5, True), (22, False)])
def test_a_cold_wet_drum_warns_of_hydrates(job, celsius, expected):
    pins = {"pin.DF.drum_temperature": f"{celsius} C", "pin.S1.area": "3000 m2"}
    plant = rate(job("sales-gas", pins | {"superstructure.only": ["DF", "S1"]})).best
    assert (("hydrates", "DF") in {(w.code, w.unit) for w in plant.warnings}) == expected


def test_the_margin_fails_a_rating_where_it_is_a_limit(job):
    changes = {"pin.S1.area": "3500 m2", "superstructure.only": ["S1"]}
    (failure,) = rate(job("sales-gas", changes)).best.verification.failures
    assert "reaches its dew point, against a margin of 10 K" in failure
    assert rate(
        job("sales-gas", changes | {"membrane.keep_limits": False})
    ).best.verification.passed
