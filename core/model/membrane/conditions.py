"""The pressures, temperature and fugacities in a module: their mean, or point by point."""

from collections.abc import Sequence

import pyomo.core as pyo

from core.constants import GPU
from core.model.first_order import first_order
from core.model.membrane import channels, laws
from core.model.membrane.module import CROSS_FLOW, MIXED, Module, Place, Side
from core.model.membrane.profile import Profile
from core.model.ports import Port
from core.model.properties.fluid import RealFluid
from core.model.scales import POWER_DEGREES, TINY, Flows, Term

# Of P² in a channel with friction. It lets the linear rules alone refuse a layout that allows none.
LEAST_LOSS = 1e-7
_FEED_FRICTION = "The feed side loses pressure to friction"
_PERMEATE_FRICTION = "The permeate side loses pressure to friction"
_COOLING = "The feed side supplies the heat of the permeate's expansion"


class Mean:
    """One place stands for the whole module. That is exact if nothing changes along it."""

    def __init__(self, module: Module) -> None:
        self.module, fluid = module, module.context.fluid
        ends = module.inlet, module.retentate
        self.temperature = _between(ends[0].temperature, ends[1].temperature, 0.5)
        self._flows = channels.MeanFlows(module)
        self.low_pressure = self._flows.permeate_pressure()
        self._x = [fluid.fractions(end.flows) for end in ends]
        self._y = fluid.fractions(module.permeate.flows)
        if isinstance(fluid, RealFluid):
            self._ends = [fluid.state(end.flows, end.pressure, end.temperature) for end in ends]
            self._low = fluid.thin_state(self._y, self.low_pressure, self.temperature)

    def place(self) -> Place:
        module = self.module
        pressure = module.inlet.pressure
        if module.material.module.drops_feed_pressure:
            pressure = pyo.log((module.bar + pyo.exp(module.retentate.pressure)) / 2)
        high, low = Side(_halfway(*self._x), pressure, {}), Side(self._y, self.low_pressure, {})
        if isinstance(module.context.fluid, RealFluid):
            high = high._replace(log_fugacity=_halfway(*(end.log_fugacity for end in self._ends)))
            low = low._replace(log_fugacity=self._low.log_fugacity)
        flux = self._estimated_flux(high, low) if module.material.module.is_polarised else {}
        return Place(high, low, self.temperature, flux)

    def _estimated_flux(self, high: Side, low: Side) -> Flows:
        """In mol/(m² s), from Σ J_j / Q_j = P Σ x_j − p over the gases that permeate."""
        module, feed_side = self.module, pyo.exp(high.pressure)
        permeance = laws.rough_permeance(module, Place(high, low, self.temperature, {}))
        if len(module.permeating) < len(high.fractions):
            feed_side = feed_side * sum(high.fractions[gas] for gas in module.permeating)
        resistance = sum(self._y[gas] / permeance[gas] for gas in module.permeating)
        total = GPU * 1e5 * (feed_side - pyo.exp(low.pressure)) / (resistance + TINY)
        return {gas: total * self._y[gas] for gas in module.permeating}

    def tie(self, area: Term) -> None:
        """Add the friction on each side and the feed side's cooling, where the module has them."""
        if channels.has_feed_friction(self.module.material.module):
            self._tie_feed_pressure(area)
        if self.module.material.module.drops_permeate_pressure:
            self.tie_closed_end(area)
        if self.module.context.fluid.cools:
            self._tie_temperature()

    def tie_closed_end(self, area: Term) -> None:
        """p_closed² − p_outlet² = resistance × mean flow / area."""
        module, flow = self.module, self._flows.permeate_side
        resistance = channels.permeate_resistance(module, self._y, self.temperature)
        lost = resistance * flow / area * pyo.exp(-2 * module.closed_end)
        kept = pyo.exp(2 * (module.permeate.pressure - module.closed_end))
        module.rules.add("permeate_friction", _PERMEATE_FRICTION, _add_to_one(kept, lost))

    def _tie_feed_pressure(self, area: Term) -> None:
        """P_inlet² − P_retentate² = resistance × mean flow / area."""
        module, flow = self.module, self._flows.feed_side
        resistance = channels.feed_resistance(module, _halfway(*self._x), self.temperature)
        lost = resistance * flow / area / module.bar**2
        kept = pyo.exp(2 * (module.retentate.pressure - module.inlet.pressure))
        module.rules.add("feed_friction", _FEED_FRICTION, _add_to_one(kept, lost))

    def _tie_temperature(self) -> None:
        """The balance of `Local`, in one step of ln(flow)."""
        module, context = self.module, self.module.context
        warm, cold = module.inlet.temperature, module.retentate.temperature
        first, last = warm * self._ends[0].enthalpy, cold * self._ends[1].enthalpy
        shrunk = pyo.log(module.fed / (context.total(module.retentate.flows) + TINY))
        expansion = self.temperature * self._low.enthalpy - (first + last) / 2
        capacity = context.fluid.heat_capacity(_halfway(*self._x), self.temperature)
        balance = cold - warm + first_order((last - first + shrunk * expansion) / capacity) == 0
        module.rules.add("cooling", _COOLING, balance)


class Local:
    """Each point has its own. A variable along the module is its departure from a straight line."""

    def __init__(self, module: Module, profile: Profile) -> None:
        self.module, self.profile = module, profile
        fluid, options, points = module.context.fluid, module.material.module, profile.grid.points
        ends = module.inlet, module.retentate
        self._ends = ends[::-1] if profile.backwards else ends
        self._outlet_first = module.pattern == CROSS_FLOW
        channel = module.closed_end, module.permeate.pressure
        channel = channel[::-1] if self._outlet_first else channel
        self._channel_start = channel[0]
        self._temperatures = self._along("temperature_bow", [e.temperature for e in self._ends])
        self._high = [module.inlet.pressure for _ in points]
        if channels.has_feed_friction(options):
            self._high = self._along("feed_side_bow", [end.pressure for end in self._ends])
        elif drop := options.feed_pressure_drop:
            self._high = [pyo.log(module.bar - drop * share) for share in profile.share_of_area]
        self._low = [channels.MeanFlows(module).permeate_pressure()] * len(points)
        if options.is_fibre:
            self._low = self._along("permeate_side_bow", channel)
        self._x = [fluid.fractions(point.high) for point in profile.points]
        self._y = [profile.low_fractions(k) for k in points]
        if isinstance(fluid, RealFluid):
            states = zip(profile.points, self._high, self._temperatures, strict=True)
            self._dense = [fluid.state(point.high, p, t) for point, p, t in states]
            self._thin = list(map(fluid.thin_state, self._y, self._low, self._temperatures))
            start = self._ends[0]
            first = fluid.state(start.flows, start.pressure, start.temperature)
            self._first = start.temperature * first.enthalpy

    def places(self) -> list[Place]:
        module, places = self.module, []
        for k in self.profile.grid.points:
            high, low = Side(self._x[k], self._high[k], {}), Side(self._y[k], self._low[k], {})
            if isinstance(module.context.fluid, RealFluid):
                high = high._replace(log_fugacity=self._dense[k].log_fugacity)
                low = low._replace(log_fugacity=self._thin[k].log_fugacity)
            flux = self.profile.flux(k) if module.material.module.is_polarised else {}
            places.append(Place(high, low, self._temperatures[k], flux))
        return places

    def tie(self, area: Term) -> None:
        module, options = self.module, self.module.material.module
        if channels.has_feed_friction(options):
            self._tie_feed_side(area)
        if options.is_fibre:
            self._tie_permeate_side(area)
        elif options.drops_permeate_pressure:
            Mean(module).tie_closed_end(area)
        if module.context.fluid.cools and module.pattern == MIXED:
            self._tie_mixed_temperature()
        elif module.context.fluid.cools:
            self._tie_temperatures(self._ends[0])

    def _along(self, name: str, ends: Sequence[Term]) -> list[Term]:
        """At each point, of which the last is an end."""
        (start, end), inner = ends, self.profile.grid.at[:-1]
        if start is end:
            return [end] * (len(inner) + 1)
        offset = self.module.block.component(name)
        return [*(_between(start, end, t) + offset[k] for k, t in enumerate(inner)), end]

    def _tie_feed_side(self, area: Term) -> None:
        module, profile = self.module, self.profile
        slopes = self._square_slopes(self._high, self._ends[0].pressure, module.inlet.pressure)
        for k, point in enumerate(profile.points):
            resistance = channels.feed_resistance(module, self._x[k], self._temperatures[k])
            lost = resistance * point.feed_flow * profile.spread[k] / area / module.bar**2
            falls = slopes[k] == (lost if profile.backwards else -lost)
            module.rules.add("feed_friction", _FEED_FRICTION, falls, k)

    def _tie_permeate_side(self, area: Term) -> None:
        module, profile, context = self.module, self.profile, self.module.context
        slopes = self._square_slopes(self._low, self._channel_start, module.closed_end)
        for k in profile.grid.points:
            flows = profile.channel(k)
            gas = context.fluid.fractions(flows)
            resistance = channels.permeate_resistance(module, gas, self._temperatures[k])
            lost = resistance * context.total(flows) * profile.spread[k] / area
            lost = lost * pyo.exp(-2 * module.closed_end)
            falls = slopes[k] == (lost if self._outlet_first else -lost)
            module.rules.add("permeate_friction", _PERMEATE_FRICTION, falls, k)

    def _square_slopes(self, pressures: Sequence[Term], start: Term, scale: Term) -> list[Term]:
        """d(P / scale)² / dt"""
        first = pyo.exp(2 * (start - scale))
        return self.profile.grid.slopes_of([pyo.exp(2 * (p - scale)) - first for p in pressures])

    def _tie_temperatures(self, start: Port) -> None:
        """cp° dT + dh = Σ (dn_j / L) (h_j,permeate − h), with h the departure from ideal."""
        module, profile, fluid = self.module, self.profile, self.module.context.fluid
        own = [t * state.enthalpy for t, state in zip(self._temperatures, self._dense, strict=True)]
        gains = profile.grid.slopes_of([h - self._first for h in own])
        warming = profile.grid.slopes_of([t - start.temperature for t in self._temperatures])
        for k, temperature in enumerate(self._temperatures):
            taken = self._taken(k, own[k]) / profile.points[k].feed_flow
            gained = gains[k] + (-taken if profile.backwards else taken)
            balance = (
                warming[k] + first_order(gained / fluid.heat_capacity(self._x[k], temperature)) == 0
            )
            module.rules.add("cooling", _COOLING, balance, k)

    def _tie_mixed_temperature(self) -> None:
        module, fluid, inlet = self.module, self.module.context.fluid, self.module.inlet
        cold = module.retentate.temperature
        own = cold * self._dense[0].enthalpy
        sensible = fluid.ideal_heat(inlet.flows, cold) - fluid.ideal_heat(
            inlet.flows, inlet.temperature
        )
        taken = (POWER_DEGREES * sensible + self._taken(0, own)) / module.fed
        module.rules.add("cooling", _COOLING, first_order(taken + own - self._first) == 0)

    def _taken(self, k: int, own: Term) -> Term:
        """The enthalpy that the permeate takes at a point, beyond what it had on the feed side."""
        temperature, partial = self._temperatures[k], self._thin[k].partial_enthalpy
        flows = self.profile.permeating(k)
        return sum(flow * (temperature * partial[gas] - own) for gas, flow in flows.items())


def _add_to_one(kept: Term, lost: Term) -> Term:
    """Shares of P². In logarithms, since a start under vacuum can lose it ten thousand times."""
    return pyo.log(kept + lost + LEAST_LOSS) == 0


def _between(start: Term, end: Term, share: float) -> Term:
    return start if start is end else (1 - share) * start + share * end


def _halfway(first: Flows, last: Flows) -> Flows:
    return {gas: (first[gas] + last[gas]) / 2 for gas in first}
