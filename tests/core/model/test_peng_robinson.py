import random
from math import isfinite, log

import pytest
from CoolProp import CoolProp

from core.constants import GAS_CONSTANT
from core.gas.gases import Gas, interaction, known_gases
from core.model.properties.peng_robinson import PengRobinson

pytestmark = pytest.mark.quick

WELL = {"CH4": 0.7, "CO2": 0.2, "C3H8": 0.07, "N2": 0.028, "nC6H14": 0.001, "H2O": 0.001}


def state(fractions, bar, kelvin, **options):
    gases = {gas: known_gases().get(gas) or Gas(30.0, (29.0,)) for gas in fractions}
    return PengRobinson(gases).state(fractions, bar, kelvin, **options)


@pytest.mark.parametrize(
    ("fractions", "bar", "kelvin"),
    [(WELL, 70, 320), (WELL, 0.2, 290), ({"CO2": 0.9, "CH4": 0.1}, 90, 315)],
)
def test_it_is_coolprops_peng_robinson(fractions, bar, kelvin):
    names = list(fractions)
    theirs = CoolProp.AbstractState("PR", "&".join(known_gases()[g].coolprop for g in names))
    for i, one in enumerate(names):
        for j, other in enumerate(names[:i]):
            theirs.set_binary_interaction_double(i, j, "kij", interaction(one, other))
    theirs.set_mole_fractions(list(fractions.values()))
    theirs.specify_phase(CoolProp.iphase_gas)
    theirs.update(CoolProp.PT_INPUTS, bar * 1e5, kelvin)
    ours = state(fractions, bar, kelvin)
    assert ours.z - 1 == pytest.approx(theirs.compressibility_factor() - 1, rel=2e-3)
    assert ours.enthalpy * GAS_CONSTANT * kelvin == pytest.approx(theirs.hmolar_residual(), 2e-3)
    expected = [log(theirs.fugacity_coefficient(i)) for i in range(len(names))]
    assert list(ours.log_fugacity.values()) == pytest.approx(expected, rel=2e-3, abs=2e-4)
    assert ours.residual == pytest.approx(0, abs=1e-5)


def test_enthalpy_and_entropy_follow_from_the_fugacities():
    fractions = {"CH4": 0.5, "CO2": 0.3, "H2": 0.1, "He": 0.05, "the user's own": 0.05}
    at, warmer, colder = (state(fractions, 80, 310 + step) for step in (0, 0.01, -0.01))
    for gas in fractions:
        slope = (warmer.log_fugacity[gas] - colder.log_fugacity[gas]) / 0.02
        assert at.partial_enthalpy[gas] == pytest.approx(-310 * slope, abs=1e-6)
    gained = warmer.enthalpy * 310.01 - colder.enthalpy * 309.99
    assert at.heat_capacity == pytest.approx(gained / 0.02, rel=1e-5)
    gibbs = sum(x * at.log_fugacity[gas] for gas, x in fractions.items())
    assert at.enthalpy - at.entropy == pytest.approx(gibbs, rel=1e-5)
    assert at.enthalpy == pytest.approx(
        sum(x * at.partial_enthalpy[g] for g, x in fractions.items())
    )


def test_it_is_finite_even_where_there_is_no_vapour():
    rng = random.Random(0)
    for _ in range(500):
        amounts = {gas: rng.random() ** 4 for gas in WELL}
        fractions = {gas: amount / sum(amounts.values()) for gas, amount in amounts.items()}
        found = state(fractions, 10 ** rng.uniform(-3, 3), rng.uniform(100, 900))
        assert all(map(isfinite, [found.enthalpy, found.entropy, *found.log_fugacity.values()]))
