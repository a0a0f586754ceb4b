"""Which points to search next. It follows from the points alone, so a study resumes from any save.

1. A few anchor points get the full search.
2. Every third point gets a brief search, from the nearest points' best designs and runners-up.
3. The points between try those designs only.
4. Until nothing changes, each point tries its neighbours' best designs. A brief search runs around
   each best layout that has not had one close by, and wherever a cost lies above the curve.
5. A point with no design, beside one that has a design, gets the full search.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product, zip_longest

from core.result.design import Design
from core.study.layouts import layout_key, start_mark
from core.study.study import Depth, Study, StudyPoint

_MOST_STARTS, _MOST_WINNERS = 8, 3
_ANCHOR_SHARES = (0.2, 0.8)  # of the way along each variation
_BRIEF_SEARCH_STRIDE = 3  # so that every point lies beside one
_ABOVE_THE_CURVE = 0.01  # of the objective


@dataclass(frozen=True)
class Visit:
    """One search at one point."""

    index: int
    depth: Depth
    starts: tuple[Design, ...] = ()
    marks: tuple[str, ...] = ()  # the starts, as the point's `tried` will record them


class Plan:
    def __init__(self, study: Study) -> None:
        self.study, self.points, self.places = study, study.points, study.places
        self._index = {place: index for index, place in enumerate(self.places)}

    def next_round(self) -> list[Visit]:
        """Visits that do not depend on each other. None are left when the study is finished."""
        if self.study.holds_design:
            return self._first_reoptimisations() or list(self._reoptimisations_from_neighbours())
        return (
            self._anchors()
            or self._first_visits(self._every_third_point(), "nearby")
            or self._first_visits(range(len(self.points)), "given")
            or list(self._neighbours_designs())
            or self._local_searches()
            or self._searches_at_the_edge()
        )

    def neighbours(self, index: int) -> list[int]:
        """In a tornado, every point is close to all the others."""
        if self.study.kind == "tornado":
            return [other for other in range(len(self.points)) if other != index]
        place = self.places[index]
        near = (
            (*place[:axis], step + move, *place[axis + 1 :])
            for axis, step in enumerate(place)
            for move in (-1, 1)
        )
        return [self._index[other] for other in near if other in self._index]

    def _anchors(self) -> list[Visit]:
        if self.study.kind == "tornado":
            moved = [i for i, p in enumerate(self.points) if any(map(_is_structural, p.values))]
            chosen = [0, *moved]
        else:
            chosen = self._subgrid(lambda last: (round(s * last) for s in _ANCHOR_SHARES))
        return [self._search(i, "full") for i in chosen if self.points[i].depth != "full"]

    def _subgrid(self, steps: Callable[[int], Iterable[int]]) -> list[int]:
        """The points at these steps of each variation, and at all steps of a structural one."""
        along = [
            range(len(v.values)) if _is_structural(v.key) else sorted({*steps(len(v.values) - 1)})
            for v in self.study.variations
        ]
        return [self._index[place] for place in product(*along)]

    def _every_third_point(self) -> Iterable[int]:
        if self.study.kind == "tornado":
            return range(len(self.points))
        return self._subgrid(lambda last: (*range(0, last, _BRIEF_SEARCH_STRIDE), last))

    def _first_visits(self, indices: Iterable[int], depth: Depth) -> list[Visit]:
        return [self._search(index, depth) for index in indices if not self.points[index].depth]

    def _neighbours_designs(self) -> Iterator[Visit]:
        """Each point tries those of its neighbours' best designs that it has not tried yet."""
        for index, point in enumerate(self.points):
            winners = _winners(self.points[other] for other in self.neighbours(index))
            if new := [design for design in winners if start_mark(design) not in point.tried]:
                yield self._visit(index, "given", new)
            elif point.best and (twin := _would_win_a_tie(point.best.design, winners)):
                # A search with several starts reports only one of those that tie.
                mark = f"{layout_key(twin)} alone"
                if mark not in point.tried:
                    yield Visit(index, "given", (twin,), (mark,))

    def _local_searches(self) -> list[Visit]:
        """Brief searches: at doubtful points, and around layouts that have had none close by."""
        chosen: dict[int, Visit] = {}
        for index, point in enumerate(self.points):
            if point.depth == "given" and (not point.best or self._is_above_the_curve(index)):
                chosen[index] = self._search(index, "nearby")
            elif point.best and not any(
                point.layout in self.points[other].explored
                or (other in chosen and self.points[other].layout == point.layout)
                for other in self._around(index)
            ):
                chosen[index] = self._visit(index, "nearby", [point.best.design])
        return list(chosen.values())

    def _is_above_the_curve(self, index: int) -> bool:
        """Above the line between two neighbours of its own layout: perhaps a local optimum."""
        place, objective = self.places[index], self.study.case.economics.objective
        for axis, variation in enumerate(self.study.variations):
            steps = [place[axis] + move for move in (-1, 0, 1)]
            if self.study.kind == "tornado" or not 0 < place[axis] < len(variation.values) - 1:
                continue
            row = [self.points[self._index[*place[:axis], s, *place[axis + 1 :]]] for s in steps]
            costs = [point.best.objective(objective) for point in row if point.best]
            if len({point.layout for point in row}) == 1:
                before, here, after = (variation.values[step] for step in steps)
                share = (here - before) / (after - before)
                if costs[1] - costs[0] - share * (costs[2] - costs[0]) > _ABOVE_THE_CURVE * abs(
                    costs[1]
                ):
                    return True
        return False

    def _around(self, index: int) -> list[int]:
        """The point itself, and those that touch it at a side or a corner."""
        if self.study.kind == "tornado":
            return [index]
        near = product(*(range(step - 1, step + 2) for step in self.places[index]))
        return [self._index[place] for place in near if place in self._index]

    def _searches_at_the_edge(self) -> list[Visit]:
        """Beside a point that has a design, only a full search may say that there is none."""
        return [
            self._search(index, "full")
            for index, point in enumerate(self.points)
            if not point.best
            and point.depth != "full"
            and any(self.points[other].best for other in self.neighbours(index))
        ]

    def _first_reoptimisations(self) -> list[Visit]:
        assert self.study.design
        own = (self.study.design.design,)
        return [Visit(i, "given", own) for i, point in enumerate(self.points) if not point.depth]

    def _reoptimisations_from_neighbours(self) -> Iterator[Visit]:
        if self.study.kind == "tornado":
            return
        for index, point in enumerate(self.points):
            for other in self.neighbours(index):
                if plant := self.points[other].best:
                    mark = start_mark(plant.design) if point.best else f"point {other}"
                    if mark not in point.tried:
                        yield Visit(index, "given", (plant.design,), (mark,))
                        break

    def _search(self, index: int, depth: Depth) -> Visit:
        """From the nearest best designs and runners-up. With none known, it must be a full one."""
        here = self.places[index]
        known = [pair for pair in zip(self.places, self.points, strict=True) if pair[1].depth]
        known.sort(key=lambda pair: sum(abs(a - b) for a, b in zip(here, pair[0], strict=True)))
        nearest: dict[str, StudyPoint] = {}
        for _, point in known:
            nearest.setdefault(point.layout, point)
        searched = [point.rivals for _, point in known if point.rivals][:2]
        rivals = [rival for rank in zip_longest(*searched) for rival in rank if rival]
        starts = [*_winners(nearest.values())[:_MOST_WINNERS], *rivals]
        return self._visit(index, depth if starts else "full", starts)

    def _visit(self, index: int, depth: Depth, designs: Iterable[Design]) -> Visit:
        by_layout: dict[str, Design] = {}
        for design in designs:
            by_layout.setdefault(layout_key(design), design)
        starts = tuple(by_layout.values())[:_MOST_STARTS]
        # A start from afar may have gone astray, so only one from next door counts as tried.
        beside = _winners(self.points[other] for other in self.neighbours(index))
        return Visit(index, depth, starts, tuple(start_mark(s) for s in starts if s in beside))


def _winners(points: Iterable[StudyPoint]) -> list[Design]:
    return [point.best.design for point in points if point.best]


def _would_win_a_tie(own: Design, others: Iterable[Design]) -> Design | None:
    """Of layouts with as many streams, the first by key does."""
    alike = [other for other in others if len(other.shares) == len(own.shares)]
    first = min([own, *alike], key=layout_key)
    return None if first is own else first


def _is_structural(key: str) -> bool:
    """Each of its values offers other layouts, so one point says little about the next."""
    return key.startswith("superstructure.")
