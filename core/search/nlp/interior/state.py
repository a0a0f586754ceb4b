"""The problem in the form that the method works on, and where the method stands.

    minimise f(x)  such that  c = g(x) - s = 0,  with bounds on x and s

The variables w are x, and then a slack s for each row. Bounds enter the barrier function

    φ = f - μ Σ ln(gap),  where a bound's gap is sign × (its variable - its limit).

While feasibility is being restored, there is no constraint, and ½ Σ c² takes the place of f.
"""

from dataclasses import dataclass
from math import isfinite
from typing import NamedTuple

import numpy as np

from core.native.types import Flags, Floats, Ints
from core.search.nlp.equations import Equations, evaluate

_PULL = 1e-5  # times μ: it keeps a variable with one bound from running away from it
_MOST_ENTRIES = 1000


class Range(NamedTuple):
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Bounds:
    """Those of variables that can move."""

    owner: Ints
    sign: Floats
    limit: Floats
    pull: Floats


@dataclass
class Point:
    w: Floats
    c: Floats  # what each row misses by
    y: Floats  # the rows' multipliers
    z: Floats  # the bounds' multipliers
    cost: float = 0.0  # f
    violation: float = 0.0  # θ = Σ |c|


@dataclass
class Phase:
    """Minimising the cost, or restoring feasibility."""

    restoring: bool
    filter_violations: Floats  # no later point may be worse than one of these pairs in both
    filter_barriers: Floats
    entries: int = 0
    mu: float = 0.0
    first_violation: float = 0.0
    shift: float = 0.0  # the last that the Hessian needed
    shifted: bool = False  # whether the last step needed one


@dataclass(frozen=True)
class Problem:
    equations: Equations
    low: Floats
    high: Floats
    fixed: Flags
    bounds: Bounds


def problem(equations: Equations, variables: Range, rows: Range) -> Problem:
    low, high = (
        np.concatenate([variables.low, rows.low]),
        np.concatenate([variables.high, rows.high]),
    )
    limits, fixed = np.column_stack([low, high]), low == high
    finite = np.isfinite(limits) & ~fixed[:, None]
    owner, side = np.nonzero(finite)
    bounds = Bounds(
        owner.copy(), np.where(side, -1.0, 1.0), limits[finite], _PULL * ~finite[owner, 1 - side]
    )
    return Problem(equations, low, high, fixed, bounds)


def point(p: Problem) -> Point:
    misses, multipliers = np.zeros((2, p.equations.count))
    return Point(np.zeros(len(p.low)), misses, multipliers, np.zeros(len(p.bounds.owner)))


def phase(restoring: bool) -> Phase:
    return Phase(restoring, np.empty(_MOST_ENTRIES), np.empty(_MOST_ENTRIES))


def gap(p: Problem, at: Point, bound: int) -> float:
    return p.bounds.sign[bound] * (at.w[p.bounds.owner[bound]] - p.bounds.limit[bound])


def measure(p: Problem, at: Point) -> bool:
    """Works out the cost and the misses at its w. False if they are not finite."""
    at.cost = evaluate(p.equations, at.w, at.c)
    at.c[:] -= at.w[p.equations.size :]
    at.violation = total_size(at.c)
    return isfinite(at.cost + at.violation)


def barrier(p: Problem, now: Phase, at: Point) -> float:
    """φ"""
    total = squared_size(at.c) / 2 if now.restoring else at.cost
    for b in range(len(at.z)):
        total += now.mu * (p.bounds.pull[b] * gap(p, at, b) - np.log(gap(p, at, b)))
    return total


def copy(source: Point, target: Point) -> None:
    target.w[:] = source.w
    target.c[:] = source.c
    target.y[:] = source.y
    target.z[:] = source.z
    target.cost, target.violation = source.cost, source.violation


def total_size(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += abs(values[i])
    return total


def squared_size(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i] ** 2
    return total


def largest_size(values: Floats) -> float:
    largest = 0.0
    for i in range(len(values)):
        largest = max(largest, abs(values[i]))
    return largest
