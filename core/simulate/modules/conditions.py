"""The temperatures, the friction and the flux law's factors that go with a module's flows."""

from functools import cached_property

import numpy as np

from core.simulate.modules.balances import Balances, Conditions
from core.simulate.modules.flux import Film, MembraneFlux
from core.simulate.modules.geometry import Geometry
from core.simulate.modules.laws.law import Side
from core.simulate.modules.module import EMPTY, Module
from core.simulate.properties.fluid import COLDEST, Array, Parcel
from core.simulate.properties.peng_robinson import State
from core.simulate.properties.real_gas import RealGas

_HOTTEST = 1200.0  # K, in a trial


class Physics:
    def __init__(self, module: Module, feed: Parcel) -> None:
        self.module, self.feed = module, feed
        self.law, self.geometry = MembraneFlux(module), Geometry(module)
        fluid, options = module.fluid, self.geometry.options
        self._equation = fluid.equation if isinstance(fluid, RealGas) else None
        self.varies = fluid.is_real or self.law.varies or options.is_fibre or options.is_polarised
        self.has_met_liquid = False
        if self._equation and fluid.cools:
            self._inlet_ideal = fluid.ideal_heats(feed.kelvin)[0]
            self._inlet_departure = self._equation.at(
                feed.fractions, module.high, feed.kelvin
            ).enthalpy

    def at_inlet(self, nodes: int) -> Conditions:
        """The feed's own at every node, as a first guess."""
        forward, backward, friction = (np.repeat(each, nodes, axis=0) for each in self._inlet)
        return Conditions(forward, backward, friction, np.full((nodes + 1, 1), self.feed.kelvin))

    @cached_property
    def _inlet(self) -> tuple[Array, Array, Array]:
        module, x, kelvin = self.module, self.feed.fractions[None], np.array([[self.feed.kelvin]])
        phi = np.ones_like(x)
        permeate = Side(x, np.array([[module.low]]), phi)
        if self._equation:
            phi = np.exp(self._equation.at(x, module.high, self.feed.kelvin).log_fugacity)
        bulk = Side(x, np.array([[module.high]]), phi)
        return *self.law.factors(bulk, permeate, kelvin), self._friction(x, x, kelvin)

    def following(self, found: Balances) -> Conditions:
        """Those of these flows. The temperature takes one Newton step towards its own."""
        x, y = fractions_of(found.feed_side), fractions_of(found.permeate_side)
        kelvin, nodes = found.guess.conditions.kelvin, len(y)
        phi = np.ones((2 * nodes + 1, y.shape[1]))
        if state := self._state(found, x, y):
            self.has_met_liquid |= bool(state.is_liquid.any())
            phi = np.exp(state.log_fugacity)
            if self.module.fluid.cools:
                kelvin = self._temperatures(found, state)
        bulk = Side(x[:-1], found.high[:-1, None], phi[:nodes])
        permeate, local = Side(y, found.low[:-1, None], phi[nodes + 1 :]), kelvin[:-1]
        sides = found.channels
        if self.geometry.options.is_polarised:
            transfer = self.geometry.transfer(bulk.fractions, bulk.pressure, local)
            film = Film(self.law, bulk, permeate, local, transfer)
            factors = film.factors(found.fluxes / sides.area)
        else:
            factors = self.law.factors(bulk, permeate, local)
        if self.geometry.permeate_shape and not sides.routing.is_swept:
            y = fractions_of(sides.sweep + sides.downstream @ found.fluxes)
        return Conditions(*factors, self._friction(x[:-1], y, local), kelvin)

    def _state(self, found: Balances, x: Array, y: Array) -> State | None:
        """A real gas's, with rows for the feed side, the retentate and the permeate side."""
        if not self._equation:
            return None
        kelvin = found.guess.conditions.kelvin[:, 0]
        pressures = np.concatenate([found.high, found.low[:-1]])
        return self._equation.at(
            np.vstack([x, y]), pressures, np.concatenate([kelvin, kelvin[:-1]])
        )

    def _friction(self, x: Array, y: Array, kelvin: Array) -> Array:
        geometry = self.geometry
        if not geometry.options.is_fibre:
            return np.zeros((len(x), 2))
        sides = (geometry.feed_shape, x), (geometry.permeate_shape, y)
        return np.column_stack([geometry.friction(*side, kelvin) for side in sides])

    def _temperatures(self, found: Balances, state: State) -> Array:
        """Joule-Thomson: gas leaves the membrane at the feed side's temperature and at the permeate
        side's pressure, and the feed side supplies the heat.

            F h(x, P, T) = feed's enthalpy − ∫ Σ j h̄(y, p, T)

        h̄ is a gas's partial molar enthalpy. A sweep exchanges no heat along the module.
        """
        kelvin, places = found.guess.conditions.kelvin[:, 0], len(found.feed_side)
        ideal, cp = self.module.fluid.ideal_heats(kelvin)
        ideal, integral = ideal - self._inlet_ideal, found.guess.mesh.to_places
        flows, total = found.feed_side, found.feed_side.sum(axis=1)
        leaving = np.vecdot(found.fluxes, ideal[:-1] + state.partial_enthalpy[places:])
        held = np.vecdot(flows, ideal) + total * state.enthalpy[:places]
        surplus = self._inlet_departure - integral @ leaving - held
        departure = state.heat_capacity
        capacity = np.vecdot(flows, cp) + total * departure[:places]
        matrix = np.diag(np.maximum(capacity, 0) + EMPTY * cp.mean())
        matrix[:, :-1] += integral * (
            np.vecdot(found.fluxes, cp[:-1]) + found.fluxes.sum(axis=1) * departure[places:]
        )
        change = np.clip(np.linalg.solve(matrix, surplus), -20, 20)
        return np.clip(kelvin + change, COLDEST, _HOTTEST)[:, None]


def fractions_of(flows: Array) -> Array:
    """Of each row. Rounding and trials may leave a flow below zero."""
    present = np.maximum(flows, 1e-200)
    return present / present.sum(axis=1, keepdims=True)
