"""Marks a term whose second derivatives are small, and costly to work out."""

from pyomo.core.base.expression import ScalarExpression

from core.model.scales import Term


class FirstOrder(ScalarExpression):
    """The search takes its exact value and gradient, but leaves it out of the Hessian.

    The Hessian only steers the solver's steps, so the solution is the same.
    """


def first_order(term: Term) -> Term:
    if isinstance(term, int | float):
        return term
    marked = FirstOrder(expr=term)
    marked.construct()
    return marked
