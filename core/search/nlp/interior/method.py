"""The way in to the interior-point method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.native.types import Floats
from core.search.nlp.equations import Equations
from core.search.nlp.interior import state
from core.search.nlp.interior.iterations import CUT_OFF, Run, minimise
from core.search.nlp.interior.line_search import LineSearch
from core.search.nlp.interior.monitor import RECENT, Monitor
from core.search.nlp.interior.newton import new_system
from core.search.nlp.interior.state import Range


@dataclass(frozen=True)
class Tuning:
    barrier: float  # the first μ: small to stay near a good start, large to leave a rough one
    tolerance: float
    iterations: int


class Outcome(NamedTuple):
    status: int
    x: Floats
    cost: float  # only an estimate, if it was cut off
    violation: float
    multipliers: tuple[Floats, Floats]  # of the bounds and of the rows
    iterations: int


class InteriorPoint:
    """Solves one set of equations many times, with one analysis of their sparsity."""

    def __init__(self, equations: Equations, rows: Range) -> None:
        self._equations, self._rows, self._memory_factor = equations, rows, 1
        self._kkt = new_system(equations, rows, self._memory_factor)

    def solve(
        self,
        start: Floats,
        bounds: Range,
        tuning: Tuning,
        multipliers: Sequence[Floats],
        cutoff: float,
    ) -> Outcome:
        """It ends early once the cost clearly lies above the cutoff."""
        problem = state.new_problem(self._equations, bounds, self._rows)
        at, step, corrected, trial = (state.new_iterate(problem) for _ in range(4))
        run = Run(
            problem,
            self._kkt,
            LineSearch(step, corrected, trial, np.zeros_like(at.c)),
            Monitor(*np.zeros((3, RECENT))),
            at,
            main=state.new_phase(restoring=False),
            restoration=state.new_phase(restoring=True),
            net_z=np.zeros_like(at.w),
            warm=[len(known) for known in multipliers] == [len(at.w), len(at.y)],
            tolerance=tuning.tolerance,
            cutoff=cutoff,
            iterations_left=tuning.iterations,
        )
        at.w[: len(start)], run.main.mu = start, tuning.barrier
        if run.warm:
            run.net_z[:], at.y[:] = multipliers
        status = minimise(run)
        if self._kkt.out_of_memory:
            self._memory_factor *= 4
            self._kkt = new_system(self._equations, self._rows, self._memory_factor)
            return self.solve(start, bounds, tuning, multipliers, cutoff)
        cost = run.monitor.estimate if status == CUT_OFF else at.cost
        x, used = at.w[: len(start)], tuning.iterations - run.iterations_left
        return Outcome(status, x, cost, run.monitor.violation, (run.net_z, at.y), used)
