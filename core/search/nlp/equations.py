"""The objective and the rows of one layout, with their derivatives, from its pieces' tapes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.native.types import Floats, Ints
from core.search.nlp.tape import Steps, run
from core.search.nlp.translate import Piece, Row

_VALUES, _SLOPES, _CURVATURES = range(3)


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


def equations(pieces: Sequence[Piece], linear: Sequence[Row], place: Ints, free: int) -> Equations:
    """The first piece is the objective. A variable's `place` is in the point."""
    terms = [(i, v, c) for i, row in enumerate(linear) for v, c in row.terms]
    rows, variables, coefficients = map(np.array, zip(*terms, strict=True))
    starts = np.cumsum([0, *(piece.form.tape.size for piece in pieces)])
    work = np.empty(starts[-1] + len(terms))
    work[starts[-1] :] = coefficients
    inputs, outputs, slopes, curvatures, row = [], [], [], [], -1
    for piece, start in zip(pieces, starts.tolist(), strict=False):
        form, own = piece.form, place[piece.columns]
        work[start : start + len(piece.given)] = piece.given
        inputs.append([form.variables + start, own])
        outputs.append([form.values + start, form.weights + start])
        (i, j, at), (first, second, held) = form.jacobian, form.hessian
        slopes.append([i + row, own[j], at + start])
        curvatures.append(bends := np.array([own[first], own[second], held + start]))
        # Where two of a piece's variables have become one, their cross term counts twice.
        curvatures.append(bends[:, (first != second) & (bends[0] == bends[1])])
        row += len(form.values)
    slopes.append([rows + row, place[variables], starts[-1] + np.arange(len(terms))])

    def of_the_free(parts: list, symmetric: bool = False) -> Entries:
        rows, columns, places = np.hstack(parts)
        kept = (np.maximum(rows, columns) if symmetric else columns) < free
        return Entries(rows[kept], columns[kept], places[kept])

    jacobian = of_the_free(slopes[1:])
    (fed, sources), (values, weights) = np.hstack(inputs), np.hstack(outputs)
    return Equations(
        size=free,
        count=row + len(linear),
        point=np.zeros(place.max() + 1),
        tapes=[piece.form.tape.steps for piece in pieces],
        starts=starts,
        work=work,
        inputs=fed,
        sources=sources,
        values=values,
        weights=weights,
        gradient=of_the_free(slopes[:1]),
        jacobian=jacobian,
        first_linear=len(jacobian.rows) - len(terms),
        hessian=of_the_free(curvatures, symmetric=True),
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
    slopes = e.jacobian
    for k in range(e.first_linear, len(slopes.rows)):
        rows[slopes.rows[k]] += e.work[slopes.places[k]] * x[slopes.columns[k]]
    return e.work[e.values[0]]


def differentiate(e: Equations) -> None:
    """The gradient and the Jacobian, at the point that was last evaluated."""
    _run_part(e, _SLOPES)


def differentiate_again(e: Equations, scale: float, weights: Floats) -> None:
    """The Hessian of scale × objective + weights · rows."""
    e.work[e.weights[0]] = scale
    for k in range(1, len(e.weights)):
        e.work[e.weights[k]] = weights[k - 1]
    _run_part(e, _CURVATURES)


def _run_part(e: Equations, part: int) -> None:
    for k in range(len(e.tapes)):
        run(e.tapes[k], part, e.work[e.starts[k] :])
