"""The whole MINLP, in big-M form, for another solver."""

import io

import pyomo.contrib.cp.transform.logical_to_disjunctive_program  # noqa: F401 (big-M needs it)
import pyomo.core as pyo
from pyomo.core.expr import identify_variables, replace_expressions
from pyomo.gdp.plugins.bigm import BigM_Transformation
from pyomo.repn.plugins.gams_writer import ProblemWriter_gams
from pyomo.repn.plugins.nl_writer import NLWriter

from core.case.schema import Case
from core.model.context import MAX_FLOW, MAX_SIZE, Fidelity
from core.model.gdp import Gdp, add_logic, build_gdp
from core.superstructure.graph import build_superstructure


def build_minlp(case: Case, fidelity: Fidelity) -> Gdp:
    return to_big_m(build_gdp(case, build_superstructure(case).usable, fidelity))


def to_big_m(gdp: Gdp) -> Gdp:
    model = gdp.model
    add_logic(gdp)
    for gas in gdp.context.gases:  # implied by the units' balances, but not once big-M relaxes them
        model.logic.add(sum(product.flows[gas] for product in model.product.values()) == 1)
    model.shortfall.fix(0)
    model.objective = pyo.Objective(expr=gdp.goal.objective)
    model.unconditional = pyo.ConstraintList()
    model.twin = pyo.VarList()
    for id, unit in gdp.units.items():
        if len(unit.options) == 1:
            _lift_equations(model, model.used[id, unit.options[0]].rules, unit.vanishing)
    room = {
        rule: MAX_FLOW if len(unit.options) == 1 else MAX_SIZE
        for id, unit in gdp.units.items()
        for option in unit.options
        for rule in model.used[id, option].rules.values()
        if rule.active and not _is_linear(rule)
    }
    BigM_Transformation().apply_to(model, bigM=room, assume_fixed_vars_permanent=True)
    return gdp


def _lift_equations(
    model: pyo.ConcreteModel, rules: pyo.ConstraintList, vanishing: list[pyo.Var]
) -> None:
    """Let a unit's nonlinear equations always hold, on twins of the variables that vanish with it.

    Big-M then only has to switch linear ties. On the equations themselves, it defeats Bonmin.
    """
    twins = {id(variable): model.twin.add() for variable in vanishing}
    for rule in list(rules.values()):
        mixes = any(v.parent_component() is model.share for v in identify_variables(rule.expr))
        if rule.equality and not mixes and not _is_linear(rule):
            model.unconditional.add(replace_expressions(rule.expr, twins))
            rule.deactivate()
    for variable in vanishing:
        twin = twins[id(variable)]
        twin.bounds = variable.bounds
        twin.set_value(variable.value or 0.5, skip_validation=True)
        rules.add(variable == twin)


def _is_linear(rule: pyo.Constraint) -> bool:
    return rule.body.polynomial_degree() in (0, 1)


def as_nl(gdp: Gdp) -> tuple[str, list[pyo.Var]]:
    """AMPL's .nl text, and the variables in the order of its columns."""
    text = io.StringIO()
    written = NLWriter().write(gdp.model, text, linear_presolve=False, scale_model=False)
    return text.getvalue(), written.variables


def as_gams(gdp: Gdp) -> str:
    text = io.StringIO()
    ProblemWriter_gams()(gdp.model, text, lambda _: True, {"symbolic_solver_labels": True})
    return text.getvalue()
