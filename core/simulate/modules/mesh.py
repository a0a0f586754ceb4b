"""Gauss collocation on elements that adapt to the solution, over the span from 0 to 1."""

import numpy as np
from numpy.polynomial import legendre

from core.simulate.fluid import Array

ORDER = 8
_POINTS, _WEIGHTS = legendre.leggauss(ORDER)
_TO_SERIES = np.linalg.inv(legendre.legvander(_POINTS, ORDER - 1))
_TO_INTEGRAL = legendre.legint(_TO_SERIES, lbnd=-1) / 2


class Mesh:
    """Slopes live on the Gauss nodes. Values live on `places`: those nodes, then the far end."""

    def __init__(self, edges: Array) -> None:
        self.edges, self.widths = edges, np.diff(edges)
        nodes = edges[:-1, None] + self.widths[:, None] * (_POINTS + 1) / 2
        self.places = np.append(nodes, 1.0)
        self.integral = self.integral_to(self.places)

    def integral_to(self, places: Array) -> Array:
        """The matrix that turns slopes into their integral from 0 to each place."""
        local = np.clip(2 * (places[:, None] - self.edges[:-1]) / self.widths - 1, -1, 1)
        parts = legendre.legvander(local, ORDER) @ _TO_INTEGRAL
        parts[local == -1] = 0
        return (parts * self.widths[:, None]).reshape(len(places), -1)

    def errors(self, slopes: Array) -> Array:
        """For each element and column, what the last terms of the series add to the integral."""
        series = _TO_SERIES[-2:] @ slopes.reshape(len(self.widths), ORDER, -1)
        return np.abs(series).sum(axis=1) * self.widths[:, None] / (2 * ORDER)

    def graded(self, width: float, at_end: bool) -> "Mesh":
        """With elements that shrink towards one end, down to this width."""
        distances = (1 - self.edges[::-1] if at_end else self.edges).tolist()
        if distances[1] <= width:
            return self
        while distances[1] > width:
            distances.insert(1, distances[1] / 4)
        return Mesh(1 - np.array(distances[::-1]) if at_end else np.array(distances))

    def adapted(self, excess: Array) -> "Mesh":
        """A mesh that spreads the error evenly. `excess` is each element's, over the tolerance."""
        pieces = np.clip((30 * excess) ** (1 / (ORDER - 2)), 0.6, 3)
        marks = np.append(0, np.cumsum(pieces))
        even = np.linspace(0, marks[-1], int(np.ceil(marks[-1])) + 1)
        return Mesh(np.interp(even, marks, self.edges))


def interpolate(places: Array, known: Array, values: Array) -> Array:
    """Each column of `values`, on straight lines between the places where it is known."""
    return np.column_stack([np.interp(places, known, column) for column in values.T])
