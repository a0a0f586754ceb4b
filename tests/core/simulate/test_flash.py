"""The flash of whatever condenses: CO2, olefins and solvents, in part or whole."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from core.casefile.reader import case_from_data
from core.gas.gases import known_gases
from core.gas.two_phase import two_phase_cubic
from core.model.properties.peng_robinson import PengRobinson
from core.simulate.properties.drums import VACUUM, Drums
from core.simulate.properties.flash import Flash
from core.simulate.properties.fluid import Parcel
from core.simulate.properties.real_gas import RealGas


def drained(gas, bar, celsius):
    flash = Flash({name: known_gases()[name] for name in gas})
    liquid = flash.liquid(Parcel(np.array(list(gas.values())), bar, celsius + 273.15))
    return liquid.flows if liquid else np.zeros(len(gas))


@pytest.mark.parametrize(
    ("name", "celsius"), [("CO2", -40), ("C3H6", 0), ("H2S", 0), ("NH3", -10), ("CH3OH", 10)]
)
def test_a_pure_gas_condenses_whole_at_its_vapour_pressure(name, celsius):
    bar = PropsSI("P", "T", celsius + 273.15, "Q", 0, known_gases()[name].coolprop) / 1e5
    assert drained({name: 2.0}, 0.96 * bar, celsius).sum() == 0
    assert drained({name: 2.0}, 1.04 * bar, celsius).sum() == 2.0


def test_the_liquid_grows_with_pressure_until_it_is_all_and_a_dense_fluid_is_not_drained():
    gas = {"CO2": 0.98, "N2": 0.02}
    shares = [drained(gas, bar, -20).sum() for bar in np.linspace(19, 40, 200)]
    assert shares[0] == 0 and shares[-1] == 1 and shares == sorted(shares)
    assert drained(gas, 110, -20).sum() == drained(gas, 110, 40).sum() == 0


def test_water_goes_with_a_stream_that_condenses_whole():
    gas = {"C3H6": 0.99, "H2O": 0.01}
    assert drained(gas, 20, 20).tolist() == list(gas.values())


@pytest.mark.parametrize("seed", range(40))
def test_the_phases_have_equal_fugacities_and_neither_splits_again(seed):
    random = np.random.default_rng(seed)
    names = ("CO2", "N2", "CH4", "C3H6", "H2S", "nC6H14")
    whole, bar = random.dirichlet([3, 1, 1, 1, 0.5, 2]), random.uniform(10, 50)
    celsius = random.uniform(-40, 0)
    liquid = drained(dict(zip(names, whole, strict=True)), bar, celsius)
    gas = whole - liquid
    assert liquid.min() > 0 and gas.min() >= 0
    if gas.any():
        state, x, y = two_phase_cubic(names).at(bar, celsius + 273.15), liquid, gas / gas.sum()
        in_gas = np.log(y) + state.phase(y.tolist()).log_fugacity
        in_liquid = np.log(x / x.sum()) + state.phase((x / x.sum()).tolist(), True).log_fugacity
        assert in_gas == pytest.approx(in_liquid, abs=1e-7)
        assert not drained(dict(zip(names, gas, strict=True)), bar, celsius).any()


def test_both_models_write_the_same_two_phase_equation():
    x = {"CH4": 0.3, "CO2": 0.1, "C3H8": 0.3, "nC6H14": 0.3}
    phase = two_phase_cubic(tuple(x)).at(50.0, 260.0).phase(list(x.values()), liquid=True)
    equation = PengRobinson({name: known_gases()[name] for name in x}, two_phase=True)
    state = equation.state(x, 50.0, 260.0, phase.compressibility)
    assert list(state.log_fugacity.values()) == pytest.approx(phase.log_fugacity, abs=1e-5)


@pytest.mark.parametrize(
    ("co2", "bar", "kelvin"), [(0.88, 65, 293), (0.92, 90, 303), (1, 100, 303)]
)
def test_throttled_co2_keeps_its_enthalpy_even_if_it_was_dense(co2, bar, kelvin):
    feed = {"flow": "1 kmol/h", "pressure": "30 bar", "composition": {"CO2": 0.5, "N2": 0.5}}
    feed["temperature"] = "30 C"
    membrane = {"permeance": {"CO2": "100 GPU", "N2": "5 GPU"}}
    case = case_from_data({"format": 2, "feed": feed, "membrane": membrane})
    drums = Drums(case, fluid := RealGas(case))
    before = Parcel(np.array([co2, 1.0 - co2]), bar, kelvin)
    enthalpy = fluid.enthalpy(before)[0]
    gas, liquid = drums.adiabatic(fluid.mix([before], 30.0), enthalpy)
    evaporated = Parcel(liquid.flows, VACUUM, gas.kelvin)
    after = sum(one.total * fluid.enthalpy(one)[0] for one in (gas, evaporated))
    after += drums.flash.departure(liquid, 30.0, gas.kelvin)
    assert 0 < gas.total < 1 and after == pytest.approx(enthalpy, abs=0.01)
