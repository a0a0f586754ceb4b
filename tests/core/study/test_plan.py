"""The plan on made-up landscapes, where the best layout at each point is known."""

import random
import threading
from dataclasses import replace

import pytest

from core.result.result import Diagnosis, Result
from core.study.file import parse_study, study_to_json
from core.study.layouts import layout_key
from core.study.plan import Plan
from core.study.runner import run_study
from core.study.visits import LOST


class Landscape:
    """A pool whose searches know a cost for each layout, and often overlook the cheapest."""

    size = 1

    def __init__(self, base, seed):
        self.rng, self.depths = random.Random(seed), []
        self.plants = {layout_key(p.design): p for p in (base.best, *base.runners_up)}
        self.centres = {
            key: (self.rng.uniform(0.2, 0.9), self.rng.uniform(20, 60)) for key in self.plants
        }

    def cost(self, key, case):
        x, pressure = self.centres[key]
        return 1 + abs(case.feed.composition["CH4"] - x) + abs(case.feed.pressure - pressure) / 200

    def search(self, case, depth, starts, held):
        self.depths.append(depth)
        seen = {layout_key(design) for design in starts}
        if depth != "given":
            seen |= set(self.rng.sample(sorted(self.plants), 2))
        key = min(sorted(seen), key=lambda key: self.cost(key, case))
        plant = replace(self.plants[key], gpc_usd_per_nm3=self.cost(key, case))
        return Result(status="feasible", case=case, best=plant)

    def run(self, tasks, interrupted):
        for index, task in enumerate(tasks):
            if not interrupted():
                yield index, self.search(*task.arguments)


def assert_no_neighbour_knows_better(study, landscape):
    assert study.finished
    for index, point in enumerate(study.points):
        for other in Plan(study).neighbours(index):
            rival = landscape.cost(study.points[other].layout, study.case_at(index))
            assert point.best.gpc_usd_per_nm3 <= rival * 1.001


CURVE = ["feed.composition.CH4=0.2:0.95:16"]
MAP = ["feed.composition.CH4=0.2:0.95:6", "feed.pressure=20 bar:60 bar:4"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("texts", [CURVE, MAP])
def test_every_winner_is_tried_beside_it(base, ask, texts, seed):
    landscape = Landscape(base, seed)
    assert len(landscape.plants) > 3
    study = run_study(ask(base.case, *texts), pool=landscape)
    assert_no_neighbour_knows_better(study, landscape)
    assert landscape.depths.count("full") == 2 ** len(texts)


def test_a_study_goes_on_from_any_save_without_repeating_work(base, ask):
    study, landscape, sittings = ask(base.case, *CURVE), Landscape(base, 7), 0
    while not study.finished:
        stop, before = threading.Event(), study

        def stop_at_a_change(now, activity, before=before, stop=stop):
            if now.points != before.points:
                stop.set()

        study = run_study(study, pool=landscape, stop=stop, on_update=stop_at_a_change)
        assert parse_study(study_to_json(study)) == study
        study, sittings = parse_study(study_to_json(study)), sittings + 1
    assert_no_neighbour_knows_better(study, landscape)
    assert landscape.depths.count("full") == 2
    assert sittings == len(landscape.depths) + 1


@pytest.mark.parametrize("seed", range(5))
def test_layouts_that_tie_do_not_show_as_a_change(base, ask, seed):
    class Plateau(Landscape):
        def cost(self, key, case):
            return 1 + 1e-7 * self.rng.random()

    landscape, wiring = Plateau(base, seed), base.best
    twins = [replace(wiring.stages[0], material=name) for name in "abc"]
    plants = [replace(wiring, units=(twin, *wiring.stages[1:], *wiring.machines)) for twin in twins]
    landscape.plants = {layout_key(plant.design): plant for plant in plants}
    points = run_study(ask(base.case, *CURVE), pool=landscape).points
    assert len({point.layout for point in points}) == 1


def test_a_bump_gets_a_search_of_its_own(base, ask):
    class Pothole(Landscape):
        def search(self, case, depth, starts, held):
            stuck = depth == "given" and case.feed.composition["CH4"] == 0.4
            plant = replace(base.best, gpc_usd_per_nm3=1.05 if stuck else 1.0)
            return Result(status="feasible", case=case, best=plant)

    points = run_study(ask(base.case, *CURVE), pool=Pothole(base, 0)).points
    assert {point.best.gpc_usd_per_nm3 for point in points} == {1.0}
    assert [point.depth for point in points[4:6]] == ["nearby", "given"]


def test_the_edge_of_the_designs_gets_the_full_search(base, ask):
    class Cliff(Landscape):
        def search(self, case, depth, starts, held):
            x = case.feed.composition["CH4"]
            if x < 0.42 or (x < 0.57 and depth != "full"):
                return Result(status="no_design", case=case, diagnosis=Diagnosis(messages=("No.",)))
            return super().search(case, depth, starts, held)

    points = run_study(ask(base.case, *CURVE), pool=Cliff(base, 0)).points
    assert [point.status for point in points] == ["no_design"] * 5 + ["feasible"] * 11
    assert (points[4].depth, points[4].reasons) == ("full", ("No.",))


def test_a_point_that_kills_its_worker_fails_alone_and_is_tried_again_on_resuming(base, ask):
    class Deadly(Landscape):
        def search(self, case, *rest):
            return None if case.feed.composition["CH4"] == 0.5 else super().search(case, *rest)

    study = run_study(ask(base.case, *CURVE), pool=Deadly(base, 0))
    assert [(p.status, p.reasons) for p in study.points if not p.best] == [("failed", (LOST,))]
    assert study.has_work_left
    assert all(point.best for point in run_study(study, pool=Landscape(base, 0)).points)
