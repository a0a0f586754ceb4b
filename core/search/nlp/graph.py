"""Scalar expressions as one list of steps, in which equal subexpressions are one node."""

from dataclasses import dataclass

import numpy as np

from core.native.types import ShortInts

Node = int  # its place in the list, which is after those of its operands

ADD, MUL, DIV, POW, NEG, EXP, LOG, SQRT, HOLD, GIVEN = range(10)
# HOLD is just its operand, but counts as a constant in the Hessian. GIVEN is not worked out.
CONSTANTS = 0.0, 1.0, -1.0, 0.5  # the first nodes of every graph
ZERO, ONE, MINUS_ONE, HALF = range(len(CONSTANTS))


@dataclass
class Graph:
    operations: ShortInts
    firsts: ShortInts
    seconds: ShortInts
    table: ShortInts  # the nodes, by a hash of their steps
    size: int
    is_full: bool = False  # then all that was done with it is void


def new_graph(given: int, capacity: int) -> Graph:
    """Its first nodes, the constants among them, are given."""
    steps = np.zeros((3, given + capacity), dtype=np.int32)
    steps[0, :given] = GIVEN
    table = np.zeros(2 << (given + capacity).bit_length(), dtype=np.int32)
    return Graph(steps[0], steps[1], steps[2], table, given)


def apply(graph: Graph, operation: int, first: Node, second: Node) -> Node:
    """The node of this step, which is added only if the hash table lacks it."""
    last = len(graph.table) - 1
    slot = (int(first) * 7919 + int(second) * 104729 + int(operation) * 31) & last
    while graph.table[slot]:
        node = graph.table[slot]
        alike = graph.firsts[node] == first and graph.seconds[node] == second
        if alike and graph.operations[node] == operation:
            return node
        slot = (slot + 1) & last
    if graph.size == len(graph.operations):
        graph.is_full = True
        return ZERO
    node = graph.table[slot] = graph.size
    graph.operations[node], graph.firsts[node], graph.seconds[node] = operation, first, second
    graph.size += 1
    return node


def add(graph: Graph, one: Node, other: Node) -> Node:
    first, second = min(one, other), max(one, other)  # so a constant comes first
    return second if first == ZERO else apply(graph, ADD, first, second)


def mul(graph: Graph, one: Node, other: Node) -> Node:
    first, second = min(one, other), max(one, other)
    if first > MINUS_ONE:
        return apply(graph, MUL, first, second)
    if first == ZERO:
        return ZERO
    return second if first == ONE else neg(graph, second)


def neg(graph: Graph, node: Node) -> Node:
    if node == ZERO:
        return ZERO
    if node <= MINUS_ONE:
        return MINUS_ONE if node == ONE else ONE
    return graph.firsts[node] if graph.operations[node] == NEG else apply(graph, NEG, node, ZERO)


def inverse(graph: Graph, node: Node) -> Node:
    return apply(graph, DIV, ONE, node)
