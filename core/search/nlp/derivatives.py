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
from core.search.nlp.slopes import STILL, Slopes, find_slopes

_NODES = 1 << 32  # more than any graph has


@dataclass
class _Links:
    """Each joins a user to one of its operands. They are numbered from one, and kept in chains."""

    user: ShortInts
    operand: ShortInts
    slope: ShortInts
    next_operand: ShortInts  # the next link of the same user
    next_user: ShortInts  # and of the same operand
    # By node. The rows come after the last one, each as a user of its node.
    first_operand: ShortInts
    first_user: ShortInts
    operands: ShortInts  # how many, or -1 once the node is gone
    users: ShortInts
    link_to: ShortInts  # of the user in hand
    waiting: Ints  # a heap
    count: int = 0


def jacobian(graph: Graph, rows: Ints, variables: Ints, held: bool = False) -> Ints:
    """For each nonzero: its row, its column and its node. The variables are consecutive nodes."""
    size = graph.size
    by_link = np.empty((5, len(graph.table)), dtype=np.int32)
    by_node = np.zeros((5, size + len(rows)), dtype=np.int32)
    vectors: list[Any] = [*by_link, *by_node, np.empty(size, dtype=np.int64)]
    links = _Links(*vectors)
    links.user[0] = -1
    eliminate(graph, rows, variables, held, _slopes(size), links)
    found = np.array(
        [links.user[1 : links.count + 1], links.operand[1 : links.count + 1]], np.int64
    )
    kept = np.flatnonzero((found[0] >= size) & (links.operands[found[1]] >= 0))
    first = variables[0] if len(variables) else 0
    return np.array([found[0, kept] - size, found[1, kept] - first, links.slope[kept + 1]])


def hessian(graph: Graph, rows: Ints, weights: Ints, variables: Ints) -> Ints:
    """One triangle of that of the rows' weighted sum: the Jacobian of its gradient."""
    adjoints = np.zeros(graph.size, dtype=np.int64)
    sweep_back(graph, rows, weights, variables, _slopes(graph.size), adjoints)
    whole = jacobian(graph, adjoints[variables], variables, held=True)
    return whole[:, whole[0] <= whole[1]]


def _slopes(size: int) -> Slopes:
    return Slopes(np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.bool_))


@Compiled
def sweep_back(
    graph: Graph, rows: Ints, weights: Ints, variables: Ints, slopes: Slopes, adjoints: Ints
) -> None:
    find_slopes(graph, rows, variables, True, slopes)
    for k in range(len(rows)):
        adjoints[rows[k]] = add(graph, adjoints[rows[k]], weights[k])
    for node in range(len(adjoints) - 1, -1, -1):
        _pass_back(graph, adjoints, node, graph.firsts[node], slopes.by_first[node])
        _pass_back(graph, adjoints, node, graph.seconds[node], slopes.by_second[node])


def _pass_back(graph: Graph, adjoints: Ints, node: Node, operand: Node, slope: Node) -> None:
    if slope != STILL:
        adjoints[operand] = add(graph, adjoints[operand], mul(graph, adjoints[node], slope))


@Compiled
def eliminate(
    graph: Graph, rows: Ints, variables: Ints, held: bool, slopes: Slopes, links: _Links
) -> None:
    """Takes out the inner nodes one by one, first those that leave the fewest new links."""
    size, waiting = graph.size, 0
    find_slopes(graph, rows, variables, held, slopes)
    for node in range(size):
        _link(graph, links, node, graph.firsts[node], slopes.by_first[node])
        _link(graph, links, node, graph.seconds[node], slopes.by_second[node])
    for k in range(len(rows)):
        _link(graph, links, size + k, rows[k], g.ONE if slopes.varies[rows[k]] else STILL)
    for node in range(size):
        if links.operands[node]:
            links.waiting[waiting] = _rank(links, node)
            waiting += 1
    for k in range(waiting // 2 - 1, -1, -1):
        _sink(links.waiting[:waiting], k)
    while waiting and not graph.is_full:
        node = _NODES - 1 - links.waiting[0] % _NODES
        if _rank(links, node) > links.waiting[0]:
            links.waiting[0] = _rank(links, node)
        else:
            _take_out(graph, links, node)
            waiting -= 1
            links.waiting[0] = links.waiting[waiting]
        _sink(links.waiting[:waiting], 0)


def _rank(links: _Links, node: Node) -> int:
    """Of nodes that are alike, the later goes first."""
    growth = int(links.operands[node] - 1) * max(int(links.users[node]) - 1, 0)
    return growth * _NODES + _NODES - 1 - node


def _sink(heap: Ints, at: int) -> None:
    while 2 * at + 1 < len(heap):
        child = 2 * at + 1
        child += child + 1 < len(heap) and heap[child + 1] < heap[child]
        if heap[at] <= heap[child]:
            return
        heap[at], heap[child], at = heap[child], heap[at], child


def _link(graph: Graph, links: _Links, user: Node, operand: Node, slope: Node) -> None:
    graph.is_full = graph.is_full or links.count + 1 == len(links.user)
    if slope == STILL or graph.is_full:
        return
    new = links.count = links.count + 1
    links.user[new], links.operand[new], links.slope[new] = user, operand, slope
    links.next_operand[new], links.first_operand[user] = links.first_operand[user], new
    links.next_user[new], links.first_user[operand] = links.first_user[operand], new
    links.operands[user] += 1
    links.users[operand] += 1


def _take_out(graph: Graph, links: _Links, node: Node) -> None:
    """Joins its operands to each of its users."""
    _tidy(links, node)
    links.operands[node] = -1
    outer = links.first_user[node]
    while outer:
        user = links.user[outer]
        if links.operands[user] >= 0:
            links.operands[user] -= 1
            _tidy(links, user)
            inner = links.first_operand[node]
            while inner:
                chained = mul(graph, links.slope[outer], links.slope[inner])
                known = links.link_to[links.operand[inner]]
                if links.user[known] == user:
                    links.slope[known] = add(graph, links.slope[known], chained)
                else:
                    _link(graph, links, user, links.operand[inner], chained)
                inner = links.next_operand[inner]
        outer = links.next_user[outer]
    inner = links.first_operand[node]
    while inner:
        links.users[links.operand[inner]] -= 1
        inner = links.next_operand[inner]


def _tidy(links: _Links, user: Node) -> None:
    """Drops from its chain the operands that are gone, and notes its link to each of the rest."""
    link, links.first_operand[user] = links.first_operand[user], 0
    while link:
        following = links.next_operand[link]
        if links.operands[links.operand[link]] >= 0:
            links.link_to[links.operand[link]] = link
            links.next_operand[link], links.first_operand[user] = links.first_operand[user], link
        link = following
