"""The search: all small layouts, then best first through the neighbours of the leaders.

Work goes out in batches that depend only on earlier batches, so the outcome is the same for any
number of workers.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

from core.case.schema import Case
from core.result.design import Design
from core.search.dispatch import Dispatcher, Job
from core.search.effort import EFFORTS, FIRST_LOOK
from core.search.events import Improvement, Listener, Progress
from core.search.layouts.layout import Point, renamed_point
from core.search.layouts.seeds import Size
from core.search.layouts.space import Placed
from core.search.ranking import contenders, rank, without_embellished
from core.search.trial import SAME_COST, Finished, Trial

Candidate = tuple[Placed, Point]
Start = tuple[Design, Point | None]

_PARENTS_A_ROUND = 2
_MOST_PARENTS = 300
_FIRST_LOOK_LAYOUTS = 60
_STEPS_PER_LAYOUT = 60  # of the enumeration's walk, for each layout in the budget
_PROGRESS_SECONDS = 0.1
_NO_DESIGN = 1e3  # added to a score, so that the first design counts as a gain


class Search:
    def __init__(self, case: Case, dispatcher: Dispatcher, listener: Listener | None) -> None:
        self.case, self.dispatcher, self.listener = case, dispatcher, listener
        self.effort = EFFORTS[case.search.effort]
        self.trials: dict[str, Trial] = {}
        self.finished: dict[str, Finished | None] = {}  # None: the simulator would not confirm it
        self.history: list[tuple[float, float]] = []
        self.coverage = ""
        self.tried = 0
        self._searched_around: set[str] = set()
        self._simplified: set[str] = set()
        self._restarted: set[str] = set()
        self._superseded: list[Finished | None] = []  # by a better optimum of the same layout
        self._last_gain = 0, inf  # layouts tried by then, and the score
        self._activity, self._fraction, self._reported = "", 0.0, -inf

    def run(self, starts: Sequence[Start]) -> str:
        """Returns why it stopped. Raises SearchInterrupted, and then holds what it had found."""
        self.begin(starts)
        self._cover_small_layouts()
        while not (reason := self.stop_reason()):
            self.search_around()
        self.conclude()
        return reason

    def run_from(self, starts: Sequence[Start], explore: bool) -> str:
        """Only the given layouts and, to `explore`, the neighbours of whichever leads."""
        self.announce("Trying the given layouts")
        self._try(c for found in self._run([("reuse", *s) for s in starts]) for c in found or ())
        while explore and self.tried < self.effort.most_layouts:
            leader = (self._eligible() or [t for t in self.leaders() if not t.idle])[:1]
            if not leader or leader[0].key in self._searched_around:
                break
            self.search_around(leader)
        self.conclude(runners_up=explore)
        self.coverage = f"The given layouts{', and the neighbours of the best' * explore}."
        return "no better layout lay nearby" if explore else "the given layouts were tried"

    def refusals(self) -> list[str]:
        self.announce("Checking the mass balance")
        return self._run([("refusals",)])[0] or []

    def announce(self, activity: str) -> None:
        self._activity, self._reported = activity, self.dispatcher.seconds
        self._tell(Progress(self._reported, self._fraction, self.tried, activity))

    def begin(self, starts: Sequence[Start]) -> None:
        self.announce("Trying the simplest layouts")
        jobs: list[Job] = [("small_layouts", FIRST_LOOK, 5000), *(("reuse", *s) for s in starts)]
        small, *reused = self._run(jobs)
        self._try(candidate for found in reused for candidate in found or ())
        self._try((placed, {}) for placed in (small.layouts if small else [])[:_FIRST_LOOK_LAYOUTS])
        if not any(trial.point for trial in self.trials.values()):
            self._try_random(20, extra_stages=0)

    def stop_reason(self) -> str:
        if not self._parents():
            return "no promising layout was left to search around"
        if self.tried >= self.effort.most_layouts:
            return f"the effort's budget of {self.effort.most_layouts} layouts was spent"
        if self.tried - self._last_gain[0] >= self.effort.patience:
            return f"the last {self.tried - self._last_gain[0]} layouts brought no gain"
        return ""

    def search_around(self, parents: Sequence[Trial] = ()) -> None:
        self.announce("Searching around the best layouts")
        parents = parents or self._parents()[:_PARENTS_A_ROUND]
        self._searched_around.update(parent.key for parent in parents)
        found = self._run(
            [("neighbours", parent.layout) for parent in parents]
            + [("widen", parent, self._cutoff()) for parent in parents]
        )
        self._record(found[len(parents) :])
        self._try(
            (placed, renamed_point(parent.point, placed.names))
            for parent, near in zip(parents, found, strict=False)
            for placed in near or ()
        )

    def conclude(self, runners_up: bool = True) -> None:
        """Verify the winner and the runners-up, replacing any that the simulator rejects."""
        self.announce("Verifying the best designs")
        if not self._eligible():
            nearest = [t for t in self.leaders() if not t.feasible][:16]
            self._record(t for t in self._run([("insist", t) for t in nearest]) if t and t.feasible)
        for _ in range(4):
            due = [
                t for t in contenders(self._eligible(), runners_up) if t.key not in self.finished
            ]
            if not due:
                break
            self._run([("finish", trial) for trial in due])

    def verify_leader(self) -> bool:
        """Whether there is a verified design, once the leader has had its turn."""
        self._run([("finish", t) for t in self._eligible()[:1] if t.key not in self.finished])
        return any(self.finished.values())

    def leaders(self) -> list[Trial]:
        usable = (t for t in self.trials.values() if t.point and not self._is_rejected(t))
        return sorted(usable, key=lambda trial: (trial.score, trial.key))

    def ranked(self) -> list[Finished]:
        """The verified winner, then its runners-up."""
        return rank([item for item in (*self._superseded, *self.finished.values()) if item])

    def _cover_small_layouts(self) -> None:
        self.announce("Trying every small layout")
        size, budget = self.effort.enumerate_to, self.effort.most_layouts
        (small,) = self._run([("small_layouts", size, _STEPS_PER_LAYOUT * budget)])
        if small:
            self._try((placed, {}) for placed in small.layouts[: budget // 2])
            self.coverage = _coverage(size, small.complete and len(small.layouts) <= budget // 2)
        self._try_random(self.effort.random_layouts, extra_stages=size.stages + 1)
        self._last_gain = self.tried, self._last_gain[1]

    def _try_random(self, count: int, extra_stages: int) -> None:
        if count:
            (drawn,) = self._run([("random_layouts", count, extra_stages, self.tried)])
            self._try((placed, {}) for placed in drawn or ())

    def _try(self, candidates: Iterable[Candidate]) -> None:
        """Screen the layouts that are new, and then what is left of those that lost a unit."""
        new: dict[str, Candidate] = {}
        for placed, start in candidates:
            if placed.key not in self.trials:
                new.setdefault(placed.key, (placed, start))
        cutoff = self._cutoff()
        jobs: list[Job] = [("screen", *candidate, cutoff, 0) for candidate in new.values()]
        found = self._run(jobs + self._restarts())
        self.trials |= {key: Trial(key, placed.layout) for key, (placed, _) in new.items()}
        self._record(found)
        limit = min((t.merit for t in self.leaders() if not t.idle), default=inf) + SAME_COST
        shrunk = [t for t in self.leaders() if t.idle and t.merit < limit + self.effort.window]
        if shrunk := [trial for trial in shrunk if trial.key not in self._simplified]:
            self._simplified.update(trial.key for trial in shrunk)
            simpler = self._run([("simplifications", t.layout, t.idle) for t in shrunk])
            self._try(
                (placed, renamed_point(trial.point, placed.names))
                for trial, found in zip(shrunk, simpler, strict=True)
                for placed in found or ()
            )

    def _restarts(self) -> list[Job]:
        """A layout can have several local optima: give the leaders more starts."""
        due = [trial for trial in self.leaders()[:6] if trial.key not in self._restarted]
        self._restarted.update(trial.key for trial in due)
        return [
            ("screen", Placed(trial.key, trial.layout, {}), {}, self._cutoff(), attempt + 1)
            for trial in due
            for attempt in range(self.effort.restarts)
        ]

    def _record(self, trials: Iterable[Trial | None]) -> None:
        for trial in filter(None, trials):
            known = self.trials.get(trial.key)
            if not known or _is_better(trial, known):
                self.trials[trial.key] = trial
                if trial.key in self.finished:
                    self._superseded.append(self.finished.pop(trial.key))
        eligible, leaders = self._eligible(), self.leaders()
        score = eligible[0].score if eligible else _NO_DESIGN + leaders[0].score if leaders else inf
        if score < self._last_gain[1] - SAME_COST / 2:
            self._last_gain = self.tried, score

    def _is_rejected(self, trial: Trial) -> bool:
        return trial.key in self.finished and self.finished[trial.key] is None

    def _eligible(self) -> list[Trial]:
        return [trial for trial in self.leaders() if trial.feasible and not trial.idle]

    def _cutoff(self) -> float:
        eligible = self._eligible()
        return eligible[0].merit + self.effort.window if eligible else inf

    def _parents(self) -> list[Trial]:
        eligible, effort = self._eligible(), self.effort
        best = eligible[0].score if eligible else inf
        parents, shapes = [], set()
        near = [t for t in self.leaders() if not t.idle and t.score <= best + effort.shape_window]
        for trial in without_embellished(near[:_MOST_PARENTS]):
            window = effort.window if trial.shape in shapes else effort.shape_window
            if trial.score <= best + window and trial.key not in self._searched_around:
                parents.append((trial.score + (trial.shape in shapes) * window / 2, trial))
            shapes.add(trial.shape)
        return [trial for _, trial in sorted(parents, key=lambda pair: pair[0])]

    def _run(self, jobs: list[Job]) -> list[Any]:
        """Run the jobs and, ahead of them, verify the leader if that has not been done."""
        leader = self._eligible()[:1]
        extra: list[Job] = [("finish", t) for t in leader if t.key not in self.finished]
        if not jobs or jobs[0][0] == "finish":
            extra = []
        return self.dispatcher.run(extra + jobs, self._on_job)[len(extra) :]

    def _on_job(self, job: Job, value: Any) -> None:
        seconds = self.dispatcher.seconds
        self.tried += job[0] == "screen" and job[-1] == 0
        if job[0] == "finish":
            self.finished[job[1].key] = value
            objective = value.plant.objective(self.case.economics.objective) if value else inf
            if objective < (self.history[-1][1] if self.history else inf) * (1 - SAME_COST):
                self.history.append((seconds, objective))
                self._tell(Improvement(seconds, value.plant))
        if seconds - self._reported >= _PROGRESS_SECONDS:
            expected = min(self._last_gain[0] + self.effort.patience, self.effort.most_layouts)
            self._fraction = max(self._fraction, min(self.tried / (1.4 * expected), 0.97))
            self.announce(self._activity)

    def _tell(self, event: Progress | Improvement) -> None:
        if self.listener:
            self.listener(event)


def _is_better(trial: Trial, known: Trial) -> bool:
    """A relaxed merit flatters: it is no reason to give up a trial with whole stages."""
    if trial.feasible != known.feasible:
        return trial.feasible
    return trial.merit < known.merit - 1e-5 and (trial.whole or not known.whole)


def _coverage(size: Size, complete: bool) -> str:
    extent = "Every distinct layout" if complete else "Part of the distinct layouts"
    count = size.recycle_compressors
    compressors = f"{count} recycle compressor{'s' * (count > 1)}"
    return (
        f"{extent} without splits of up to {size.stages} stages and {compressors}, "
        "then the neighbours of the best."
    )
