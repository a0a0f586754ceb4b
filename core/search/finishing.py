"""From a promising trial to a design that the simulator has confirmed, or to nothing."""

from dataclasses import replace

import numpy as np

from core.model.collocation import FINE, FINEST
from core.model.context import Fidelity, RealGasEstimate
from core.model.gdp import build_gdp
from core.result.plant import Plant
from core.search.corrections import corrected
from core.search.extract import design_of, prediction_of
from core.search.layouts.layout import Layout
from core.search.layouts.space import Space
from core.search.nlp.presolve import ContradictionError
from core.search.nlp.program import Program
from core.search.operating_point import COLD, EXACT, HOT, WARM, Held, LayoutProblem, Solution
from core.search.shadow_prices import shadow_prices
from core.search.trial import FIRM, LENIENT, Finished, Tally, Trial
from core.simulate.errors import SimulationError
from core.simulate.flowsheet import simulate
from core.simulate.verify import verify

_MOST_CORRECTIONS = 14
_GAP, _MODULE_GAP = 1e-4, 1e-3  # in ln(cost), at which branch and bound is content
_ASTRAY = 5e-3  # in ln(cost): more than the coarse and the fine model should differ
_FREE_ROUNDS = 2  # after which the integers stay as they are, so that the factors can settle


class Finisher:
    def __init__(self, space: Space, real_gas: RealGasEstimate, tally: Tally) -> None:
        self.space, self.case, self.real_gas, self.tally = space, space.case, real_gas, tally

    def finish(self, trial: Trial) -> Finished | None:
        """Refine the model until the simulator agrees with it; drop the design if it never does."""
        rigorous, real = self.case.basis == "rigorous", self.case.gas == "real"
        ladder = [Fidelity(FINE, self.real_gas, real)]
        if rigorous and not real:
            ladder.append(Fidelity(FINEST, self.real_gas, correctable=True))
        for fidelity in ladder:
            try:
                finished = self._finish(trial, self._program(trial.layout, fidelity))
            except (ContradictionError, SimulationError):
                continue
            if finished is None or finished.plant.verification.passed:
                return finished
            trial = finished.trial
        return None

    def nearest(self, trial: Trial, yielding: str | None) -> Plant | None:
        """The plant that comes closest, if only the specification `yielding` (or any) may give."""
        program = self._program(
            trial.layout, Fidelity(FINE, self.real_gas, self.case.gas == "real")
        )
        held = {
            c: (0.0, 0.0) for key, c in program.shortfalls.items() if yielding not in (key, None)
        }
        values, knobs, plant = program.vector(trial.point), dict[str, float](), None
        for _ in range(6 if self.case.gas == "real" else 1):
            problem = LayoutProblem(program, trial.layout, self.tally, knobs)
            relaxed = problem.solve(values, COLD, FIRM, held)
            solution = relaxed and self._whole(problem, relaxed)
            if solution is None:
                break
            values = solution.values
            flows = prediction_of(program, trial.layout, values).flows_kmol_h
            try:
                plant = simulate(self.case, design_of(program, trial.layout, values), flows)
            except SimulationError:
                break
            knobs = corrected(program, values, plant, knobs) if self.case.gas == "real" else {}
        return plant

    def _program(self, layout: Layout, fidelity: Fidelity) -> Program:
        own = self.space.superstructure.restricted_to(layout.streams)
        return Program(build_gdp(self.case, own, fidelity))

    def _finish(self, trial: Trial, program: Program) -> Finished | None:
        """None if the layout cannot meet the case. The plant may have failed its verification."""
        layout, values = trial.layout, program.vector(trial.point)
        knobs: dict[str, float] = {}
        solution: Solution | None = None
        for done in range(_MOST_CORRECTIONS if program.gdp.context.fidelity.correctable else 1):
            problem = LayoutProblem(program, layout, self.tally, knobs)
            kept = (
                solution
                and done > _FREE_ROUNDS
                and problem.solve(values, EXACT, FIRM, solution.held)
            )
            solution = kept if kept and not kept.missed else self._optimum(problem, values, trial)
            if solution is None or (solution.missed and (done or self.case.gas == "ideal")):
                return None
            values = solution.values
            design = design_of(program, layout, values)
            plant = verify(self.case, design, prediction_of(program, layout, values))
            if plant.verification.passed:
                plant = replace(plant, shadow_prices=shadow_prices(problem, solution, knobs, plant))
                break
            if program.gdp.context.fidelity.correctable:
                knobs = corrected(program, values, plant, knobs)
        assert solution
        point = program.point(layout, values)
        return Finished(replace(trial, merit=solution.merit, missed=0.0, point=point), plant)

    def _optimum(self, problem: LayoutProblem, start: np.ndarray, trial: Trial) -> Solution | None:
        if trial.whole:  # keep the stage counts that the coarse model chose, if they will do
            counts = problem.program.integers(trial.layout, "stages")
            held = {c: (float(round(start[c])),) * 2 for c in counts}
            known = self._same_optimum(problem, start, held, trial.merit)
            if known and not known.missed and (whole := self._whole(problem, known)):
                return whole
        relaxed = problem.solve(start, WARM) or problem.solve(start, COLD)
        return relaxed and self._whole(problem, problem.insist(relaxed))

    @staticmethod
    def _same_optimum(
        problem: LayoutProblem, start: np.ndarray, held: Held, expected: float
    ) -> Solution | None:
        """A firm penalty on the coarse model's small error can throw it into a dearer optimum."""
        firm = problem.solve(start, HOT, FIRM, held)
        if firm and firm.merit < expected + _ASTRAY:
            return firm
        gentle = problem.solve(start, WARM, LENIENT, held)
        found = filter(None, (firm, gentle and problem.insist(gentle)))
        return min(found, key=lambda solution: (solution.missed, solution.merit), default=None)

    @staticmethod
    def _whole(problem: LayoutProblem, relaxed: Solution) -> Solution | None:
        integers = problem.program.integers(problem.layout, "stages", "modules")
        modular = problem.program.gdp.context.case.membrane.module_area
        rounded = problem.make_whole(relaxed, integers, gap=_MODULE_GAP if modular else _GAP)
        if rounded is None:
            return None
        held = {**rounded.held} | {c: (float(round(rounded.values[c])),) * 2 for c in integers}
        exact = problem.solve(rounded.values, EXACT, FIRM, held)
        if exact is None:
            return problem.solve(rounded.values, WARM, FIRM, held)
        return problem.on_its_limits(exact)
