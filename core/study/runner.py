"""Running a study on this computer's cores, or on any other pool of workers."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

from core.errors import InputError
from core.search.events import Event, Progress
from core.search.pool import Pool, Task, WorkerError, WorkerPool, default_workers
from core.search.solver import Solver
from core.study.plan import Plan, Visit
from core.study.study import Study
from core.study.visits import LOST, Outcome, after, breakdown, perform

Watcher = Callable[[Study, str], None]  # the study as it now stands, and what is being done
_PATIENCE_SECONDS = 3600.0  # one task can be a whole thorough search
_ACTIVITIES = {
    "full": "Searching in full",
    "nearby": "Searching around the winners",
    "given": "Trying the neighbours' designs",
}


def run_study(
    study: Study,
    *,
    on_update: Watcher | None = None,
    stop: threading.Event | None = None,
    pool: Pool | None = None,
) -> Study:
    """Do what is left of the study. Once `stop` is set, it returns with what it has."""
    run = _Run(study, on_update, stop or threading.Event())
    if pool:
        return run.finish(pool)
    workers = study.case.search.workers or default_workers()
    local = WorkerPool(workers, _PATIENCE_SECONDS, Task("core.search.warm_up:warm_up"))
    try:
        with Solver(study.case.search.workers) as solver:
            run.search_anchors(solver)
        local.size = min(workers, len(study.points))
        return run.finish(local)
    finally:
        local.close()


class _Run:
    def __init__(self, study: Study, watcher: Watcher | None, stop: threading.Event) -> None:
        self.study, self._watcher, self._stop = _reopened(study), watcher, stop
        self._activity = ""

    def search_anchors(self, solver: Solver) -> None:
        """The anchors are few and long, so each in turn gets all the workers."""
        if self._lacks_design():
            self._tell("Solving the case itself")
            self._take_design(self._search(solver, Visit(-1, "full")))
        while not self._stop.is_set() and (due := Plan(self.study).anchors()):
            self._tell(f"Searching in full at point {due[0].index + 1}")
            if self._valid(due[:1]):
                outcome = self._search(solver, due[0])
                if not self._stop.is_set():
                    self._take(due[0], outcome)

    def finish(self, pool: Pool) -> Study:
        if self._lacks_design():
            self._tell("Solving the case itself")
            task = _task(self.study.case, "full", (), False)
            for _, outcome in pool.run([task], self._stop.is_set):
                self._take_design(outcome or LOST)
        while not (self._stop.is_set() or self.study.finished):
            if visits := Plan(self.study).next_round():
                self._run_round(pool, visits)
            else:
                self.study = replace(self.study, finished=True)
        self._tell("")
        return self.study

    def _run_round(self, pool: Pool, planned: Sequence[Visit]) -> None:
        study, visits = self.study, self._valid(planned)
        tasks = [
            _task(study.case_at(v.index), v.depth, v.starts, study.holds_design) for v in visits
        ]
        activity = "Re-optimising" if study.holds_design else _ACTIVITIES[planned[0].depth]
        self._tell(f"{activity}: 0 of {len(tasks)}")
        for done, (number, outcome) in enumerate(pool.run(tasks, self._stop.is_set), 1):
            self._activity = f"{activity}: {done} of {len(tasks)}"
            self._take(visits[number], outcome or LOST)

    def _valid(self, visits: Sequence[Visit]) -> list[Visit]:
        """A point whose inputs make no case is settled here."""
        valid = []
        for visit in visits:
            try:
                self.study.case_at(visit.index)
                valid.append(visit)
            except InputError as error:
                old = self.study.points[visit.index]
                reasons, tried = tuple(map(str, error.problems)), old.tried + visit.marks
                point = replace(old, status="no_design", reasons=reasons, depth="full", tried=tried)
                self.study = self.study.with_point(visit.index, point)
        return valid

    def _search(self, solver: Solver, visit: Visit) -> Outcome:
        heading = self._activity

        def relay(event: Event) -> None:
            if isinstance(event, Progress):
                self._tell(f"{heading}: {event.layouts_tried} layouts tried")

        case = self.study.case_at(visit.index) if visit.index >= 0 else self.study.case
        try:
            return solver.solve(case, on_event=relay, stop=self._stop, starts=visit.starts)
        except WorkerError as error:
            return breakdown(error)

    def _take(self, visit: Visit, outcome: Outcome) -> None:
        self.study = self.study.with_point(visit.index, after(self.study, visit, outcome))
        self._tell(self._activity)

    def _lacks_design(self) -> bool:
        study = self.study
        return study.holds_design and not (study.design or study.finished or self._stop.is_set())

    def _take_design(self, outcome: Outcome) -> None:
        if self._stop.is_set():
            return
        if isinstance(outcome, str):
            points = [replace(p, status="failed", reasons=(outcome,)) for p in self.study.points]
        elif outcome.best:
            self.study = replace(self.study, design=outcome.best)
            return
        else:
            found = outcome.diagnosis.messages if outcome.diagnosis else ()
            reasons = ("The case itself has no design to hold.", *found)
            points = [replace(p, status="no_design", reasons=reasons) for p in self.study.points]
        self.study = replace(self.study, points=tuple(points), finished=True)

    def _tell(self, activity: str) -> None:
        self._activity = activity
        if self._watcher:
            self._watcher(self.study, activity)


def _reopened(study: Study) -> Study:
    """Points at which the search broke down get another chance."""
    if all(point.status != "failed" for point in study.points):
        return study
    pairs = zip(study.points, study.started_afresh().points, strict=True)
    points = tuple(blank if point.status == "failed" else point for point, blank in pairs)
    return replace(study, points=points, finished=False)


def _task(*arguments: object) -> Task:
    return Task(f"{perform.__module__}:{perform.__name__}", arguments)
