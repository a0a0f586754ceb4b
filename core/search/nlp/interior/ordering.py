"""The symbolic analysis of a sparse symmetric matrix: a minimum-degree order, and its fronts.

A front is a small dense matrix: some unknowns, and all that they touch. What is left of it goes to
its parent in the assembly tree (Duff and Reid, ACM Trans. Math. Softw. 9, 1983). `adjacency` holds
each unknown's neighbours as a set of bits.
"""

from dataclasses import dataclass

import numpy as np

from core.native.machine import Compiled
from core.native.types import Flags, Ints

_BITS = 62  # of a word, in a set of unknowns
_AMALGAMATION = 0.6  # an unknown that touches so much of its parent's front joins it


@dataclass(frozen=True)
class Analysis:
    """Children come just before their parent. Each `_ends` starts with a zero."""

    children: Ints  # how many each front has
    own: Ints  # how many of its unknowns are its to eliminate
    unknowns: Ints  # front by front, in the order of their elimination
    unknown_ends: Ints
    entries: Ints  # front by front: each one's place among the values,
    firsts: Ints  # its unknown that goes first,
    seconds: Ints  # and the other
    entry_ends: Ints
    fill: int  # nonzeros of the factor, if no pivot is delayed


@dataclass(frozen=True)
class _EliminationTree:
    order: Ints
    # The others are by unknown.
    degree: Ints
    zero_diagonal: Ints
    penalty: Ints  # added to its degree while its diagonal is zero
    parent: Ints  # the first of its neighbours to go after it, or the root, which is past the end
    head: Ints  # the last unknown of its front
    width: Ints
    spare: Ints  # the highest number of a front that it has yet to give away
    descendants: Ints  # fronts, with its own
    front: Ints
    children: Ints  # by front


def analyse(zero_diagonal: Flags, rows: Ints, columns: Ints) -> Analysis:
    """For a matrix with these entries in one triangle."""
    size = len(zero_diagonal)
    tree = _EliminationTree(*np.zeros((11, size + 1), dtype=np.int64))
    tree.zero_diagonal[:size] = zero_diagonal
    tree.penalty[:size] = np.where(zero_diagonal, size, 0)
    adjacency = np.zeros(size * (size // _BITS + 1), dtype=np.int64)
    count = build_tree(tree, rows, columns, adjacency)
    by_front = np.argsort(tree.front[tree.order[:size]], kind="stable")
    tree.order[:size] = tree.order[by_front]
    own = np.bincount(tree.front[:size])
    widths = tree.width[tree.order[own.cumsum() - 1]]
    entries, firsts, seconds = np.empty((3, len(rows)), dtype=np.int64)
    analysis = Analysis(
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
    list_front_contents(analysis, tree, rows, columns, adjacency)
    return analysis


@Compiled
def list_front_contents(
    analysis: Analysis, tree: _EliminationTree, rows: Ints, columns: Ints, adjacency: Ints
) -> None:
    """Each front's unknowns, and the entries that are assembled in it."""
    size, done, listed = len(tree.order) - 1, 0, 0
    rank, words = tree.spare, size // _BITS + 1
    for front in range(len(analysis.own)):
        head = tree.order[done + analysis.own[front] - 1]
        for k in range(done, size):
            unknown = tree.order[k]
            rank[unknown] = k
            if tree.front[unknown] == front or _contains(adjacency[head * words :], unknown):
                analysis.unknowns[listed] = unknown
                listed += 1
        done += analysis.own[front]
    ends = analysis.entry_ends
    for k in range(len(rows)):
        ends[min(tree.front[rows[k]], tree.front[columns[k]])] += 1
    for front in range(len(analysis.own)):
        ends[front + 1] += ends[front]
    for k in range(len(rows) - 1, -1, -1):
        first, second = rows[k], columns[k]
        if rank[first] > rank[second]:
            first, second = second, first
        at = ends[tree.front[first]] = ends[tree.front[first]] - 1
        analysis.entries[at], analysis.firsts[at], analysis.seconds[at] = k, first, second


def _contains(members: Ints, unknown: int) -> bool:
    return members[unknown // _BITS] >> unknown % _BITS & 1 == 1


@Compiled
def build_tree(tree: _EliminationTree, rows: Ints, columns: Ints, adjacency: Ints) -> int:
    """Returns the number of fronts."""
    size = len(tree.order) - 1
    words = size // _BITS + 1
    for k in range(len(rows)):
        adjacency[rows[k] * words + columns[k] // _BITS] |= 1 << columns[k] % _BITS
        adjacency[columns[k] * words + rows[k] // _BITS] |= 1 << rows[k] % _BITS
    for i in range(size):
        adjacency[i * words + i // _BITS] |= 1 << i % _BITS
        tree.degree[i] = _count(adjacency[i * words : (i + 1) * words])
    _minimum_degree(tree, adjacency, words)
    _find_parents(tree, adjacency, words)
    _amalgamate(tree)
    return _number_fronts(tree)


def _count(members: Ints) -> int:
    count = 0
    for k in range(len(members)):
        count += int.bit_count(int(members[k]))
    return count


def _minimum_degree(tree: _EliminationTree, adjacency: Ints, words: int) -> None:
    """An unknown's neighbours all become neighbours of each other when it is eliminated.

    One with a diagonal fills in its neighbours' zero diagonals. Just one of those is then freed of
    its penalty, since eliminating that one may cancel what the others got.
    """
    order, size = tree.order, len(tree.order) - 1
    for i in range(size):
        order[i], tree.parent[i] = i, size
    for k in range(size):
        best, least = k, 3 * size
        for i in range(k, size):
            if tree.degree[order[i]] + tree.penalty[order[i]] < least:
                best, least = i, tree.degree[order[i]] + tree.penalty[order[i]]
        order[k], order[best] = order[best], order[k]
        pivot = order[k]
        own = adjacency[pivot * words : (pivot + 1) * words]
        own[pivot // _BITS] ^= 1 << pivot % _BITS
        freed = size
        for word in range(words):
            left = own[word]
            while left:
                other = word * _BITS + int.bit_count(int((left & -left) - 1))
                left &= left - 1
                theirs = adjacency[other * words : (other + 1) * words]
                theirs[:] |= own
                theirs[pivot // _BITS] ^= 1 << pivot % _BITS
                before, tree.degree[other] = tree.degree[other], _count(theirs)
                if tree.penalty[other] and (freed == size or before < least):
                    freed, least = other, before
        if not tree.zero_diagonal[pivot]:
            tree.penalty[freed] = 0


def _find_parents(tree: _EliminationTree, adjacency: Ints, words: int) -> None:
    order, size = tree.order, len(tree.order) - 1
    for k in range(size):
        for i in range(k + 1, size):
            if _contains(adjacency[order[k] * words :], order[i]):
                tree.parent[order[k]] = order[i]
                break


def _amalgamate(tree: _EliminationTree) -> None:
    """An unknown joins its parent's front where that adds few zeros, or else heads its own."""
    root = len(tree.order) - 1
    tree.head[root] = root
    for k in range(root - 1, -1, -1):
        unknown = tree.order[k]
        above = tree.head[tree.parent[unknown]]
        if above != root and tree.degree[unknown] >= _AMALGAMATION * tree.width[above]:
            tree.head[unknown] = above
            tree.width[above] += 1
        else:
            tree.head[unknown], tree.width[unknown] = unknown, tree.degree[unknown]


def _number_fronts(tree: _EliminationTree) -> int:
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
