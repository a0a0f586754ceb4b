"""A graph's steps in an order that runs fast, and the loop that runs them.

    for i in range(first, last):  work[i] = operation[i](work[a[i]], work[b[i]])

Steps of the same operation stand together, so that the operation is looked up once for many.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.native.machine import Compiled
from core.native.types import Floats, Ints, ShortInts
from core.search.nlp import graph as g
from core.search.nlp.graph import Graph

_MUL_ADD = g.GIVEN + 1  # a × b + c: nearly half of all steps can be saved so
_OPERATIONS, _DEPTHS = 1 << 4, 1 << 32  # more than there are


@dataclass(frozen=True)
class Steps:
    """Each `_ends` has where the first begins, and then where each ends."""

    firsts: ShortInts
    seconds: ShortInts
    thirds: ShortInts
    operations: ShortInts  # of each stretch of like steps
    stretch_ends: Ints
    part_ends: Ints  # in stretches


class Tape:
    """Works out each group of outputs in a part of its own, which needs the parts before it.

    The graph's given nodes keep their places. The graph is used up.
    """

    def __init__(self, graph: Graph, groups: Sequence[Ints]) -> None:
        size, never = graph.size, len(groups) + 1
        parts, uses, thirds = np.zeros((3, size), dtype=np.int32)
        parts[:] = never
        for number, outputs in reversed(list(enumerate(groups, 1))):
            parts[outputs], uses[outputs] = number, 2
        keys = np.zeros(size, dtype=np.int64)
        schedule(graph, parts, uses, thirds, never, keys)
        kept = np.flatnonzero(parts < never)
        order = kept[np.argsort(keys[kept], kind="stable")]
        self._place, self.size = np.zeros(size, dtype=np.int32), len(order)
        self._place[order] = np.arange(len(order))
        ends, operations = (
            np.searchsorted(parts[order], range(1, never + 1)),
            graph.operations[order],
        )
        is_cut = np.append(np.diff(operations, prepend=g.GIVEN) != 0, True)
        is_cut[ends] = True
        cuts = np.flatnonzero(is_cut)
        first, second, third = (
            self._place[n[order]] for n in (graph.firsts, graph.seconds, thirds)
        )
        self.steps = Steps(
            first, second, third, operations[cuts[:-1]], cuts, cuts.searchsorted(ends)
        )
        self.given = np.zeros(ends[0])  # the start of a work array, with the constants set
        self.given[: len(g.CONSTANTS)] = g.CONSTANTS

    def places(self, nodes: Ints) -> Ints:
        """In a work array."""
        return self._place[nodes].astype(np.int64)


@Compiled
def schedule(
    graph: Graph, parts: ShortInts, uses: ShortInts, thirds: ShortInts, never: int, keys: Ints
) -> None:
    """Gives each node its part, and a key that sorts by part, by depth and by operation."""
    for node in range(graph.size - 1, -1, -1):
        first, second = graph.firsts[node], graph.seconds[node]
        if graph.operations[node] == g.GIVEN:
            parts[node] = 0
        elif parts[node] < never:
            parts[first], parts[second] = (
                min(parts[first], parts[node]),
                min(parts[second], parts[node]),
            )
            uses[first] += 1
            uses[second] += 1
    for node in range(graph.size):
        if not 0 < parts[node] < never:
            continue
        first, second = graph.firsts[node], graph.seconds[node]
        if graph.operations[first] == g.MUL and uses[first] == 1:
            first, second = second, first
        if (
            graph.operations[node] == g.ADD
            and graph.operations[second] == g.MUL
            and uses[second] == 1
        ):
            graph.operations[node], thirds[node], parts[second] = _MUL_ADD, first, never
            graph.firsts[node], graph.seconds[node] = graph.firsts[second], graph.seconds[second]
        latest = max(keys[graph.firsts[node]], keys[graph.seconds[node]], keys[thirds[node]])
        depth = max(latest // _OPERATIONS + 1, int(parts[node]) * _DEPTHS)
        keys[node] = depth * _OPERATIONS + int(graph.operations[node])


def run(steps: Steps, part: int, work: Floats) -> None:
    """Evaluates one part of the tape, in the work array."""
    a, b, c = steps.firsts, steps.seconds, steps.thirds
    for stretch in range(steps.part_ends[part], steps.part_ends[part + 1]):
        operation = steps.operations[stretch]
        first, last = steps.stretch_ends[stretch], steps.stretch_ends[stretch + 1]
        if operation == _MUL_ADD:
            for i in range(first, last):
                work[i] = work[a[i]] * work[b[i]] + work[c[i]]
        elif operation == g.MUL:
            for i in range(first, last):
                work[i] = work[a[i]] * work[b[i]]
        elif operation == g.ADD:
            for i in range(first, last):
                work[i] = work[a[i]] + work[b[i]]
        else:
            for i in range(first, last):
                work[i] = _other_operation(operation, work[a[i]], work[b[i]])


def _other_operation(operation: int, first: float, second: float) -> float:
    if operation == g.NEG:
        return -first
    if operation == g.DIV:
        return first / second
    if operation == g.EXP:
        return np.exp(first)
    if operation == g.LOG:
        return np.log(first)
    if operation == g.SQRT:
        return np.sqrt(first)
    return first**second if operation == g.POW else first
