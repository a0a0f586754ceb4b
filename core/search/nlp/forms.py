"""The values and derivatives of a form of equations, worked out once and shared.

A form leaves out the numbers, so one serves every stage of a kind, and the case after an edit too.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.native.machine import Compiled
from core.native.types import Ints
from core.search.nlp import graph as g
from core.search.nlp.derivatives import hessian, jacobian
from core.search.nlp.graph import Graph
from core.search.nlp.recording import FIXED, FREE, NUMBER
from core.search.nlp.tape import Tape

_NODES_PER_STEP = 24  # enough for most forms


@dataclass(frozen=True)
class Form:
    """The tape's parts give the values, the Jacobian, and the Hessian of the weighted rows.

    The other fields are places in its work array.
    """

    tape: Tape
    variables: Ints  # the free and then the fixed
    numbers: Ints
    weights: Ints
    values: Ints
    jacobian: Ints  # for each nonzero: its row, its column and its place
    hessian: Ints  # likewise, of one triangle


@lru_cache(maxsize=300)
def compile_form(recorded: bytes, outputs: tuple[int, ...]) -> Form:
    """From a `Recording`'s steps, and those of them that are the rows."""
    steps = np.frombuffer(recorded, dtype=np.int64)
    given = [np.flatnonzero(steps[::3] == kind) for kind in (FREE, FIXED, NUMBER)]
    ends = np.cumsum([len(g.CONSTANTS), *map(len, given), len(outputs)], dtype=np.int64)
    free, fixed, numbers, weights = map(np.arange, ends[:-1], ends[1:])
    nodes = np.zeros(len(steps) // 3, dtype=np.int64)
    nodes[np.concatenate(given)] = np.arange(ends[0], ends[-2])
    capacity = _NODES_PER_STEP * len(nodes)
    while True:
        graph = g.new_graph(int(ends[-1]), capacity)
        read_steps(graph, steps, nodes)
        rows = nodes[list(outputs)]
        jacobian_entries = jacobian(graph, rows, free)
        hessian_entries = hessian(graph, rows, weights, free)
        if not graph.is_full:
            break
        capacity *= 4
    tape = Tape(graph, [rows, jacobian_entries[2], hessian_entries[2]])
    for entries in (jacobian_entries, hessian_entries):
        entries[2] = tape.places(entries[2])
    variables = np.concatenate([free, fixed])
    values = tape.places(rows)
    return Form(tape, variables, numbers, weights, values, jacobian_entries, hessian_entries)


@Compiled
def read_steps(graph: Graph, steps: Ints, nodes: Ints) -> None:
    """Adds the recorded steps to the graph, and notes the node that each becomes."""
    for k in range(len(nodes)):
        operation, first, second = steps[3 * k], nodes[steps[3 * k + 1]], nodes[steps[3 * k + 2]]
        if operation == g.ADD:
            nodes[k] = g.add(graph, first, second)
        elif operation == g.MUL:
            nodes[k] = g.mul(graph, first, second)
        elif operation == g.NEG:
            nodes[k] = g.neg(graph, first)
        elif operation < g.GIVEN:
            nodes[k] = g.apply(graph, operation, first, second if operation < g.NEG else g.ZERO)
