"""Marks a term that is costly to differentiate twice, and whose curvature is slight."""

from pyomo.core.base.expression import ScalarExpression

from core.model.scales import Term


class Slight(ScalarExpression):
    """The search takes its exact value and slopes, but holds it constant in the Hessian.

    The Hessian only steers the solver's steps, so the solution is the same.
    """


def slight(term: Term) -> Term:
    if isinstance(term, int | float):
        return term
    marked = Slight(expr=term)
    marked.construct()
    return marked
