"""Knock-out drums: what an outlet's gas cannot hold leaves as liquid.

Either the gas is at its dew point, or nothing is drained. That is a complementarity, which is
smoothed here. One free variable s says both: its positive part is what is drained, and its negative
part is how far the gas is from saturation. The price follows core/case/drum_rule.py.
"""

from collections.abc import Iterator
from functools import cached_property

import pyomo.core as pyo

from core.case import drum_rule, wetness
from core.case.ids import CONDENSATE, unit_of
from core.gas.water import WATER
from core.model.collocation import COARSE
from core.model.context import Context
from core.model.first_order import first_order
from core.model.ports import Port
from core.model.properties.saturation import log_vapour_pressure
from core.model.rules import Rules
from core.model.scales import DEGREES, MAX_FLOW, POWER_DEGREES, TINY, Flows, Term, size_variable
from core.model.units.unit import Comparison, Reader
from core.result.plant import Plant

_CORNER, _COARSE_CORNER = 3e-4, 1e-2  # how far the two parts of s are rounded
_HYDROCARBON_SHARE = 1 / 30  # of the gas, for each unit of s
_DRAINED_STAGES = 3  # later ones have too little water to matter
_NOTICEABLE = 1e-3  # in s
_HELD = "water content"


def drum_for(
    context: Context, block: pyo.Block, outlet: str, port: Port, coldest_c: float, cooled: bool
) -> "Drum | None":
    """None where nothing could condense at this outlet, even at its coldest."""
    water = wetness.highest_water_dew_point(context.case) > coldest_c
    hydrocarbons = (
        wetness.highest_hydrocarbon_dew_point(context.case) > coldest_c
        and context.hydrocarbon_liquid.can_form
    )
    return (
        Drum(context, block, outlet, port, water, hydrocarbons, cooled)
        if water or hydrocarbons
        else None
    )


class Drum:
    """`wet` is the gas as if nothing condensed, and `port` is what goes on.

    If it is `cooled`, the heat of condensing is `latent`, for the cooler. If not, it warms the gas.
    """

    def __init__(
        self,
        context: Context,
        block: pyo.Block,
        outlet: str,
        wet: Port,
        water: bool,
        hydrocarbons: bool,
        cooled: bool,
    ) -> None:
        self.context, self.outlet, self.wet, self._cooled = context, outlet, wet, cooled
        self._dry = [gas for gas in context.gases if gas != WATER]
        self.gases = ([WATER] if water else []) + (self._dry if hydrocarbons else [])
        self._is_trap = drum_rule.has_only_a_trap(outlet)
        # A stage may have a drum on its retentate too, so the names of a trap's parts differ.
        self._prefix = "permeate_" if self._is_trap else ""

        def declare(name: str, variable: pyo.Var) -> pyo.Var:
            block.add_component(self._prefix + name, variable)
            return variable

        start = {gas: 0.1 if gas == WATER else 0.5 for gas in self.gases}
        left = declare("drained_gas", pyo.Var(self.gases, bounds=(0, MAX_FLOW), initialize=start))
        heat = declare("drained_heat", context.heat_variable())
        self.vanishing = [*left.values(), heat]
        self.usd: Term = 0.0
        if not self._is_trap:
            self._price = declare("drum_price", size_variable(0.01))
            self.usd = context.price_usd * self._price
            self.vanishing.append(self._price)
        self._water, self._hydrocarbons = water, None
        if hydrocarbons:
            self._hydrocarbons = declare(
                "hydrocarbon_excess", pyo.Var(bounds=(-60, 3e3), initialize=-1.0)
            )
        temperature, self.latent = wet.temperature, 0.0
        if cooled:
            self.latent = declare("latent", context.heat_variable())
        else:
            temperature = declare("drained_temperature", context.temperature_variable())
        flows = {gas: (left if gas in self.gases else wet.flows)[gas] for gas in context.gases}
        self.port = Port(flows, wet.pressure, temperature, heat)
        self._corner = _COARSE_CORNER if context.fidelity.resolution == COARSE else _CORNER
        context.condensate.append(self.liquid)

    @property
    def liquid(self) -> Flows:
        return {gas: self.wet.flows[gas] - self.port.flows[gas] for gas in self.gases}

    def constrain(self, rules: Rules) -> None:
        context, port, wet, fluid = self.context, self.port, self.wet.flows, self.context.fluid
        bar, kelvin = pyo.exp(port.pressure), DEGREES * port.temperature
        liquid, departures, load = self.liquid, {}, 0.0
        if self._water:
            load += self._drain_water(rules) / drum_rule.WATER_LOAD
            departures[WATER] = context.water.departure(kelvin)
        if self._hydrocarbons is not None:
            load += self._drain_liquid(rules, bar, kelvin) / drum_rule.HYDROCARBON_LOAD
            departures |= context.hydrocarbon_liquid.departures(bar, kelvin)
        heat = fluid.heat(port.flows, port.pressure, port.temperature)
        rules.add("drum_enthalpy", "The drained gas's enthalpy", port.heat == heat, self.outlet)
        condensing = sum(context.fraction[g] * liquid[g] * departures[g] for g in self.gases)
        before, after = (fluid.ideal_heat(flows, port.temperature) for flows in (wet, port.flows))
        in_liquid = before - after + condensing / (POWER_DEGREES * DEGREES)
        if self._cooled:
            state = port.pressure, port.temperature
            in_liquid += fluid.uncarried(port.flows, *state) - fluid.uncarried(wet, *state)
        says = "The gas and the liquid have the enthalpy that came, less what a cooler takes"
        balance = port.heat + in_liquid + self.latent == self.wet.heat
        rules.add("drum_energy", says, balance, self.outlet)
        if self._is_trap:
            return
        flow = context.case.feed_flow * (context.total(port.flows) + 1e-9)
        paid = (1 - pyo.exp(-(load**2))) * context.prices.drum(flow, port.pressure)
        says = "A drum is paid for as its liquid grows past a trace"
        rules.add("drum_cost", says, self._price == paid / context.price_usd, self.outlet)

    def between_stages(self, inlet: Port, log_ratio: Term, stages: Term) -> Flows:
        """The mean flows into a machine's later stages, each after a cooler and its drum.

        There the gas holds p_sat / p of water, enhanced in proportion to the pressure.
        """
        if not self._water:
            return inlet.flows
        context, port = self.context, self.port
        own = log_vapour_pressure(DEGREES * port.temperature)
        enhanced = self._capacity - pyo.exp(own - port.pressure)
        water = context.fraction[WATER] * inlet.flows[WATER]
        per_dry = water / (context.total(inlet.flows) - water + TINY)
        shares, weights = [], []
        for number in range(1, _DRAINED_STAGES + 1):
            holds = pyo.exp(own - inlet.pressure - number * log_ratio) + enhanced
            shares.append(1 / (1 + self._parts(per_dry * (1 / holds - 1) - 1)[0]))
            weights.append(1.0 if number == 1 else 1 / (1 + pyo.exp(10 * (number + 0.5 - stages))))
        left = sum(share * weight for share, weight in zip(shares, weights, strict=True))
        dry = {gas: inlet.flows[gas] for gas in self._dry}
        return dry | {WATER: inlet.flows[WATER] * first_order(left / sum(weights))}

    @cached_property
    def _capacity(self) -> Term:
        """The mole fraction of water that the gas can hold."""
        context, port = self.context, self.port
        bar, kelvin = pyo.exp(port.pressure), DEGREES * port.temperature
        return context.water.capacity(context.fractions(port.flows), bar, kelvin)

    def _parts(self, excess: Term) -> tuple[Term, Term]:
        size = pyo.sqrt(excess**2 + self._corner**2)
        return (size + excess) / 2, (size - excess) / 2

    def _drain_water(self, rules: Rules) -> Term:
        """Returns the water that is drained over that which is left."""
        context, flows = self.context, self.port.flows
        dry = sum(context.fraction[gas] * flows[gas] for gas in self._dry) + TINY
        per_dry = context.fraction[WATER] * self.wet.flows[WATER] / dry
        per_dry = per_dry / context.correction(unit_of(self.outlet), self._prefix + _HELD)
        drained = self._parts(per_dry * (1 / self._capacity - 1) - 1)[0]
        says = "The gas keeps the water that it came with, or as much as it can hold"
        left = flows[WATER] == self.wet.flows[WATER] / (1 + drained)
        rules.add("water_left", says, left, self.outlet)
        return drained

    def _drain_liquid(self, rules: Rules, bar: Term, kelvin: Term) -> Term:
        """Returns the moles that are drained over those of the dry gas that is left."""
        context, flows = self.context, self.port.flows
        drained, dryness = self._parts(self._hydrocarbons)
        fractions = context.fractions(flows, but=WATER)
        drop = context.hydrocarbon_liquid.drop(
            fractions, bar, kelvin, context.fidelity.resolution != COARSE
        )
        saturation = 0.0
        for gas in self._dry:
            ratio = (
                context.correction(unit_of(self.outlet), self._condensing(gas)) * drop.ratios[gas]
            )
            saturation += fractions[gas] * ratio
            split = flows[gas] * (1 + _HYDROCARBON_SHARE * drained * ratio) == self.wet.flows[gas]
            says = "Each gas is shared with the liquid by its equilibrium ratio"
            rules.add("hydrocarbon_split", says, split, (self.outlet, gas))
        says = "The gas is at its hydrocarbon dew point, unless no liquid is drained"
        rules.add("hydrocarbon_dew", says, pyo.log(saturation + TINY) + dryness == 0, self.outlet)
        return _HYDROCARBON_SHARE * drained

    def compare(self, read: Reader, plant: Plant) -> Iterator[Comparison]:
        """The water that the gas holds, and each gas's x / y in the hydrocarbon liquid."""
        leaving = [flow for flow in plant.streams if flow.source == self.outlet]
        drained = next((f.flows_kmol_h for f in leaving if f.target == CONDENSATE), None)
        if not drained:
            return
        gas = next(flow.flows_kmol_h for flow in leaving if flow.target != CONDENSATE)
        shares, liquid = self.context.fraction, self.liquid
        if self._water and drained[WATER]:
            own = {g: shares[g] * read.value(flow) for g, flow in self.port.flows.items()}
            if shares[WATER] * read.value(liquid[WATER]) > _NOTICEABLE * own[WATER]:
                yield Comparison(
                    self._prefix + _HELD,
                    *(n[WATER] / sum(n[g] for g in self._dry) for n in (gas, own)),
                )
        if self._hydrocarbons is None or read.value(self._hydrocarbons) < _NOTICEABLE:
            return
        found = _ratios({g: (drained[g], gas[g]) for g in self._dry})
        claimed = _ratios(
            {
                g: (shares[g] * read.value(liquid[g]), shares[g] * read.value(self.port.flows[g]))
                for g in self._dry
            }
        )
        for name in found.keys() & claimed.keys():
            yield Comparison(self._condensing(name), found[name], claimed[name])

    def _condensing(self, gas: str) -> str:
        return f"{self._prefix}condensing of {gas}"


def _ratios(amounts: dict[str, tuple[float, float]]) -> dict[str, float]:
    liquid, gas = (sum(side) for side in zip(*amounts.values(), strict=True))
    return {g: x / liquid * gas / y for g, (x, y) in amounts.items() if min(x, y) > 1e-14}
