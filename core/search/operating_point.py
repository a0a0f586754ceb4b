"""The best operating point of one layout."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil, floor, inf

import numpy as np

from core.search.layouts.layout import Layout
from core.search.nlp.assemble import Tuning
from core.search.nlp.program import Program
from core.search.trial import Tally

COLD = Tuning(barrier=1e-2, tolerance=1e-6, iterations=120)
WARM = Tuning(barrier=1e-3, tolerance=1e-6, iterations=80)
HOT = Tuning(barrier=1e-5, tolerance=1e-6, iterations=60)
EXACT = Tuning(barrier=1e-6, tolerance=1e-8, iterations=150)

# A specification may be missed, at this price in ln(cost) for each unit of log odds. So every
# layout has a solution, and one that misses narrowly still shows the search the way.
LENIENT, FIRM = 4.0, 100.0
_MET = 1e-5
_WHOLE = 1e-4


@dataclass(frozen=True)
class Solution:
    values: np.ndarray
    merit: float
    missed: float
    penalty: float
    held: Mapping[int, tuple[float, float]]  # the bounds that made integers whole


class LayoutProblem:
    """Raises ContradictionError if the layout's pressures or pins cannot agree."""

    def __init__(
        self,
        program: Program,
        layout: Layout,
        tally: Tally,
        knobs: Mapping[str, float] | None = None,
    ) -> None:
        self.program, self.layout, self.tally = program, layout, tally
        self.nlp = program.nlp(layout, knobs)
        self._shortfalls = list(program.shortfalls.values())

    def solve(
        self,
        start: np.ndarray,
        tuning: Tuning,
        penalty: float = LENIENT,
        held: Mapping[int, tuple[float, float]] | None = None,
    ) -> Solution | None:
        low, high = self.nlp.low.copy(), self.nlp.high.copy()
        low[self.program.penalty] = high[self.program.penalty] = penalty
        for column, (least, most) in (held or {}).items():
            root = self.nlp.root[column]
            low[root], high[root] = max(least, low[root]), min(most, high[root])
        if (low > high).any():
            return None
        found = self.nlp.solve(start, low, high, tuning)
        if found is None:
            self.tally.failed += 1
            return None
        self.tally.solved += 1
        values, merit = found
        missed = float(values[self._shortfalls].sum())
        if missed < _MET:
            merit, missed = merit - penalty * missed, 0.0
        return Solution(values, merit, missed, penalty, held or {})

    def insist(self, solution: Solution) -> Solution:
        """Meet the specifications at almost any cost, if the layout can."""
        if not solution.missed or solution.penalty == FIRM:
            return solution
        return self.solve(solution.values, COLD, FIRM, solution.held) or solution

    def presses_on(self, knob: int, solution: Solution) -> bool:
        """False if the solution keeps clear of every linear rule that holds this limit."""
        rows = [row for row in self.program.translated_rows() if knob in dict(row.terms)]
        sums = [sum(c * solution.values[v] for v, c in row.terms) for row in rows]
        return not rows or any(row.high - sum < 1e-4 for row, sum in zip(rows, sums, strict=True))

    def make_whole(
        self, relaxed: Solution, integers: list[int], gap: float = 2e-4, most_solves: int = 16
    ) -> Solution | None:
        """Depth-first branch and bound. Past `most_solves` it settles for the best so far."""
        best: Solution | None = None
        waiting = [relaxed]
        while waiting:
            node = waiting.pop()
            if most_solves < -200 or (best and (node.merit > best.merit - gap or most_solves <= 0)):
                continue
            if node.missed and not relaxed.missed:
                firmer = self.insist(node)
                waiting += [] if firmer.missed else [firmer]
                continue
            split = next((c for c in integers if _fraction(node.values[c]) > _WHOLE), None)
            if split is None:
                best = node
                continue
            least, most = node.held.get(split, (-inf, inf))
            value, children = node.values[split], []
            for ends in ((least, floor(value)), (ceil(value), most)):
                held = {**node.held, split: ends}
                child = self.solve(node.values, HOT, node.penalty, held)
                children += [child] if child else []
            most_solves -= 2
            waiting += sorted(children, key=lambda child: -child.merit)
        return best


def _fraction(value: float) -> float:
    return abs(value - round(value))
