"""Pyomo expressions as a list of steps, each shared subexpression once, with the numbers apart."""

from array import array
from typing import Any

from pyomo.core.expr import numeric_expr as nodes

from core.model.first_order import FirstOrder
from core.search.nlp import graph as g

FREE, FIXED, NUMBER = range(g.GIVEN, g.GIVEN + 3)  # the steps that are given

_OPERATIONS = {
    nodes.SumExpression: g.ADD,
    nodes.LinearExpression: g.ADD,
    nodes.ProductExpression: g.MUL,
    nodes.MonomialTermExpression: g.MUL,
    nodes.DivisionExpression: g.DIV,
}
_FUNCTIONS = {"neg": g.NEG, "exp": g.EXP, "log": g.LOG, "sqrt": g.SQRT}


class Recording:
    def __init__(self) -> None:
        self._steps: list[int] = []  # for each: its operation, and the steps that it takes
        self.free: list[Any] = []
        self.fixed: list[Any] = []
        self.numbers: dict[float, int] = {}
        self._done: dict[int, int] = {}

    @property
    def steps(self) -> bytes:
        return array("q", self._steps).tobytes()

    def record(self, expression: Any) -> int:
        """Returns its step. The expression must outlive the recording."""
        steps, done, known, operation_of = self._steps, self._done, self._done.get, _OPERATIONS.get

        def new(node: Any) -> int:
            """A real gas has tens of thousands, so the common ones take no further call."""
            total, operation = -1, operation_of(type(node))
            if operation is None:
                total = done[id(node)] = self._other(node)
                return total
            for part in node.args:
                if (step := known(id(part))) is None:
                    step = new(part)
                if total >= 0:
                    steps.extend((operation, total, step))
                    step = len(steps) // 3 - 1
                total = step
            done[id(node)] = total
            return total

        step = known(id(expression))
        return new(expression) if step is None else step

    def _other(self, node: Any) -> int:
        if isinstance(node, (float, int)):
            if node not in self.numbers:
                self.numbers[node] = self._step(NUMBER)
            return self.numbers[node]
        if node.is_variable_type():
            (self.fixed if node.fixed else self.free).append(node)
            return self._step(FIXED if node.fixed else FREE)
        if isinstance(node, FirstOrder):
            return self._step(g.HOLD, self.record(node.expr))
        if isinstance(node, nodes.PowExpression):
            return self._power(self.record(node.args[0]), node.args[1])
        return self._step(_FUNCTIONS[node.getname()], self.record(node.args[0]))

    def _power(self, base: int, exponent: Any) -> int:
        if not isinstance(exponent, int | float):
            logarithm = self._step(g.LOG, base)
            return self._step(g.EXP, self._step(g.MUL, logarithm, self.record(exponent)))
        if exponent in (2, 3):
            square = self._step(g.MUL, base, base)
            return square if exponent == 2 else self._step(g.MUL, square, base)
        return base if exponent == 1 else self._step(g.POW, base, self.record(exponent))

    def _step(self, operation: int, first: int = 0, second: int = 0) -> int:
        self._steps.extend((operation, first, second))
        return len(self._steps) // 3 - 1
