"""Write resources/two_phase.json: Peng-Robinson's constants for vapour-liquid equilibrium.

All are fitted to CoolProp's models, in three steps:

1. each gas's acentric factor, to its vapour pressure at a plant's temperatures
2. each pair's k_ij and l_ij, to the x / y of both gases in that pair alone
3. some pairs again, to random mixtures: those of impure CO2, and those of a natural gas's light and
   heavy ends. CoolProp's mixed liquids dissolve more methane than its pairs imply
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from importlib.metadata import version
from itertools import combinations, islice, product
from typing import NamedTuple

import numpy as np
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI, iphase_gas, iphase_liquid
from scipy.optimize import least_squares, minimize_scalar

from core.gas.cubic import cubic
from core.gas.gases import interaction, known_gases
from core.gas.hydrocarbons import wilson_ratios
from core.gas.phase_split import liquid_share
from core.gas.two_phase import Constants, TwoPhaseCubic
from core.gas.water import WATER
from resources import FOLDER

KELVINS = (228.15, 248.15, 273.15, 303.15)
EXTRA_BARS = (15.0, 40.0, 65.0)  # above the heavier gas's vapour pressure
SHARES = (0.25, 0.5, 0.75)  # of the way between two vapour pressures that are nearer than that
LEAST_STATES = 3
LIGHT_KELVIN = 310.0  # an l_ij is fitted only if the lighter gas's critical point is below this
LIMITS = ((-0.2, -0.15), (0.35, 0.15))  # of k_ij and l_ij: a pair that needs more is left out
WORST_FIT = 0.15  # the root mean square in ln(x / y) beyond which a pair is left out

LIGHT_ENDS = ("CH4", "CO2", "C2H6")
HEAVY_ENDS = {  # each with a usual mole fraction in a rich gas
    "C3H8": 0.04, "iC4H10": 0.008, "nC4H10": 0.015, "iC5H12": 0.005,
    "nC5H12": 0.005, "nC6H14": 0.004, "nC7H16": 0.002, "nC8H18": 0.001,
}  # fmt: skip
CAPTURED = ("CO2", "N2", "O2", "CH4")
MIXTURES = 150
STIFFNESS = 1.0  # the error in ln(x / y) that counts as much as moving a pair's constant by one

Names = tuple[str, ...]


class Tie(NamedTuple):
    """Two phases in equilibrium."""

    names: Names
    bar: float
    kelvin: float
    vapour: list[float]
    liquid: list[float]


def vapour_pressure(name: str, kelvin: float) -> float:
    """In bar, by Wilson. It only places the states, so it may go on past the critical point."""
    return 1 / wilson_ratios(cubic((name,)), 1.0, kelvin)[0]


def kelvins(name: str) -> list[float]:
    """Those at which the pure gas has a liquid, well short of its critical point."""
    gas = known_gases()[name]
    return [t for t in KELVINS if PropsSI("Ttriple", gas.coolprop) < t < 0.93 * gas.critical[0]]


def acentric_factor(name: str) -> float:
    """That with which vapour and liquid have the most nearly equal fugacities where it boils."""
    gas = known_gases()[name]
    boiling = [(PropsSI("P", "T", t, "Q", 0, gas.coolprop) / 1e5, t) for t in kelvins(name)]

    def error(acentric: float) -> float:
        equation = TwoPhaseCubic((name,), Constants({name: acentric}, {}))
        states = (equation.at(*state) for state in boiling)
        phases = ((state.phase([1.0]), state.phase([1.0], liquid=True)) for state in states)
        return sum((one.log_fugacity[0] - other.log_fugacity[0]) ** 2 for one, other in phases)

    own = gas.critical[2]
    return round(float(minimize_scalar(error, bounds=(own - 0.03, own + 0.05)).x), 4)


def states(light: str, heavy: str) -> Iterator[tuple[float, float]]:
    for kelvin in kelvins(heavy):
        low, high = vapour_pressure(heavy, kelvin), vapour_pressure(light, kelvin)
        for extra, share in zip(EXTRA_BARS, SHARES, strict=True):
            yield low + min(extra, share * (high - low)), kelvin


def tie(names: Names, whole: Sequence[float] | None, bar: float, kelvin: float) -> Tie | None:
    """CoolProp's, by successive substitution. None if it finds no two phases, or has no model.

    A pair needs no `whole` composition, as its phases do not depend on that.
    """
    ratios = np.array(wilson_ratios(cubic(names), bar, kelvin))
    for _ in range(200):
        if (vapour := vapour_of(whole, ratios)) is None:
            return None
        liquid, last = vapour * ratios, ratios
        try:
            in_gas = coefficients(names, iphase_gas, vapour, bar, kelvin)
            ratios = in_gas / coefficients(names, iphase_liquid, liquid, bar, kelvin)
        except ValueError:
            return None
        if np.abs(ratios / last - 1).max() < 1e-6:
            return Tie(names, bar, kelvin, vapour.tolist(), liquid.tolist())
    return None


def vapour_of(whole: Sequence[float] | None, ratios: np.ndarray) -> np.ndarray | None:
    if not 0 < ratios.min() < 0.9 < 1 < ratios.max() < np.inf:
        return None
    if whole is None:
        return np.array([ratios[1] - 1, 1 - ratios[0]]) / (ratios[1] - ratios[0])
    share = liquid_share(whole, ratios.tolist())
    return np.array(whole) / (1 - share + share * ratios) if 0 < share < 1 else None


def coefficients(names: Names, phase: int, x: np.ndarray, bar: float, kelvin: float) -> np.ndarray:
    state = reference(names)
    state.specify_phase(phase)
    state.set_mole_fractions(x.tolist())
    state.update(PT_INPUTS, 1e5 * bar, kelvin)
    return np.array([state.fugacity_coefficient(index) for index in range(len(names))])


@lru_cache(maxsize=1)
def reference(names: Names) -> AbstractState:
    return AbstractState("HEOS", "&".join(known_gases()[name].coolprop for name in names))


def fit(pair: tuple[str, str], acentric: Mapping[str, float]) -> list[float] | None:
    """k_ij and l_ij, by least squares in ln(x / y). None where they cannot be trusted."""
    known = [found for state in states(*pair) if (found := tie(pair, None, *state))]
    if len(known) < LEAST_STATES:
        return None

    def errors(values: np.ndarray) -> np.ndarray:
        constants = Constants(acentric, {frozenset(pair): [*values, 0.0]})
        return np.concatenate([log_errors(constants, each) for each in known])

    count = 2 if known_gases()[pair[0]].critical[0] < LIGHT_KELVIN else 1
    best = least_squares(errors, np.zeros(count), bounds=np.array(LIMITS)[:, :count])
    if best.active_mask.any() or np.sqrt(np.mean(best.fun**2)) > WORST_FIT:
        return None
    return [*best.x.round(4).tolist(), 0.0][:2]


def log_errors(constants: Constants, known: Tie) -> np.ndarray:
    state = TwoPhaseCubic(known.names, constants).at(known.bar, known.kelvin)
    in_gas, in_liquid = state.phase(known.vapour), state.phase(known.liquid, liquid=True)
    ours = np.subtract(in_gas.log_fugacity, in_liquid.log_fugacity)
    return ours - np.log(np.divide(known.liquid, known.vapour))


def natural_gases() -> Iterator[Tie]:
    """Random ones that have liquid, at 10 to 75 bar and −40 to 30 °C."""
    random = np.random.default_rng(0)
    usual = {"N2": 0.01, "CO2": 0.04, "C2H6": 0.07} | HEAVY_ENDS
    while True:
        gas = {n: x * random.uniform(0.2, 2.0) for n, x in usual.items() if random.random() < 0.7}
        gas["CH4"] = 1 - sum(gas.values())
        bar, kelvin = random.uniform(10.0, 75.0), random.uniform(233.0, 303.0)
        if found := tie(tuple(gas), list(gas.values()), bar, kelvin):
            yield found


def impure_co2() -> Iterator[Tie]:
    """Random mixtures that have liquid, at 10 to 60 bar and −55 to −10 °C."""
    random = np.random.default_rng(0)
    while True:
        co2 = random.uniform(0.55, 0.98)
        whole = [co2, *((1 - co2) * random.dirichlet([0.6] * 3)).tolist()]
        if found := tie(CAPTURED, whole, random.uniform(10.0, 60.0), random.uniform(218.0, 263.0)):
            yield found


def refit(constants: Constants, names: Iterable[Names], mixtures: Iterator[Tie]) -> Constants:
    """An error counts by the root of the gas's share of the liquid, on which its amount depends."""
    known = list(islice(mixtures, MIXTURES))
    pairs = [frozenset(pair) for pair in names]
    start = np.ravel([constants.pairs.get(pair, (interaction(*pair), 0.0)) for pair in pairs])

    def every_pair(values: np.ndarray) -> Constants:
        changed = dict(zip(pairs, values.reshape(-1, 2).tolist(), strict=True))
        return Constants(constants.acentric, {**constants.pairs, **changed})

    def errors(values: np.ndarray) -> np.ndarray:
        trial = every_pair(values)
        found = (log_errors(trial, each) * np.sqrt(each.liquid) for each in known)
        return np.concatenate([*found, STIFFNESS * (values - start)])

    return every_pair(
        least_squares(errors, start, loss="soft_l1", f_scale=0.05, ftol=1e-4).x.round(4)
    )


if __name__ == "__main__":
    dry = sorted((n for n in known_gases() if n != WATER), key=lambda n: -vapour_pressure(n, 260.0))
    factors = {name: acentric_factor(name) for name in dry if kelvins(name)}
    alone = {frozenset(p): found for p in combinations(dry, 2) if (found := fit(p, factors))}
    captured = refit(Constants(factors, alone), combinations(CAPTURED, 2), impure_co2())
    final = refit(captured, product(LIGHT_ENDS, HEAVY_ENDS), natural_gases()).pairs
    contents = {
        "source": f"Fitted to CoolProp {version('CoolProp')} by tools/fit_two_phase.py",
        "acentric": factors,
        "pairs": {" ".join(sorted(pair, key=dry.index)): kl for pair, kl in final.items()},
    }
    text = re.sub(r"\[\s+(\S+)\s+(\S+)\s+\]", r"[\1 \2]", json.dumps(contents, indent=1))
    (FOLDER / "two_phase.json").write_text(text + "\n", encoding="utf-8")
