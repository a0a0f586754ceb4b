"""Collocation grids along a module."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

COARSE, FINE, FINEST = 0, 1, 2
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


@cache
def gauss(resolution: int) -> Grid:
    """The most accurate rule for a smooth equation."""
    count, lengths = _GAUSS[resolution]
    return _composite(legendre.leggauss(count)[0], lengths)


@cache
def radau(resolution: int) -> Grid:
    """The rule that damps a stiff equation."""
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
