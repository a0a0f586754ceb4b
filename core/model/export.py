"""The whole MINLP, in big-M form, for another solver."""

import io

import pyomo.environ as pyo
from pyomo.repn.plugins.gams_writer import ProblemWriter_gams
from pyomo.repn.plugins.nl_writer import NLWriter

from core.case.schema import Case
from core.model.context import MAX_SIZE, Fidelity
from core.model.gdp import Gdp, add_logic, build_gdp
from core.superstructure.graph import build_superstructure

# An absent unit's inner variables are free, so its nonlinear equations need only room enough to
# hold at one harmless point. A stage's other materials need room for its whole size.
_NONLINEAR_M = 50.0


def build_minlp(case: Case, fidelity: Fidelity) -> Gdp:
    gdp = build_gdp(case, build_superstructure(case).usable, fidelity)
    model = gdp.model
    add_logic(gdp)
    model.shortfall.fix(0)
    model.objective = pyo.Objective(expr=gdp.goal.objective)
    room = {
        rule: _NONLINEAR_M if len(unit.options) == 1 else MAX_SIZE
        for id, unit in gdp.units.items()
        for option in unit.options
        for rule in model.used[id, option].rules.values()
        if rule.body.polynomial_degree() not in (0, 1)
    }
    pyo.TransformationFactory("gdp.bigm").apply_to(
        model, bigM=room, assume_fixed_vars_permanent=True
    )
    return gdp


def as_nl(gdp: Gdp) -> tuple[str, list[pyo.Var]]:
    """AMPL's .nl text, and the variables in the order of its columns."""
    text = io.StringIO()
    written = NLWriter().write(gdp.model, text, linear_presolve=False, scale_model=False)
    return text.getvalue(), written.variables


def as_gams(gdp: Gdp) -> str:
    text = io.StringIO()
    ProblemWriter_gams()(gdp.model, text, lambda _: True, {"symbolic_solver_labels": True})
    return text.getvalue()
