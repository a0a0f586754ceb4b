"""Each kind of limit binds, has a shadow price, and is explained when it is out of reach."""

import pytest

from core.casefile.reader import case_from_data
from core.search.solver import Solver

GAS = {"CH4": 0.80, "C2H6": 0.03, "nC4H10": 0.01, "CO2": 0.1594, "H2O": 0.0006}
GLASSY = {"CH4": 2, "C2H6": 1, "nC4H10": 0.5, "CO2": 60, "H2O": 100}
RUBBERY = {"CH4": 20, "C2H6": 60, "nC4H10": 400, "CO2": 20, "H2O": 500}


def solve(permeance, **limits):
    feed = {"flow": "500 kmol/h", "pressure": "30 bar", "temperature": "40 C"}
    data = {
        "feed": feed | {"composition": GAS},
        "membrane": {"permeance": {gas: f"{gpu} GPU" for gas, gpu in permeance.items()}},
        "retentate": limits,
        "superstructure": {"only": ["S1"]},
        "search": {"effort": "quick"},
    }
    with Solver(0) as solver:
        return solver.solve(case_from_data(data))


@pytest.mark.parametrize(
    ("permeance", "key", "limit", "words"),
    [
        (GLASSY, "min_heating_value", "1000 Btu/scf", "10 Btu/scf lower"),
        (RUBBERY, "max_heating_value", "32.8 MJ/Sm3", "MJ/Sm³ higher"),
        (GLASSY, "min_wobbe", "13.5 kWh/Nm3", "Wobbe index"),
        (GLASSY, "max_relative_density", 0.65, "relative density"),
        (GLASSY, "max_water_dew_point", "-8 C", "1 K higher"),
        (RUBBERY, "max_hydrocarbon_dew_point", "-50 C", "1 K higher"),
        (GLASSY, "max_ratio", {"CO2/CH4": 0.05}, "CO2/CH4 ratio"),
        (GLASSY, "min_ratio", {"CH4+C2H6/CO2": 30}, "(CH4 + C2H6)/CO2"),
        (GLASSY, "max_fraction", {"H2O": "7 lb/MMscf"}, "lb/MMscf more H2O"),
    ],
)
def test_a_limit_binds_and_has_a_price(permeance, key, limit, words):
    plant = solve(permeance, **{key: limit}, min_pressure="30 bar").best
    (check,) = plant.specifications
    near = 0.5 if "dew" in key else 1e-3 * check.limit
    assert check.met and check.margin < near
    (price,) = (price for price in plant.shadow_prices if price.key == check.key)
    assert price.saving_usd_per_year > 0 and words in price.message


def test_a_dew_point_at_a_higher_pressure_takes_more_membrane():
    own = solve(GLASSY, max_water_dew_point="-8 C", min_pressure="30 bar").best
    grid = solve(GLASSY, max_water_dew_point="-8 C", dew_point_pressure="70 bar").best
    assert "at 70 bar" in grid.specifications[0].subject
    assert grid.area_m2 > 1.1 * own.area_m2


def test_a_limit_out_of_reach_is_explained_in_its_own_unit():
    result = solve(GLASSY, min_heating_value="1050 Btu/scf", max_loss={"CH4": "2 %"})
    text = " ".join(result.diagnosis.messages)
    assert result.status == "no_design"
    assert "gross heating value of the retentate" in text
    assert "1050 Btu/scf was asked" in text and "2% was asked" in text
