"""Each node's partial derivatives with respect to its own operands."""

from dataclasses import dataclass

from core.native.types import Flags, Ints, ShortInts
from core.search.nlp import graph as g
from core.search.nlp.graph import Graph, Node, add, apply, inverse, mul, neg

INACTIVE = -1  # in place of the partial for an operand that is constant, or repeats the first


@dataclass(frozen=True)
class Partials:
    """By node."""

    by_first: ShortInts
    by_second: ShortInts
    active: Flags  # whether it depends on a variable


def find_partials(
    graph: Graph, outputs: Ints, variables: Ints, holding: bool, partials: Partials
) -> None:
    """Of the nodes that the outputs need. If `holding`, a HOLD counts as a constant."""
    active = partials.active
    _mark_needed(graph, outputs, variables, active)
    for node in range(graph.size):
        operation, first, second = graph.operations[node], graph.firsts[node], graph.seconds[node]
        by_first = by_second = INACTIVE
        if active[node] and operation != g.GIVEN:
            if active[first] and not (holding and operation == g.HOLD):
                by_first = _by_first(graph, node)
            if active[second]:
                by_second = _by_second(graph, node)
            if first == second and by_second != INACTIVE:
                by_first, by_second = add(graph, by_first, by_second), INACTIVE
            active[node] = by_first != INACTIVE or by_second != INACTIVE
        partials.by_first[node], partials.by_second[node] = by_first, by_second


def _mark_needed(graph: Graph, outputs: Ints, variables: Ints, needed: Flags) -> None:
    """The variables, and each operation that an output depends on."""
    needed[: graph.size] = False
    for k in range(len(outputs)):
        needed[outputs[k]] = True
    for node in range(graph.size - 1, -1, -1):
        needed[node] = needed[node] and graph.operations[node] != g.GIVEN
        if needed[node]:
            needed[graph.firsts[node]] = needed[graph.seconds[node]] = True
    for k in range(len(variables)):
        needed[variables[k]] = True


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
