"""Follows the iterations, and ends those from which nothing more would be learnt."""

from dataclasses import dataclass
from math import inf

from core.native.types import Floats
from core.search.nlp.interior.newton import Newton
from core.search.nlp.interior.state import Point, Problem, gap

# How far the cost may yet fall: so much of the duality gap, of the priced violations and of its
# swing over the last few iterations. These are a heuristic: docs/performance.md counts its errors.
_OF_THE_GAP, _OF_THE_VIOLATION, _OF_THE_SWING = 0.3, 0.5, 20.0
_WILD_SWING = 0.1  # a cost that moves by more says nothing yet
_HELD_BACK = 0.1  # a greater shift of the Hessian makes steps short, however far there is to go
RECENT = 4
_BIAS = 0.2  # of the gap: about what the barrier adds to the cost
_SMALL_GAP = 1e-4
_STILL = 100  # times the tolerance: a cost that moves by less has settled
_FIRST_DAMPING, _MOST_DAMPING = 1e-2, 1e2


@dataclass
class Watch:
    # Of the recent iterations.
    costs: Floats
    corrected: Floats  # to first order, for the violations
    least: Floats  # what the cost might fall to
    seen: int = 0
    # Of the last one.
    violation: float = 0.0
    gap: float = 0.0
    estimate: float = 0.0  # of the cost at which it would end


def observe(p: Problem, at: Point, net: Floats, n: Newton, watch: Watch) -> None:
    """`net` has each variable's multiplier of its lower bound, less that of its upper one."""
    priced = signed = watch.violation = watch.gap = 0.0
    for row in range(p.equations.count):
        slack = p.equations.size + row
        value = at.c[row] + at.w[slack]
        miss = value - min(max(value, p.low[slack]), p.high[slack])
        priced, signed = priced + abs(at.y[row] * miss), signed + at.y[row] * miss
        watch.violation = max(watch.violation, abs(miss))
    for b in range(len(at.z)):
        watch.gap += max(p.bounds.sign[b] * net[p.bounds.owner[b]], 0.0) * gap(p, at, b)
    least, k = at.cost - _OF_THE_GAP * watch.gap - _OF_THE_VIOLATION * priced, watch.seen % RECENT
    watch.costs[k], watch.corrected[k] = at.cost, at.cost + signed
    watch.least[k] = least if watch.violation < 1 and n.shift <= _HELD_BACK else -inf
    watch.estimate = max(at.cost + signed - _BIAS * watch.gap, least)
    watch.seen += 1


def is_beaten(watch: Watch, cutoff: float) -> bool:
    swing = _swing(watch, watch.costs)
    for back in range(1, RECENT):
        if not watch.least[(watch.seen + RECENT - back) % RECENT] > cutoff + _OF_THE_SWING * swing:
            return False
    return swing < _WILD_SWING


def settles(watch: Watch, tolerance: float, n: Newton) -> bool:
    """In a flat valley, such as two stages that act as one, Newton's steps never get short.

    Once the cost stands still they are damped, so that the equations come to hold.
    """
    if watch.gap > _SMALL_GAP:
        return False
    if n.damping or _swing(watch, watch.corrected) < _STILL * tolerance:
        n.damping = min(max(10 * n.damping, _FIRST_DAMPING), _MOST_DAMPING)
        return watch.violation < tolerance
    return False


def _swing(watch: Watch, costs: Floats) -> float:
    lowest, highest = inf, -inf
    for k in range(RECENT):
        lowest, highest = min(lowest, costs[k]), max(highest, costs[k])
    return highest - lowest if watch.seen >= RECENT else inf
