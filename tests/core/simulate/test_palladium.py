"""Sieverts' law and hot gas in the simulator, against outside numbers."""

from math import sqrt

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import core
from core.case.stages import stage_material
from core.gas.gases import known_gases
from core.simulate.modules.geometry import Geometry
from core.simulate.modules.module import Module
from core.simulate.modules.patterns import PATTERNS
from core.simulate.properties.fluid import IdealGas, Parcel
from tools.tabulate_gases import RUNS_AWAY

# Those of jobs/palladium.toml, in mol, m, s and Pa.
Q, AREA, HIGH, LOW, FED = 5.98e-5, 0.0157, 1e6, 1e5, 1.256e-3
HYDROGEN = OTHERS = FED / 2
GPU = 3.3464e-10
PLUG_FLOW = ["cross-flow", "counter-current", "co-current"]


def recovery(case):
    return core.rate(case).best.flows_into("permeate")["H2"] / case.feed_flows["H2"]


def flux(left, high=1.0, low=1.0):
    """Into pure hydrogen. `high` and `low` are fugacity coefficients."""
    return Q * (sqrt(high * HIGH * left / (left + OTHERS)) - sqrt(low * LOW))


def area_for(share, **coefficients):
    return quad(lambda left: 1 / flux(left, **coefficients), HYDROGEN * (1 - share), HYDROGEN)[0]


def passage(case, pattern, area, sweep=0.0):
    """mol/s in the retentate, with a sweep of steam."""
    module = Module(IdealGas(case), stage_material(case, "S1"), area, HIGH / 1e5, LOW / 1e5)
    feed = Parcel(np.array(list(case.feed_flows.values())), HIGH / 1e5, 553.0)
    steam = Parcel(np.array([0, 0, 3.6 * sweep, 0]), LOW / 1e5, 553.0)
    return PATTERNS[pattern](module, feed, steam).retentate / 3.6


@pytest.mark.parametrize("pattern", PLUG_FLOW)
def test_the_tube_recovers_what_a_quadrature_gives(job, pattern):
    found = recovery(job("palladium", {"membrane.flow_pattern": pattern}))
    assert found == pytest.approx(0.495, abs=5e-4)
    assert area_for(found) == pytest.approx(AREA, rel=1e-6)


def test_a_mixed_tube_works_at_its_outlet(job):
    passed = HYDROGEN * recovery(job("palladium", {"membrane.flow_pattern": "mixed"}))
    assert passed == pytest.approx(AREA * flux(HYDROGEN - passed), rel=1e-6)


@pytest.mark.parametrize("pattern", PLUG_FLOW)
def test_a_long_tube_stops_at_equal_hydrogen_pressures(job, pattern):
    case = job("palladium", {"membrane.flow_pattern": pattern, "pin.S1.area": "0.5 m2"})
    assert recovery(case) == pytest.approx(1 - LOW / (HIGH - LOW), rel=1e-4)


def test_a_real_gas_is_driven_by_its_fugacities(job):
    ideal, real = (recovery(job("palladium", {"gas": gas})) for gas in ("ideal", "real"))
    # At 10 bar and 553 K, hydrogen's fugacity in this gas is under 1% above its partial pressure.
    assert area_for(real, high=1.01) < AREA < area_for(real)
    assert real > ideal * 1.001


@pytest.mark.parametrize("leak", [0, 30])
def test_a_co_current_sweep_and_a_linear_leak(job, leak):
    case = job("palladium", {f"membrane.permeance.{g}": f"{leak} GPU" for g in ("CO", "CO2")})
    fed, sweep = FED * np.array([0.5, 0.2, 0.2, 0.1]), np.array([0, 0, FED, 0])

    def slope(_, left):
        passed = np.maximum(fed + sweep - left, 0)
        high, low = HIGH * left / left.sum(), LOW * passed / passed.sum()
        fluxes = leak * GPU * np.array([0, 1, 0, 1]) * (high - low)
        fluxes[0] = Q * (sqrt(high[0]) - sqrt(low[0]))
        return -fluxes

    exact = solve_ivp(slope, (0, AREA), fed, rtol=1e-10, atol=1e-16).y[:, -1]
    assert passage(case, "co-current", AREA, FED) == pytest.approx(exact, rel=2e-5)


def test_a_counter_current_sweep(job):
    def area(kept):
        def slowness(left):
            low = LOW * (left - kept) / (left - kept + FED)
            return 1 / (Q * (sqrt(HIGH * left / (left + OTHERS)) - sqrt(low)))

        return quad(slowness, kept, HYDROGEN)[0]

    exact = brentq(lambda kept: area(kept) - AREA, 1e-3 * HYDROGEN, HYDROGEN, xtol=1e-15)
    case = job("palladium")
    assert passage(case, "counter-current", AREA, FED)[0] == pytest.approx(exact, rel=1e-5)
    # Unlike a linear law, this one strips the last of the hydrogen within a finite area.
    assert passage(case, "counter-current", 1.5 * area(0.0), FED)[0] < 1e-6 * HYDROGEN


def test_a_permeability_an_activation_energy_and_ageing_at_600_c(job):
    warming = np.exp(-13000 / 8.314462618 * (1 / 873.15 - 1 / 553))
    changes = {
        "membrane.thickness": "20 um",
        "membrane.sieverts_permeance.H2": f"{Q * 20e-6 / warming / 0.8} mol/(m s Pa^0.5)",
        "membrane.activation_energy": {"H2": "13 kJ/mol"},
        "membrane.reference_temperature": "553 K",
        "membrane.ageing": "20 %",
        "feed.temperature": "600 degC",
        "pin.temperature": "600 degC",
    }
    assert area_for(recovery(job("palladium", changes))) == pytest.approx(AREA, rel=1e-6)


@pytest.mark.parametrize(
    "name", [n for n, g in known_gases().items() if g.coolprop not in RUNS_AWAY]
)
def test_heat_capacities_of_hot_gas(name):
    gas = known_gases()[name]
    for kelvin in (200, 300, 553, 700, 873.15, 1500):
        exact = PropsSI("Cp0molar", "T|gas", kelvin, "Dmolar", 1e-6, gas.coolprop)
        fitted = np.polynomial.polynomial.polyval(kelvin / 1000, gas.cp_fit(hot=True))
        assert fitted == pytest.approx(exact, rel=4e-3)


def test_the_duty_that_heats_a_feed_to_600_c(job):
    case = job("palladium", {"feed.temperature": "200 degC", "pin.temperature": "600 degC"})

    def enthalpy(kelvin):
        fluids = {known_gases()[gas].coolprop: n for gas, n in case.feed_flows.items()}
        return sum(n * PropsSI("Hmolar", "T", kelvin, "P", 10, f) for f, n in fluids.items()) / 3600

    duty = core.rate(case).best.feed_exchanger.duty_kw
    assert duty == pytest.approx(enthalpy(873.15) - enthalpy(473.15), rel=3e-4)


@pytest.mark.parametrize("kelvin", [300.0, 873.0])
def test_viscosities_in_a_hot_case(job, kelvin):
    case = job("palladium", {"membrane.module.typical": "bore-fed fibre"})
    geometry = Geometry(Module(IdealGas(case), stage_material(case, "S1"), 1, 10, 1))
    found = dict(zip(case.gases, geometry.viscosity(np.eye(4), np.array([[kelvin]])), strict=True))
    for gas in ("H2", "H2O", "CO2"):
        exact = PropsSI("viscosity", "T|gas", kelvin, "Dmolar", 1e-3, known_gases()[gas].coolprop)
        assert found[gas] == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("price", [None, "8000 USD/m2"])
def test_a_polymers_price_is_warned_of(job, price):
    warnings = core.rate(job("palladium", {"membrane.price": price})).best.warnings
    assert any("polymer's" in each.message for each in warnings) == (price is None)
