"""Two plug flows that face each other across a membrane, as a collocation problem.

The unknowns are u = ln(flow / feed flow) of each gas on the feed side, so traces stay accurate
and positive. The permeate side follows from the balance with its closed, or swept, end.
A gas that is in the sweep can vanish mid-way and return. A small cushion, added to both flows in
u, keeps the logarithm from following it down to where rounding is all that is left.

Position is the depth t, with d(area) = W dt / (p_high − p_low) and W = Σ flow / permeance. For an
ideal gas W falls as exp(−t), so a stage cut near one is a modest depth and no singularity.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from core.simulate.fluid import Array
from core.simulate.modules.mesh import Mesh, interpolate

_MAX_NEWTON_STEPS = 30
_MAX_ELEMENTS = 80
_MAX_EFFORT = 3e7  # squared nodes, summed over the Newton steps: some seconds


class Solution(NamedTuple):
    mesh: Mesh
    depth: float
    logs: Array  # u at the mesh's places

    def on(self, mesh: Mesh) -> "Solution":
        known, logs = np.append(0, self.mesh.places), np.vstack([0 * self.logs[0], self.logs])
        return Solution(mesh, self.depth, interpolate(mesh.places, known, logs))


class Sides(NamedTuple):
    """The state at each node, with one column for each gas."""

    feed_side: Array
    permeate_side: Array
    cushioned: Array
    ratio: Array  # permeate-side flow over cushioned flow
    stretch: Array  # d(area) / d(depth)
    rates: Array  # −du / d(depth)


@dataclass(frozen=True)
class Channels:
    feed: Array
    sweep: Array
    cushion: Array
    opposed: bool  # counter-current
    resistance: Array  # 1 / (permeance × pressure difference)
    known_at: Array  # the places, from 0 to 1, at which the next two are given
    forward: Array
    backward: Array
    effort: list[int] = field(default_factory=list)

    @property
    def is_spent(self) -> bool:
        return sum(self.effort) > _MAX_EFFORT

    def sides(self, at: Solution) -> Sides:
        return self._sides(at.logs, *self._transport(at.mesh))

    def solve(self, guess: Solution, tolerance: float) -> Solution | None:
        """Newton's method, on meshes adapted until the error is within the tolerance."""
        for _ in range(16):
            guess = self._with_layer(guess)
            logs = self._newton(guess)
            if logs is None:
                return None
            found = guess._replace(logs=logs)
            sides = self.sides(found)
            excess = self._errors(found, sides) / tolerance
            if excess.max() <= 1:
                shares = sides.permeate_side / sides.permeate_side.sum(axis=1, keepdims=True)
                return found if shares.min() > -max(100 * tolerance, 1e-3) else None
            mesh = found.mesh.adapted(excess)
            if len(mesh.widths) > _MAX_ELEMENTS:
                break
            guess = found.on(mesh)
        return None

    def gained(self, logs: Array) -> Array:
        """The feed side's flows less the feed's."""
        return (self.feed + self.cushion) * np.expm1(logs)

    def flows(self, logs: Array) -> Array:
        return (self.feed + self.cushion) * np.exp(logs) - self.cushion

    def _with_layer(self, guess: Solution) -> Solution:
        """A small sweep loses its own composition in a thin layer, which the mesh must see."""
        if not self.sweep.any():
            return guess
        stretch = (self.flows(guess.logs[-1]) if self.opposed else self.feed) @ self.resistance
        layer = self.sweep.sum() / (self.backward.max() * abs(stretch) * guess.depth)
        mesh = guess.mesh.graded(max(4 * layer, 1e-10), at_end=self.opposed)
        return guess if mesh is guess.mesh else guess.on(mesh)

    def with_transport(self, places: Array, forward: Array, backward: Array) -> "Channels":
        return replace(self, known_at=places, forward=forward, backward=backward)

    def _transport(self, mesh: Mesh) -> tuple[Array, Array]:
        nodes = mesh.places[:-1]
        if len(self.known_at) == 1 or np.array_equal(nodes, self.known_at):
            return self.forward, self.backward
        return (
            interpolate(nodes, self.known_at, self.forward),
            interpolate(nodes, self.known_at, self.backward),
        )

    def _sides(self, logs: Array, forward: Array, backward: Array) -> Sides:
        u = logs[:-1]
        flows = cushioned = (self.feed + self.cushion) * np.exp(u)
        present: Array | float = 1.0
        ratio = -np.expm1(logs[-1] - u) if self.opposed else np.expm1(-u)
        if self.sweep.any():
            ratio = ratio + self.sweep / np.maximum(cushioned, 1e-300)
            present = 1 - self.cushion / np.maximum(cushioned, 1e-300)
            flows = cushioned - self.cushion
        permeate = ratio * cushioned
        stretch = (flows @ self.resistance)[:, None]
        pushed = forward * present / flows.sum(axis=1, keepdims=True)
        pulled = backward * ratio / permeate.sum(axis=1, keepdims=True)
        return Sides(flows, permeate, cushioned, ratio, stretch, stretch * (pushed - pulled))

    def _errors(self, at: Solution, sides: Sides) -> Array:
        """Each element's worst error in u. It is relative where u is tiny, or is huge."""
        count = len(at.mesh.widths)
        gone = np.maximum(-at.logs[:-1], 0).reshape(count, -1, len(self.feed)).min(axis=1)
        scale = np.minimum(np.abs(at.logs).max(), 1) * (1 + (gone / 15) ** 4)
        return (at.mesh.errors(at.depth * sides.rates) / scale).max(axis=1)

    def _newton(self, guess: Solution) -> Array | None:
        """Damped so that each step shortens the next one (Deuflhard's natural monotonicity)."""
        integral, logs = guess.depth * guess.mesh.integral, guess.logs
        transport = self._transport(guess.mesh)

        def defect(logs: Array) -> tuple[Sides, Array | None]:
            sides = self._sides(logs, *transport)
            gap = (logs + integral @ sides.rates).ravel()
            least = min(side.sum(axis=1).min() for side in sides[:2])
            sound = np.isfinite(gap).all() and least > 0 and sides.stretch.min() > 0
            return sides, gap if sound else None

        sides, gap = defect(logs)
        damping = 1.0
        for _ in range(_MAX_NEWTON_STEPS):
            self.effort.append(len(logs) ** 2)
            if gap is None or self.is_spent:
                return None
            factors, pivots, _ = dgetrf(self._jacobian(logs, sides, integral, *transport))
            scale = (np.minimum(np.abs(logs).max(), 1) + np.abs(logs)).ravel()
            step = dgetrs(factors, pivots, -gap)[0]
            length, damping = np.linalg.norm(step / scale), min(4 * damping, 1.0)
            while True:
                trial = logs + damping * step.reshape(logs.shape)
                sides, gap = defect(trial)
                if gap is not None:
                    rest = dgetrs(factors, pivots, -gap)[0]
                    left = np.linalg.norm(rest / scale)
                    if left < 1e-9:
                        return trial + rest.reshape(logs.shape)
                    if left < (1 - damping / 4) * length:
                        break
                    if length < 1e-6:  # rounding error is all that is left
                        return logs
                damping /= 3
                if damping < 1e-3:
                    return None
            logs = trial
        return None

    def _jacobian(
        self, logs: Array, sides: Sides, integral: Array, forward: Array, backward: Array
    ) -> Array:
        flows, permeate, cushioned, ratio, stretch, rates = sides
        places, gases = logs.shape
        sign, diagonal = 1 if self.opposed else -1, np.arange(gases)
        feed_total, permeate_total = (f.sum(axis=1, keepdims=True) for f in (flows, permeate))
        pull = stretch * backward / permeate_total
        dilution = pull * ratio / permeate_total
        push = stretch * forward / feed_total
        padding = self.cushion / np.maximum(cushioned, 1e-300)
        by_total = sign * dilution - push * (1 - padding) / feed_total
        local = by_total[:, :, None] + (rates / stretch)[:, :, None] * self.resistance
        local *= cushioned[:, None, :]
        local[:, diagonal, diagonal] += push * padding - pull * (sign - ratio)

        matrix = np.zeros((places, gases, places, gases))
        np.multiply(integral[:, None, :, None], local.transpose(1, 0, 2), out=matrix[:, :, :-1])
        if self.opposed:
            by_end = -dilution[:, :, None] * ((self.feed + self.cushion) * np.exp(logs[-1]))
            by_end[:, diagonal, diagonal] += pull * np.exp(logs[-1] - logs[:-1])
            matrix[:, :, -1] = np.tensordot(integral, by_end, 1)
        square = matrix.reshape(logs.size, logs.size)
        square.flat[:: logs.size + 1] += 1
        return square
