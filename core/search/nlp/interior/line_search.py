"""How far to go along a step: until the violation θ or the barrier function φ has fallen enough.

The filter, its constants and the second-order correction are those of Wächter and Biegler, Math.
Program. 106 (2006), sections 2.3 and 2.4.
"""

from dataclasses import dataclass
from math import isfinite

from core.native.types import Floats
from core.search.nlp.interior.newton import Newton, step_for
from core.search.nlp.interior.state import Phase, Point, Problem, barrier, copy, gap, measure

_LESS_VIOLATION, _LESS_BARRIER, _ARMIJO = 1e-5, 1e-8, 1e-8
_SLOPE_POWER, _VIOLATION_POWER = 2.3, 1.1
_SMALL_VIOLATION, _MOST_VIOLATION = 1e-4, 1e4  # against the first point's
_MOST_RISE = 1e5
# These two are our own. A fall in φ alone would admit a leap from which there is no way back.
_MOST_GROWTH = 2.0  # of the violation
_MOST_REACH = 1.0  # of a step in any variable, against 1 + its size
_ROUNDING = 1e-14
_MOST_OFF_CENTRE = 1e10  # z × gap, against μ


@dataclass
class Line:
    step: Point
    corrected: Point  # the step, bent to follow the rows
    trial: Point
    misses: Floats
    # Where it starts.
    violation: float = 0.0
    barrier: float = 0.0
    slope: float = 0.0
    share: float = 0.0  # of the step that was taken


def advance(p: Problem, now: Phase, at: Point, n: Newton, line: Line) -> bool:
    """Moves the point, unless no share of the step will do."""
    step, trial = line.step, line.trial
    line.violation, line.barrier, line.slope, reach = at.violation, barrier(p, now, at), 0.0, 0.0
    for i in range(len(at.w)):
        line.slope += (n.gradient[i] + n.pressure[i]) * step.w[i]
        reach = max(reach, abs(step.w[i]) / (1 + abs(at.w[i])))
    longest = share = min(_longest(p, now, at, step), _MOST_REACH / max(reach, _ROUNDING))
    while share > min(_shortest(now, line), longest / 2):
        if _go(p, at, step, share, trial):
            if reach < _ROUNDING or _is_acceptable(p, now, line, share):
                return _take(p, now, at, line, step, share)
            if share == longest and trial.violation >= at.violation and not now.restoring:
                corrected = _correct(p, now, at, n, line, share)
                if corrected:
                    return _take(p, now, at, line, line.corrected, corrected)
        share /= 2
    return False


def remember(now: Phase, violation: float, value: float) -> None:
    now.entries = min(now.entries + 1, len(now.filter_barriers))
    now.filter_violations[now.entries - 1] = (1 - _LESS_VIOLATION) * violation
    now.filter_barriers[now.entries - 1] = value - _LESS_BARRIER * violation


def passes_filter(now: Phase, violation: float, value: float) -> bool:
    for k in range(now.entries):
        if violation > now.filter_violations[k] and value > now.filter_barriers[k]:
            return False
    return isfinite(value) and violation < _MOST_VIOLATION * max(1.0, now.first_violation)


def _longest(p: Problem, now: Phase, at: Point, step: Point) -> float:
    """The share of the step that leaves a little of every gap."""
    share, most = 1.0, max(0.99, 1 - now.mu)
    for b in range(len(at.z)):
        closing = -p.bounds.sign[b] * step.w[p.bounds.owner[b]]
        if share * closing > most * gap(p, at, b):
            share = most * gap(p, at, b) / closing
    return share


def _shortest(now: Phase, line: Line) -> float:
    """No shorter step could be accepted, to first order."""
    share = _LESS_VIOLATION
    if line.slope < 0:
        share = min(share, _LESS_BARRIER * line.violation / -line.slope)
    return max(0.05 * share, 1e-12)


def _go(p: Problem, at: Point, step: Point, share: float, trial: Point) -> bool:
    trial.w[:] = at.w + share * step.w
    for b in range(len(at.z)):
        least = 2e-16 * abs(p.bounds.limit[b])  # rounding must not close a gap
        if gap(p, trial, b) < least:
            trial.w[p.bounds.owner[b]] = p.bounds.limit[b] + 2 * p.bounds.sign[b] * least
    return measure(p, trial)


def _aims_at_the_barrier(line: Line, share: float) -> bool:
    return (
        line.slope < 0 and share * (-line.slope) ** _SLOPE_POWER > line.violation**_VIOLATION_POWER
    )


def _falls_enough(line: Line, share: float, value: float) -> bool:
    return value - line.barrier <= _ARMIJO * share * line.slope + _ROUNDING * abs(line.barrier)


def _is_acceptable(p: Problem, now: Phase, line: Line, share: float) -> bool:
    violation, value = line.trial.violation, barrier(p, now, line.trial)
    if now.restoring:
        return _falls_enough(line, share, value)
    rise = value - line.barrier
    if not passes_filter(now, violation, value) or rise > _MOST_RISE * max(10.0, abs(line.barrier)):
        return False
    if violation > max(_MOST_GROWTH * line.violation, 1.0):
        return False
    nearly_feasible = line.violation <= _SMALL_VIOLATION * max(1.0, now.first_violation)
    if nearly_feasible and _aims_at_the_barrier(line, share):
        return _falls_enough(line, share, value)
    less = rise <= _ROUNDING * abs(line.barrier) - _LESS_BARRIER * line.violation
    return less or violation <= (1 - _LESS_VIOLATION) * line.violation


def _correct(p: Problem, now: Phase, at: Point, n: Newton, line: Line, first: float) -> float:
    """Aims also at what the trial missed by. Returns the share of that step, or 0 if it fails."""
    line.misses[:] = first * at.c + line.trial.c
    step_for(p, now, at, n, line.misses, line.corrected)
    share = _longest(p, now, at, line.corrected)
    finite = _go(p, at, line.corrected, share, line.trial)
    return share if finite and _is_acceptable(p, now, line, first) else 0.0


def _take(p: Problem, now: Phase, at: Point, line: Line, step: Point, share: float) -> bool:
    trial, dual_share, most = line.trial, 1.0, max(0.99, 1 - now.mu)
    if not (
        _aims_at_the_barrier(line, share) and _falls_enough(line, share, barrier(p, now, trial))
    ):
        remember(now, line.violation, line.barrier)
    trial.y[:] = at.y + (0.0 if now.restoring else share) * step.y
    for b in range(len(at.z)):
        if -dual_share * step.z[b] > most * at.z[b]:
            dual_share = -most * at.z[b] / step.z[b]
    for b in range(len(at.z)):
        centred, z = now.mu / gap(p, trial, b), at.z[b] + dual_share * step.z[b]
        trial.z[b] = min(max(z, centred / _MOST_OFF_CENTRE), centred * _MOST_OFF_CENTRE)
    copy(trial, at)
    line.share = share
    return True
