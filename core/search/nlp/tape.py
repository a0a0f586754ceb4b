"""A graph's steps in an order that runs fast, and the loop that runs them.

    for i in range(first, last):  work[i] = operation[i](work[a[i]], work[b[i]])

Steps of the same operation stand together, so that the operation is looked up once for many.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from core.native.types import Floats, Ints, ShortInts
from core.search.nlp import graph as g
from core.search.nlp.graph import Graph, Node


@dataclass(frozen=True)
class Steps:
    """Each `_ends` has where the first begins, and then where each ends."""

    firsts: ShortInts
    seconds: ShortInts
    operations: ShortInts  # of each stretch of like steps
    stretch_ends: Ints
    part_ends: Ints  # in stretches


class Tape:
    """Works out each group of outputs in a part of its own, which needs the parts before it."""

    def __init__(self, graph: Graph, groups: Sequence[Iterable[Node]]) -> None:
        steps = np.array(graph.steps, dtype=np.int32)
        part, depth = np.full(len(steps), len(groups) + 1), [0] * len(steps)
        part[steps[:, 0] == g.GIVEN] = 0
        for number, outputs in enumerate(groups, 1):
            needed = np.array(graph.needed(outputs), dtype=int)
            new = needed[part[needed] > number]
            part[new] = number
            for node in new.tolist():
                _, first, second = graph.steps[node]
                depth[node] = max(depth[first], depth[second]) + 1
        order = np.lexsort((steps[:, 0], np.array(depth), part))
        ends = np.searchsorted(part[order], range(len(groups) + 1), side="right")
        self._place, self.size = np.argsort(order).astype(np.int32), int(ends[-1])
        operations, firsts, seconds = steps[order[: self.size]].T
        cuts = np.union1d(ends, np.flatnonzero(np.diff(operations)) + 1)
        operands = self._place[firsts], self._place[seconds]
        self.steps = Steps(*operands, operations[cuts[:-1]], cuts, np.searchsorted(cuts, ends))
        self.given = np.zeros(ends[0])  # the start of a work array, with the constants set
        self.given[self.places(graph.constants.values())] = list(graph.constants)

    def places(self, nodes: Iterable[Node]) -> np.ndarray:
        """In a work array."""
        return self._place[list(nodes)].astype(np.intp)


def run(steps: Steps, part: int, work: Floats) -> None:
    a, b = steps.firsts, steps.seconds
    for stretch in range(steps.part_ends[part], steps.part_ends[part + 1]):
        operation = steps.operations[stretch]
        first, last = steps.stretch_ends[stretch], steps.stretch_ends[stretch + 1]
        if operation == g.MUL:
            for i in range(first, last):
                work[i] = work[a[i]] * work[b[i]]
        elif operation == g.ADD:
            for i in range(first, last):
                work[i] = work[a[i]] + work[b[i]]
        else:
            for i in range(first, last):
                work[i] = _rarer(operation, work[a[i]], work[b[i]])


def _rarer(operation: int, first: float, second: float) -> float:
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
