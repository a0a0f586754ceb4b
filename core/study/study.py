"""A study: an immutable value that holds its question and all that has been found so far."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Literal

from core.case.schema import Case
from core.result.design import Design
from core.result.file import to_data
from core.result.keep import keep_layout
from core.result.plant import Plant, SpecificationCheck
from core.result.result import Diagnosis, Result
from core.study.frozen import freeze_equipment
from core.study.layouts import layout_key
from core.study.parameters import Parameter, parameter, with_values

MAX_POINTS = 400

Kind = Literal["sweep", "power_area", "tornado", "off_design"]
# How widely a point is searched: not yet, only the layouts given, also those near them, or in full.
Depth = Literal["", "given", "nearby", "full"]


@dataclass(frozen=True)
class Variation:
    key: str
    values: tuple[float, ...]  # in the key's stored unit; a tornado has a low and a high one
    log: bool = False


@dataclass(frozen=True, kw_only=True)
class StudyPoint:
    values: dict[str, float]  # where its case differs from the study's
    status: Literal["pending", "feasible", "no_design", "failed"] = "pending"
    best: Plant | None = None  # verified by the simulator
    rigorous: Plant | None = None  # what a published-basis `best` really delivers
    reasons: tuple[str, ...] = ()  # why there is no design
    missed: tuple[SpecificationCheck, ...] = ()  # by the nearest plant, where there is no design
    # What the search has covered here, so that a study goes on from wherever it was left.
    depth: Depth = ""
    tried: tuple[str, ...] = ()  # the marks of the starts
    explored: tuple[str, ...] = ()  # the layouts whose neighbours were tried
    rivals: tuple[Design, ...] = ()  # runners-up or near misses: starts for the points around

    @cached_property
    def layout(self) -> str:
        return layout_key(self.best.design) if self.best else ""

    @property
    def warnings(self) -> list[str]:
        """With where the two models differ."""
        if not self.best:
            return []
        return [*self.best.verification.differences, *(one.message for one in self.best.warnings)]

    @cached_property
    def json(self) -> str:
        """Kept, since a running study is saved again and again."""
        data: dict[str, Any] = {"gpc_usd_per_nm3": self.best and self.best.gpc_usd_per_nm3}
        data |= to_data(self)
        for rival in data["rivals"]:
            rival["shares"] = {str(stream): share for stream, share in rival["shares"].items()}
        return json.dumps(data, separators=(",", ":"), allow_nan=False)


@dataclass(frozen=True, kw_only=True)
class Study:
    name: str
    kind: Kind = "sweep"
    case: Case
    variations: tuple[Variation, ...]
    hold_layout: bool = False
    design: Plant | None = None  # the case's own, whose layout or equipment is held
    points: tuple[StudyPoint, ...] = ()
    finished: bool = False

    @property
    def holds_design(self) -> bool:
        """Whether every point keeps the layout, or the equipment, of one design."""
        return self.hold_layout or self.kind == "off_design"

    @property
    def begun(self) -> bool:
        return any(point.status != "pending" for point in self.points)

    @property
    def has_work_left(self) -> bool:
        return not self.finished or any(point.status == "failed" for point in self.points)

    @cached_property
    def parameters(self) -> list[Parameter]:
        return [parameter(self.case, variation.key) for variation in self.variations]

    @cached_property
    def places(self) -> list[tuple[int, ...]]:
        """Each point's steps along the variations. A tornado's base is at 1, between its ends."""
        if self.kind != "tornado":
            return list(product(*(range(len(v.values)) for v in self.variations)))
        axes = range(len(self.variations))
        ends = [tuple(end if a == axis else 1 for a in axes) for axis in axes for end in (0, 2)]
        return [(1,) * len(axes), *ends]

    def started_afresh(self) -> "Study":
        """With every point still to do."""

        def values(place: tuple[int, ...]) -> dict[str, float]:
            steps = zip(self.variations, place, strict=True)
            if self.kind == "tornado":
                return {v.key: v.values[step // 2] for v, step in steps if step != 1}
            return {v.key: v.values[step] for v, step in steps}

        points = tuple(StudyPoint(values=values(place)) for place in self.places)
        return replace(self, points=points, finished=False)

    def with_point(self, index: int, point: StudyPoint) -> "Study":
        return replace(self, points=(*self.points[:index], point, *self.points[index + 1 :]))

    def values_at(self, index: int) -> list[float | None]:
        """Of each variation, whether or not this point moves it."""
        return [self.points[index].values.get(p.key, p.current) for p in self.parameters]

    def case_at(self, index: int) -> Case:
        """The point's own inputs. Raises InputError where they make no valid case."""
        case = self.case
        if self.design and self.kind == "off_design":
            case = freeze_equipment(case, self.design)
        elif self.design and self.hold_layout:
            case = keep_layout(case, self.design.design)
        return with_values(case, self.points[index].values)

    def result_at(self, index: int) -> Result:
        """The point as any other result, for the views and the report. Raises InputError."""
        point, case = self.points[index], self.case_at(index)
        if point.best:
            return Result(status="feasible", case=case, best=point.best, rigorous=point.rigorous)
        return Result(status="no_design", case=case, diagnosis=Diagnosis(messages=point.reasons))
