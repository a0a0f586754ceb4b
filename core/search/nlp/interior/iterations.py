"""The interior-point method's loop, after Wächter and Biegler, Math. Program. 106 (2006).

Each iteration is a Newton step towards the optimality conditions of the barrier problem,

    ∇f + Jᵀy - sign × z = 0,    c = 0,    z d = μ,

and μ falls whenever they nearly hold. `state.py` defines the symbols.
"""

from dataclasses import dataclass
from math import inf, isfinite

from core.native.machine import Compiled
from core.native.types import Floats
from core.search.nlp.interior.line_search import (
    LineSearch,
    augment_filter,
    backtrack,
    passes_filter,
)
from core.search.nlp.interior.monitor import Monitor, damp_if_flat, is_above_cutoff, observe
from core.search.nlp.interior.newton import (
    KktSystem,
    estimate_multipliers,
    find_step,
    linearise,
    reset,
)
from core.search.nlp.interior.state import (
    Iterate,
    Phase,
    Problem,
    barrier_function,
    distance,
    evaluate_at,
    max_norm,
    one_norm,
    sum_of_squares,
)

SOLVED, CUT_OFF, ITERATION_LIMIT, FAILED = range(4)

_KAPPA_EPSILON = 100  # μ is lowered once the error is under this many times μ
_KAPPA_MU, _THETA_MU = 0.2, 1.5  # the linear and the superlinear rate at which it falls
_S_MAX = 100  # multipliers that are larger, on average, scale the error down
# So many times the tolerance will do, after so many iterations in a row.
_ACCEPTABLE, _ACCEPTABLE_ITERATIONS = 100, 4
# More than so many steps in a row that are so short, at so large a violation, start a restoration.
_MAX_SHORT_STEPS, _SHORT_STEP, _LARGE_VIOLATION = 3, 0.02, 0.01

_RESTORED = 0.1  # the share of the violation that a restoration may leave
# Its μ, summed over the bounds, and its first Levenberg-Marquardt parameter, against Σ c².
_RESTORATION_MU, _FIRST_MARQUARDT = 0.05, 0.1
_MAX_SLOW_STEPS, _SLOW_STEP = 10, 0.95  # it gives up after so many that leave so much of Σ c²


@dataclass
class Run:
    problem: Problem
    kkt: KktSystem
    line: LineSearch
    monitor: Monitor
    at: Iterate
    main: Phase
    restoration: Phase
    net_z: Floats  # each variable's multiplier of its lower bound, less that of its upper one
    warm: bool  # whether `net_z` and the rows' multipliers are given
    tolerance: float
    cutoff: float
    iterations_left: int
    dual_error: float = 0.0
    acceptable: int = 0  # iterates in a row that were nearly optimal
    short_steps: int = 0  # likewise, that were too short


@Compiled
def minimise(run: Run) -> int:
    """Returns one of the statuses above, and leaves the last iterate in `run.at`."""
    if not _initialise(run):
        return FAILED
    while True:
        if _has_converged(run):
            return SOLVED
        if is_above_cutoff(run.monitor, run.cutoff):
            return CUT_OFF
        if run.iterations_left <= 0:
            return ITERATION_LIMIT
        _update_barrier_parameter(run)
        moved = _take_step(run, run.main)
        if run.acceptable and not moved:
            return SOLVED
        is_short = run.line.alpha < _SHORT_STEP and run.at.violation > _LARGE_VIOLATION
        run.short_steps = run.short_steps + 1 if is_short else 0
        if not moved or run.short_steps > _MAX_SHORT_STEPS:
            if run.kkt.out_of_memory or not _restore_feasibility(run):
                return FAILED
            run.short_steps = 0
        linearise(run.problem, run.main, run.at, run.kkt)


def _initialise(run: Run) -> bool:
    """Moves the start inside its bounds, and gives it slacks and multipliers."""
    p, phase, at, size = run.problem, run.main, run.at, run.problem.equations.size
    push = phase.mu if run.warm else min(0.05, 10 * phase.mu)
    reset(run.kkt)
    _push_inside(p, at, 0, size, push)
    evaluate_at(p, at)
    at.w[size:] += at.c  # s = g(x)
    _push_inside(p, at, size, len(at.w), push)
    if not evaluate_at(p, at):
        return False
    phase.first_violation = at.violation
    for b in range(len(at.z)):
        given = max(p.bounds.sign[b] * run.net_z[p.bounds.variable[b]], push)
        at.z[b] = given if run.warm else phase.mu / distance(p, at, b)
    linearise(p, phase, at, run.kkt)
    if not run.warm:
        estimate_multipliers(p, phase, at, run.kkt)
        linearise(p, phase, at, run.kkt)
    return True


def _push_inside(p: Problem, at: Iterate, first: int, last: int, push: float) -> None:
    """To d ≥ push × min(max(1, |limit|), high - low)."""
    for i in range(first, last):
        low, high = p.low[i], p.high[i]
        if low > -inf:
            at.w[i] = max(at.w[i], low + push * min(max(1.0, abs(low)), high - low))
        if high < inf:
            at.w[i] = min(at.w[i], high - push * min(max(1.0, abs(high)), high - low))


def _has_converged(run: Run) -> bool:
    """To the tolerance, or acceptably for long enough, or to a feasible point in a flat valley."""
    _set_dual_error(run)
    error = _optimality_error(run, 0.0)
    observe(run.problem, run.at, run.net_z, run.kkt, run.monitor)
    is_acceptable = error <= _ACCEPTABLE * run.tolerance and run.monitor.violation <= run.tolerance
    run.acceptable = run.acceptable + 1 if is_acceptable else 0
    if error <= run.tolerance or run.acceptable == _ACCEPTABLE_ITERATIONS:
        return True
    is_flat = damp_if_flat(run.monitor, run.tolerance, run.kkt)
    return is_flat and run.monitor.violation < run.tolerance


def _set_dual_error(run: Run) -> None:
    """‖∇f + Jᵀy - sign × z‖∞ / s_d, with s_d = max(1, mean(|y|, |z|) / s_max)."""
    p, at, gradient, largest = run.problem, run.at, run.kkt.lagrangian_gradient, 0.0
    run.net_z[:] = 0.0
    for b in range(len(at.z)):
        run.net_z[p.bounds.variable[b]] += p.bounds.sign[b] * at.z[b]
    for i in range(len(at.w)):
        largest = max(largest, abs(gradient[i] - run.net_z[i]))
    mean = (one_norm(at.y) + one_norm(at.z)) / (len(at.y) + len(at.z))
    run.dual_error = largest / max(1.0, mean / _S_MAX) if isfinite(one_norm(gradient)) else inf


def _optimality_error(run: Run, mu: float) -> float:
    """E_μ = max(the dual error, ‖c‖∞, ‖z d - μ‖∞ / s_c), with s_c = max(1, mean(z) / s_max)."""
    at, largest = run.at, 0.0
    for b in range(len(at.z)):
        largest = max(largest, abs(at.z[b] * distance(run.problem, at, b) - mu))
    mean = one_norm(at.z) / max(len(at.z), 1)
    return max(run.dual_error, max_norm(at.c), largest / max(1.0, mean / _S_MAX))


def _update_barrier_parameter(run: Run) -> None:
    """While E_μ ≤ κ_ε μ, it becomes min(κ_μ μ, μ^θ_μ). Each new μ starts with an empty filter."""
    phase, least = run.main, run.tolerance / (_KAPPA_EPSILON + 1)
    while phase.mu > least and _optimality_error(run, phase.mu) <= _KAPPA_EPSILON * phase.mu:
        phase.mu = max(least, min(_KAPPA_MU * phase.mu, phase.mu**_THETA_MU))
        phase.filter_size = 0


def _take_step(run: Run, phase: Phase) -> bool:
    p, at, kkt = run.problem, run.at, run.kkt
    run.iterations_left -= 1
    return find_step(p, phase, at, kkt, run.line.step) and backtrack(p, phase, at, kkt, run.line)


def _restore_feasibility(run: Run) -> bool:
    """Minimises ½ Σ c², whatever it costs, until the main phase's filter accepts an iterate.

    Levenberg and Marquardt's parameter falls after a long step, and rises after a short one.
    """
    p, phase, main, at = run.problem, run.restoration, run.main, run.at
    if at.violation < 1e-2 * run.tolerance:
        return False
    evaluate_at(p, at)
    augment_filter(main, at.violation, barrier_function(p, main, at))
    target, marquardt, slow_steps = _RESTORED * at.violation, _FIRST_MARQUARDT, 0
    phase.mu = _RESTORATION_MU * sum_of_squares(at.c) / max(len(at.z), 1)
    _reset_multipliers(p, phase, at)
    while run.iterations_left > 0 and slow_steps < _MAX_SLOW_STEPS:
        before = sum_of_squares(at.c)
        phase.mu = min(phase.mu, _RESTORATION_MU * before / max(len(at.z), 1))
        phase.last_delta = marquardt * before
        linearise(p, phase, at, run.kkt)
        if not _take_step(run, phase):
            return False
        violation = at.violation
        if violation <= target and passes_filter(main, violation, barrier_function(p, main, at)):
            _reset_multipliers(p, main, at)
            return True
        slow_steps = slow_steps + 1 if sum_of_squares(at.c) > _SLOW_STEP * before else 0
        if run.line.alpha > 0.5:
            marquardt /= 3
            if slow_steps:  # a long step that gains little is held back by the barrier
                phase.mu /= 5
        elif run.line.alpha < 0.2:
            marquardt *= 3
    return False


def _reset_multipliers(p: Problem, phase: Phase, at: Iterate) -> None:
    """y = 0 and z = μ / d, on entering a phase."""
    phase.last_delta = min(phase.last_delta, 1.0)
    at.y[:] = 0.0
    for b in range(len(at.z)):
        at.z[b] = phase.mu / distance(p, at, b)
