"""The objective and the rows of one layout, with their derivatives, from its pieces' tapes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.native.types import Floats, Ints
from core.search.nlp.rows import Rows
from core.search.nlp.tape import Steps, run
from core.search.nlp.translate import Piece

_VALUES, _JACOBIAN, _HESSIAN = range(3)


@dataclass(frozen=True)
class Entries:
    """Of a sparse matrix. They add up where they share a row and a column."""

    rows: Ints
    columns: Ints
    places: Ints  # of their values, in the work array


@dataclass(frozen=True)
class Equations:
    size: int  # the number of free variables
    count: int  # of rows: the nonlinear ones, and then the linear
    point: Floats  # the free variables, and then the constants
    tapes: list[Steps]
    starts: Ints  # of each tape's share of the work array
    work: Floats
    inputs: Ints  # places in the work array, which take their values from
    sources: Ints  # these places in the point
    values: Ints  # the places of the objective and of the nonlinear rows
    weights: Ints  # and of their factors in the Hessian
    gradient: Entries
    jacobian: Entries
    first_linear: int  # of the Jacobian's entries
    hessian: Entries  # one triangle


def equations(pieces: Sequence[Piece], linear: Rows, place: Ints, free: int) -> Equations:
    """The first piece is the objective. A variable's `place` is in the point."""
    forms, terms = [piece.form for piece in pieces], len(linear.columns)
    starts = np.cumsum([0, *(form.tape.size for form in forms)], dtype=np.int64)
    first_rows = np.cumsum([-1, *(len(form.values) for form in forms)])
    first_columns = np.cumsum([0, *(len(piece.columns) for piece in pieces)])
    sources = place[np.concatenate([piece.columns for piece in pieces])]
    work = np.empty(starts[-1] + terms)
    work[starts[-1] :] = linear.coefficients
    for piece, start in zip(pieces, starts.tolist(), strict=False):
        work[start : start + len(piece.given)] = piece.given

    def joined(parts: list[Ints], shifts: Ints) -> Ints:
        """Each piece's own numbers, as the whole's."""
        counts = [part.shape[-1] for part in parts]
        return np.concatenate(parts, axis=-1) + np.repeat(shifts[..., :-1], counts, axis=-1)

    # Each entry is a row, a column and a place. The objective is row -1.
    jacobian = joined(
        [form.jacobian for form in forms], np.array([first_rows, first_columns, starts])
    )
    jacobian[1] = sources[jacobian[1]]
    of_linear = linear.owners + first_rows[-1], place[linear.columns], starts[-1] + np.arange(terms)
    jacobian = np.concatenate([jacobian.compress(jacobian[1] < free, axis=1), of_linear], axis=1)
    of_objective = np.count_nonzero(jacobian[0] < 0)
    hessian = joined(
        [form.hessian for form in forms], np.array([first_columns, first_columns, starts])
    )
    off_diagonal, hessian[:2] = hessian[0] != hessian[1], sources[hessian[:2]]
    # Where two of a piece's variables have become one, their cross term counts twice.
    repeats = np.where(off_diagonal & (hessian[0] == hessian[1]), 2, 1)
    repeats[np.maximum(hessian[0], hessian[1]) >= free] = 0  # a constant has no place in it
    return Equations(
        size=free,
        count=int(first_rows[-1]) + len(linear.low),
        point=np.zeros(place.max() + 1),
        tapes=[form.tape.steps for form in forms],
        starts=starts,
        work=work,
        inputs=joined([form.variables for form in forms], starts),
        sources=sources,
        values=joined([form.values for form in forms], starts),
        weights=joined([form.weights for form in forms], starts),
        gradient=Entries(*jacobian[:, :of_objective]),
        jacobian=Entries(*jacobian[:, of_objective:]),
        first_linear=jacobian.shape[1] - of_objective - terms,
        hessian=Entries(*hessian.repeat(repeats, axis=1)),
    )


def evaluate(e: Equations, x: Floats, rows: Floats) -> float:
    """Gives the rows their values, and returns the objective's."""
    e.point[: e.size] = x[: e.size]
    for k in range(len(e.inputs)):
        e.work[e.inputs[k]] = e.point[e.sources[k]]
    _run_part(e, _VALUES)
    rows[:] = 0.0
    for k in range(1, len(e.values)):
        rows[k - 1] = e.work[e.values[k]]
    jacobian = e.jacobian
    for k in range(e.first_linear, len(jacobian.rows)):
        rows[jacobian.rows[k]] += e.work[jacobian.places[k]] * x[jacobian.columns[k]]
    return e.work[e.values[0]]


def evaluate_jacobian(e: Equations) -> None:
    """The gradient and the Jacobian, at the point that was last evaluated."""
    _run_part(e, _JACOBIAN)


def evaluate_hessian(e: Equations, weights: Floats) -> None:
    """The Hessian of the objective + weights · rows."""
    e.work[e.weights[0]] = 1.0
    for k in range(1, len(e.weights)):
        e.work[e.weights[k]] = weights[k - 1]
    _run_part(e, _HESSIAN)


def _run_part(e: Equations, part: int) -> None:
    for k in range(len(e.tapes)):
        run(e.tapes[k], part, e.work[e.starts[k] :])
