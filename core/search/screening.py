"""Trying a layout on the coarse model."""

import random
from collections.abc import Iterator
from dataclasses import replace
from math import inf, log

import numpy as np

from core.case.ids import FEED, SWEEP, Stream, side_of
from core.model.context import LEAST_FLOW
from core.model.machines import LEAST_RATIO
from core.model.stage import LEAST_DEPLETION, StageModel
from core.search.layouts.layout import PLANT, Layout, Point
from core.search.layouts.space import Placed, Space
from core.search.nlp.presolve import ContradictionError
from core.search.nlp.program import Program
from core.search.operating_point import COLD, FIRM, WARM, LayoutProblem, Solution
from core.search.trial import Tally, Trial
from core.superstructure.kinds import Kind

_IDLE_SHARE = 2e-3
_NEAR_MISS = 0.3  # in log odds
_KINDS = (Kind.MEMBRANE, Kind.COMPRESSOR, Kind.VACUUM_PUMP, Kind.TURBINE)


class Screen:
    def __init__(self, space: Space, program: Program, tally: Tally) -> None:
        self.space, self.program, self.tally = space, program, tally
        self.gdp = program.gdp

    def run(self, placed: Placed, start: Point, cutoff: float, attempt: int) -> Trial:
        """Optimise a layout. Only one whose merit is below `cutoff` is worth finishing properly."""
        trial = self.optimise(placed, start, cutoff, attempt)
        case = self.space.case
        if not trial.feasible and (case.pin or case.superstructure.equal_area_per_feed):
            # Pins use up the freedom that meets the specifications; a split gives some back.
            opened = self._opened(trial if trial.point else replace(trial, point=start), cutoff)
            if opened and opened.merit < trial.merit:
                return opened
        return trial

    def insist(self, trial: Trial) -> Trial:
        """The trial as near to its specifications as it can get, whatever that costs."""
        problem = LayoutProblem(self.program, trial.layout, self.tally)
        solution = problem.solve(self.program.vector(trial.point), COLD, FIRM)
        if solution is None:
            return trial
        point = self.program.point(trial.layout, solution.values)
        return replace(trial, merit=solution.merit, missed=solution.missed, point=point)

    def widen(self, trial: Trial, cutoff: float) -> Trial | None:
        """Offer every other stream that the pressures allow, and keep those that carry gas."""
        return self._opened(trial, cutoff)

    def optimise(self, placed: Placed, start: Point, cutoff: float, attempt: int = 0) -> Trial:
        layout = placed.layout
        failed = Trial(placed.key, layout)
        try:
            problem = LayoutProblem(self.program, layout, self.tally)
        except ContradictionError:
            return failed
        rng = random.Random(f"{self.space.case.search.seed} {placed.key} {attempt}")
        if start:
            solution = problem.solve(self._warm_start(layout, start), WARM)
        else:
            first = self._random_start(layout, rng) if attempt else self.program.defaults
            solution = problem.solve(first, COLD)
        solution = solution or problem.solve(self._random_start(layout, rng), COLD)
        if solution is None:
            return failed
        if solution.merit < cutoff and solution.missed < _NEAR_MISS:
            firmer = problem.insist(solution)
            solution = solution if firmer.missed else firmer
        idle, whole = tuple(self._idle(layout, solution.values)), False
        if not idle and not solution.missed and solution.merit < cutoff:
            rounded = problem.make_whole(solution, self.program.integers(layout, "stages"), cutoff)
            if rounded is None and cutoff == inf:
                return failed
            # If no whole solution is in the race, all that is known is that it costs more.
            beyond = replace(solution, merit=cutoff + (cutoff - solution.merit) / 4)
            solution, whole = rounded or beyond, bool(rounded)
            idle = tuple(self._idle(layout, solution.values))
        point = self.program.point(layout, solution.values)
        shape = tuple(self.space.count(layout, kind) for kind in _KINDS)
        return Trial(placed.key, layout, solution.merit, solution.missed, point, idle, whole, shape)

    def _opened(self, trial: Trial, cutoff: float) -> Trial | None:
        layout, values = trial.layout, self.program.vector(trial.point)
        extra = list(self._extra_streams(layout, values if trial.merit < inf else None))
        if not extra:
            return None
        wide = replace(layout, streams=tuple(sorted([*layout.streams, *extra])))
        shares = {(str(stream), "share", ""): (0.05,) for stream in extra}
        solution = self._solve_wide(wide, self.program.vector(trial.point | shares))
        if solution is None:
            return None
        point = self.program.point(wide, solution.values)
        used = [
            stream
            for stream in wide.streams
            if point[str(stream), "share", ""][0] > _IDLE_SHARE
            or str(stream) in self.space.superstructure.required
        ]
        sketch = replace(self.space.sketch(wide), streams=used).fed()
        placed = sketch and self.space.admit(Layout.of(sketch.streams, sketch.materials))
        if not placed or placed.layout == layout:
            return None
        return self.optimise(placed, point, cutoff)

    def _solve_wide(self, wide: Layout, start: np.ndarray) -> Solution | None:
        try:
            problem = LayoutProblem(self.program, wide, self.tally)
        except ContradictionError:
            return None
        return problem.solve(start, WARM) or problem.solve(start, COLD)

    def _extra_streams(self, layout: Layout, values: np.ndarray | None) -> Iterator[Stream]:
        gdp, value = self.gdp, self.program.value
        present = {*layout.units, *(stream.target for stream in layout.streams)}
        for stream in self.space.superstructure.streams:
            if stream in layout.streams or not {stream.source_unit, stream.target_unit} <= present:
                continue
            if side_of(stream.target) == SWEEP and self.space.is_plain(stream.target_unit):
                continue
            if self.space.skirts_turbine(stream, layout):
                continue
            ends = gdp.outlets[stream.source].pressure, gdp.inlet_pressures[stream.target]
            if values is None or value(ends[0], values) > value(ends[1], values) - 1e-3:
                yield stream

    def _warm_start(self, layout: Layout, start: Point) -> np.ndarray:
        """A new feed compressor starts at full pressure: at none it would stay there."""
        feeds = [s.target for s in layout.streams if s.source == FEED]
        new = [unit for unit in feeds if (unit, "stages", "") not in start]
        if any(self.space.kinds[unit] is Kind.COMPRESSOR for unit in new):
            start = {slot: v for slot, v in start.items() if slot[1] not in _HIGH_PRESSURES}
        values = self.program.vector(start)
        sketch = self.space.sketch(layout).fed()
        for unit in dict.fromkeys(s.target_unit for s in sketch.streams) if sketch else ():
            if unit in self.gdp.units and (unit, "price", "") not in start:
                self._size_to_its_feed(unit, layout, values)
        return values

    def _size_to_its_feed(self, unit: str, layout: Layout, values: np.ndarray) -> None:
        gdp, program = self.gdp, self.program
        sources = [gdp.outlets[s.source].flows for s in layout.streams if s.target == unit]
        fed = {
            g: sum(program.value(flows[g], values) for flows in sources) for g in gdp.context.gases
        }
        for variable, value in gdp.units[unit].guess(fed):
            values[program.column(variable)] = value

    def _random_start(self, layout: Layout, rng: random.Random) -> np.ndarray:
        case = self.space.case
        low, high = log(min(case.feed.pressure, case.max_pressure)), log(case.max_pressure)
        point: Point = {(PLANT, "pressure", ""): (rng.uniform(low, high),)}
        for unit in layout.units:
            point[unit, "depletion", ""] = (rng.lognormvariate(0, 1),)
            point[unit, "area", ""] = (rng.lognormvariate(-1, 1),)
        point |= {(str(stream), "share", ""): (rng.random(),) for stream in layout.streams}
        return self.program.vector(point)

    def _idle(self, layout: Layout, values: np.ndarray) -> Iterator[str]:
        gdp, required = self.gdp, self.space.superstructure.required

        def at(term: object) -> float:
            return self.program.value(term, values)

        for stream in map(str, layout.streams):
            if stream not in required and at(gdp.model.share[stream]) < _IDLE_SHARE / 2:
                yield stream
        for unit in (unit for unit in layout.units if unit not in required):
            built = gdp.units[unit]
            fed = sum(map(at, built.block.inlet.values()))
            if isinstance(built, StageModel):
                kept = max(
                    1 - at(built.block.retentate[g]) / (at(f) + 1e-12)
                    for g, f in built.block.inlet.items()
                )
                does_nothing = kept < 3 * LEAST_DEPLETION
            else:
                change = at(built.block.outlet_pressure) - at(built.inlet_pressures[unit])
                does_nothing = abs(change) < 3 * log(LEAST_RATIO)
            if does_nothing or fed < 30 * LEAST_FLOW:
                yield unit


_HIGH_PRESSURES = ("pressure", "feed_pressure", "outlet_pressure")
