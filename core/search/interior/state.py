"""The problem in the form that the method works on, and where the method stands.

    minimise f(x)  such that  g(x) - s - p + n = 0,  with bounds on x and s

The variables w are x, then a slack s for each row, then each row's excess p and its deficit n.
Those last two take part only while feasibility is being restored. Bounds enter the barrier function

    φ = f - μ Σ ln(gap),  where a bound's gap is sign × (its variable - its limit).
"""

from dataclasses import dataclass
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from core.native.types import Flags, Floats, Ints
from core.search.nlp.equations import Equations, evaluate

PRICE_OF_A_MISS = 1e3  # of p and n

_PULL = 1e-5  # times μ: it keeps a variable with one bound from running away from it
_MOST_ENTRIES = 1000
_STIFFNESS = 10.0


class Range(NamedTuple):
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Bounds:
    """Those of variables that can move. The bounds of p and n come last."""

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
    """Minimising the cost, or restoring feasibility: then it is the misses that cost."""

    restoring: bool
    size: int  # how many of the variables take part
    bounds: int  # and of the bounds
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
    anchor: Floats  # restoring stays near this x


def problem(equations: Equations, variables: Range, rows: Range) -> Problem:
    misses = np.zeros(2 * equations.count)
    low = np.concatenate([variables.low, rows.low, misses])
    high = np.concatenate([variables.high, rows.high, misses + inf])
    limits, fixed = np.column_stack([low, high]), low == high
    finite = np.isfinite(limits) & ~fixed[:, None]
    owner, side = np.nonzero(finite)
    bounds = Bounds(owner.copy(), 1.0 - 2 * side, limits[finite], _PULL * ~finite[owner, 1 - side])
    return Problem(equations, low, high, fixed, bounds, np.zeros(equations.size))


def point(p: Problem) -> Point:
    return Point(
        np.zeros(len(p.low)), *np.zeros((2, p.equations.count)), np.zeros(len(p.bounds.owner))
    )


def phase(p: Problem, restoring: bool) -> Phase:
    unused = 0 if restoring else 2 * p.equations.count
    entries = np.empty(_MOST_ENTRIES), np.empty(_MOST_ENTRIES)
    return Phase(restoring, len(p.low) - unused, len(p.bounds.owner) - unused, *entries)


def row_of(p: Problem, variable: int) -> int:
    """Of an s, p or n."""
    return (variable - p.equations.size) % p.equations.count


def slope_of(p: Problem, variable: int) -> float:
    """Of an s, p or n in its row."""
    return -1.0 if variable < p.equations.size + 2 * p.equations.count else 1.0


def gap(p: Problem, at: Point, bound: int) -> float:
    return p.bounds.sign[bound] * (at.w[p.bounds.owner[bound]] - p.bounds.limit[bound])


def stiffness(p: Problem, variable: int) -> float:
    """Of the spring that ties an x to its anchor while restoring."""
    return _STIFFNESS / max(1.0, p.anchor[variable] * p.anchor[variable])


def measure(p: Problem, now: Phase, at: Point) -> bool:
    """Works out the cost and the misses at its w. False if they are not finite."""
    at.cost = evaluate(p.equations, at.w, at.c)
    for i in range(p.equations.size, now.size):
        at.c[row_of(p, i)] += slope_of(p, i) * at.w[i]
    at.violation = total_size(at.c)
    return isfinite(at.cost + at.violation)


def barrier(p: Problem, now: Phase, at: Point) -> float:
    """φ"""
    total = 0.0 if now.restoring else at.cost
    if now.restoring:
        for i in range(p.equations.size):
            total += stiffness(p, i) * (at.w[i] - p.anchor[i]) ** 2 / 2
        total += PRICE_OF_A_MISS * total_size(at.w[p.equations.size + p.equations.count :])
    for b in range(now.bounds):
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


def largest_size(values: Floats) -> float:
    largest = 0.0
    for i in range(len(values)):
        largest = max(largest, abs(values[i]))
    return largest
