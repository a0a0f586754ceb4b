"""Follows the iterations, and ends those from which nothing more would be learnt.

With v for how far each row lies outside its bounds, the cost f may yet fall to about

    f - 0.3 Σ z d - 0.5 Σ |y v| - 20 (its range over the last four iterates).

That is a heuristic, not a bound: docs/performance.md counts its errors.
"""

from dataclasses import dataclass
from math import inf

from core.native.types import Floats
from core.search.nlp.interior.newton import KktSystem
from core.search.nlp.interior.state import Iterate, Problem, distance

RECENT = 4
_GAP_WEIGHT, _VIOLATION_WEIGHT, _RANGE_WEIGHT = 0.3, 0.5, 20.0
_MAX_RANGE = 0.1  # a cost that moves by more says nothing yet
_MAX_DELTA = 0.1  # more regularisation makes steps short, however far there is to go
_BARRIER_BIAS = 0.2  # of the duality gap: about what the barrier adds to the cost
_SMALL_GAP = 1e-4
_FLAT = 100  # times the tolerance: a cost that moves by less has settled
_FIRST_DAMPING, _MAX_DAMPING = 1e-2, 1e2


@dataclass
class Monitor:
    # Ring buffers, of the recent iterates.
    costs: Floats
    corrected_costs: Floats  # f + yᵀv: to first order, the cost with no violation
    lowest_costs: Floats  # what the cost might fall to, before the allowance for its range
    seen: int = 0
    # Of the last one.
    violation: float = 0.0  # ‖v‖∞
    duality_gap: float = 0.0  # Σ z d
    estimate: float = 0.0  # of the cost at which it would end


def observe(p: Problem, at: Iterate, net_z: Floats, kkt: KktSystem, monitor: Monitor) -> None:
    """`net_z` has each variable's multiplier of its lower bound, less that of its upper one."""
    priced = signed = violation = gap = 0.0
    for row in range(p.equations.count):
        slack = p.equations.size + row
        value = at.c[row] + at.w[slack]
        v = value - min(max(value, p.low[slack]), p.high[slack])
        priced, signed = priced + abs(at.y[row] * v), signed + at.y[row] * v
        violation = max(violation, abs(v))
    for b in range(len(at.z)):
        gap += max(p.bounds.sign[b] * net_z[p.bounds.variable[b]], 0.0) * distance(p, at, b)
    lowest, k = at.cost - _GAP_WEIGHT * gap - _VIOLATION_WEIGHT * priced, monitor.seen % RECENT
    monitor.costs[k], monitor.corrected_costs[k] = at.cost, at.cost + signed
    monitor.lowest_costs[k] = lowest if violation < 1 and kkt.delta <= _MAX_DELTA else -inf
    monitor.estimate = max(at.cost + signed - _BARRIER_BIAS * gap, lowest)
    monitor.violation, monitor.duality_gap = violation, gap
    monitor.seen += 1


def is_above_cutoff(monitor: Monitor, cutoff: float) -> bool:
    """Whether each of the last three iterates says that the cost will end above it."""
    moved = _range(monitor, monitor.costs)
    for back in range(1, RECENT):
        lowest = monitor.lowest_costs[(monitor.seen + RECENT - back) % RECENT]
        if not lowest > cutoff + _RANGE_WEIGHT * moved:
            return False
    return moved < _MAX_RANGE


def damp_if_flat(monitor: Monitor, tolerance: float, kkt: KktSystem) -> bool:
    """In a flat valley, such as two stages that act as one, Newton's steps never get short.

    Once the cost stands still they are damped ever more, so that the equations come to hold.
    """
    if monitor.duality_gap > _SMALL_GAP:
        return False
    if kkt.damping or _range(monitor, monitor.corrected_costs) < _FLAT * tolerance:
        kkt.damping = min(max(10 * kkt.damping, _FIRST_DAMPING), _MAX_DAMPING)
        return True
    return False


def _range(monitor: Monitor, costs: Floats) -> float:
    lowest, highest = inf, -inf
    for k in range(RECENT):
        lowest, highest = min(lowest, costs[k]), max(highest, costs[k])
    return highest - lowest if monitor.seen >= RECENT else inf
