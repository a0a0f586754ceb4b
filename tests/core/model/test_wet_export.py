"""A wet case exports, and the search's solution is a solution of what is exported."""

import pyomo.core as pyo
import pytest

from core.case.ids import Stream
from core.casefile.services import service
from core.cli.command import run_command
from core.model.context import Fidelity
from core.model.export import to_big_m
from core.model.gdp import build_gdp
from core.model.sharing import value_of
from core.search.layouts.layout import Layout
from core.search.nlp.program import Program
from core.search.operating_point import COLD, EXACT, LayoutProblem
from core.search.trial import FIRM, Tally
from core.superstructure.graph import build_superstructure

CHILLED = ["feed -> DF", "DF -> S1", "S1.retentate -> retentate", "S1.permeate -> permeate"]
PLAIN = {"gas": "ideal", "membrane.module": None}


def test_a_service_with_a_chiller_exports_as_it_stands(tmp_path):
    (path := tmp_path / "case.toml").write_text(service("drying").text(), encoding="utf-8")
    assert run_command(["export", str(path), "-o", str(tmp_path / "case.gms")], print) == 0
    assert "drum_cost" in (tmp_path / "case.gms").read_text(encoding="utf-8")


@pytest.mark.parametrize("feed", ["100 degF", "0 C"], ids=["chiller", "feed and chiller"])
def test_a_plant_that_drains_liquid_satisfies_its_exported_program(job, feed):
    changes = {"feed.temperature": feed, "pin.DF.drum_temperature": "-30 C"}
    case, layout = job("sales-gas", PLAIN | changes), Layout.of(map(Stream.parse, CHILLED), {})
    own = build_superstructure(case).usable.restricted_to(layout.streams)
    program = Program(build_gdp(case, own, Fidelity()))
    problem = LayoutProblem(program, layout, Tally())
    solution = problem.again(problem.solve(program.defaults, COLD, FIRM), EXACT)
    assert not solution.missed
    program.load(layout, solution.values)
    gdp = to_big_m(program.gdp)
    assert pyo.value(gdp.context.drained("H2O")) > 0.1
    rules = list(gdp.root.component_data_objects(pyo.Constraint, active=True))
    assert sum("plant_balance" in rule.name for rule in rules) == len(case.gases)
    for rule in rules:
        body, low, high = value_of(rule.body), rule.lb, rule.ub
        assert low is None or body > low - 1e-5, rule.name
        assert high is None or body < high + 1e-5, rule.name
