"""Pyomo constraints as linear rows and nonlinear pieces."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import casadi
import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import numeric_expr as nodes

from core.search.nlp.forms import Step, compile_form

Column = Callable[[Any], int]  # the index of a Pyomo variable


@dataclass(frozen=True)
class Row:
    """low ≤ Σ coefficient × variable ≤ high"""

    terms: tuple[tuple[int, float], ...]
    low: float
    high: float


class Piece:
    """Nonlinear rows: the functions of their form, and the variables and numbers to put in."""

    def __init__(
        self, bodies: Sequence[Any], bounds: Sequence[tuple[float, float]], column: Column
    ):
        tape = _Tape()
        outputs = tuple(tape.record(body) for body in bodies)
        self.form = compile_form(tuple(tape.steps), outputs)
        self.columns = np.array([column(variable) for variable in (*tape.free, *tape.fixed)])
        self.numbers = casadi.MX(casadi.DM(tape.numbers))
        self.low, self.high = np.array(bounds).T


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


class _Tape:
    """An expression as a list of steps, each shared subexpression once, with its numbers apart."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.free: list[Any] = []
        self.fixed: list[Any] = []
        self.numbers: list[float] = []
        self._done: dict[int, int] = {}

    def record(self, node: Any) -> int:
        if _is_number(node):
            self.numbers.append(float(node))
            return self._step("number")
        if id(node) not in self._done:
            self._done[id(node)] = self._new(node)
        return self._done[id(node)]

    def _new(self, node: Any) -> int:
        if node.is_variable_type():
            (self.fixed if node.fixed else self.free).append(node)
            return self._step("fixed" if node.fixed else "free")
        if isinstance(node, nodes.PowExpression) and _is_number(node.args[1]):
            return self._step("power", self.record(node.args[0]), node.args[1])
        name = "sum" if isinstance(node, nodes.SumExpression) else node.getname()
        return self._step(name, *(self.record(part) for part in node.args))

    def _step(self, *step: Any) -> int:
        self.steps.append(step)
        return len(self.steps) - 1
