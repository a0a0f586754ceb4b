"""Collocation grids along a module."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from core.model.scales import Term

RESOLUTIONS = COARSE, FINE, FINEST = 0, 1, 2
# For each resolution: points in an element, and the elements' relative lengths.
_GAUSS = ((4, (1,)), (7, (1,)), (8, (1, 2, 5, 16)))
_RADAU = ((4, (1,)), (7, (1,)), (6, (1, 1)))


@dataclass(frozen=True)
class Grid:
    """The integral of a rate from 0 to point i is Σ partial[i][k] rate[k]; to 1, by `whole`."""

    partial: list[list[float]]
    whole: list[float]

    @property
    def points(self) -> range:
        return range(len(self.whole))

    @cached_property
    def at(self) -> list[float]:
        """Where the points lie, between 0 and 1."""
        return [sum(row) for row in self.partial]

    def slopes_of(self, integrals: Sequence[Term]) -> list[Term]:
        """The rates at the points, from the integrals up to them."""
        return [sum(w * integrals[k] for k, w in row.items()) for row in self._inverse]

    @cached_property
    def jumps(self) -> list[dict[int, float]]:
        """From point i to 1, the adjoint rule's integral less the grid's own, by those from 0.

        The adjoint damps what is stiff when integrated from 1, as the grid's own does from 0.
        """
        weights = np.array(self.whole)
        adjoint = self._square.T * weights / weights[:, None]
        return _sparse((adjoint + self._square - weights) @ np.linalg.inv(self._square))

    @cached_property
    def _inverse(self) -> list[dict[int, float]]:
        return _sparse(np.linalg.inv(self._square))

    @property
    def _square(self) -> np.ndarray:
        return np.array([row + [0.0] * (len(self.whole) - len(row)) for row in self.partial])


ONE_STEP = Grid([[1.0]], [1.0])


@cache
def gauss(resolution: int) -> Grid:
    """Gauss-Legendre points: the most accurate rule for a smooth equation.

    >>> grid = gauss(COARSE)
    >>> round(sum(w * t**7 for w, t in zip(grid.whole, grid.at)), 12)  # ∫ t⁷ dt
    0.125
    """
    count, lengths = _GAUSS[resolution]
    return _composite(legendre.leggauss(count)[0], lengths)


@cache
def radau(resolution: int) -> Grid:
    """Radau IIA points, the last at 1: the rule that damps a stiff equation."""
    count, lengths = _RADAU[resolution]
    return _composite(legendre.legroots([0] * (count - 1) + [-1, 1]), lengths)


def _composite(nodes: np.ndarray, lengths: tuple[int, ...]) -> Grid:
    lagrange = np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1))
    integrals = legendre.legint(lagrange, lbnd=-1) / 2
    inside, across = legendre.legval(nodes, integrals).T, legendre.legval(1.0, integrals)
    partial: list[list[float]] = []
    whole: list[float] = []
    for length in np.array(lengths) / sum(lengths):
        partial += [whole + (length * row).tolist() for row in inside]
        whole = whole + (length * across).tolist()
    return Grid(partial, whole)


def _sparse(matrix: np.ndarray) -> list[dict[int, float]]:
    return [{k: w for k, w in enumerate(row) if abs(w) > 1e-9} for row in matrix.tolist()]
