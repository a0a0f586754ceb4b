"""Newton's step for the barrier problem, with the slacks and the bounds' multipliers eliminated:

    ⎡ H + Σ + δ_w    Jᵀ ⎤ ⎡dx⎤     ⎡ ∇φ + Jᵀy ⎤
    ⎣      J        -D  ⎦ ⎣dy⎦ = - ⎣  c + r   ⎦

H is the Hessian of the Lagrangian f + yᵀc, J the Jacobian of the rows, and Σ the diagonal of z / d.
An inequality's slack s adds 1 / (Σ_s + δ_w) to D = δ_c, and r = (∇_s φ - y) / (Σ_s + δ_w).

In the restoration phase H is zero, y is left out and D is greater by one, which gives Levenberg and
Marquardt's step.
"""

from dataclasses import dataclass
from math import inf, isfinite

import numpy as np

from core.native.types import Floats, Ints
from core.search.nlp.equations import Equations, evaluate_hessian, evaluate_jacobian
from core.search.nlp.interior import factors
from core.search.nlp.interior.state import (
    Iterate,
    Phase,
    Problem,
    Range,
    distance,
    max_norm,
    one_norm,
)

# It lets rows depend on each other. More would stall the search for traces: their y are large.
_DELTA_C = 1e-15
_FIRST_DELTA, _MIN_DELTA, _MAX_DELTA = 1e-4, 1e-20, 1e20  # of δ_w
_FIRST_PIVOT_THRESHOLD, _MAX_PIVOT_THRESHOLD = 1e-8, 1e-3
_GOOD_RESIDUAL, _MAX_RESIDUAL = 1e-10, 1e-5  # of the linear system, relative
_MAX_REFINEMENTS = 5
_MAX_FIRST_MULTIPLIER = 1e3


@dataclass
class KktSystem:
    """The linear system above. Each vector has a place for every w."""

    matrix: factors.Matrix  # its entries: the diagonal, the Jacobian, the Hessian
    gradient: Floats  # ∇f, or Jᵀc in the restoration phase
    lagrangian_gradient: Floats  # ∇f + Jᵀy
    sigma: Floats  # Σ
    barrier_gradient: Floats  # of the barrier terms alone: ∇φ - ∇f
    right_side: Floats
    solution: Floats
    residual: Floats
    damping: float = 0.0  # added to H's diagonal: it shortens steps, and moves no optimum
    delta: float = 0.0  # δ_w, the regularisation of the Hessian
    out_of_memory: bool = False


def new_system(e: Equations, rows: Range, memory_factor: int) -> KktSystem:
    zero_diagonal = np.concatenate([np.zeros(e.size, dtype=bool), rows.low == rows.high])
    matrix = factors.new_matrix(zero_diagonal, *_sparsity(e), memory_factor)
    return KktSystem(matrix, *np.zeros((7, e.size + e.count)))


def _sparsity(e: Equations) -> tuple[Ints, Ints]:
    diagonal = np.arange(e.size + e.count)
    return (
        np.concatenate([diagonal, e.jacobian.rows + e.size, e.hessian.rows]),
        np.concatenate([diagonal, e.jacobian.columns, e.hessian.columns]),
    )


def reset(kkt: KktSystem) -> None:
    kkt.matrix.threshold, kkt.damping, kkt.delta = _FIRST_PIVOT_THRESHOLD, 0.0, 0.0


def linearise(p: Problem, phase: Phase, at: Iterate, kkt: KktSystem) -> None:
    """Sets J, ∇f and ∇f + Jᵀy, at the iterate that was last evaluated."""
    e, lagrangian = p.equations, kkt.lagrangian_gradient
    evaluate_jacobian(e)
    kkt.gradient[:] = 0.0
    lagrangian[:] = 0.0
    if not phase.restoring:
        for k in range(len(e.gradient.places)):
            kkt.gradient[e.gradient.columns[k]] += e.work[e.gradient.places[k]]
    jacobian, weights = kkt.matrix.values[e.size + e.count :], at.c if phase.restoring else at.y
    for k in range(len(e.jacobian.places)):
        column = e.jacobian.columns[k]
        jacobian[k] = 0.0 if p.fixed[column] else e.work[e.jacobian.places[k]]
        lagrangian[column] += jacobian[k] * weights[e.jacobian.rows[k]]
    lagrangian[e.size :] = -weights
    for i in range(len(at.w)):
        lagrangian[i] = 0.0 if p.fixed[i] else lagrangian[i] + kkt.gradient[i]
    if phase.restoring:  # then the matrix's own rows bring Jᵀc into the step
        kkt.gradient[:] = lagrangian
        lagrangian[:] = 0.0


def find_step(p: Problem, phase: Phase, at: Iterate, kkt: KktSystem, step: Iterate) -> bool:
    """Newton's step, with inertia correction. False if there is none.

    δ_w grows until the matrix has as many negative eigenvalues as there are rows. H + Σ + δ_w is
    then positive definite on the null space of J, so that the step leads downhill.
    """
    _set_hessian(p, phase, at, kkt)
    _set_barrier_terms(p, phase, at, kkt)
    rows, last = p.equations.count, phase.last_delta
    kkt.delta = last / 3 if phase.was_regularised and last > _FIRST_DELTA else 0.0
    while kkt.delta < _MAX_DELTA:
        negatives = _factorise(p, phase, kkt)
        if negatives == factors.OUT_OF_MEMORY:
            kkt.out_of_memory = True
            return False
        if negatives == rows and solve_for_step(p, phase, at, kkt, at.c, step) < _MAX_RESIDUAL:
            phase.was_regularised = kkt.delta > 0 and not phase.restoring
            if kkt.delta:
                phase.last_delta = kkt.delta
            return True
        if 0 <= negatives <= rows and kkt.matrix.threshold < _MAX_PIVOT_THRESHOLD:
            kkt.matrix.threshold *= 1e3  # only rounding can have done that
        else:
            kkt.delta = _next_delta(kkt.delta, last)
    return False


def _next_delta(delta: float, last: float) -> float:
    """It starts a little below the last that served, and grows gently while it is near that."""
    if delta:
        return delta * (8 if last and delta < 1e5 * last else 100)
    return max(_MIN_DELTA, last / 3) if last else _FIRST_DELTA


def _set_hessian(p: Problem, phase: Phase, at: Iterate, kkt: KktSystem) -> None:
    e = p.equations
    hessian = kkt.matrix.values[e.size + e.count + len(e.jacobian.places) :]
    if phase.restoring:
        hessian[:] = 0.0
        return
    evaluate_hessian(e, at.y)
    for k in range(len(hessian)):
        is_fixed = p.fixed[e.hessian.rows[k]] or p.fixed[e.hessian.columns[k]]
        hessian[k] = 0.0 if is_fixed else e.work[e.hessian.places[k]]


def _set_barrier_terms(p: Problem, phase: Phase, at: Iterate, kkt: KktSystem) -> None:
    """Σ = z / d and ∇φ - ∇f = sign × μ (κ_d - 1 / d), each summed over a variable's bounds.

    Σ also takes the damping, which in the restoration phase is Levenberg and Marquardt's parameter.
    """
    bounds = p.bounds
    kkt.sigma[:] = 0.0
    kkt.barrier_gradient[:] = 0.0
    for i in range(p.equations.size):
        kkt.sigma[i] = phase.last_delta / max(1.0, at.w[i] ** 2) if phase.restoring else kkt.damping
    for b in range(len(at.z)):
        i, d = bounds.variable[b], distance(p, at, b)
        kkt.sigma[i] += at.z[b] / d
        kkt.barrier_gradient[i] += bounds.sign[b] * phase.mu * (bounds.damping[b] - 1 / d)


def estimate_multipliers(p: Problem, phase: Phase, at: Iterate, kkt: KktSystem) -> None:
    """The y that minimise ‖∇f + Jᵀy - sign × z‖₂.

    They stay zero, as they must be on entry, if that gives very large ones.
    """
    e = p.equations
    kkt.matrix.values[e.size + e.count + len(e.jacobian.places) :] = 0.0
    kkt.sigma[:] = 1.0
    kkt.barrier_gradient[:] = 0.0
    kkt.delta = 0.0
    for b in range(len(at.z)):
        kkt.barrier_gradient[p.bounds.variable[b]] -= p.bounds.sign[b] * at.z[b]
    if _factorise(p, phase, kkt) == e.count:
        _solve(p, kkt, at.y)
        if max_norm(kkt.solution[e.size :]) < _MAX_FIRST_MULTIPLIER:
            at.y[:] = kkt.solution[e.size :]


def solve_for_step(
    p: Problem, phase: Phase, at: Iterate, kkt: KktSystem, c: Floats, step: Iterate
) -> float:
    """The step for the residuals c, by the factors at hand. Returns the system's relative residual.

    What was eliminated follows from dx and dy:

        ds = -(∇_s φ - y - dy) / (Σ_s + δ_w)
        dz = (μ - z × sign × dw) / d - z
    """
    error, size = _solve(p, kkt, c), p.equations.size
    step.w[:] = 0.0
    step.w[:size] = kkt.solution[:size]
    step.y[:] = kkt.solution[size:]
    for i in range(size, len(p.low)):
        if not p.fixed[i]:
            gradient = kkt.lagrangian_gradient[i] + kkt.barrier_gradient[i] - step.y[i - size]
            step.w[i] = -gradient / (kkt.sigma[i] + kkt.delta)
    for b in range(len(at.z)):
        away = p.bounds.sign[b] * step.w[p.bounds.variable[b]]
        step.z[b] = (phase.mu - at.z[b] * away) / distance(p, at, b) - at.z[b]
    return error


def _factorise(p: Problem, phase: Phase, kkt: KktSystem) -> int:
    """Sets the diagonal, and returns what `factors.factorise` does."""
    size, diagonal = p.equations.size, kkt.matrix.values
    for i in range(size):
        diagonal[i] = 1.0 if p.fixed[i] else kkt.sigma[i] + kkt.delta
    diagonal[size : size + p.equations.count] = -_DELTA_C - 1 if phase.restoring else -_DELTA_C
    for i in range(size, len(p.low)):
        if not p.fixed[i]:
            diagonal[i] -= 1 / (kkt.sigma[i] + kkt.delta)
    return factors.factorise(kkt.matrix)


def _solve(p: Problem, kkt: KktSystem, c: Floats) -> float:
    """With iterative refinement, for as long as that halves the residual, which it returns."""
    size, lagrangian, barrier = p.equations.size, kkt.lagrangian_gradient, kkt.barrier_gradient
    kkt.right_side[:size] = -lagrangian[:size] - barrier[:size]
    kkt.right_side[size:] = -c
    for i in range(size, len(p.low)):
        if not p.fixed[i]:
            kkt.right_side[i] -= (lagrangian[i] + barrier[i]) / (kkt.sigma[i] + kkt.delta)
    kkt.solution[:] = 0.0
    kkt.residual[:] = kkt.right_side
    error, scale = inf, max_norm(kkt.right_side) + 1e-300
    for _ in range(_MAX_REFINEMENTS):
        factors.solve(kkt.matrix, kkt.residual)
        kkt.solution[:] += kkt.residual
        kkt.residual[:] = kkt.right_side
        factors.subtract_product(kkt.matrix, kkt.solution, kkt.residual)
        before = error
        error = max_norm(kkt.residual) / (scale + min(max_norm(kkt.solution), 1e6 * scale))
        if error < _GOOD_RESIDUAL or error > before / 2:
            break
    return error if isfinite(one_norm(kkt.solution)) else inf
