"""The best operating point of one layout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import ceil, floor, inf

import numpy as np

from core.search.layouts.layout import Layout
from core.search.nlp.interior.method import Tuning
from core.search.nlp.presolve import is_refuted
from core.search.nlp.program import Level, Parameter, Program
from core.search.trial import FIRM, LENIENT, Tally

COLD = Tuning(barrier=1e-2, tolerance=1e-6, iterations=180)
WARM = Tuning(barrier=1e-3, tolerance=1e-6, iterations=120)
HOT = Tuning(barrier=1e-5, tolerance=1e-6, iterations=100)
EXACT = Tuning(barrier=1e-6, tolerance=1e-8, iterations=160)

_MET, _ROUGHLY_MET, _FAR_MISS = 1e-5, 0.02, 10.0
_WHOLE = 1e-4
_HAIR = 1e-4
_LEVEL = 1e-5
# The equations keep a flow positive. A bound at zero would leave a gas that is stripped to nothing,
# as water often is, no room for the interior-point method.
_FLOW_SLACK = 1e-6
_MOST_BRANCHES = 12  # once it has a solution
_MANY = 4
_ROUND_DOWN_FIRST = 0.4

Held = Mapping[int, tuple[float, float]]  # bounds, by column


@dataclass(frozen=True)
class Solution:
    values: np.ndarray
    merit: float
    missed: float
    penalty: float
    held: Held  # the bounds that made integers whole
    multipliers: tuple[np.ndarray, ...] = ()
    rough: bool = False  # it was clearly above the cutoff, and its merit is only an estimate

    @property
    def cost(self) -> float:
        """The merit, without the price of what it misses."""
        return self.merit - self.penalty * self.missed


class LayoutProblem:
    """Raises ContradictionError if the layout's pressures or pins cannot agree."""

    def __init__(
        self,
        program: Program,
        layout: Layout,
        tally: Tally,
        parameters: Mapping[Parameter, float] | None = None,
        level: Sequence[Level] = (),
    ) -> None:
        self.program, self.layout, self.tally, self.level = program, layout, tally, level
        self.nlp = program.nlp(layout, parameters, level)
        self._shortfalls = [c for columns in program.shortfalls.values() for c in columns]
        flows = program.flows
        self._flows = flows[(self.nlp.low[flows] == 0) & (self.nlp.high[flows] > 0)]

    def solve(
        self,
        start: np.ndarray,
        tuning: Tuning,
        penalty: float = LENIENT,
        held: Held | None = None,
        multipliers: Sequence[np.ndarray] = (),
        cutoff: float = inf,
    ) -> Solution | None:
        low, high = self.nlp.low.copy(), self.nlp.high.copy()
        low[self.program.penalty] = high[self.program.penalty] = penalty
        for column, (least, most) in (held or {}).items():
            root = self.nlp.root[column]
            low[root], high[root] = max(least, low[root]), min(most, high[root])
        if (low > high).any() or (held and is_refuted(self.nlp.rows, low.copy(), high.copy())):
            return None
        low[self._flows] = -_FLOW_SLACK
        found = self.nlp.solve(start, low, high, tuning, multipliers, cutoff)
        if found is None:
            self.tally.failed += 1
            return None
        self.tally.solved += 1
        values, merit, multipliers, rough = found
        values[self._flows] = np.maximum(values[self._flows], 0.0)
        missed = float(values[self._shortfalls].sum())
        if rough:  # the barrier alone leaves a small shortfall, and the estimate allows for it
            missed *= missed > _ROUGHLY_MET
        elif missed < _MET:
            merit, missed = merit - penalty * missed, 0.0
        return Solution(values, merit, missed, penalty, held or {}, tuple(multipliers), rough)

    def within_reach(self, start: np.ndarray) -> np.ndarray:
        """Clipped to what the chains of pressures allow, as from a feed that nothing compresses."""
        low, high = self.nlp.low.copy(), self.nlp.high.copy()
        is_refuted(self.nlp.rows, low, high)
        return np.clip(start, low[self.nlp.root], high[self.nlp.root])

    def with_limits_missed(self, start: np.ndarray) -> np.ndarray:
        start[self._shortfalls] = _FAR_MISS
        return start

    def again(self, near: Solution, tuning: Tuning, held: Held | None = None) -> Solution | None:
        """From the solution of a problem that differs only a little."""
        held = near.held if held is None else held
        return self.solve(near.values, tuning, near.penalty, held, near.multipliers)

    def insist(self, solution: Solution) -> Solution:
        """Meet the specifications at almost any cost, if the layout can."""
        if not solution.missed or solution.penalty == FIRM:
            return solution
        return self.solve(solution.values, COLD, FIRM, solution.held) or solution

    def on_its_limits(self, solution: Solution) -> Solution:
        """An interior-point method stops a hair short of a limit: put each pressure on it."""
        held = dict(solution.held)
        for column in self.program.pressures:
            for limit in (self.nlp.low[column], self.nlp.high[column]):
                if 0 < abs(solution.values[column] - limit) < _HAIR:
                    held[column] = limit, limit
        snapped = None if held == solution.held else self.again(solution, EXACT, held)
        if snapped is None or snapped.merit > solution.merit + _HAIR:
            return solution
        return replace(snapped, held=solution.held)

    def needless_let_downs(self, solution: Solution) -> list[Level]:
        """An inline unit draws at the lowest pressure that enters it. The rules say only "at
        most", which is enough wherever more pressure pays. These are the streams where not."""
        kinds, found = self.program.gdp.superstructure.kinds, []
        inline = [unit for unit in self.layout.units if kinds[unit].is_inline]
        for gdp, unit in product(self.program.gdp.conditions, inline):
            drawn = self.program.value(gdp.inlet_pressures[unit], solution.values)
            lowest, stream = min(
                (self.program.value(gdp.outlets[s.source].pressure, solution.values), s)
                for s in self.layout.streams
                if s.target == unit
            )
            found += [(gdp.name, stream)] * (lowest - drawn > _LEVEL)
        return found

    def presses_on(self, parameter: int, solution: Solution) -> bool:
        """False if the solution keeps clear of every linear rule that holds this limit."""
        rows = self.program.translated_rows()
        sums = np.bincount(
            rows.owners, rows.coefficients * solution.values[rows.columns], len(rows.low)
        )
        holding = rows.owners[rows.columns == parameter]
        return not len(holding) or bool((rows.high - sums)[holding].min() < 1e-4)

    def make_whole(
        self, relaxed: Solution, integers: list[int], cutoff: float = inf, gap: float = 2e-4
    ) -> Solution | None:
        """Depth-first branch and bound. None if there is no whole solution below the cutoff."""
        best = self._rounded_up(relaxed, integers)
        if best and best.merit < cutoff:
            cutoff = best.merit - gap
        else:
            best = None
        waiting = [(relaxed, relaxed.held)]
        for solves in range(_MOST_BRANCHES + 4 * len(integers)):
            waiting = [node for node in waiting if node[0].merit < cutoff]
            if not waiting or (best and solves > _MOST_BRANCHES):
                break
            parent, held = waiting.pop()
            node = self.again(parent, HOT, held) if solves else parent
            if node and node.merit < cutoff and not relaxed.missed:
                node = self.insist(node)
            if not node or node.merit >= cutoff or (node.missed and not relaxed.missed):
                continue
            split = next((c for c in integers if _fraction(node.values[c]) > _WHOLE), None)
            if split is None:
                best, cutoff = node, node.merit - gap
                continue
            (least, most), value = held.get(split, (-inf, inf)), node.values[split]
            branches = [(least, floor(value)), (ceil(value), most)]
            if value - floor(value) < _ROUND_DOWN_FIRST:
                branches.reverse()
            waiting += [(node, {**held, split: ends}) for ends in branches]
        return best

    def _rounded_up(self, relaxed: Solution, integers: list[int]) -> Solution | None:
        """With many counts open, one solve often comes as near as many branches would."""
        open_ = {self.nlp.root[c] for c in integers if _fraction(relaxed.values[c]) > _WHOLE}
        if len(open_) < _MANY or relaxed.missed:
            return None
        held = {c: (float(ceil(relaxed.values[c] - _WHOLE)),) * 2 for c in integers}
        found = self.again(relaxed, HOT, {**relaxed.held, **held})
        return found if found and not found.missed else None


def _fraction(value: float) -> float:
    return abs(value - round(value))
