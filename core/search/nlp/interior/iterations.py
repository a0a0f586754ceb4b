"""The interior-point method's loop, after Wächter and Biegler, Math. Program. 106 (2006)."""

from dataclasses import dataclass
from math import inf, isfinite

from core.native.machine import Compiled
from core.native.types import Floats
from core.search.nlp.interior.line_search import Line, advance, passes_filter, remember
from core.search.nlp.interior.newton import (
    Newton,
    estimate_multipliers,
    find_step,
    linearise,
    reset,
)
from core.search.nlp.interior.state import (
    Phase,
    Point,
    Problem,
    barrier,
    gap,
    largest_size,
    measure,
    squared_size,
    total_size,
)
from core.search.nlp.interior.watch import Watch, is_beaten, observe, settles

SOLVED, BEATEN, UNFINISHED, STUCK = range(4)

_CENTRED = 100  # times μ: the error at which μ is lowered
_NEARLY, _NEARLY_FOR = 100, 4  # times the tolerance will do, after so many iterations in a row
_SHORT, _FAR, _MOST_JAMMED = 0.02, 0.01, 3  # so many short steps, so far from feasible, are a jam
_RESTORED = 0.1  # of the violation
_CENTRING, _CAUTION = 0.05, 0.1  # while restoring: all bounds' μ, and the first shift, against Σ c²
_SLOW, _MOST_SLOW = 0.95, 10  # restoring is given up after so many steps that leave so much


@dataclass
class Run:
    problem: Problem
    newton: Newton
    line: Line
    watch: Watch
    at: Point
    minimising: Phase
    restoring: Phase
    net: Floats  # each variable's multiplier of its lower bound, less that of its upper one
    warm: bool  # whether `net` and the rows' multipliers are given
    tolerance: float
    cutoff: float
    iterations_left: int
    dual_error: float = 0.0


@Compiled
def minimise(run: Run) -> int:
    p, now, at, n = run.problem, run.minimising, run.at, run.newton
    if not _start(run):
        return STUCK
    nearly = jammed = 0
    while True:
        error = _error(run, now)
        observe(p, at, run.net, n, run.watch)
        close = error <= _NEARLY * run.tolerance and run.watch.violation <= run.tolerance
        nearly = nearly + 1 if close else 0
        if error <= run.tolerance or nearly == _NEARLY_FOR or settles(run.watch, run.tolerance, n):
            return SOLVED
        if is_beaten(run.watch, run.cutoff):
            return BEATEN
        if run.iterations_left <= 0:
            return UNFINISHED
        moved = _iterate(run, now)
        if close and not moved:
            return SOLVED
        jammed = jammed + 1 if run.line.share < _SHORT and at.violation > _FAR else 0
        if not moved or jammed > _MOST_JAMMED:
            if n.lacks_room or not _restore(run):
                return STUCK
            jammed = 0
        linearise(p, now, at, n)


def _start(run: Run) -> bool:
    p, now, at, size = run.problem, run.minimising, run.at, run.problem.equations.size
    push = now.mu if run.warm else min(0.05, 10 * now.mu)
    reset(run.newton)
    _push_inside(p, at, 0, size, push)
    measure(p, at)
    at.w[size:] += at.c
    _push_inside(p, at, size, len(at.w), push)
    if not measure(p, at):
        return False
    now.first_violation = at.violation
    for b in range(len(at.z)):
        given = max(p.bounds.sign[b] * run.net[p.bounds.owner[b]], push)
        at.z[b] = given if run.warm else now.mu / gap(p, at, b)
    linearise(p, now, at, run.newton)
    if not run.warm:
        estimate_multipliers(p, now, at, run.newton)
        linearise(p, now, at, run.newton)
    return True


def _push_inside(p: Problem, at: Point, first: int, last: int, push: float) -> None:
    for i in range(first, last):
        low, high = p.low[i], p.high[i]
        if low > -inf:
            at.w[i] = max(at.w[i], low + push * min(max(1.0, abs(low)), high - low))
        if high < inf:
            at.w[i] = min(at.w[i], high - push * min(max(1.0, abs(high)), high - low))


def _error(run: Run, now: Phase) -> float:
    """Of the conditions for an optimum, allowing that large multipliers cannot be exact."""
    p, at, largest = run.problem, run.at, 0.0
    run.net[:] = 0.0
    for b in range(len(at.z)):
        run.net[p.bounds.owner[b]] += p.bounds.sign[b] * at.z[b]
    for i in range(len(at.w)):
        largest = max(largest, abs(run.newton.dual[i] - run.net[i]))
    mean = (total_size(at.y) + total_size(at.z)) / (len(at.y) + len(at.z))
    run.dual_error = (
        largest / max(1.0, mean / 100) if isfinite(total_size(run.newton.dual)) else inf
    )
    return _barrier_error(run, now, 0.0)


def _barrier_error(run: Run, now: Phase, mu: float) -> float:
    at, largest = run.at, 0.0
    for b in range(len(at.z)):
        largest = max(largest, abs(at.z[b] * gap(run.problem, at, b) - mu))
    mean = total_size(at.z) / max(len(at.z), 1)
    return max(run.dual_error, largest_size(at.c), largest / max(1.0, mean / 100))


def _iterate(run: Run, now: Phase) -> bool:
    least = run.tolerance / (_CENTRED + 1)
    while now.mu > least and _barrier_error(run, now, now.mu) <= _CENTRED * now.mu:
        now.mu, now.entries = max(least, min(0.2 * now.mu, now.mu**1.5)), 0
    run.iterations_left -= 1
    p, at, n = run.problem, run.at, run.newton
    return find_step(p, now, at, n, run.line.step) and advance(p, now, at, n, run.line)


def _restore(run: Run) -> bool:
    """Lessens the misses, whatever it costs, until the filter accepts a point."""
    p, now, main, at, n = run.problem, run.restoring, run.minimising, run.at, run.newton
    if at.violation < 1e-2 * run.tolerance:
        return False
    measure(p, at)
    remember(main, at.violation, barrier(p, main, at))
    enough, caution, slow = _RESTORED * at.violation, _CAUTION, 0
    now.mu = _CENTRING * squared_size(at.c) / max(len(at.z), 1)
    _forget_multipliers(p, now, at)
    while run.iterations_left > 0 and slow < _MOST_SLOW:
        run.iterations_left -= 1
        before = squared_size(at.c)
        now.mu, now.shift = min(now.mu, _CENTRING * before / max(len(at.z), 1)), caution * before
        linearise(p, now, at, n)
        if not (find_step(p, now, at, n, run.line.step) and advance(p, now, at, n, run.line)):
            return False
        if at.violation <= enough and passes_filter(main, at.violation, barrier(p, main, at)):
            _forget_multipliers(p, main, at)
            return True
        slow = slow + 1 if squared_size(at.c) > _SLOW * before else 0
        if run.line.share > 0.5:
            caution, now.mu = caution / 3, now.mu / 5 if slow else now.mu
        elif run.line.share < 0.2:
            caution *= 3
    return False


def _forget_multipliers(p: Problem, now: Phase, at: Point) -> None:
    now.shift = min(now.shift, 1.0)
    at.y[:] = 0.0
    for b in range(len(at.z)):
        at.z[b] = now.mu / gap(p, at, b)
