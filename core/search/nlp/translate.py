"""Pyomo constraints as linear rows and nonlinear pieces."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence, Set
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import numeric_expr as nodes

from core.search.nlp.forms import compile_form
from core.search.nlp.recording import Recording
from core.search.nlp.rows import Rows, Term

Column = Callable[[Any], int]  # the index of a Pyomo variable
_Rule = tuple[Any, float, float]  # an expression, and its lower and upper bound
_NUMBERS = int, float


class Piece:
    """Nonlinear rows: the functions of their form, and the variables and numbers to put in."""

    def __init__(self, rules: Sequence[_Rule], column: Column) -> None:
        recording = Recording()
        outputs = tuple(recording.record(body) for body, _, _ in rules)
        self.form = compile_form(recording.steps, outputs)
        self.columns = np.array(
            [column(variable) for variable in (*recording.free, *recording.fixed)], dtype=np.int64
        )
        self.given = self.form.tape.given.copy()
        self.given[self.form.numbers] = list(recording.numbers)
        self.low, self.high = np.array([rule[1:] for rule in rules]).T


class Translated:
    """A block's constraints, sorted by what they take to solve.

    A mixer is bilinear, in shares and flows. Where no outlet is split its shares are known, and it
    is linear, or just says that two variables are one.
    """

    def __init__(self, rules: Iterable[pyo.Constraint], column: Column, shares: Container[int]):
        self._column = column
        linear, mixers = [], []
        self._mixer_rules: list[_Rule] = []
        others: list[_Rule] = []
        for rule in rules:
            left, right = rule.expr.args
            low, high = (0.0 if rule.equality else -inf), 0.0
            terms = _Coefficients(column, shares)
            try:
                constant = terms.collect(left, 1.0) + terms.collect(right, -1.0)
            except _NonlinearError:
                others.append((left - right, low, high))
                continue
            listed = [Term(*term) for term in terms.plain.items()]
            if terms.shared:
                listed += [Term(v, c, share) for (share, v), c in terms.shared.items()]
                mixers.append((listed, low - constant, high - constant))
                self._mixer_rules.append((left - right, low, high))
            else:
                linear.append((listed, low - constant, high - constant))
        self.linear, self._with_mixers = Rows.of(linear), Rows.of(linear + mixers)
        self._pieces = [Piece(others, column)] if others else []
        self._shares = set(self._with_mixers.shares.tolist())

    def given(self, split: Set[int]) -> tuple[Rows, list[Piece]]:
        """With the shares in `split` unknown, and all others known."""
        if self._shares & split:
            return self.linear, [*self._pieces, self._mixer_piece]
        return self._with_mixers, self._pieces

    @cached_property
    def _mixer_piece(self) -> Piece:
        return Piece(self._mixer_rules, self._column)


class _NonlinearError(Exception):
    pass


def _is_number(node: Any) -> bool:
    return isinstance(node, _NUMBERS)


class _Coefficients:
    """The coefficients of an expression that is linear once its shares are known."""

    def __init__(self, column: Column, shares: Container[int]) -> None:
        self._column, self._shares = column, shares
        self.plain: dict[int, float] = defaultdict(float)  # fixed variables too
        self.shared: dict[tuple[int, int], float] = defaultdict(float)  # of share × variable

    def collect(self, node: Any, factor: float) -> float:
        """Add factor × node, and return its constant part."""
        if _is_number(node):
            return factor * node
        if node.is_variable_type():
            self.plain[self._column(node)] += factor
            return 0.0
        if isinstance(node, nodes.SumExpression):
            return sum(self.collect(part, factor) for part in node.args)
        if isinstance(node, nodes.NegationExpression):
            return self.collect(node.args[0], -factor)
        if isinstance(node, nodes.DivisionExpression) and _is_number(node.args[1]):
            return self.collect(node.args[0], factor / node.args[1])
        if isinstance(node, nodes.ProductExpression):
            first, second = node.args
            if _is_number(first) or _is_number(second):
                number, other = (first, second) if _is_number(first) else (second, first)
                return self.collect(other, factor * number)
            simple = first.is_variable_type() and second.is_variable_type()
            if simple and self._column(first) in self._shares:
                self.shared[self._column(first), self._column(second)] += factor
                return 0.0
        raise _NonlinearError
