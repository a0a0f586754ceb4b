"""The way in to the interior-point method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.native.types import Floats
from core.search.nlp.equations import Equations
from core.search.nlp.interior import state
from core.search.nlp.interior.iterations import BEATEN, Run, minimise
from core.search.nlp.interior.line_search import Line
from core.search.nlp.interior.newton import newton
from core.search.nlp.interior.state import Range
from core.search.nlp.interior.watch import RECENT, Watch


@dataclass(frozen=True)
class Tuning:
    barrier: float  # small to stay near a good start, large to get away from a rough one
    tolerance: float
    iterations: int


class Outcome(NamedTuple):
    status: int
    x: Floats
    cost: float  # only an estimate, if it was beaten
    violation: float
    multipliers: tuple[Floats, Floats]  # of the bounds and of the rows
    iterations: int


class InteriorPoint:
    def __init__(self, equations: Equations, rows: Range) -> None:
        self._equations, self._rows, self._room = equations, rows, 1
        self._newton = newton(equations, rows, self._room)

    def solve(
        self,
        start: Floats,
        bounds: Range,
        tuning: Tuning,
        multipliers: Sequence[Floats],
        cutoff: float,
    ) -> Outcome:
        """It ends early once it clearly lies above the cutoff."""
        problem = state.problem(self._equations, bounds, self._rows)
        at, step, corrected, trial = (state.point(problem) for _ in range(4))
        run = Run(
            problem,
            self._newton,
            Line(step, corrected, trial, np.zeros_like(at.c)),
            Watch(*np.zeros((3, RECENT))),
            at,
            minimising=state.phase(False),
            restoring=state.phase(True),
            net=np.zeros_like(at.w),
            warm=[len(known) for known in multipliers] == [len(at.w), len(at.y)],
            tolerance=tuning.tolerance,
            cutoff=cutoff,
            iterations_left=tuning.iterations,
        )
        at.w[: len(start)], run.minimising.mu = start, tuning.barrier
        if run.warm:
            run.net[:], at.y[:] = multipliers
        status = minimise(run)
        if self._newton.lacks_room:
            self._room *= 4
            self._newton = newton(self._equations, self._rows, self._room)
            return self.solve(start, bounds, tuning, multipliers, cutoff)
        cost = run.watch.estimate if status == BEATEN else at.cost
        used = tuning.iterations - run.iterations_left
        return Outcome(status, at.w[: len(start)], cost, run.watch.violation, (run.net, at.y), used)
