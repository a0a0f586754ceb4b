"""What the search can ask of a worker. `Work` does it, and only a worker need import that."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from core.result.design import Design
from core.result.plant import Plant
from core.search.layouts.layout import Layout, Values
from core.search.layouts.seeds import Enumeration, Size
from core.search.layouts.space import Placed
from core.search.trial import Finished, Setback, Terms, Trial

if TYPE_CHECKING:
    from core.search.work import Work

Answer = TypeVar("Answer", covariant=True)


class Job(Generic[Answer]):
    def __call__(self, work: "Work") -> Answer:
        raise NotImplementedError


@dataclass(frozen=True)
class Refusals(Job[list[str]]):
    at_a_glance: bool

    def __call__(self, work: "Work") -> list[str]:
        return work.refusals(self.at_a_glance)


@dataclass(frozen=True)
class SmallLayouts(Job[Enumeration]):
    size: Size
    most_steps: int
    most_layouts: int

    def __call__(self, work: "Work") -> Enumeration:
        return work.small_layouts(self.size, self.most_steps, self.most_layouts)


@dataclass(frozen=True)
class RandomLayouts(Job[list[Placed]]):
    count: int
    extra_stages: int

    def __call__(self, work: "Work") -> list[Placed]:
        return work.random_layouts(self.count, self.extra_stages)


@dataclass(frozen=True)
class Reuse(Job[list[tuple[Placed, Values]]]):
    design: Design
    point: Values | None

    def __call__(self, work: "Work") -> list[tuple[Placed, Values]]:
        return work.reuse(self.design, self.point)


@dataclass(frozen=True)
class Recall(Job[list[tuple[int, Placed]]]):
    layouts: Sequence[Layout]
    most: int

    def __call__(self, work: "Work") -> list[tuple[int, Placed]]:
        return work.recall(self.layouts, self.most)


@dataclass(frozen=True)
class ObjectiveScale(Job[float]):
    def __call__(self, work: "Work") -> float:
        return work.objective_scale()


@dataclass(frozen=True)
class Neighbours(Job[list[Placed]]):
    layout: Layout

    def __call__(self, work: "Work") -> list[Placed]:
        return work.neighbours(self.layout)


@dataclass(frozen=True)
class Simplifications(Job[list[Placed]]):
    layout: Layout
    parts: Sequence[str]
    idle: bool

    def __call__(self, work: "Work") -> list[Placed]:
        return work.simplifications(self.layout, self.parts, self.idle)


@dataclass(frozen=True)
class Screening(Job[Trial]):
    placed: Placed
    start: Values
    terms: Terms
    attempt: int = 0

    def __call__(self, work: "Work") -> Trial:
        return work.screen(self.placed, self.start, self.terms, self.attempt)


@dataclass(frozen=True)
class Widening(Job[Trial | None]):
    trial: Trial
    terms: Terms

    def __call__(self, work: "Work") -> Trial | None:
        return work.widen(self.trial, self.terms)


@dataclass(frozen=True)
class Finishing(Job[Finished | Setback]):
    trial: Trial

    def __call__(self, work: "Work") -> Finished | Setback:
        return work.finish(self.trial)


@dataclass(frozen=True)
class Nearest(Job[Plant | None]):
    trial: Trial
    yielding: str | None

    def __call__(self, work: "Work") -> Plant | None:
        return work.nearest(self.trial, self.yielding)


@dataclass(frozen=True)
class Refit(Job[tuple[Trial | None, Finished | Setback | None]]):
    design: Design
    point: Values | None

    def __call__(self, work: "Work") -> tuple[Trial | None, Finished | Setback | None]:
        return work.refit(self.design, self.point)


@dataclass(frozen=True)
class Improving(Job[Plant | None]):
    trial: Trial
    offered: frozenset[str]
    least_gain: float

    def __call__(self, work: "Work") -> Plant | None:
        return work.improve(self.trial, self.offered, self.least_gain)
