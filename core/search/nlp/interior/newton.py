"""Newton's step for the barrier problem, with the slacks and the bounds' multipliers eliminated:

    ⎡ H + Σ + δ    Jᵀ ⎤ ⎡dx⎤     ⎡ ∇φ + Jᵀy ⎤
    ⎣     J       -D  ⎦ ⎣dy⎦ = - ⎣    c     ⎦

Σ is z / gap, and D is 1 / Σ of a row's slack. The shift δ grows until the matrix has as many
negative eigenvalues as there are rows: the step then leads downhill. While restoring, H and y are
zero and D is greater by one, which gives Levenberg and Marquardt's step.
"""

from dataclasses import dataclass
from math import inf, isfinite

import numpy as np

from core.native.types import Floats, Ints
from core.search.nlp.equations import Equations, differentiate, differentiate_again
from core.search.nlp.interior import factors
from core.search.nlp.interior.state import (
    Phase,
    Point,
    Problem,
    Range,
    gap,
    largest_size,
    total_size,
)

# It lets rows depend on each other. More would stall the search for traces: their y are large.
_GIVE = 1e-15
_FIRST_SHIFT, _LEAST_SHIFT, _MOST_SHIFT = 1e-4, 1e-20, 1e20
_FIRST_THRESHOLD, _MOST_THRESHOLD = 1e-8, 1e-3
_EXACT, _INEXACT = 1e-10, 1e-5  # a solution's residual, against its size
_MOST_REFINEMENTS = 5
_WILD = 1e3  # of a first multiplier


@dataclass
class Newton:
    matrix: factors.Matrix  # its entries: the diagonal, the Jacobian, the Hessian
    gradient: Floats  # of the phase's objective
    dual: Floats  # that, plus Jᵀy
    sigma: Floats
    pressure: Floats  # the gradient of φ - f
    right: Floats
    solution: Floats
    residual: Floats
    damping: float = 0.0  # added to H's diagonal: it shortens steps, and moves no optimum
    shift: float = 0.0
    lacks_room: bool = False


def pattern(e: Equations) -> tuple[Ints, Ints]:
    diagonal = np.arange(e.size + e.count)
    return (
        np.concatenate([diagonal, e.jacobian.rows + e.size, e.hessian.rows]),
        np.concatenate([diagonal, e.jacobian.columns, e.hessian.columns]),
    )


def newton(e: Equations, rows: Range, room: int) -> Newton:
    hollow = np.concatenate([np.zeros(e.size, dtype=bool), rows.low == rows.high])
    matrix = factors.matrix(hollow, *pattern(e), room)
    return Newton(matrix, *np.zeros((7, e.size + e.count)))


def reset(n: Newton) -> None:
    n.matrix.threshold, n.damping, n.shift = _FIRST_THRESHOLD, 0.0, 0.0


def linearise(p: Problem, now: Phase, at: Point, n: Newton) -> None:
    """At the point that was last measured."""
    e = p.equations
    differentiate(e)
    n.gradient[:] = 0.0
    n.dual[:] = 0.0
    for k in range(0 if now.restoring else len(e.gradient.places)):
        n.gradient[e.gradient.columns[k]] += e.work[e.gradient.places[k]]
    slopes, weights = n.matrix.values[e.size + e.count :], at.c if now.restoring else at.y
    for k in range(len(e.jacobian.places)):
        column = e.jacobian.columns[k]
        slopes[k] = 0.0 if p.fixed[column] else e.work[e.jacobian.places[k]]
        n.dual[column] += slopes[k] * weights[e.jacobian.rows[k]]
    n.dual[e.size :] = -weights
    for i in range(len(at.w)):
        n.dual[i] = 0.0 if p.fixed[i] else n.dual[i] + n.gradient[i]
    if now.restoring:  # then the matrix's own rows bring Jᵀc into the step
        n.gradient[:] = n.dual
        n.dual[:] = 0.0


def find_step(p: Problem, now: Phase, at: Point, n: Newton, step: Point) -> bool:
    e = p.equations
    curvatures = n.matrix.values[e.size + e.count + len(e.jacobian.places) :]
    if not now.restoring:
        differentiate_again(e, at.y)
    for k in range(len(curvatures)):
        held = now.restoring or p.fixed[e.hessian.rows[k]] or p.fixed[e.hessian.columns[k]]
        curvatures[k] = 0.0 if held else e.work[e.hessian.places[k]]
    n.sigma[:] = 0.0
    n.pressure[:] = 0.0
    for i in range(e.size):
        n.sigma[i] = now.shift / max(1.0, at.w[i] ** 2) if now.restoring else n.damping
    for b in range(len(at.z)):
        owner, room = p.bounds.owner[b], gap(p, at, b)
        n.sigma[owner] += at.z[b] / room
        n.pressure[owner] += p.bounds.sign[b] * now.mu * (p.bounds.pull[b] - 1 / room)
    n.shift = now.shift / 3 if now.shifted and now.shift > _FIRST_SHIFT else 0.0
    while n.shift < _MOST_SHIFT:
        negatives = _factorise(p, now, n)
        if negatives == factors.NO_ROOM:
            n.lacks_room = True
            return False
        if negatives == e.count and step_for(p, now, at, n, at.c, step) < _INEXACT:
            now.shifted = n.shift > 0 and not now.restoring
            now.shift = n.shift if n.shift else now.shift
            return True
        if 0 <= negatives <= e.count and n.matrix.threshold < _MOST_THRESHOLD:
            n.matrix.threshold *= 1e3  # only rounding can have done that
        elif n.shift:
            n.shift *= 8 if now.shift and n.shift < 1e5 * now.shift else 100
        else:
            n.shift = max(_LEAST_SHIFT, now.shift / 3) if now.shift else _FIRST_SHIFT
    return False


def estimate_multipliers(p: Problem, now: Phase, at: Point, n: Newton) -> None:
    """By least squares. They stay zero, as they must be on entry, if that gives wild ones."""
    e = p.equations
    n.matrix.values[e.size + e.count + len(e.jacobian.places) :] = 0.0
    n.sigma[:] = 1.0
    n.pressure[:] = 0.0
    n.shift = 0.0
    for b in range(len(at.z)):
        n.pressure[p.bounds.owner[b]] -= p.bounds.sign[b] * at.z[b]
    if _factorise(p, now, n) == e.count:
        _solve(p, n, at.y)
        if largest_size(n.solution[e.size :]) < _WILD:
            at.y[:] = n.solution[e.size :]


def step_for(p: Problem, now: Phase, at: Point, n: Newton, misses: Floats, step: Point) -> float:
    """The step that would make good these misses. Returns how inexact it is."""
    error, size = _solve(p, n, misses), p.equations.size
    step.w[:] = 0.0
    step.w[:size] = n.solution[:size]
    step.y[:] = n.solution[size:]
    for i in range(size, len(p.low)):
        if not p.fixed[i]:
            force = n.dual[i] + n.pressure[i] - step.y[i - size]
            step.w[i] = -force / (n.sigma[i] + n.shift)
    for b in range(len(at.z)):
        opening = p.bounds.sign[b] * step.w[p.bounds.owner[b]]
        step.z[b] = (now.mu - at.z[b] * opening) / gap(p, at, b) - at.z[b]
    return error


def _factorise(p: Problem, now: Phase, n: Newton) -> int:
    size, diagonal = p.equations.size, n.matrix.values
    for i in range(size):
        diagonal[i] = 1.0 if p.fixed[i] else n.sigma[i] + n.shift
    diagonal[size : size + p.equations.count] = -_GIVE - now.restoring
    for i in range(size, len(p.low)):
        if not p.fixed[i]:
            diagonal[i] -= 1 / (n.sigma[i] + n.shift)
    return factors.factorise(n.matrix)


def _solve(p: Problem, n: Newton, misses: Floats) -> float:
    size = p.equations.size
    n.right[:size] = -n.dual[:size] - n.pressure[:size]
    n.right[size:] = -misses
    for i in range(size, len(p.low)):
        if not p.fixed[i]:
            n.right[i] -= (n.dual[i] + n.pressure[i]) / (n.sigma[i] + n.shift)
    n.solution[:] = 0.0
    n.residual[:] = n.right
    error, wanted = inf, largest_size(n.right) + 1e-300
    for _ in range(_MOST_REFINEMENTS):
        factors.solve(n.matrix, n.residual)
        n.solution[:] += n.residual
        n.residual[:] = n.right
        factors.subtract_product(n.matrix, n.solution, n.residual)
        before = error
        error = largest_size(n.residual) / (wanted + min(largest_size(n.solution), 1e6 * wanted))
        if error < _EXACT or error > before / 2:
            break
    return error if isfinite(total_size(n.solution)) else inf
