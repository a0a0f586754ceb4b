"""Each node's derivatives with respect to its own operands."""

from dataclasses import dataclass

from core.native.types import Flags, Ints, ShortInts
from core.search.nlp import graph as g
from core.search.nlp.graph import Graph, Node, add, apply, inverse, mul, neg

STILL = -1  # in place of the slope of an operand that does not vary, or is also the first one


@dataclass(frozen=True)
class Slopes:
    """By node."""

    by_first: ShortInts
    by_second: ShortInts
    varies: Flags


def find_slopes(graph: Graph, outputs: Ints, variables: Ints, held: bool, slopes: Slopes) -> None:
    """Of the nodes that the outputs need. If `held`, a HOLD counts as a constant."""
    varies, size = slopes.varies, graph.size
    varies[:size] = False  # at first it marks those that are needed
    for k in range(len(outputs)):
        varies[outputs[k]] = True
    for node in range(size - 1, -1, -1):
        varies[node] = varies[node] and graph.operations[node] != g.GIVEN
        if varies[node]:
            varies[graph.firsts[node]] = varies[graph.seconds[node]] = True
    for k in range(len(variables)):
        varies[variables[k]] = True
    for node in range(size):
        operation, first, second = graph.operations[node], graph.firsts[node], graph.seconds[node]
        by_first = by_second = STILL
        if varies[node] and operation != g.GIVEN:
            if varies[first] and not (held and operation == g.HOLD):
                by_first = _by_first(graph, node)
            if varies[second]:
                by_second = _by_second(graph, node)
            if first == second and by_second != STILL:
                by_first, by_second = add(graph, by_first, by_second), STILL
            varies[node] = by_first != STILL or by_second != STILL
        slopes.by_first[node], slopes.by_second[node] = by_first, by_second


def _by_first(graph: Graph, node: Node) -> Node:
    operation, first, second = graph.operations[node], graph.firsts[node], graph.seconds[node]
    if operation == g.MUL:
        return second
    if operation == g.DIV:
        return inverse(graph, second)
    if operation == g.POW:
        return mul(graph, second, apply(graph, g.POW, first, add(graph, second, g.MINUS_ONE)))
    if operation == g.EXP:
        return node
    if operation == g.LOG:
        return inverse(graph, first)
    if operation == g.SQRT:
        return apply(graph, g.DIV, g.HALF, node)
    return g.MINUS_ONE if operation == g.NEG else g.ONE


def _by_second(graph: Graph, node: Node) -> Node:
    """An exponent never varies: `recording.py` writes such a power with exp and log."""
    if graph.operations[node] == g.DIV:
        return neg(graph, mul(graph, node, inverse(graph, graph.seconds[node])))
    return graph.firsts[node] if graph.operations[node] == g.MUL else g.ONE
