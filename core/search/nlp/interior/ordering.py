"""The order in which a sparse symmetric matrix is eliminated: least degree first, in fronts.

A front is a small dense matrix: some unknowns, and all that they touch. What is left of it goes to
its parent (Duff and Reid, ACM Trans. Math. Softw. 9, 1983).
"""

from dataclasses import dataclass

import numpy as np

from core.native.machine import Compiled
from core.native.types import Flags, Ints

_BITS = 62  # of a word, in a set of unknowns
_ALIKE = 0.6  # an unknown that touches so much of its parent's front joins it


@dataclass(frozen=True)
class Plan:
    """Children come just before their parent. Each `_ends` starts with a zero."""

    children: Ints  # how many each front has
    own: Ints  # how many of its unknowns are its to eliminate
    unknowns: Ints  # front by front, in the order of their elimination
    unknown_ends: Ints
    entries: Ints  # front by front: each one's place among the values,
    firsts: Ints  # its unknown that goes first,
    seconds: Ints  # and the other
    entry_ends: Ints
    fill: int  # nonzeros of the factor, if no pivot has to wait


@dataclass(frozen=True)
class _Tree:
    order: Ints
    # The others are by unknown.
    degree: Ints
    hollow: Ints
    handicap: Ints  # added to its degree while it could be no pivot
    parent: Ints  # the first of its neighbours to go after it, or the root, which is past the end
    head: Ints  # the last unknown of its front
    width: Ints
    spare: Ints  # the highest number of a front that it has yet to give away
    descendants: Ints  # fronts, with its own
    front: Ints
    children: Ints  # by front


def plan(hollow: Flags, rows: Ints, columns: Ints) -> Plan:
    """For a matrix with these entries in one triangle, and a zero diagonal where it is `hollow`."""
    size = len(hollow)
    tree = _Tree(*np.zeros((11, size + 1), dtype=np.int64))
    tree.hollow[:size], tree.handicap[:size] = hollow, size * hollow
    links = np.zeros(size * (size // _BITS + 1), dtype=np.int64)
    count = build_tree(tree, rows, columns, links)
    by_front = np.argsort(tree.front[tree.order[:size]], kind="stable")
    tree.order[:size] = tree.order[by_front]
    own = np.bincount(tree.front[:size])
    widths = tree.width[tree.order[own.cumsum() - 1]]
    entries, firsts, seconds = np.empty((3, len(rows)), dtype=np.int64)
    made = Plan(
        children=tree.children[:count],
        own=own,
        unknowns=np.empty(widths.sum(), dtype=np.int64),
        unknown_ends=np.concatenate([[0], widths.cumsum()]),
        entries=entries,
        firsts=firsts,
        seconds=seconds,
        entry_ends=np.zeros(count + 1, dtype=np.int64),
        fill=int(tree.degree.sum()),
    )
    fill_in(made, tree, rows, columns, links)
    return made


@Compiled
def fill_in(made: Plan, tree: _Tree, rows: Ints, columns: Ints, links: Ints) -> None:
    size, done, listed = len(tree.order) - 1, 0, 0
    rank, words = tree.spare, size // _BITS + 1
    for front in range(len(made.own)):
        head = tree.order[done + made.own[front] - 1]
        for k in range(done, size):
            unknown = tree.order[k]
            rank[unknown] = k
            if tree.front[unknown] == front or _holds(links[head * words :], unknown):
                made.unknowns[listed] = unknown
                listed += 1
        done += made.own[front]
    ends = made.entry_ends
    for k in range(len(rows)):
        ends[min(tree.front[rows[k]], tree.front[columns[k]])] += 1
    for front in range(len(made.own)):
        ends[front + 1] += ends[front]
    for k in range(len(rows) - 1, -1, -1):
        first, second = rows[k], columns[k]
        if rank[first] > rank[second]:
            first, second = second, first
        at = ends[tree.front[first]] = ends[tree.front[first]] - 1
        made.entries[at], made.firsts[at], made.seconds[at] = k, first, second


def _holds(members: Ints, unknown: int) -> bool:
    return members[unknown // _BITS] >> unknown % _BITS & 1 == 1


@Compiled
def build_tree(tree: _Tree, rows: Ints, columns: Ints, links: Ints) -> int:
    """Returns the number of fronts."""
    size = len(tree.order) - 1
    words = size // _BITS + 1
    for k in range(len(rows)):
        links[rows[k] * words + columns[k] // _BITS] |= 1 << columns[k] % _BITS
        links[columns[k] * words + rows[k] // _BITS] |= 1 << rows[k] % _BITS
    for i in range(size):
        links[i * words + i // _BITS] |= 1 << i % _BITS
        tree.degree[i] = _count(links[i * words : (i + 1) * words])
    _eliminate(tree, links, words)
    _gather_fronts(tree)
    return _number_fronts(tree)


def _count(members: Ints) -> int:
    count = 0
    for k in range(len(members)):
        count += int.bit_count(int(members[k]))
    return count


def _eliminate(tree: _Tree, links: Ints, words: int) -> None:
    """An unknown's neighbours all become neighbours of each other when it goes.

    One with a diagonal also lends it to one hollow neighbour, which could not have gone before.
    """
    order, size = tree.order, len(tree.order) - 1
    for i in range(size):
        order[i], tree.parent[i] = i, size
    for k in range(size):
        best, least = k, 3 * size
        for i in range(k, size):
            if tree.degree[order[i]] + tree.handicap[order[i]] < least:
                best, least = i, tree.degree[order[i]] + tree.handicap[order[i]]
        order[k], order[best] = order[best], order[k]
        pivot = order[k]
        own = links[pivot * words : (pivot + 1) * words]
        own[pivot // _BITS] ^= 1 << pivot % _BITS
        freed = size
        for word in range(words):
            left = own[word]
            while left:
                other = word * _BITS + int.bit_count(int((left & -left) - 1))
                left &= left - 1
                theirs = links[other * words : (other + 1) * words]
                theirs[:] |= own
                theirs[pivot // _BITS] ^= 1 << pivot % _BITS
                before, tree.degree[other] = tree.degree[other], _count(theirs)
                if tree.handicap[other] and (freed == size or before < least):
                    freed, least = other, before
        if not tree.hollow[pivot]:
            tree.handicap[freed] = 0
    for k in range(size):
        for i in range(k + 1, size):
            if _holds(links[order[k] * words :], order[i]):
                tree.parent[order[k]] = order[i]
                break


def _gather_fronts(tree: _Tree) -> None:
    root = len(tree.order) - 1
    tree.head[root] = root
    for k in range(root - 1, -1, -1):
        unknown = tree.order[k]
        above = tree.head[tree.parent[unknown]]
        if above != root and tree.degree[unknown] >= _ALIKE * tree.width[above]:
            tree.head[unknown] = above
            tree.width[above] += 1
        else:
            tree.head[unknown], tree.width[unknown] = unknown, tree.degree[unknown]


def _number_fronts(tree: _Tree) -> int:
    """From the root down, each front takes the highest number that its parent has left."""
    root, left = len(tree.order) - 1, tree.spare
    for k in range(root):
        unknown = tree.order[k]
        if tree.head[unknown] == unknown:
            tree.descendants[unknown] += 1
            tree.descendants[tree.head[tree.parent[unknown]]] += tree.descendants[unknown]
    left[root] = tree.front[root] = tree.descendants[root]
    for k in range(root - 1, -1, -1):
        unknown = tree.order[k]
        if tree.head[unknown] == unknown:
            above = tree.head[tree.parent[unknown]]
            left[unknown] = tree.front[unknown] = left[above] - 1
            left[above] -= tree.descendants[unknown]
            tree.children[tree.front[above]] += 1
        tree.front[unknown] = tree.front[tree.head[unknown]]
    return tree.descendants[root]
