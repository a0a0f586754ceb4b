"""Answers that an engineer might give to each service's questions, drawn from a seed.

The ranges are assumptions about what is sensible. A third of the draws take an end of a range.
"""

import random
from collections.abc import Callable
from math import exp, log
from typing import Any, NamedTuple

Answers = dict[str, Any]


class Draw:
    def __init__(self, name: str, seed: int) -> None:
        self._random = random.Random(f"{name} {seed}")
        self.choice = self._random.choice

    def between(self, low: float, high: float) -> float:
        """To three figures, and evenly in its logarithm where the range is wide."""
        share = min(max(self._random.uniform(-0.25, 1.25), 0.0), 1.0)
        if 0 < 4 * low < high:
            return float(f"{low * exp(share * log(high / low)):.3g}")
        return float(f"{low + share * (high - low):.3g}")

    def water(self) -> str | None:
        return self.choice([None, "saturated"])


class Job(NamedTuple):
    answers: Answers
    looser: Answers  # one of its limits, eased


def _percent(balance: str, **others: float) -> dict[str, str]:
    shares = {balance: 100 - sum(others.values())} | others
    return {gas: f"{share:.6g} %" for gas, share in shares.items()}


def _natural_gas(draw: Draw) -> Job:
    psig, co2, lost = draw.between(300, 1200), draw.between(1, 4), draw.between(2, 10)
    gas = _percent(
        "CH4", C2H6=draw.between(1, 8), C3H8=draw.between(0.3, 4), N2=1, CO2=draw.between(5, 35)
    )
    answers = {
        "feed.flow": f"{draw.between(1, 150)} MMSCFD",
        "feed.pressure": f"{psig} psig",
        "feed.temperature": f"{draw.between(60, 130)} degF",
        "feed.composition": gas,
        "feed.water": draw.water(),
        "retentate.max_fraction.CO2": f"{co2} %",
        "retentate.max_loss.CH4": f"{lost} %",
        "retentate.min_pressure": f"{psig * draw.between(0.6, 1.3):.0f} psig",
        "economics.loss_price.CH4": f"{draw.between(2, 12)} USD/MMBtu",
    }
    looser = [("retentate.max_fraction.CO2", 1.2 * co2), ("retentate.max_loss.CH4", 1.3 * lost)]
    return Job(answers, _one_of(draw, looser, "%"))


def _biogas(draw: Draw) -> Job:
    methane, slip = draw.between(95, 98), draw.between(0.2, 2)
    gas = _percent(
        "CO2", CH4=draw.between(48, 68), N2=draw.between(0.1, 0.5), O2=draw.between(0.05, 0.2)
    )
    answers = {
        "feed.flow": f"{draw.between(100, 3000)} Nm3/h",
        "feed.pressure": f"{draw.between(5, 200)} mbarg",
        "feed.temperature": f"{draw.between(10, 50)} degC",
        "feed.composition": gas,
        "feed.water": draw.water(),
        "retentate.min_fraction.CH4": f"{methane} %",
        "retentate.max_loss.CH4": f"{slip} %",
        "retentate.min_pressure": f"{draw.choice([0.5, 4, 8, 16, 25, 40, 70])} barg",
    }
    looser = [("retentate.min_fraction.CH4", methane - 1), ("retentate.max_loss.CH4", 1.5 * slip)]
    return Job(answers, _one_of(draw, looser, "%"))


def _hydrogen(draw: Draw) -> Job:
    bar, purity, recovery = draw.between(15, 130), draw.between(88, 99), draw.between(70, 95)
    gas = _percent(
        "CH4", H2=draw.between(35, 82), C2H6=draw.between(2, 11), C3H8=draw.between(0.5, 4)
    )
    answers = {
        "feed.flow": f"{draw.between(2000, 100000)} Nm3/h",
        "feed.pressure": f"{bar} bar",
        "feed.temperature": f"{draw.between(25, 80)} degC",
        "feed.composition": gas,
        "permeate.min_fraction.H2": f"{purity} %",
        "permeate.min_recovery.H2": f"{recovery} %",
        "permeate.pressure": f"{bar * draw.between(0.1, 1):.3g} bar",
        "retentate.min_pressure": f"{bar * draw.between(0.2, 1):.3g} bar",
    }
    looser = [("permeate.min_fraction.H2", purity - 2), ("permeate.min_recovery.H2", recovery - 5)]
    return Job(answers, _one_of(draw, looser, "%"))


def _helium(draw: Draw) -> Job:
    psig, purity, recovery = draw.between(200, 1200), draw.between(30, 90), draw.between(75, 97)
    answers = {
        "feed.flow": f"{draw.between(1, 50)} MMSCFD",
        "feed.pressure": f"{psig} psig",
        "feed.temperature": f"{draw.between(60, 120)} degF",
        "feed.composition": _percent("CH4", He=draw.between(0.3, 7), N2=draw.between(5, 85)),
        "permeate.min_fraction.He": f"{purity} %",
        "permeate.min_recovery.He": f"{recovery} %",
        "permeate.pressure": f"{draw.between(15, 500)} psia",
        "retentate.min_pressure": f"{psig * draw.between(0.6, 1.2):.0f} psig",
    }
    looser = [("permeate.min_fraction.He", purity - 8), ("permeate.min_recovery.He", recovery - 5)]
    return Job(answers, _one_of(draw, looser, "%"))


def _nitrogen(draw: Draw) -> Job:
    oxygen = draw.between(0.1, 10)
    answers = {
        "feed.pressure": f"{draw.between(4, 16)} barg",
        "feed.temperature": f"{draw.between(5, 50)} degC",
        "retentate.flow": f"{draw.between(5, 3000)} Nm3/h",
        "retentate.max_fraction.O2": f"{oxygen} %",
        "retentate.min_pressure": f"{draw.between(2, 40)} barg",
        "feed.price": f"{draw.between(0.005, 0.04)} USD/Nm3",
    }
    return Job(answers, {"retentate.max_fraction.O2": f"{1.3 * oxygen:.3g} %"})


def _oxygen(draw: Draw) -> Job:
    oxygen = draw.between(25, 60)
    answers = {
        "feed.pressure": f"{draw.choice([0.85, 1.01325, 1.01325, 1.2, 8])} bar",
        "feed.temperature": f"{draw.between(0, 45)} degC",
        "permeate.flow": f"{draw.between(10, 10000)} Nm3/h",
        "permeate.min_fraction.O2": f"{oxygen} %",
        "permeate.pressure": f"{draw.choice([1.01325, 1.1, 1.5, 3, 7])} bar",
    }
    return Job(answers, {"permeate.min_fraction.O2": f"{oxygen - 2:.3g} %"})


def _flue_gas(draw: Draw) -> Job:
    purity, capture = draw.between(70, 96), draw.between(50, 92)
    answers = {
        "feed.flow": f"{draw.between(5000, 2000000):.0f} Nm3/h",
        "feed.pressure": f"{draw.choice([0.98, 1.01325, 1.1])} bar",
        "feed.temperature": f"{draw.between(25, 55)} degC",
        "feed.composition": _percent("N2", CO2=draw.between(4, 30), O2=draw.between(2, 12)),
        "feed.water": draw.water(),
        "permeate.min_fraction.CO2": f"{purity} %",
        "permeate.min_recovery.CO2": f"{capture} %",
        "permeate.pressure": f"{draw.choice([1.01325, 1.5, 20, 35])} bar",
    }
    looser = [("permeate.min_fraction.CO2", purity - 4), ("permeate.min_recovery.CO2", capture - 5)]
    return Job(answers, _one_of(draw, looser, "%"))


def _liquid_co2(draw: Draw) -> Job:
    purity, capture = draw.between(95, 99), draw.between(60, 92)
    answers = {
        "feed.flow": f"{draw.between(5000, 500000):.0f} Nm3/h",
        "feed.temperature": f"{draw.between(25, 55)} degC",
        "feed.composition": _percent("N2", CO2=draw.between(12, 40), O2=draw.between(2, 12)),
        "products.liquid.min_fraction.CO2": f"{purity} %",
        "products.liquid.min_recovery.CO2": f"{capture} %",
        "products.liquid.pressure": f"{draw.choice([7, 15, 110, 150])} bar",
    }
    looser = [
        ("products.liquid.min_fraction.CO2", purity - 1),
        ("products.liquid.min_recovery.CO2", capture - 5),
    ]
    return Job(answers, _one_of(draw, looser, "%"))


def _vapour_recovery(draw: Draw) -> Job:
    recovery, left = draw.between(80, 98), draw.between(0.3, 3)
    answers = {
        "feed.flow": f"{draw.between(500, 20000):.0f} lb/h",
        "feed.pressure": f"{draw.choice([1, 1, 15, 100])} psig",
        "feed.temperature": f"{draw.between(60, 130)} degF",
        "feed.composition": _percent("N2", C3H6=draw.between(8, 50)),
        "products.liquid.min_fraction.C3H6": f"{draw.between(90, 98)} %",
        "products.liquid.min_recovery.C3H6": f"{recovery} %",
        "retentate.max_fraction.C3H6": f"{left} %",
    }
    looser = [
        ("products.liquid.min_recovery.C3H6", recovery - 5),
        ("retentate.max_fraction.C3H6", 1.3 * left),
    ]
    return Job(answers, _one_of(draw, looser, "%"))


def _drying(draw: Draw) -> Job:
    psig, dew_point = draw.between(60, 200), draw.between(-40, 10)
    answers = {
        "feed.flow": f"{draw.between(5, 1000)} SCFM",
        "feed.pressure": f"{psig} psig",
        "feed.temperature": f"{draw.between(65, 125)} degF",
        "retentate.max_water_dew_point": f"{dew_point} degC",
        "retentate.max_loss.N2": f"{draw.between(12, 30)} %",
        "retentate.min_pressure": f"{psig - draw.between(2, 10):.4g} psig",
        "membrane.permeance.H2O": f"{draw.between(500, 5000)} GPU",
    }
    return Job(answers, {"retentate.max_water_dew_point": f"{dew_point + 5:.3g} degC"})


def _one_of(draw: Draw, limits: list[tuple[str, float]], unit: str) -> Answers:
    key, value = draw.choice(limits)
    return {key: f"{value:.4g} {unit}"}


JOBS: dict[str, Callable[[Draw], Job]] = {
    "natural-gas": _natural_gas,
    "biogas": _biogas,
    "hydrogen": _hydrogen,
    "helium": _helium,
    "nitrogen": _nitrogen,
    "oxygen": _oxygen,
    "flue-gas": _flue_gas,
    "liquid-co2": _liquid_co2,
    "vapour-recovery": _vapour_recovery,
    "drying": _drying,
}


def job(name: str, seed: int) -> Job:
    draw = Draw(name, seed)
    answers, looser = JOBS[name](draw)
    price = {"economics.electricity_price": f"{draw.between(0.04, 0.25)} USD/kWh"}
    return Job(answers | price, looser)
