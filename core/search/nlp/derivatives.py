"""Exact derivatives, as further nodes of a graph.

A module's equations pass many variables through a few quantities, such as a mixture's a and b.
Vertex elimination in Markowitz's order profits from that, where a sweep for each row or column does
not (Griewank and Walther, Evaluating Derivatives, 2008, chapters 9 and 10).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.native.machine import Compiled
from core.native.types import Ints, ShortInts
from core.search.nlp import graph as g
from core.search.nlp.graph import Graph, Node, add, mul
from core.search.nlp.partials import INACTIVE, Partials, find_partials

_NODES = 1 << 32  # more than any graph has


@dataclass
class _Edges:
    """Each joins a user to an operand, with their partial. They count from 1, in linked lists."""

    user: ShortInts
    operand: ShortInts
    partial: ShortInts
    next_operand: ShortInts  # the next edge of the same user
    next_user: ShortInts  # and of the same operand
    # By node. The rows come after the last one, each as a user of its node.
    first_operand: ShortInts
    first_user: ShortInts
    operands: ShortInts  # how many, or -1 once the node is gone
    users: ShortInts
    edge_to: ShortInts  # of the user in hand
    queued: Ints  # a heap of Markowitz keys
    count: int = 0


def jacobian(graph: Graph, rows: Ints, variables: Ints, holding: bool = False) -> Ints:
    """For each nonzero: its row, its column and its node. The variables are consecutive nodes."""
    size = graph.size
    by_edge = np.empty((5, len(graph.table)), dtype=np.int32)
    by_node = np.zeros((5, size + len(rows)), dtype=np.int32)
    vectors: list[Any] = [*by_edge, *by_node, np.empty(size, dtype=np.int64)]
    edges = _Edges(*vectors)
    edges.user[0] = -1
    eliminate_vertices(graph, rows, variables, holding, _new_partials(size), edges)
    found = np.array(
        [edges.user[1 : edges.count + 1], edges.operand[1 : edges.count + 1]], np.int64
    )
    kept = np.flatnonzero((found[0] >= size) & (edges.operands[found[1]] >= 0))
    first = variables[0] if len(variables) else 0
    return np.array([found[0, kept] - size, found[1, kept] - first, edges.partial[kept + 1]])


def hessian(graph: Graph, rows: Ints, weights: Ints, variables: Ints) -> Ints:
    """One triangle of the Hessian of the rows' weighted sum: the Jacobian of its gradient."""
    adjoints = np.zeros(graph.size, dtype=np.int64)
    reverse_sweep(graph, rows, weights, variables, _new_partials(graph.size), adjoints)
    whole = jacobian(graph, adjoints[variables], variables, holding=True)
    return whole[:, whole[0] <= whole[1]]


def _new_partials(size: int) -> Partials:
    return Partials(np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.bool_))


@Compiled
def reverse_sweep(
    graph: Graph, rows: Ints, weights: Ints, variables: Ints, partials: Partials, adjoints: Ints
) -> None:
    """A node's adjoint is the derivative of the rows' weighted sum with respect to it."""
    find_partials(graph, rows, variables, True, partials)
    for k in range(len(rows)):
        adjoints[rows[k]] = add(graph, adjoints[rows[k]], weights[k])
    for node in range(len(adjoints) - 1, -1, -1):
        _add_adjoint(graph, adjoints, node, graph.firsts[node], partials.by_first[node])
        _add_adjoint(graph, adjoints, node, graph.seconds[node], partials.by_second[node])


def _add_adjoint(graph: Graph, adjoints: Ints, node: Node, operand: Node, partial: Node) -> None:
    if partial != INACTIVE:
        adjoints[operand] = add(graph, adjoints[operand], mul(graph, adjoints[node], partial))


@Compiled
def eliminate_vertices(
    graph: Graph, rows: Ints, variables: Ints, holding: bool, partials: Partials, edges: _Edges
) -> None:
    """Eliminates the inner nodes one by one, first those that leave the fewest new edges."""
    size, queued = graph.size, 0
    find_partials(graph, rows, variables, holding, partials)
    for node in range(size):
        _add_edge(graph, edges, node, graph.firsts[node], partials.by_first[node])
        _add_edge(graph, edges, node, graph.seconds[node], partials.by_second[node])
    for k in range(len(rows)):
        _add_edge(graph, edges, size + k, rows[k], g.ONE if partials.active[rows[k]] else INACTIVE)
    for node in range(size):
        if edges.operands[node]:
            edges.queued[queued] = _markowitz_key(edges, node)
            queued += 1
    for k in range(queued // 2 - 1, -1, -1):
        _sift_down(edges.queued[:queued], k)
    while queued and not graph.is_full:
        node = _NODES - 1 - edges.queued[0] % _NODES
        if _markowitz_key(edges, node) > edges.queued[0]:
            edges.queued[0] = _markowitz_key(edges, node)
        else:
            _eliminate_vertex(graph, edges, node)
            queued -= 1
            edges.queued[0] = edges.queued[queued]
        _sift_down(edges.queued[:queued], 0)


def _markowitz_key(edges: _Edges, node: Node) -> int:
    """By (operands - 1) × (users - 1). Of nodes that tie, the later goes first."""
    growth = int(edges.operands[node] - 1) * max(int(edges.users[node]) - 1, 0)
    return growth * _NODES + _NODES - 1 - node


def _sift_down(heap: Ints, at: int) -> None:
    while 2 * at + 1 < len(heap):
        child = 2 * at + 1
        if child + 1 < len(heap) and heap[child + 1] < heap[child]:
            child += 1
        if heap[at] <= heap[child]:
            return
        heap[at], heap[child], at = heap[child], heap[at], child


def _add_edge(graph: Graph, edges: _Edges, user: Node, operand: Node, partial: Node) -> None:
    graph.is_full = graph.is_full or edges.count + 1 == len(edges.user)
    if partial == INACTIVE or graph.is_full:
        return
    new = edges.count = edges.count + 1
    edges.user[new], edges.operand[new], edges.partial[new] = user, operand, partial
    edges.next_operand[new], edges.first_operand[user] = edges.first_operand[user], new
    edges.next_user[new], edges.first_user[operand] = edges.first_user[operand], new
    edges.operands[user] += 1
    edges.users[operand] += 1


def _eliminate_vertex(graph: Graph, edges: _Edges, node: Node) -> None:
    """By the chain rule, ∂user/∂operand += ∂user/∂node × ∂node/∂operand."""
    _index_operands(edges, node)
    edges.operands[node] = -1
    outer = edges.first_user[node]
    while outer:
        user = edges.user[outer]
        if edges.operands[user] >= 0:
            edges.operands[user] -= 1
            _index_operands(edges, user)
            inner = edges.first_operand[node]
            while inner:
                chained = mul(graph, edges.partial[outer], edges.partial[inner])
                known = edges.edge_to[edges.operand[inner]]
                if edges.user[known] == user:
                    edges.partial[known] = add(graph, edges.partial[known], chained)
                else:
                    _add_edge(graph, edges, user, edges.operand[inner], chained)
                inner = edges.next_operand[inner]
        outer = edges.next_user[outer]
    inner = edges.first_operand[node]
    while inner:
        edges.users[edges.operand[inner]] -= 1
        inner = edges.next_operand[inner]


def _index_operands(edges: _Edges, user: Node) -> None:
    """Drops from its list the operands that are gone, and notes its edge to each of the rest."""
    edge, edges.first_operand[user] = edges.first_operand[user], 0
    while edge:
        following = edges.next_operand[edge]
        if edges.operands[edges.operand[edge]] >= 0:
            edges.edge_to[edges.operand[edge]] = edge
            edges.next_operand[edge], edges.first_operand[user] = edges.first_operand[user], edge
        edge = following
