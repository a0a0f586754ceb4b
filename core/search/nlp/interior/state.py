"""The problem in the form that the method works on, and the method's iterates.

    minimise f(x)  such that  c = g(x) - s = 0,  with bounds on x and s

The variables w are x, and then a slack s for each row, which is one constraint. The distance to a
bound is d = sign × (its variable - its limit). Bounds enter the barrier function

    φ = f - μ Σ ln d + κ_d μ Σ d,  where the last sum is over variables with one bound only.

In the restoration phase there is no constraint, and ½ Σ c² takes the place of f.
"""

from dataclasses import dataclass
from math import isfinite
from typing import NamedTuple

import numpy as np

from core.native.types import Flags, Floats, Ints
from core.search.nlp.equations import Equations, evaluate

_KAPPA_D = 1e-5  # it keeps a variable with one bound from running away from it
_FILTER_CAPACITY = 1000


class Range(NamedTuple):
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Bounds:
    """The finite bounds of the variables that are not fixed."""

    variable: Ints
    sign: Floats  # +1 for a lower bound, -1 for an upper one
    limit: Floats
    damping: Floats  # κ_d if it is its variable's only bound, or else 0


@dataclass
class Iterate:
    """A primal-dual point, or a step from one."""

    w: Floats
    c: Floats  # the rows' residuals
    y: Floats  # the rows' multipliers
    z: Floats  # the bounds' multipliers
    cost: float = 0.0  # f
    violation: float = 0.0  # θ = Σ |c|


@dataclass
class Phase:
    """The state of the main phase, which minimises the cost, or of the restoration phase."""

    restoring: bool
    # The filter: no later iterate may be worse in both θ and φ than one of these pairs.
    filter_violations: Floats
    filter_barriers: Floats
    filter_size: int = 0
    mu: float = 0.0  # the barrier parameter
    first_violation: float = 0.0
    last_delta: float = 0.0  # the last regularisation δ_w that was not zero
    was_regularised: bool = False  # whether the last step needed one


@dataclass(frozen=True)
class Problem:
    equations: Equations
    low: Floats  # of w
    high: Floats
    fixed: Flags
    bounds: Bounds


def new_problem(equations: Equations, variables: Range, rows: Range) -> Problem:
    """A row's bounds become those of its slack, so an equation's slack is fixed."""
    low = np.concatenate([variables.low, rows.low])
    high = np.concatenate([variables.high, rows.high])
    limits, fixed = np.column_stack([low, high]), low == high
    finite = np.isfinite(limits) & ~fixed[:, None]
    variable, side = np.nonzero(finite)
    damping = np.where(finite[variable, 1 - side], 0.0, _KAPPA_D)
    bounds = Bounds(variable.copy(), np.where(side, -1.0, 1.0), limits[finite], damping)
    return Problem(equations, low, high, fixed, bounds)


def new_iterate(p: Problem) -> Iterate:
    c, y = np.zeros((2, p.equations.count))
    return Iterate(np.zeros(len(p.low)), c, y, np.zeros(len(p.bounds.variable)))


def new_phase(restoring: bool) -> Phase:
    return Phase(restoring, np.empty(_FILTER_CAPACITY), np.empty(_FILTER_CAPACITY))


def distance(p: Problem, at: Iterate, bound: int) -> float:
    """d, which is positive inside the bound."""
    return p.bounds.sign[bound] * (at.w[p.bounds.variable[bound]] - p.bounds.limit[bound])


def evaluate_at(p: Problem, at: Iterate) -> bool:
    """Sets f, c and θ from the iterate's w. False if they are not finite."""
    at.cost = evaluate(p.equations, at.w, at.c)
    at.c[:] -= at.w[p.equations.size :]
    at.violation = one_norm(at.c)
    return isfinite(at.cost + at.violation)


def barrier_function(p: Problem, phase: Phase, at: Iterate) -> float:
    """φ"""
    total = sum_of_squares(at.c) / 2 if phase.restoring else at.cost
    for b in range(len(at.z)):
        d = distance(p, at, b)
        total += phase.mu * (p.bounds.damping[b] * d - np.log(d))
    return total


def copy(source: Iterate, target: Iterate) -> None:
    target.w[:] = source.w
    target.c[:] = source.c
    target.y[:] = source.y
    target.z[:] = source.z
    target.cost, target.violation = source.cost, source.violation


def one_norm(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += abs(values[i])
    return total


def sum_of_squares(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i] ** 2
    return total


def max_norm(values: Floats) -> float:
    largest = 0.0
    for i in range(len(values)):
        largest = max(largest, abs(values[i]))
    return largest
