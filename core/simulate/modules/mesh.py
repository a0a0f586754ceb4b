"""Discontinuous Galerkin elements over a module's area, from 0 at the feed's inlet to 1.

On each element a flow is a polynomial, known at the Gauss nodes and tied weakly to the element
upstream of it. That conserves every gas exactly, gives outlets of order 2 × nodes − 1, and damps
a layer that is too thin for the mesh. With one node an element is a stirred tank, in which no
flow can turn negative.
"""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from core.simulate.properties.fluid import Array


class _Element(NamedTuple):
    """One of unit width."""

    nodes: Array
    weights: Array
    to_series: Array  # from values at the nodes to Legendre coefficients
    integral: Array  # from slopes at the nodes to what the value has gained there


@cache
def _element(order: int) -> _Element:
    points, weights = legendre.leggauss(order)
    to_series = np.linalg.inv(legendre.legvander(points, order - 1)).astype(float)
    slopes = 2 * legendre.legval(points, legendre.legder(to_series)).T
    entry = legendre.legval(-1.0, to_series)
    # ∫ u′ φ + (u(0) − inflow) φ(0) = ∫ slope φ, for each polynomial φ
    mass = np.diag(weights / 2)
    integral = np.linalg.solve(mass @ slopes + np.outer(entry, entry), mass)
    return _Element((points + 1) / 2, weights / 2, to_series, integral)


class Mesh:
    """`onward` and `backward` turn slopes at the nodes into what a flow gains by each node, when
    it runs from 0 and from 1. `to_places` is `onward` with a last row for the far end."""

    def __init__(self, edges: Array, order: int) -> None:
        self.edges, self.widths, self.order = edges, np.diff(edges), order
        self.span = float(edges[-1])  # below 1 for a first part of the module
        element = self._element = _element(order)
        self.weights = np.outer(self.widths, element.weights).ravel()
        self.nodes = (edges[:-1, None] + np.outer(self.widths, element.nodes)).ravel()
        self.size = len(self.nodes)
        owner = np.arange(self.size) // order
        self.onward = (owner[:, None] > owner) * self.weights
        count = np.arange(len(self.widths))
        blocks = self.onward.reshape(len(count), order, len(count), order)
        blocks[count, :, count, :] = self.widths[:, None, None] * element.integral
        self.to_places = np.vstack([self.onward, self.weights])

    @cached_property
    def backward(self) -> Array:
        return self.onward.T * self.weights / self.weights[:, None]

    @cached_property
    def ends(self) -> Array:
        """The two rows that give a polynomial's value at 0 and at 1."""
        return self.values_at(self.edges[[0, -1]])

    def values_at(self, places: Array) -> Array:
        """The matrix that turns values at the nodes into values at these places."""
        owner = np.clip(np.searchsorted(self.edges, places) - 1, 0, len(self.widths) - 1)
        local = 2 * (places - self.edges[owner]) / self.widths[owner] - 1
        rows = np.zeros((len(places), len(self.widths), self.order))
        rows[np.arange(len(places)), owner] = (
            legendre.legvander(local, self.order - 1) @ self._element.to_series
        )
        return rows.reshape(len(places), -1)

    def by_element(self, values: Array) -> Array:
        return values.reshape(len(self.widths), self.order, -1)

    def means(self, values: Array) -> Array:
        """For each element and column."""
        return self._element.weights @ self.by_element(values)

    def roughness(self, values: Array) -> Array:
        """For each element and column, the size of the last terms of the series."""
        series = np.abs(self._element.to_series[-2:] @ self.by_element(values))
        return series[:, 1] + series[:, 0] / 4

    def divided(self, pieces: Array, order: int) -> "Mesh":
        """A mesh with about this many elements, whole or not, in place of each of these."""
        marks = np.append(0, np.cumsum(pieces))
        even = np.linspace(0, marks[-1], int(np.ceil(marks[-1] - 1e-9)) + 1)
        return Mesh(np.interp(even, marks, self.edges), order)


def interpolate(places: Array, known: Array, values: Array) -> Array:
    """Each column of `values`, on straight lines between the places where it is known."""
    at = np.interp(places, known, np.arange(len(known)))
    before = at.astype(int)
    share = (at - before)[:, None]
    return (1 - share) * values[before] + share * values[np.minimum(before + 1, len(known) - 1)]
