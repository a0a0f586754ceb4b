"""The installed price of each item of equipment, in dollars: smooth, and rising with its size.

Sizes are in kW, m² and kmol/h. A pressure is its logarithm in bar. docs/costs.md has the sources.
"""

from math import log, pi
from typing import NamedTuple

import pyomo.core as pyo

from core.case import price_list
from core.case.price_list import CORNER_WIDTH, HANDOVER_WIDTH
from core.case.schema import Case
from core.case.sections.economics import PAPER
from core.constants import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from core.library import price_curves
from core.library.price_curves import Rung, ladder
from core.model.scales import Term

_HUNDRED_PSI = 6.89475729317  # bar
_WALL_STRESS, _CORROSION, _THINNEST_WALL = 850.0, 0.00315, 0.0063  # bar, m and m


class _Base(NamedTuple):
    log_price: Term  # to buy, at a cost index of one and at low pressure
    installation: Term


class Prices:
    def __init__(self, case: Case) -> None:
        self._case, self._economics = case, case.economics
        self.level = price_list.price_level(case.economics)

    def compressor(self, stage_kw: Term, stages: Term, outlet: Term) -> Term:
        if (own := self._own_machine("compressor", stage_kw, stages)) is not None:
            return own
        kw = stages * stage_kw
        weight = _step(outlet - log(price_list.BLOWER_BAR))
        base = _mix(_climb("blower", kw), _climb("compressor", kw), weight)
        return self._machine(base, stages)

    def vacuum_pump(self, stage_kw: Term, stages: Term, flow: Term, inlet: Term) -> Term:
        if (own := self._own_machine("vacuum_pump", stage_kw, stages)) is not None:
            return own
        largest = price_curves.curve("liquid-ring pump").largest
        volume = self._m3_h(flow, inlet) / largest
        ring = _climb("small vacuum pump", largest * volume * (1 + volume**8) ** -0.125)
        depth = pyo.exp((log(ATMOSPHERE) - inlet) / 2)
        dry = _climb("large vacuum pump", stages * stage_kw * depth)
        dearer = dry.log_price + _ramp(ring.log_price - dry.log_price)
        return self._machine(_Base(dearer, dry.installation), stages)

    def turbine(self, kw: Term) -> Term:
        own = self._own_machine("turbine", kw, 1)
        return self._machine(_climb("turbine", kw), 1) if own is None else own

    def cooler(self, m2: Term, pressure: Term) -> Term:
        if (own := _first(self._quoted("exchanger", m2), self._curve("cooler", m2))) is not None:
            return own
        by_air = self._case.machines.coolant == "air"
        return self._exchanger("air cooler" if by_air else "exchanger", m2, pressure)

    def heater(self, kw: Term, pressure: Term) -> Term:
        m2 = 1000 / (self._case.machines.heat_transfer * price_list.HEATER_DIFFERENCE) * kw
        own = _first(self._quoted("exchanger", m2), self._curve("heater", kw / 1000))
        return self._exchanger("exchanger", m2, pressure) if own is None else own

    def feed_exchanger(self, m2: Term, pressure: float) -> Term:
        """Without the fixed part, as the plant may need none."""
        if (quoted := self._quoted("exchanger", m2)) is not None:
            return quoted - self._quoted("exchanger", 0.0)
        if curve := price_list.own_curve(self._economics, "cooler"):
            return self.level * curve.coefficient * m2
        whole, fixed = (self._exchanger("exchanger", area, pressure) for area in (m2, 0.0))
        return whole - fixed

    def chiller(self, kw: Term) -> Term:
        quoted = self._quoted("chiller", kw)
        return self._installed(_climb("chiller", kw)) if quoted is None else quoted

    def reheater(self, m2: Term, pressure: Term) -> Term:
        own = _first(self._quoted("exchanger", m2), self._curve("cooler", m2))
        return self._exchanger("exchanger", m2, pressure) if own is None else own

    def valve(self, flow: Term) -> Term:
        return _first(self._curve("valve", flow), 0.0)

    def drum(self, flow: Term, pressure: Term) -> Term:
        return self._vessel(price_list.DRUM_SECONDS / 3600 * self._m3_h(flow, pressure), pressure)

    def stage(self, m2: Term, usd_per_m2: float, pressure: Term) -> Term:
        membranes, housings = self.level * usd_per_m2 * m2, self._quoted("housing", m2)
        if housings is None and self._economics.price_set != PAPER:
            housings = self._vessel(m2 / price_list.HOUSED_M2_PER_M3, pressure)
        return membranes if housings is None else membranes + housings

    def _machine(self, base: _Base, stages: Term) -> Term:
        alone = stages**price_list.STAGE_EXPONENT * self._installed(base)
        return alone + self._economics.package_price

    def _own_machine(self, name: str, stage_kw: Term, stages: Term) -> Term | None:
        each = self._curve(name, stage_kw / 1000)
        return _first(
            self._quoted(name, stages * stage_kw), None if each is None else stages * each
        )

    def _quoted(self, name: str, size: Term) -> Term | None:
        if not (quote := price_list.quote_for(self._economics, name)):
            return None
        purchase = quote.price_at_one * (size**2 + quote.least_size**2) ** (quote.slope / 2)
        return quote.installation * purchase

    def _curve(self, name: str, size: Term) -> Term | None:
        if not (curve := price_list.own_curve(self._economics, name)):
            return None
        return self.level * (curve.fixed + curve.coefficient * size**curve.exponent)

    def _exchanger(self, name: str, m2: Term, pressure: Term) -> Term:
        gauge = (pyo.exp(pressure) - ATMOSPHERE) / _HUNDRED_PSI
        return self._installed(_climb(name, m2), 0.9803 + gauge * (0.018 + 0.0017 * gauge))

    def _vessel(self, m3: Term, pressure: Term) -> Term:
        curve = price_curves.curve("pressure vessel")
        one = curve.smallest + curve.largest * m3 / (curve.largest + m3)
        radius = (one / (2 * pi * price_list.VESSEL_LENGTH)) ** (1 / 3)
        wall = pyo.exp(pressure) * radius / _WALL_STRESS + _CORROSION
        return self._installed(_climb("vessel", m3), 1 + _ramp(wall / _THINNEST_WALL - 1))

    def _installed(self, base: _Base, for_pressure: Term = 1.0) -> Term:
        purchase = self._economics.cost_index * pyo.exp(base.log_price)
        return purchase * (base.installation - 1 + for_pressure)

    def _m3_h(self, flow: Term, pressure: Term) -> Term:
        kelvin = self._case.feed.temperature + ZERO_CELSIUS
        return GAS_CONSTANT * kelvin / 100 * flow * pyo.exp(-pressure)


def _climb(name: str, size: Term) -> _Base:
    """Up a ladder of kinds, from the smallest size that is sold."""
    first, *others = ladder(name)
    smallest = first.curve.smallest
    x = log(smallest) + pyo.log(1 + _ramp(size / smallest - 1))
    base = _rung(first, x)
    for rung in others:
        base = _mix(base, _rung(rung, x), _step(x - log(rung.start)))
    return base


def _rung(rung: Rung, x: Term) -> _Base:
    a, b, c = rung.curve.terms
    trains = _ramp(x - log(rung.curve.largest)) if rung.in_trains else 0.0
    each = x - trains
    return _Base(a + trains + (each * (b + c * each) if c else b * each), rung.curve.installation)


def _mix(below: _Base, above: _Base, weight: Term) -> _Base:
    factor, rise = below.installation, above.installation - below.installation
    if not isinstance(rise, float) or rise:
        factor = factor + weight * rise
    return _Base((1 - weight) * below.log_price + weight * above.log_price, factor)


def _step(x: Term) -> Term:
    return 1 / (1 + pyo.exp(-x / HANDOVER_WIDTH))


def _ramp(x: Term) -> Term:
    """max(x, 0), smoothed."""
    return (x + pyo.sqrt(x**2 + CORNER_WIDTH**2)) / 2


def _first(*prices: Term | None) -> Term:
    return next((price for price in prices if price is not None), None)
