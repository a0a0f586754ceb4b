import numpy as np
import pyomo.core as pyo
import pytest
from pyomo.gdp import Disjunction
from scipy.sparse import coo_array

from benchmarks.peers import run_bonmin
from core.case.ids import Stream
from core.model.collocation import COARSE, FINE, FINEST, gauss, radau
from core.model.context import Fidelity
from core.model.export import as_gams, as_nl, build_minlp, to_big_m
from core.model.gdp import build_gdp
from core.model.rules import constraints_of
from core.model.sharing import value_of
from core.native.machine import Compiled
from core.search.extract import Reading
from core.search.layouts.layout import Layout
from core.search.nlp import equations as assembled
from core.search.nlp.program import Program
from core.search.operating_point import COLD, EXACT, LayoutProblem
from core.search.trial import FIRM, Tally, Terms
from core.search.work import Work
from core.simulate.verify import verify
from core.superstructure.graph import build_superstructure

TWO_STAGE = Layout.of(
    map(
        Stream.parse,
        [
            "feed -> CF", "CF -> S1", "S1.permeate -> CE1", "CE1 -> E1", "E1.retentate -> S1",
            "E1.permeate -> permeate", "S1.retentate -> T", "T -> retentate",
        ],
    ),
    {},
)  # fmt: skip


def program_of(case):
    return Program(build_gdp(case, build_superstructure(case).usable, Fidelity()))


@pytest.mark.parametrize("rule", [gauss, radau])
@pytest.mark.parametrize("resolution", [COARSE, FINE, FINEST])
def test_a_grid_integrates_a_polynomial_exactly(rule, resolution):
    grid = rule(resolution)
    at = np.array([sum(row) for row in grid.partial])
    assert np.dot(grid.whole, at**5) == pytest.approx(1 / 6)
    assert [np.dot(row, at[: len(row)] ** 2) for row in grid.partial] == pytest.approx(at**3 / 3)


def test_every_unit_and_stream_has_a_disjunction(example):
    whole = build_superstructure(example())
    model = build_gdp(example(), whole, Fidelity()).model
    assert {d.index() for d in model.component_data_objects(Disjunction)} == whole.elements


@pytest.mark.parametrize("name", ["sour-gas", "sweetening-published"])
def test_the_searchs_solution_satisfies_pyomos_own_disjuncts(small, name):
    program = program_of(
        small(name, {"superstructure.forbid": [], "membrane.max_pressure": "70 bar"})
    )
    solution = LayoutProblem(program, TWO_STAGE, Tally()).solve(program.defaults, COLD, FIRM)
    program.load(TWO_STAGE, solution.values)
    model = program.gdp.model
    disjuncts = [*model.used.values(), *model.absent.values()]
    chosen = [model.rules, *(d for d in disjuncts if d.binary_indicator_var.value)]
    rules = [rule for block in chosen for rule in constraints_of(block)]
    assert len(rules) > 80
    for rule in rules:
        value = value_of(rule.body)
        assert rule.lb is None or value > rule.lb - 1e-5, rule.name
        assert rule.ub is None or value < rule.ub + 1e-5, rule.name


def test_the_assembled_derivatives_are_those_of_the_assembled_functions(small):
    program = program_of(small(changes={"membrane.flow_pattern": "counter-current"}))
    nlp = program.nlp(TWO_STAGE)
    steps = assembled.evaluate, assembled.evaluate_jacobian, assembled.evaluate_hessian
    evaluate, evaluate_jacobian, evaluate_hessian = map(Compiled, steps)
    rng = np.random.default_rng(0)
    at = np.clip(program.defaults, nlp.low, nlp.high)
    equations, x = nlp.equations, at[nlp.free] * rng.uniform(0.95, 1, len(nlp.free))
    equations.point[len(x) :], weights = at[nlp.constants], rng.normal(size=equations.count)

    def functions(x):
        """The objective, and then the rows."""
        rows = np.zeros(equations.count)
        return np.append(evaluate(equations, x, rows), rows)

    def dense(entries, height, shift=0):
        cells = entries.rows + shift, entries.columns
        return coo_array((equations.work[entries.places], cells), (height, len(x))).toarray()

    def slopes(x):
        functions(x)
        evaluate_jacobian(equations)
        return np.vstack([dense(equations.gradient, 1, 1), dense(equations.jacobian, len(weights))])

    def differences(function):
        steps = 1e-6 * np.eye(len(x))
        return np.array([(function(x + d) - function(x - d)) / 2e-6 for d in steps]).T

    pairs = [(slopes(x), differences(functions))]
    hessian = differences(lambda x: np.append(1, weights) @ slopes(x))
    slopes(x)
    evaluate_hessian(equations, weights)
    half = dense(equations.hessian, len(x))
    pairs.append((half + half.T - np.diag(np.diag(half)), hessian))
    for ours, expected in pairs:
        np.testing.assert_allclose(ours, expected, rtol=1e-5, atol=1e-5)


def test_the_logic_admits_the_searchs_layouts_and_refuses_a_broken_one(small):
    case = small(changes={"superstructure.max_stages": 2})
    gdp = build_minlp(case, Fidelity())
    rules = [r for r in constraints_of(gdp.model.logic) if "indicator" in str(r.expr)]

    def admitted(layout):
        for id, disjunct in gdp.model.absent.items():
            used = id in layout.units or id in map(str, layout.streams)
            disjunct.binary_indicator_var.set_value(int(not used))
        return min(rule.slack() for rule in rules) >= 0

    drawn = Work(case).random_layouts(10, 1)
    assert drawn
    assert all(admitted(placed.layout) for placed in drawn)
    assert not admitted(Layout(TWO_STAGE.streams[1:]))


def test_bonmin_on_the_exported_minlp_agrees_with_the_search(example, solved, tmp_path):
    cut = ["CF", "S1.permeate -> E1.sweep", "E1.retentate -> T", "E1.retentate -> retentate"]
    case = example(changes={"superstructure": {"enriching": 1, "stripping": 1, "forbid": cut}})
    (path := tmp_path / "small.nl").write_text(as_nl(build_minlp(case, Fidelity()))[0])
    assert run_bonmin(path, 120) == pytest.approx(solved(case).best.gpc_usd_per_nm3, rel=1e-3)


def test_the_big_m_objective_is_the_cost_that_the_simulator_finds(small):
    case = small()
    jobs = Work(case)
    trial = jobs.screen(jobs.space.admit(TWO_STAGE), {}, Terms(), 0)
    program = program_of(case)
    start = program.vector(trial.point)
    held = {c: (round(start[c]),) * 2 for c in program.integers(TWO_STAGE, "stages")}
    solution = LayoutProblem(program, TWO_STAGE, Tally()).solve(start, EXACT, FIRM, held)
    program.load(TWO_STAGE, solution.values)
    claims = Reading(program, TWO_STAGE, solution.values).claims()
    verified, gdp = verify(case, claims).gpc_usd_per_nm3, to_big_m(program.gdp)
    assert pyo.value(gdp.model.objective) == pytest.approx(verified, rel=1e-4)
    assert "USING minlp minimizing" in as_gams(gdp)
