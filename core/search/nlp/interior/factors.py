"""A sparse symmetric matrix as L D Lᵀ, which solves with it and counts its negative eigenvalues.

Multifrontal, with pivots of one or two unknowns. An unknown that has no stable pivot in its own
front waits for the parent's (Duff and Reid, ACM Trans. Math. Softw. 9, 1983).
"""

from dataclasses import dataclass

import numpy as np

from core.native.types import Flags, Floats, Ints, ShortInts
from core.search.nlp.interior.ordering import Plan, plan

SINGULAR, NO_ROOM = -1, -2

_NOTHING = 1e-30


@dataclass
class Matrix:
    """Its entries, of one triangle, add up where they share a place."""

    rows: Ints
    columns: Ints
    values: Floats
    plan: Plan
    # The front: its upper triangle, row by row.
    cells: Floats
    names: Ints  # the unknown in each of its places
    places: Ints  # the reverse
    # What fronts leave to their parents: each one's names, how many of those wait, and its width.
    left_names: Ints
    left_cells: Floats
    # By pivot. D's inverse has a diagonal, and an entry that couples a pivot to its partner.
    pivots: Ints
    partners: Ints
    diagonal: Floats
    coupling: Floats
    ends: Ints  # of its column of L, after a zero
    scaled: Floats
    lower: Floats
    lower_rows: ShortInts
    threshold: float = 0.0  # the least that a pivot may be, against the rest of its row
    width: int = 0
    candidate: int = 0  # the last place that was tried as a pivot
    names_top: int = 0
    cells_top: int = 0
    done: int = 0
    negatives: int = 0


def matrix(hollow: Flags, rows: Ints, columns: Ints, room: int = 1) -> Matrix:
    """If pivots that wait make it run out of room, ask for several times as much."""
    size, order = len(hollow), plan(hollow, rows, columns)
    many = room * (8 * order.fill + 20_000)

    def ints(count: int = size + 1) -> Ints:
        return np.zeros(count, dtype=np.int64)

    return Matrix(
        rows,
        columns,
        np.zeros(len(rows)),
        order,
        cells=np.empty(many),
        names=ints(),
        places=ints(),
        left_names=np.empty(many, dtype=np.int64),
        left_cells=np.empty(many),
        pivots=ints(),
        partners=ints(),
        diagonal=np.zeros(size),
        coupling=np.zeros(size),
        ends=ints(),
        scaled=np.zeros(size),
        lower=np.empty(many),
        lower_rows=np.empty(many, dtype=np.int32),
    )


def factorise(m: Matrix) -> int:
    """Returns the number of negative eigenvalues, or SINGULAR, or NO_ROOM."""
    m.names_top = m.cells_top = m.done = m.negatives = 0
    for front in range(len(m.plan.children)):
        ready = _name_unknowns(m, front)
        if m.width * m.width + max(m.cells_top, m.names_top + 2, m.ends[m.done]) > len(m.cells):
            return NO_ROOM
        _assemble(m, front)
        first, m.candidate = 0, -1
        while first < ready:
            count = _choose_pivot(m, first, ready)
            if not count:
                break
            _eliminate(m, first, count)
            first += count
        _leave_to_parent(m, first, ready)
    return m.negatives if m.done == len(m.diagonal) else SINGULAR


def solve(m: Matrix, x: Floats) -> None:
    """Turns the right-hand side into the solution."""
    for k in range(len(x)):
        known = x[m.pivots[k]]
        for at in range(m.ends[k], m.ends[k + 1]):
            x[m.lower_rows[at]] -= m.lower[at] * known
    for k in range(len(x)):
        m.scaled[k] = m.diagonal[k] * x[m.pivots[k]] + m.coupling[k] * x[m.partners[k]]
    for k in range(len(x) - 1, -1, -1):
        total = m.scaled[k]
        for at in range(m.ends[k], m.ends[k + 1]):
            total -= m.lower[at] * x[m.lower_rows[at]]
        x[m.pivots[k]] = total


def subtract_product(m: Matrix, x: Floats, total: Floats) -> None:
    for k in range(len(m.values)):
        row, column = m.rows[k], m.columns[k]
        total[row] -= m.values[k] * x[column]
        if row != column:
            total[column] -= m.values[k] * x[row]


def _name_unknowns(m: Matrix, front: int) -> int:
    """Returns how many are ready to go. They come first."""
    plan, top = m.plan, m.names_top
    m.width = 0
    for _ in range(plan.children[front]):
        waiting, width = m.left_names[top - 2], m.left_names[top - 1]
        top -= width + 2
        _admit(m, m.left_names[top : top + waiting])
    ready = m.width + plan.own[front]
    _admit(m, plan.unknowns[plan.unknown_ends[front] : plan.unknown_ends[front + 1]])
    return ready


def _admit(m: Matrix, unknowns: Ints) -> None:
    for k in range(len(unknowns)):
        m.places[unknowns[k]], m.names[m.width + k] = m.width + k, unknowns[k]
    m.width += len(unknowns)


def _cell(m: Matrix, first: int, second: int) -> int:
    return min(first, second) * m.width + max(first, second)


def _assemble(m: Matrix, front: int) -> None:
    """A child's unknowns keep their order in its parent, so its upper triangle stays the upper."""
    plan, cells = m.plan, m.cells
    cells[: m.width * m.width] = 0.0
    for k in range(plan.entry_ends[front], plan.entry_ends[front + 1]):
        cell = m.places[plan.firsts[k]] * m.width + m.places[plan.seconds[k]]
        cells[cell] += m.values[plan.entries[k]]
    for _ in range(plan.children[front]):
        width = m.left_names[m.names_top - 1]
        m.names_top -= width + 2
        m.cells_top -= width * (width + 1) // 2
        left, places = m.left_cells[m.cells_top :], m.left_names[m.names_top :]
        for i in range(width):
            places[i] = m.places[places[i]]
        for i in range(width):
            row = cells[places[i] * m.width :]
            for j in range(i, width):
                row[places[j]] += left[j - i]
            left = left[width - i :]


def _choose_pivot(m: Matrix, first: int, ready: int) -> int:
    """Moves it to the place `first`, and returns how many unknowns it has. None may be stable."""
    cells = m.cells
    for _ in range(first, ready):
        one = m.candidate = max(first, m.candidate + 1) if m.candidate + 1 < ready else first
        a = abs(cells[_cell(m, one, one)])
        if a > _NOTHING and _stays_within(m, first, one, a / m.threshold):
            _swap(m, first, first, one)
            return 1
        other, b = one, _NOTHING
        for k in range(first, ready):
            if k != one and abs(cells[_cell(m, one, k)]) > b:
                other, b = k, abs(cells[_cell(m, one, k)])
        c = abs(cells[_cell(m, other, other)])
        most = b * b / (m.threshold * (b + max(a, c)))
        stable = other != one and a * c < b * b / 2
        if stable and _stays_within(m, first, one, most) and _stays_within(m, first, other, most):
            _swap(m, first, first, min(one, other))
            _swap(m, first, first + 1, max(one, other))
            return 2
    return 0


def _stays_within(m: Matrix, first: int, row: int, most: float) -> bool:
    """Whether the row's entries off the diagonal do."""
    beyond = 0
    for k in range(row + 1, m.width):
        beyond += abs(m.cells[row * m.width + k]) > most
    for k in range(first, row):
        beyond += abs(m.cells[k * m.width + row]) > most
    return not beyond


def _swap(m: Matrix, first: int, one: int, other: int) -> None:
    if one == other:
        return
    m.names[one], m.names[other] = m.names[other], m.names[one]
    for k in range(first, m.width):
        if k != other:
            here, there = _cell(m, one, k), _cell(m, other, other if k == one else k)
            m.cells[here], m.cells[there] = m.cells[there], m.cells[here]


def _eliminate(m: Matrix, first: int, count: int) -> None:
    last, width, k = first + count - 1, m.width, m.done
    upper, lower = m.cells[first * width :], m.cells[last * width :]
    if count == 1:
        m.diagonal[k], m.coupling[k] = 1 / upper[first], 0.0
        m.negatives += upper[first] < 0
    else:
        determinant = upper[first] * lower[last] - upper[last] * upper[last]
        m.diagonal[k], m.diagonal[k + 1] = lower[last] / determinant, upper[first] / determinant
        m.coupling[k] = m.coupling[k + 1] = -upper[last] / determinant
        m.negatives += 1  # such a pivot is chosen only if its determinant is negative
    for i in range(last + 1, width):
        row = m.cells[i * width + i : (i + 1) * width]
        by_upper = m.diagonal[k] * upper[i] + m.coupling[k] * lower[i]
        by_lower = m.diagonal[k + 1] * lower[i] + m.coupling[k] * upper[i] if count == 2 else 0.0
        if by_lower:
            row[:] -= by_upper * upper[i:width] + by_lower * lower[i:width]
        elif by_upper:
            row[:] -= by_upper * upper[i:width]
    for turn in range(count):
        m.pivots[k], m.partners[k] = m.names[first + turn], m.names[last - turn]
        end, diagonal, coupling = m.ends[k], m.diagonal[k], m.coupling[k]
        for i in range(last + 1, width):
            m.lower[end], m.lower_rows[end] = diagonal * upper[i] + coupling * lower[i], m.names[i]
            end += m.lower[end] != 0
        k += 1
        m.ends[k] = end
        upper, lower = lower, upper
    m.done = k


def _leave_to_parent(m: Matrix, first: int, ready: int) -> None:
    width = m.width
    for i in range(first, width):
        row = m.cells[i * width + i : (i + 1) * width]
        m.left_cells[m.cells_top : m.cells_top + len(row)] = row
        m.left_names[m.names_top] = m.names[i]
        m.cells_top += len(row)
        m.names_top += 1
    m.left_names[m.names_top], m.left_names[m.names_top + 1] = ready - first, width - first
    m.names_top += 2
