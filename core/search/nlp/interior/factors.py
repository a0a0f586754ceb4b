"""A sparse symmetric indefinite matrix as L D Lᵀ, which solves with it and gives its inertia.

It is multifrontal, with 1 × 1 and 2 × 2 pivots (Duff and Reid, ACM Trans. Math. Softw. 9, 1983).
Each front eliminates its fully summed unknowns, and stacks the rest, its contribution block, for
its parent. An unknown that has no stable pivot in its own front is delayed to the parent's.
By Sylvester's law of inertia, the matrix has as many negative eigenvalues as D.
"""

from dataclasses import dataclass

import numpy as np

from core.native.types import Flags, Floats, Ints, ShortInts
from core.search.nlp.interior.ordering import Analysis, analyse

SINGULAR, OUT_OF_MEMORY = -1, -2

_ZERO_PIVOT = 1e-30


@dataclass
class Matrix:
    """Its entries, of one triangle, add up where they share a place."""

    rows: Ints
    columns: Ints
    values: Floats
    analysis: Analysis
    # The front: its upper triangle, row by row.
    cells: Floats
    unknowns: Ints  # the unknown in each of its places
    places: Ints  # the reverse
    # The contribution blocks. After each one's unknowns come how many are delayed, and its width.
    stacked_unknowns: Ints
    stacked_cells: Floats
    # By pivot. D's inverse has a diagonal, and an entry that couples a pivot to its partner.
    pivots: Ints
    partners: Ints
    diagonal: Floats
    coupling: Floats
    column_ends: Ints  # of its column of L, after a zero
    scaled: Floats
    lower: Floats
    lower_rows: ShortInts
    threshold: float = 0.0  # the least that a pivot may be, against the rest of its row
    width: int = 0
    candidate: int = 0  # the last place that was tried as a pivot
    unknowns_top: int = 0
    cells_top: int = 0
    eliminated: int = 0
    negatives: int = 0


def new_matrix(zero_diagonal: Flags, rows: Ints, columns: Ints, memory_factor: int = 1) -> Matrix:
    """If delayed pivots make it run out of memory, ask again with a larger factor."""
    size, analysis = len(zero_diagonal), analyse(zero_diagonal, rows, columns)
    capacity = memory_factor * (8 * analysis.fill + 20_000)

    def ints(count: int = size + 1) -> Ints:
        return np.zeros(count, dtype=np.int64)

    return Matrix(
        rows,
        columns,
        np.zeros(len(rows)),
        analysis,
        cells=np.empty(capacity),
        unknowns=ints(),
        places=ints(),
        stacked_unknowns=np.empty(capacity, dtype=np.int64),
        stacked_cells=np.empty(capacity),
        pivots=ints(),
        partners=ints(),
        diagonal=np.zeros(size),
        coupling=np.zeros(size),
        column_ends=ints(),
        scaled=np.zeros(size),
        lower=np.empty(capacity),
        lower_rows=np.empty(capacity, dtype=np.int32),
    )


def factorise(m: Matrix) -> int:
    """Returns the number of negative eigenvalues, or SINGULAR, or OUT_OF_MEMORY."""
    m.unknowns_top = m.cells_top = m.eliminated = m.negatives = 0
    for front in range(len(m.analysis.children)):
        summed = _list_unknowns(m, front)
        used = max(m.cells_top, m.unknowns_top + 2, m.column_ends[m.eliminated])
        if m.width * m.width + used > len(m.cells):
            return OUT_OF_MEMORY
        _assemble(m, front)
        first, m.candidate = 0, -1
        while first < summed:
            count = _choose_pivot(m, first, summed)
            if not count:
                break
            _eliminate(m, first, count)
            first += count
        _stack_contribution(m, first, summed)
    return m.negatives if m.eliminated == len(m.diagonal) else SINGULAR


def solve(m: Matrix, x: Floats) -> None:
    """Turns the right-hand side into the solution: forward through L, by D⁻¹, back through Lᵀ."""
    for k in range(len(x)):
        known = x[m.pivots[k]]
        for at in range(m.column_ends[k], m.column_ends[k + 1]):
            x[m.lower_rows[at]] -= m.lower[at] * known
    for k in range(len(x)):
        m.scaled[k] = m.diagonal[k] * x[m.pivots[k]] + m.coupling[k] * x[m.partners[k]]
    for k in range(len(x) - 1, -1, -1):
        total = m.scaled[k]
        for at in range(m.column_ends[k], m.column_ends[k + 1]):
            total -= m.lower[at] * x[m.lower_rows[at]]
        x[m.pivots[k]] = total


def subtract_product(m: Matrix, x: Floats, total: Floats) -> None:
    """total -= A x"""
    for k in range(len(m.values)):
        row, column = m.rows[k], m.columns[k]
        total[row] -= m.values[k] * x[column]
        if row != column:
            total[column] -= m.values[k] * x[row]


def _list_unknowns(m: Matrix, front: int) -> int:
    """Returns how many are fully summed. They come first, and the delayed ones first of all."""
    analysis, top = m.analysis, m.unknowns_top
    m.width = 0
    for _ in range(analysis.children[front]):
        delayed, width = m.stacked_unknowns[top - 2], m.stacked_unknowns[top - 1]
        top -= width + 2
        _append(m, m.stacked_unknowns[top : top + delayed])
    summed = m.width + analysis.own[front]
    _append(m, analysis.unknowns[analysis.unknown_ends[front] : analysis.unknown_ends[front + 1]])
    return summed


def _append(m: Matrix, unknowns: Ints) -> None:
    for k in range(len(unknowns)):
        m.places[unknowns[k]], m.unknowns[m.width + k] = m.width + k, unknowns[k]
    m.width += len(unknowns)


def _cell(m: Matrix, first: int, second: int) -> int:
    return min(first, second) * m.width + max(first, second)


def _assemble(m: Matrix, front: int) -> None:
    """A child's unknowns keep their order in its parent, so its upper triangle stays the upper."""
    analysis, cells = m.analysis, m.cells
    cells[: m.width * m.width] = 0.0
    for k in range(analysis.entry_ends[front], analysis.entry_ends[front + 1]):
        cell = m.places[analysis.firsts[k]] * m.width + m.places[analysis.seconds[k]]
        cells[cell] += m.values[analysis.entries[k]]
    for _ in range(analysis.children[front]):
        width = m.stacked_unknowns[m.unknowns_top - 1]
        m.unknowns_top -= width + 2
        m.cells_top -= width * (width + 1) // 2
        block, places = m.stacked_cells[m.cells_top :], m.stacked_unknowns[m.unknowns_top :]
        for i in range(width):
            places[i] = m.places[places[i]]
        for i in range(width):
            row = cells[places[i] * m.width :]
            for j in range(i, width):
                row[places[j]] += block[j - i]
            block = block[width - i :]


def _choose_pivot(m: Matrix, first: int, summed: int) -> int:
    """Moves a stable pivot to the place `first`, and returns its size, or 0 if there is none.

    With the threshold u, a diagonal a will do if its row holds nothing over |a| / u. Or else it is
    paired with the largest fully summed b of its row, whose own diagonal is c. That will do if
    |a c| < b² / 2, and neither row holds anything over b² / (u (|b| + max(|a|, |c|))).
    """
    cells = m.cells
    for _ in range(first, summed):
        one = m.candidate = max(first, m.candidate + 1) if m.candidate + 1 < summed else first
        a = abs(cells[_cell(m, one, one)])
        if a > _ZERO_PIVOT and _is_row_below(m, first, one, a / m.threshold):
            _swap(m, first, first, one)
            return 1
        other, b = one, _ZERO_PIVOT
        for k in range(first, summed):
            if k != one and abs(cells[_cell(m, one, k)]) > b:
                other, b = k, abs(cells[_cell(m, one, k)])
        c = abs(cells[_cell(m, other, other)])
        limit = b * b / (m.threshold * (b + max(a, c)))
        stable = other != one and a * c < b * b / 2
        if stable and _is_row_below(m, first, one, limit) and _is_row_below(m, first, other, limit):
            _swap(m, first, first, min(one, other))
            _swap(m, first, first + 1, max(one, other))
            return 2
    return 0


def _is_row_below(m: Matrix, first: int, row: int, limit: float) -> bool:
    """Whether no entry off the diagonal is over the limit. It counts, so as not to branch."""
    above = 0
    for k in range(row + 1, m.width):
        above += abs(m.cells[row * m.width + k]) > limit
    for k in range(first, row):
        above += abs(m.cells[k * m.width + row]) > limit
    return not above


def _swap(m: Matrix, first: int, one: int, other: int) -> None:
    if one == other:
        return
    m.unknowns[one], m.unknowns[other] = m.unknowns[other], m.unknowns[one]
    for k in range(first, m.width):
        if k != other:
            here, there = _cell(m, one, k), _cell(m, other, other if k == one else k)
            m.cells[here], m.cells[there] = m.cells[there], m.cells[here]


def _eliminate(m: Matrix, first: int, count: int) -> None:
    """With the pivot P and its rows B: L gets Bᵀ P⁻¹, and the rest of the front loses Bᵀ P⁻¹ B."""
    last, width, k = first + count - 1, m.width, m.eliminated
    upper, lower = m.cells[first * width :], m.cells[last * width :]
    if count == 1:
        m.diagonal[k], m.coupling[k] = 1 / upper[first], 0.0
        if upper[first] < 0:
            m.negatives += 1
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
        m.pivots[k], m.partners[k] = m.unknowns[first + turn], m.unknowns[last - turn]
        end, diagonal, coupling = m.column_ends[k], m.diagonal[k], m.coupling[k]
        for i in range(last + 1, width):
            m.lower[end] = diagonal * upper[i] + coupling * lower[i]
            m.lower_rows[end] = m.unknowns[i]
            end += m.lower[end] != 0  # drops a zero without a branch
        k += 1
        m.column_ends[k] = end
        upper, lower = lower, upper
    m.eliminated = k


def _stack_contribution(m: Matrix, first: int, summed: int) -> None:
    width = m.width
    for i in range(first, width):
        row = m.cells[i * width + i : (i + 1) * width]
        m.stacked_cells[m.cells_top : m.cells_top + len(row)] = row
        m.stacked_unknowns[m.unknowns_top] = m.unknowns[i]
        m.cells_top += len(row)
        m.unknowns_top += 1
    m.stacked_unknowns[m.unknowns_top] = summed - first
    m.stacked_unknowns[m.unknowns_top + 1] = width - first
    m.unknowns_top += 2
