"""Pyomo constraints as linear rows and CasADi functions, with derivatives made once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import casadi
import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import numeric_expr as nodes

Column = Callable[[Any], int]  # the index of a Pyomo variable


@dataclass(frozen=True)
class Row:
    """low ≤ Σ coefficient × variable ≤ high"""

    terms: tuple[tuple[int, float], ...]
    low: float
    high: float


class Piece:
    """Nonlinear rows, with their Jacobian and the Hessian of their weighted sum as nonzeros."""

    def __init__(
        self, bodies: Sequence[Any], bounds: Sequence[tuple[float, float]], column: Column
    ):
        translator = _Translator()
        rows = casadi.vertcat(*(translator.translate(body) for body in bodies))
        variables = sorted(translator.variables, key=lambda pair: pair[0].fixed)
        self.columns = np.array([column(variable) for variable, _ in variables])
        self.low, self.high = np.array(bounds).T
        x = casadi.vertcat(*(symbol for _, symbol in variables))
        free = x[: sum(not variable.fixed for variable, _ in variables)]
        weights = casadi.SX.sym("weights", len(bodies))
        jacobian = casadi.jacobian(rows, free)
        hessian = casadi.triu(casadi.hessian(casadi.dot(weights, rows), free)[0])
        self.value = casadi.Function("value", [x], [rows])
        self.jacobian = casadi.Function("jacobian", [x], [_nonzeros(jacobian)])
        self.hessian = casadi.Function("hessian", [x, weights], [_nonzeros(hessian)])
        self.jacobian_at = np.array(jacobian.sparsity().get_triplet(), dtype=int)
        self.hessian_at = np.array(hessian.sparsity().get_triplet(), dtype=int)


def split_rules(rules: Iterable[pyo.Constraint], column: Column) -> tuple[list[Row], Piece | None]:
    rows, bodies, bounds = [], [], []
    for rule in rules:
        # Asked for with a fixed variable on one side, `body` would freeze its present value.
        left, right = rule.expr.args
        low, high = (0.0 if rule.equality else -inf), 0.0
        terms: dict[int, float] = {}
        try:
            constant = _collect(left, 1.0, terms, column) + _collect(right, -1.0, terms, column)
            rows.append(Row(tuple(terms.items()), low - constant, high - constant))
        except _NonlinearError:
            bodies.append(left - right)
            bounds.append((low, high))
    return rows, Piece(bodies, bounds, column) if bodies else None


class _NonlinearError(Exception):
    pass


def _is_number(node: Any) -> bool:
    return isinstance(node, int | float)


def _collect(node: Any, factor: float, terms: dict[int, float], column: Column) -> float:
    """Add a linear expression to `terms`, and return its constant. Fixed variables stay."""
    if _is_number(node):
        return factor * node
    if node.is_variable_type():
        terms[column(node)] = terms.get(column(node), 0.0) + factor
        return 0.0
    if isinstance(node, nodes.SumExpression):
        return sum(_collect(part, factor, terms, column) for part in node.args)
    if isinstance(node, nodes.NegationExpression):
        return _collect(node.args[0], -factor, terms, column)
    if isinstance(node, nodes.ProductExpression):
        for number, other in (node.args, node.args[::-1]):
            if _is_number(number):
                return _collect(other, factor * number, terms, column)
    if isinstance(node, nodes.DivisionExpression) and _is_number(node.args[1]):
        return _collect(node.args[0], factor / node.args[1], terms, column)
    raise _NonlinearError


class _Translator:
    """Translates each shared subexpression once."""

    def __init__(self) -> None:
        self.variables: list[tuple[Any, casadi.SX]] = []
        self._done: dict[int, casadi.SX] = {}

    def translate(self, node: Any) -> Any:
        if _is_number(node):
            return node
        if id(node) not in self._done:
            self._done[id(node)] = (
                self._symbol(node) if node.is_variable_type() else self._apply(node)
            )
        return self._done[id(node)]

    def _symbol(self, variable: Any) -> casadi.SX:
        self.variables.append((variable, casadi.SX.sym("x")))
        return self.variables[-1][1]

    def _apply(self, node: Any) -> casadi.SX:
        parts = [self.translate(part) for part in node.args]
        if isinstance(node, nodes.UnaryFunctionExpression):
            return getattr(casadi, node.getname())(*parts)
        if isinstance(node, nodes.SumExpression):
            return sum(parts[1:], parts[0])
        return node._apply_operation(parts)


def _nonzeros(matrix: casadi.SX) -> casadi.SX:
    return casadi.sparsity_cast(matrix, casadi.Sparsity.dense(matrix.nnz(), 1))
