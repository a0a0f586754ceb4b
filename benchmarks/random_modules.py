"""Seeded random modules, from the ordinary to the absurd. Every number is invented."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from core.case.sections.membranes import FLOW_PATTERNS
from core.case.stages import stage_material
from core.casefile.reader import case_from_data
from core.constants import ZERO_CELSIUS
from core.simulate.errors import SimulationError
from core.simulate.modules.module import Module, Passage
from core.simulate.modules.outcome import TURNS_LIQUID, StarvedError
from core.simulate.modules.patterns import PATTERNS
from core.simulate.properties.fluid import IdealGas, Parcel
from core.simulate.properties.real_gas import RealGas

# Each gas with the most partial pressure, in bar, that keeps it from condensing in the feed.
_GASES = {
    "H2": 200, "He": 200, "N2": 200, "O2": 200, "Ar": 200, "CO": 200, "CH4": 200,
    "CO2": 35, "C2H6": 15, "H2S": 5, "C3H8": 2, "H2O": 0.02,
}  # fmt: skip


class Trial(NamedTuple):
    pattern: str
    module: Module
    feed: Parcel
    sweep: Parcel

    def run(self) -> Passage:
        return PATTERNS[self.pattern](self.module, self.feed, self.sweep)


def verdict(trial: Trial) -> str:
    """What became of it, in a word or two. "unsolved" and "unsound" are the solver's faults."""
    try:
        passage = trial.run()
    except StarvedError:
        return "choked by friction"
    except SimulationError as error:
        return "turns liquid" if str(error) == TURNS_LIQUID else "unsolved"
    entering, leaving = trial.feed.flows + trial.sweep.flows, passage.retentate + passage.permeate
    flows = np.append(passage.retentate, passage.permeate)
    if flows.min() < 0 or not np.allclose(leaving, entering, rtol=1e-12, atol=0):
        return "unsound"
    return "all permeates" if passage.exhausted else "solved"


def random_module(seed: int) -> Trial:
    rng = np.random.default_rng(seed)
    between = partial(_log_uniform, rng)

    names = [
        "N2",
        *rng.choice([g for g in _GASES if g != "N2"], rng.integers(1, 7), False).tolist(),
    ]
    high, celsius = between(1.2, 120), rng.uniform(20, 80)
    low = high * between(2e-3, 0.9)
    x = _fractions(rng, names, high)
    selectivity, fastest = between(2, 1e5), between(5, 5000)
    gpu = fastest / selectivity ** rng.permutation([0, 1, *rng.random(len(names) - 2)])
    if rng.random() < 0.15:
        gpu[gpu.argmin()] = 0

    pattern = str(rng.choice(FLOW_PATTERNS, p=[0.25, 0.45, 0.2, 0.1]))
    membrane: dict[str, Any] = {
        "flow_pattern": pattern,
        "permeance": {gas: f"{q} GPU" for gas, q in zip(names, gpu, strict=True)},
        "module": _geometry(rng, pattern, high - low),
    }
    membrane |= _flux_laws(rng, names)
    composition = dict(zip(names, x.tolist(), strict=True))
    state = {"flow": "1 kmol/h", "pressure": f"{high} bar", "temperature": f"{celsius} C"}
    case = case_from_data({"feed": state | {"composition": composition}, "membrane": membrane})
    fluid = RealGas(case) if rng.random() < 0.5 else IdealGas(case)
    module = Module(fluid, stage_material(case, "S1"), 1.0, high, low)

    flows, swept = x * between(1, 5e4), 0 * x
    if rng.random() < 0.4:
        shares = rng.dirichlet(np.full(len(x), 0.3)) if rng.random() < 0.7 else x
        shares = np.minimum(shares, [_GASES[gas] / high for gas in names])
        swept = shares / shares.sum() * flows.sum() * between(1e-5, 2)
        if rng.random() < 0.3 and len(x) > 2:
            flows[swept.argmax()] = 0
    feed, sweep = (Parcel(f, p, celsius + ZERO_CELSIUS) for f, p in ((flows, high), (swept, low)))
    # From far too little for the fastest gas to about enough for the slowest.
    permeance = module.permeance(feed.kelvin)
    least = 0.01 * feed.total / (permeance.max() * high)
    most = min(module.exhausting_area(feed), 1e8 * least)
    module.area = between(least, most) if rng.random() < 0.6 else most * rng.uniform(0.02, 1.1)
    return Trial(pattern, module, feed, sweep)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _fractions(rng: np.random.Generator, names: list[str], bar: float) -> np.ndarray:
    """About one gas in five is a trace, and none condenses."""
    x = rng.dirichlet(np.ones(len(names)))
    for gas in range(len(names)):
        trace = _log_uniform(rng, 1e-7, 1)
        if rng.random() < 0.2:
            x[gas] *= trace
    x = np.minimum(x / x.sum(), [_GASES[gas] / bar for gas in names])
    x[0] += 1 - x.sum()
    return x


def _flux_laws(rng: np.random.Generator, names: list[str]) -> dict[str, Any]:
    laws: dict[str, Any] = {}
    if rng.random() < 0.25:
        laws["activation_energy"] = {gas: f"{rng.uniform(-10, 40)} kJ/mol" for gas in names}
        laws["reference_temperature"] = "40 C"
    if rng.random() < 0.25:
        laws["sorption_affinity"] = {gas: f"{_log_uniform(rng, 0.01, 1)} /bar" for gas in names}
        laws["langmuir_ratio"] = {gas: _log_uniform(rng, 0.05, 5) for gas in names}
    if rng.random() < 0.25:
        laws["plasticisation"] = {gas: f"{rng.uniform(0, 0.05)} /bar" for gas in names}
    return laws


def _geometry(rng: np.random.Generator, pattern: str, span: float) -> dict[str, Any]:
    table: dict[str, Any] = {}
    draw = rng.random() if pattern != "mixed" else 1.0
    if draw < 0.4:
        inner = rng.uniform(80, 700)
        table = {
            "kind": "hollow-fibre",
            "inner_diameter": f"{inner} um",
            "outer_diameter": f"{inner * rng.uniform(1.2, 2.5)} um",
            "length": f"{rng.uniform(0.15, 2)} m",
            "feed_side": str(rng.choice(["shell", "bore"])),
            "packing": rng.uniform(0.3, 0.65),
            "polarisation": bool(rng.random() < 0.3),
        }
    elif draw < 0.55:
        table = {
            "kind": "spiral-wound",
            "permeate_resistance": f"{rng.uniform(1, 20)} MPa2 m2 s/mol",
        }
    if rng.random() < 0.15:
        table["feed_pressure_drop"] = f"{span * rng.uniform(0, 0.3)} bar"
    if rng.random() < 0.1:
        table["film_coefficient"] = f"{10 ** rng.uniform(-4.5, -1)} m/s"
    return table
