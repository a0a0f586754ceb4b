"""Each gas's balance along a module, and Newton's step towards totals that agree with them.

Given the total flows F and V on the two sides, every gas obeys a linear equation. With j its flux
times the area, and W and U the mesh's integrals along the feed side and the permeate side,

    j = a n − b v,    n = feed − W j,    v = sweep + U j
    a = A × forward × P / F,    b = A × backward × p / V

So only ln F and ln V are unknown, however many gases there are, and a gas may be a trace, absent
or impermeable. They are right when they equal the sums of n and v. In cross-flow the membrane
sees only what permeates at that place, so v is j itself and U the identity.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.simulate.modules.geometry import SPIRAL_CLOSED_END, SPIRAL_MIDDLE, Geometry
from core.simulate.modules.mesh import Mesh
from core.simulate.modules.module import Module
from core.simulate.properties.fluid import Array, Parcel

# A trace of an inert gas is counted in each side's total, though in no outlet. It gives the
# equations a solution where the feed is used up, and where nothing permeates.
_INERT_FLOW = 1e-13  # of the feed
_INERT_FLUX = 1e-11  # of that of the slowest gas that permeates, if it were pure
_MOST_INERT = 1e-8  # of the feed that can permeate, however large the area


class Routing(NamedTuple):
    """How the permeate moves."""

    opposed: bool  # it flows towards the feed's inlet
    is_swept: bool = True  # the membrane sees the passing permeate, not only what forms there


class Conditions(NamedTuple):
    """What the balances take as known, with a row for each node."""

    forward: Array
    backward: Array
    friction: Array  # a column for each side, as `Geometry.friction`
    kelvin: Array  # a column, with a last row for the retentate


class Guess(NamedTuple):
    mesh: Mesh
    logs: Array  # ln F and ln V over the feed's flow, in two rows
    conditions: Conditions
    history: Array | None = None  # Anderson's, of the iteration that led here


class Channels:
    """The two sides of a module on one mesh. Flows are over the feed's total."""

    def __init__(
        self,
        module: Module,
        geometry: Geometry,
        routing: Routing,
        feed: Parcel,
        sweep: Parcel,
        mesh: Mesh,
    ) -> None:
        self.module, self.geometry, self.routing, self.mesh = module, geometry, routing, mesh
        self.feed, self.sweep = feed.fractions, sweep.flows / feed.total
        self.area = module.area / feed.total
        self.downstream, self.upstream = (
            (mesh.backward, mesh.onward) if routing.opposed else (mesh.onward, mesh.backward)
        )
        self.gathering = self.downstream if routing.is_swept else np.eye(mesh.size)  # U
        self.sweep_at_membrane = self.sweep if routing.is_swept else np.zeros_like(self.sweep)
        permeance = module.permeance(feed.kelvin)
        slowest = permeance.min(initial=np.inf, where=permeance > 0)
        inert = _INERT_FLUX * self.area * slowest * (module.high - module.low) ** 2 / module.high
        inert = min(inert, _MOST_INERT * max(self.feed[permeance > 0].sum(), 1e-9))
        self.least = self.sweep_at_membrane.sum() + inert * self.gathering.sum(
            axis=1
        )  # V with no flux

    def feed_pressures(self, friction: Array, flows: Array) -> tuple[Array, Array | None]:
        """P at the nodes and the retentate, and d(ln P)/d(ln F) at the nodes."""
        high, mesh = self.module.high, self.mesh
        if not self.geometry.feed_shape:
            return high - self.geometry.fixed_drop * mesh.to_places.sum(axis=1), None
        falls = mesh.to_places * (friction * flows / self.area)
        squares = high**2 - falls.sum(axis=1)
        floor = self.module.low**2 / 4  # reached only in trials, and by a module that is refused
        slopes = -falls * ((squares > floor) / (2 * np.maximum(squares, floor)))[:, None]
        return np.sqrt(np.maximum(squares, floor)), slopes[:-1]

    def permeate_pressures(self, friction: Array, flows: Array) -> tuple[Array, Array | None]:
        """p at the nodes and the closed end, and d(ln p)/d(ln V) at the nodes."""
        low, mesh, swept = self.module.low, self.mesh, self.sweep.sum()
        if self.geometry.permeate_shape:
            rises = np.vstack([self.upstream, mesh.weights]) * (friction / self.area)
            base = 0 * rises[:, 0]
            if not self.routing.is_swept:  # the channel carries the sweep and all that formed
                rises, base = rises @ self.downstream, rises.sum(axis=1) * swept
        elif self.geometry.leaf:
            shares = np.array([SPIRAL_MIDDLE] * mesh.size + [SPIRAL_CLOSED_END])
            by_permeate, by_sweep = shares.T * self.geometry.leaf / self.area
            outlet = mesh.ends[0 if self.routing.opposed else 1]
            rises = np.outer(by_permeate, outlet if self.routing.is_swept else mesh.weights)
            base = by_sweep * swept - by_permeate * self.sweep_at_membrane.sum()
        else:
            return np.full(mesh.size + 1, low), None
        rises = rises * flows
        squares = np.maximum(low**2 + base + rises.sum(axis=1), low**2 / 4)
        return np.sqrt(squares), (rises / (2 * squares[:, None]))[:-1]


class Balances:
    """Every gas's flows that follow from a guess. Arrays have a column for each gas."""

    def __init__(self, channels: Channels, guess: Guess) -> None:
        self.channels, self.guess = channels, guess
        self.error = np.inf  # until the conditions too have been checked
        sides, (mesh, logs, conditions, _) = channels, guess
        totals = self.totals = np.exp(logs)
        self.high, self._high_slopes = sides.feed_pressures(conditions.friction[:, 0], totals[0])
        self.low, self._low_slopes = sides.permeate_pressures(conditions.friction[:, 1], totals[1])
        self._by_feed = (sides.area * self.high[:-1] / totals[0])[:, None]
        self._by_permeate = (sides.area * self.low[:-1] / totals[1])[:, None]
        self._forward = conditions.forward * self._by_feed  # a
        self._backward = conditions.backward * self._by_permeate  # b
        forward, backward = (
            np.ascontiguousarray(each.T)[:, :, None] for each in (self._forward, self._backward)
        )
        matrices = np.eye(mesh.size) + forward * mesh.onward + backward * sides.gathering
        # Rows differ by many decades where little flows, and pivoting needs them alike.
        scales = 1 / np.diagonal(matrices, axis1=1, axis2=2)
        self._inverses = np.linalg.inv(matrices * scales[:, :, None]) * scales[:, None, :]
        self.fluxes = self._solved(
            self._forward * sides.feed - self._backward * sides.sweep_at_membrane
        )
        self.feed_side = sides.feed - mesh.to_places @ self.fluxes  # with the retentate last
        self.permeate_side = sides.sweep_at_membrane + sides.gathering @ self.fluxes
        flux = self.fluxes.sum(axis=1)
        sums = np.array(
            [1 + _INERT_FLOW - mesh.onward @ flux, sides.least + sides.gathering @ flux]
        )
        # ln(sum / total), continued in a straight line to sums that a trial makes negative
        self._sums = np.maximum(sums, (0.1 if mesh.order > 1 else 1e-4) * totals)
        self.residual = np.log(self._sums / totals) + sums / self._sums - 1

    def step(self, residual: Array, target: Conditions | None = None) -> Array:
        """Newton's change in the logarithms, if the flux law's factors go to `target` meanwhile.

        Both sums depend on the total flux alone, so one equation for each node is enough:
        δJ = H_F δln F + H_V δln V, with δln F = r_F − W δJ / Σn and δln V = r_V + U δJ / Σv.
        """
        by_feed, by_permeate, matrix = self._linearised
        shift = np.zeros(self.guess.mesh.size)
        if target:
            now = self.guess.conditions
            entering = (target.forward - now.forward) * self._by_feed * self.feed_side[:-1]
            returning = (target.backward - now.backward) * self._by_permeate * self.permeate_side
            shift = self._solved(entering - returning).sum(axis=1)
        flux = matrix @ (shift + by_feed @ residual[0] + by_permeate @ residual[1])
        moved = np.array([-self.guess.mesh.onward @ flux, self.channels.gathering @ flux])
        return residual + moved / self._sums

    def influence(self) -> Array:
        """How much of a little more flux at each node would still show in the outlets."""
        weights = self.guess.mesh.weights
        return (weights @ self._inverses / weights).T

    def reuse_jacobian(self, nearby: "Balances") -> None:
        """That of a state so near that a new one would gain nothing."""
        self._linearised = nearby._linearised

    @cached_property
    def _linearised(self) -> tuple[Array, Array, Array]:
        """H_F, H_V, and the inverse of the matrix of δJ."""
        slopes = []
        for flux, by_pressure in (
            (self._forward * self.feed_side[:-1], self._high_slopes),
            (-self._backward * self.permeate_side, self._low_slopes),
        ):
            response = np.einsum("gik,kg->ik", self._inverses, flux)
            slopes.append(-response if by_pressure is None else response @ by_pressure - response)
        matrix = (slopes[0] / self._sums[0]) @ self.guess.mesh.onward
        matrix -= (slopes[1] / self._sums[1]) @ self.channels.gathering
        matrix.flat[:: len(matrix) + 1] += 1
        return slopes[0], slopes[1], np.linalg.inv(matrix)

    def _solved(self, sources: Array) -> Array:
        return (self._inverses @ sources.T[:, :, None])[:, :, 0].T
