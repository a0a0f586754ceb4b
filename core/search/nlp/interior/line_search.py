"""The step size α: halved until the constraint violation θ or the barrier function φ falls enough.

The filter, its constants and the second-order correction are those of Wächter and Biegler, Math.
Program. 106 (2006), sections 2.3 and 2.4. Below, m = ∇φᵀdw is the slope of φ along the step.
"""

from dataclasses import dataclass
from math import isfinite

from core.native.types import Floats
from core.search.nlp.interior.newton import KktSystem, solve_for_step
from core.search.nlp.interior.state import (
    Iterate,
    Phase,
    Problem,
    barrier_function,
    copy,
    distance,
    evaluate_at,
)

_GAMMA_THETA, _GAMMA_PHI = 1e-5, 1e-8  # the filter's margins
_ETA_PHI = 1e-8  # of the Armijo condition
_S_PHI, _S_THETA = 2.3, 1.1  # the switching condition's exponents
_THETA_MIN, _THETA_MAX = 1e-4, 1e4  # times the first iterate's θ, or 1 if that is more
_TAU_MIN = 0.99  # of the fraction-to-the-boundary rule
_KAPPA_SIGMA = 1e10  # z d stays within this factor of μ
_MAX_BARRIER_RISE = 1e5
# These two are our own. A fall in φ alone would admit a leap from which there is no way back.
_MAX_VIOLATION_GROWTH = 2.0
_MAX_RELATIVE_STEP = 1.0  # in any variable, against 1 + its size
_ROUNDING = 1e-14


@dataclass
class LineSearch:
    step: Iterate
    corrected_step: Iterate  # with the second-order correction
    trial: Iterate
    corrected_c: Floats
    # θ, φ and m where it starts.
    violation: float = 0.0
    barrier: float = 0.0
    slope: float = 0.0
    alpha: float = 0.0  # the step size that was taken


def backtrack(p: Problem, phase: Phase, at: Iterate, kkt: KktSystem, line: LineSearch) -> bool:
    """Moves the iterate along `line.step`, unless no step size is acceptable."""
    step, trial, relative = line.step, line.trial, 0.0
    line.violation, line.barrier, line.slope = at.violation, barrier_function(p, phase, at), 0.0
    for i in range(len(at.w)):
        line.slope += (kkt.gradient[i] + kkt.barrier_gradient[i]) * step.w[i]
        relative = max(relative, abs(step.w[i]) / (1 + abs(at.w[i])))
    limit = _MAX_RELATIVE_STEP / max(relative, _ROUNDING)
    first = alpha = min(_fraction_to_boundary(p, phase, at, step), limit)
    while alpha > min(_min_alpha(line), first / 2):
        if _evaluate_trial(p, at, step, alpha, trial):
            if relative < _ROUNDING or _is_acceptable(p, phase, line, alpha):
                _accept(p, phase, at, line, step, alpha)
                return True
            if alpha == first and trial.violation >= at.violation and not phase.restoring:
                corrected = _second_order_correction(p, phase, at, kkt, line, alpha)
                if corrected:
                    _accept(p, phase, at, line, line.corrected_step, corrected)
                    return True
        alpha /= 2
    return False


def augment_filter(phase: Phase, violation: float, barrier: float) -> None:
    """Adds the pair ((1 - γ_θ) θ, φ - γ_φ θ). A full filter gives up its last pair."""
    phase.filter_size = min(phase.filter_size + 1, len(phase.filter_barriers))
    phase.filter_violations[phase.filter_size - 1] = (1 - _GAMMA_THETA) * violation
    phase.filter_barriers[phase.filter_size - 1] = barrier - _GAMMA_PHI * violation


def passes_filter(phase: Phase, violation: float, barrier: float) -> bool:
    """Whether no pair of the filter beats it in both θ and φ, and θ < θ_max."""
    for k in range(phase.filter_size):
        if violation > phase.filter_violations[k] and barrier > phase.filter_barriers[k]:
            return False
    return isfinite(barrier) and violation < _THETA_MAX * max(1.0, phase.first_violation)


def _fraction_to_boundary(p: Problem, phase: Phase, at: Iterate, step: Iterate) -> float:
    """The largest α ≤ 1 that leaves (1 - τ) d to every bound, with τ = max(τ_min, 1 - μ)."""
    alpha, tau = 1.0, max(_TAU_MIN, 1 - phase.mu)
    for b in range(len(at.z)):
        towards = -p.bounds.sign[b] * step.w[p.bounds.variable[b]]
        if alpha * towards > tau * distance(p, at, b):
            alpha = tau * distance(p, at, b) / towards
    return alpha


def _min_alpha(line: LineSearch) -> float:
    """α_min = 0.05 min(γ_θ, γ_φ θ / -m). To first order, no shorter step could be accepted."""
    alpha = _GAMMA_THETA
    if line.slope < 0:
        alpha = min(alpha, _GAMMA_PHI * line.violation / -line.slope)
    return max(0.05 * alpha, 1e-12)


def _evaluate_trial(p: Problem, at: Iterate, step: Iterate, alpha: float, trial: Iterate) -> bool:
    """At w + α dw. False if the functions are not finite there."""
    trial.w[:] = at.w + alpha * step.w
    for b in range(len(at.z)):
        least = 2e-16 * abs(p.bounds.limit[b])  # rounding must not put it on a bound
        if distance(p, trial, b) < least:
            trial.w[p.bounds.variable[b]] = p.bounds.limit[b] + 2 * p.bounds.sign[b] * least
    return evaluate_at(p, trial)


def _switching_condition(line: LineSearch, alpha: float) -> bool:
    """m < 0 and α (-m)^s_φ > θ^s_θ: the step promises more for φ than there is to gain in θ."""
    return line.slope < 0 and alpha * (-line.slope) ** _S_PHI > line.violation**_S_THETA


def _armijo_condition(line: LineSearch, alpha: float, barrier: float) -> bool:
    """φ(trial) - φ ≤ η_φ α m"""
    return barrier - line.barrier <= _ETA_PHI * alpha * line.slope + _ROUNDING * abs(line.barrier)


def _is_acceptable(p: Problem, phase: Phase, line: LineSearch, alpha: float) -> bool:
    """The trial must pass the filter, and make progress.

    Where θ ≤ θ_min and the switching condition holds, progress is the Armijo condition. Elsewhere
    it is φ(trial) ≤ φ - γ_φ θ, or θ(trial) ≤ (1 - γ_θ) θ.
    """
    violation, barrier = line.trial.violation, barrier_function(p, phase, line.trial)
    if phase.restoring:
        return _armijo_condition(line, alpha, barrier)
    if not passes_filter(phase, violation, barrier):
        return False
    rise = barrier - line.barrier
    if rise > _MAX_BARRIER_RISE * max(10.0, abs(line.barrier)):
        return False
    if violation > max(_MAX_VIOLATION_GROWTH * line.violation, 1.0):
        return False
    nearly_feasible = line.violation <= _THETA_MIN * max(1.0, phase.first_violation)
    if nearly_feasible and _switching_condition(line, alpha):
        return _armijo_condition(line, alpha, barrier)
    barrier_falls = rise <= _ROUNDING * abs(line.barrier) - _GAMMA_PHI * line.violation
    return barrier_falls or violation <= (1 - _GAMMA_THETA) * line.violation


def _second_order_correction(
    p: Problem, phase: Phase, at: Iterate, kkt: KktSystem, line: LineSearch, first: float
) -> float:
    """Solves again with α c + c(trial) for c. Returns that step's size, or 0 if it is refused."""
    line.corrected_c[:] = first * at.c + line.trial.c
    solve_for_step(p, phase, at, kkt, line.corrected_c, line.corrected_step)
    alpha = _fraction_to_boundary(p, phase, at, line.corrected_step)
    finite = _evaluate_trial(p, at, line.corrected_step, alpha, line.trial)
    return alpha if finite and _is_acceptable(p, phase, line, first) else 0.0


def _accept(
    p: Problem, phase: Phase, at: Iterate, line: LineSearch, step: Iterate, alpha: float
) -> None:
    """The trial becomes the iterate. Unless the step was for φ alone, the filter bars a return."""
    trial = line.trial
    if not (
        _switching_condition(line, alpha)
        and _armijo_condition(line, alpha, barrier_function(p, phase, trial))
    ):
        augment_filter(phase, line.violation, line.barrier)
    trial.y[:] = at.y + (0.0 if phase.restoring else alpha) * step.y
    _step_bound_multipliers(p, phase, at, step, trial)
    copy(trial, at)
    line.alpha = alpha


def _step_bound_multipliers(
    p: Problem, phase: Phase, at: Iterate, step: Iterate, trial: Iterate
) -> None:
    """z + α_z dz, with a fraction to the boundary of its own, and within a factor κ_Σ of μ / d."""
    alpha, tau = 1.0, max(_TAU_MIN, 1 - phase.mu)
    for b in range(len(at.z)):
        if -alpha * step.z[b] > tau * at.z[b]:
            alpha = -tau * at.z[b] / step.z[b]
    for b in range(len(at.z)):
        centred, z = phase.mu / distance(p, trial, b), at.z[b] + alpha * step.z[b]
        trial.z[b] = min(max(z, centred / _KAPPA_SIGMA), centred * _KAPPA_SIGMA)
