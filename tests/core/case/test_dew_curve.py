"""Refined dew points. The reference is CoolProp's own flash: another solver of the same model, and
no measurement."""

import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PQ_INPUTS, AbstractState

from core.gas.dew_curve import highest_dew_point, refined_dew_point
from core.gas.gases import known_gases
from core.gas.hydrocarbons import hydrocarbon_dew_point

LEAN = {"CH4": 0.9388, "C2H6": 0.04, "CO2": 0.02, "nC5H12": 1e-3, "nC9H20": 2e-4}
RICH = {"CH4": 0.81, "C2H6": 0.06, "C3H8": 0.03, "nC4H10": 0.013, "nC6H14": 0.007, "CO2": 0.08}
REFINERY = {"H2": 0.65, "CH4": 0.21, "C2H6": 0.105, "C3H8": 0.035}


def flash(gas, bar):
    state = AbstractState("HEOS", "&".join(known_gases()[name].coolprop for name in gas))
    state.set_mole_fractions(list(gas.values()))
    state.update(PQ_INPUTS, bar * 1e5, 1.0)
    return state.T()


@pytest.mark.parametrize(
    ("gas", "bar"), [(LEAN, 30), (LEAN, 50), (RICH, 10), (RICH, 56), (REFINERY, 20)]
)
def test_it_is_what_coolprops_flash_finds(gas, bar):
    assert refined_dew_point(gas | {"H2O": 1e-4}, bar) == pytest.approx(flash(gas, bar), abs=0.01)


@pytest.mark.parametrize("bar", [5, 25])
def test_one_missing_pair_leaves_the_fitted_ones_in_use(bar):
    gas = {"CH4": 0.9495, "C2H6": 0.05, "C6H6": 5e-4}  # CoolProp has no pair of benzene and N2
    assert refined_dew_point(gas | {"N2": 1e-3}, bar) == pytest.approx(flash(gas, bar), abs=0.05)


def test_every_hydrocarbon_of_the_library_is_refined_and_never_downwards():
    others = [n for n, gas in known_gases().items() if gas.is_hydrocarbon and n not in LEAN]
    for name in others:
        gas = LEAN | {"N2": 0.01, "toluene": 1e-6, name: 1e-6}
        assert refined_dew_point(gas, 50) > hydrocarbon_dew_point(gas, 50) + 0.1, name
    estimated = {"CH4": 0.9, "C2H6": 0.05, "C3H8": 0.015, "CO2": 0.032, "iC6H14": 0.003}
    assert refined_dew_point(estimated, 60) == pytest.approx(hydrocarbon_dew_point(estimated, 60))


def test_the_curve_goes_on_where_the_cubic_equations_has_ended():
    gas = {"CH4": 0.5, "CO2": 0.49, "nC6H14": 0.01}
    assert hydrocarbon_dew_point(gas, 90) and hydrocarbon_dew_point(gas, 92) is None
    assert 0 < refined_dew_point(gas, 90) - refined_dew_point(gas, 92) < 2
    assert refined_dew_point(gas, 130) is None


def test_a_trace_for_which_coolprop_has_no_pairs_does_not_undo_the_refinement():
    with_toluene = refined_dew_point(LEAN | {"toluene": 1e-6, "my own": 1e-6}, 50)
    assert with_toluene == pytest.approx(refined_dew_point(LEAN, 50), abs=0.05)
    assert with_toluene > hydrocarbon_dew_point(LEAN, 50) + 0.5


@pytest.mark.parametrize(
    ("gas", "most_bar"), [(LEAN, 70), (LEAN, 150), (LEAN, 8), (RICH, 70), (REFINERY, 40)]
)
def test_no_pressure_in_the_range_has_a_higher_dew_point(gas, most_bar):
    scanned = max(refined_dew_point(gas, bar) or 0 for bar in np.linspace(1, most_bar, 30))
    highest = highest_dew_point(gas, most_bar)
    assert scanned - 0.02 < highest.kelvin < scanned + 0.1 and highest.bar <= most_bar


def test_only_heavy_ends_load_coolprop_and_it_prints_nothing():
    code = (
        "import sys; from core.gas.dew_curve import refined_dew_point as dew;"
        "assert dew({'CH4': 0.5, 'C2H6': 0.2, 'CO2': 0.3}, 30) and 'CoolProp' not in sys.modules;"
        "assert dew({'CH4': 0.9, 'C3H8': 0.1}, 30) and 'CoolProp' in sys.modules; print('done')"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "done\n"
