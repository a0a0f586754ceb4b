"""Takes out of a layout's linear rows what the solver would stumble over or waste time on."""

from dataclasses import dataclass

import numpy as np

from core.native.machine import Compiled
from core.native.types import Floats, Ints
from core.search.nlp.rows import Rows

_TOLERANCE, _PROPAGATION_TOLERANCE = 1e-9, 1e-7
_MOST_TERMS = 3  # of a row along which bounds are propagated


class ContradictionError(Exception):
    """The linear rows alone rule this layout out: a pressure would have to rise unaided, say."""


@dataclass
class Presolved:
    """Single-variable rows have become bounds, and variables that are equal have become one."""

    low: Floats
    high: Floats
    root: Ints  # the variable that each has become
    rows: Rows
    starts: Ints  # of each row's terms
    count: int  # of the rows that are kept so far
    changes: int = 0  # variables fixed or merged so far
    contradicts: bool = False


def presolve(rows: Rows, low: Floats, high: Floats) -> Presolved:
    """Raises ContradictionError if the rows cannot hold. It overwrites its arguments."""
    starts = np.zeros(len(rows.low) + 1, dtype=np.int64)
    state = Presolved(low, high, np.arange(len(low), dtype=np.int64), rows, starts, len(rows.low))
    simplify(state)
    count, terms = state.count, starts[state.count]
    by_row = rows.lengths[:count], rows.low[:count], rows.high[:count]
    state.rows = Rows(*by_row, rows.columns[:terms], rows.coefficients[:terms], rows.shares[:terms])
    if state.contradicts or tighten_finds_conflict(state.rows, low.copy(), high.copy()):
        raise ContradictionError
    return state


@Compiled
def tighten_finds_conflict(rows: Rows, low: Floats, high: Floats) -> bool:
    """Tightens the bounds, in place, by propagation along short inequalities. True if they cross.

    Those are the rules on pressures and stage counts. The solver takes long to give up on them.
    """
    for _ in range(2 * len(rows.low)):
        end = moved = 0
        for row in range(len(rows.low)):
            first, end = end, end + rows.lengths[row]
            if end - first > _MOST_TERMS or rows.low[row] == rows.high[row]:
                continue
            columns, coefficients = rows.columns[first:end], rows.coefficients[first:end]
            for sign in range(-1, 2, 2):  # each side as Σ c v ≤ limit
                limit = rows.high[row] if sign > 0 else -rows.low[row]
                slack = limit - _min_activity(columns, coefficients, sign, low, high)
                if slack < -_PROPAGATION_TOLERANCE:
                    return True
                for k in range(end - first):
                    v, c = columns[k], sign * coefficients[k]
                    if abs(c) * (high[v] - low[v]) > slack + _PROPAGATION_TOLERANCE:
                        moved += 1
                        if c > 0:
                            high[v] = low[v] + slack / c
                        else:
                            low[v] = high[v] + slack / c
        if not moved:
            break
    return False


@Compiled
def simplify(state: Presolved) -> None:
    """The rows that are kept move up to the front."""
    rows, changes = state.rows, -1
    while changes != state.changes and not state.contradicts:
        changes, count, state.count, end = state.changes, state.count, 0, 0
        for row in range(count):
            first, end = end, end + rows.lengths[row]
            _normalise(state, row, first, end)
            _keep_or_drop(state)
    for variable in range(len(state.root)):
        root = state.root[variable] = _root(state, variable)
        state.low[variable], state.high[variable] = state.low[root], state.high[root]


def _root(state: Presolved, variable: int) -> int:
    while state.root[variable] != variable:
        variable = state.root[variable]
    return variable


def _normalise(state: Presolved, row: int, first: int, end: int) -> None:
    """Makes it the next row: without its fixed variables, in order, and scaled like its equals."""
    rows, new = state.rows, state.count
    columns, coefficients = (
        rows.columns[state.starts[new] :],
        rows.coefficients[state.starts[new] :],
    )
    constant, length = 0.0, 0
    for term in range(first, end):
        variable, coefficient = _root(state, rows.columns[term]), rows.coefficients[term]
        if state.low[variable] == state.high[variable]:
            constant += coefficient * state.low[variable]
        elif coefficient:
            length = _add_term(columns, coefficients, length, variable, coefficient)
    scale = 0.0 if length else 1.0
    for k in range(length):
        scale = max(scale, abs(coefficients[k]))
    scale = -scale if length and coefficients[0] < 0 else scale
    coefficients[:length] /= scale
    low, high = (rows.low[row] - constant) / scale, (rows.high[row] - constant) / scale
    rows.lengths[new], rows.low[new], rows.high[new] = length, min(low, high), max(low, high)


def _add_term(columns: Ints, coefficients: Floats, length: int, variable: int, added: float) -> int:
    """Returns the new length."""
    at = 0
    while at < length and columns[at] < variable:
        at += 1
    if at == length or columns[at] > variable:
        for k in range(length, at, -1):
            columns[k], coefficients[k] = columns[k - 1], coefficients[k - 1]
        columns[at], coefficients[at], length = variable, 0.0, length + 1
    coefficients[at] += added
    if coefficients[at]:
        return length
    for k in range(at, length - 1):
        columns[k], coefficients[k] = columns[k + 1], coefficients[k + 1]
    return length - 1


def _keep_or_drop(state: Presolved) -> None:
    """Keeps the next row, unless bounds or an earlier row can say the same."""
    rows, new = state.rows, state.count
    first, end = state.starts[new], state.starts[new] + rows.lengths[new]
    columns, coefficients = rows.columns[first:end], rows.coefficients[first:end]
    low, high = rows.low[new], rows.high[new]
    is_difference = len(columns) == 2 and coefficients[0] == 1 and coefficients[1] == -1
    if len(columns) == 1:
        _tighten(state, columns[0], low, high)
        return
    if is_difference and abs(low) + abs(high) < _TOLERANCE:
        state.root[columns[1]], state.changes = columns[0], state.changes + 1
        _tighten(state, columns[0], state.low[columns[1]], state.high[columns[1]])
        return
    duplicate = _duplicate(state, columns, coefficients)
    low, high = max(low, rows.low[duplicate]), min(high, rows.high[duplicate])
    least = _min_activity(columns, coefficients, 1, state.low, state.high)
    most = -_min_activity(columns, coefficients, -1, state.low, state.high)
    if max(low, least) > min(high, most) + _TOLERANCE:
        state.contradicts = True
    elif least > high - _TOLERANCE or most < low + _TOLERANCE:  # a forcing row: one corner meets it
        for k in range(len(columns)):
            at_low = (coefficients[k] > 0) == (least > high - _TOLERANCE)
            corner = state.low[columns[k]] if at_low else state.high[columns[k]]
            _tighten(state, columns[k], corner, corner)
    elif least < low or most > high:
        rows.low[duplicate], rows.high[duplicate] = low, low if high - low < _TOLERANCE else high
        state.starts[new + 1] = end
        if duplicate == new:
            state.count += 1


def _duplicate(state: Presolved, columns: Ints, coefficients: Floats) -> int:
    """The kept row that has these terms, or else the next."""
    rows = state.rows
    for row in range(state.count):
        k, first = 0, state.starts[row]
        if rows.lengths[row] != len(columns):
            continue
        while (
            rows.columns[first + k] == columns[k]
            and rows.coefficients[first + k] == coefficients[k]
        ):
            k += 1
            if k == len(columns):
                return row
    return state.count


def _min_activity(
    columns: Ints, coefficients: Floats, sign: int, low: Floats, high: Floats
) -> float:
    """The least that sign × the sum of these terms can be, within the bounds."""
    total = 0.0
    for k in range(len(columns)):
        c = sign * coefficients[k]
        total += c * (low[columns[k]] if c > 0 else high[columns[k]])
    return total


def _tighten(state: Presolved, variable: int, low: float, high: float) -> None:
    low, high = max(low, state.low[variable]), min(high, state.high[variable])
    state.contradicts = state.contradicts or low > high + _TOLERANCE
    if high - low < _TOLERANCE and state.low[variable] < state.high[variable]:
        state.changes += 1
    state.low[variable], state.high[variable] = low, low if high - low < _TOLERANCE else high
