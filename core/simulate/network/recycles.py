"""Converging the recycles: the state that a pass through the flowsheet leaves unchanged."""

from collections.abc import Callable

import numpy as np

from core.simulate.errors import SimulationError
from core.simulate.properties.fluid import Array

TOLERANCE = 1e-8
ROUGHEST = 1e-5  # accuracy that is asked of the units
_FINEST = 1e-11
_NOISE = 3e-7  # accepted only once the units' own error stops all progress
_LONGEST_STEP = 1.0  # in any one logarithm
_DIFFERENCE_STEP = 1e-5
_FAR = 1e-2  # an error above which a step against the residual is not tried


def settle(
    one_pass: Callable[[Array, float], Array],
    start: Array,
    weigh: Callable[[Array], Array],
    known: Array | None = None,
) -> Array:
    """Finds the root of `one_pass`, by Broyden's method. Its last call is at that root.

    The state x holds logarithms of the tear streams. `one_pass` gives the residual r, which is what
    a pass through the flowsheet adds to x, to the accuracy asked: far from the root a rough pass
    will do. `weigh` gives the factors that turn a residual into an error.

        J Δx = −r        J ← J + (Δr − J Δx) Δxᵀ / (Δxᵀ Δx)

    J starts as −I, so the first step is direct substitution. Where a step fails, J is found by
    finite differences. Where that fails too, direct substitution moves the state on, as the plant's
    own start-up would.

    Returns J, which can be `known` to the next call for a plant much like this one.
    """
    passes_left, accuracy = 150 + 10 * len(start), ROUGHEST / 100

    def residual_at(state: Array) -> Array:
        nonlocal passes_left
        passes_left -= 1
        return one_pass(state, accuracy)

    state, residual = start, residual_at(start)
    jacobian, is_fresh, substitutions = -np.eye(len(start)), False, 2
    if known is not None and known.shape == jacobian.shape:
        jacobian = known.copy()
    while passes_left > 0:
        weights = weigh(state)
        error, enough = np.abs(residual * weights).max(), max(TOLERANCE / weights.max(), _FINEST)
        if error < TOLERANCE and accuracy <= 2 * enough:
            return jacobian
        accuracy = min(max(1e-4 * np.abs(residual).max(), enough / 10, _FINEST), ROUGHEST)
        if error < TOLERANCE:  # but by a rough pass: confirm it
            residual = residual_at(state)
            continue
        step = _newton_step(jacobian, residual)
        # While a gas still builds up in a loop, the Jacobian is nearly singular and can point back.
        points_back = error > _FAR and step @ residual < 0
        tries = 4 if is_fresh else 1
        if not points_back and (found := _line_search(residual_at, state, residual, step, tries)):
            step, after = found
            jacobian += np.outer(after - residual - jacobian @ step, step) / (step @ step)
            state, residual, is_fresh = state + step, after, False
        elif not is_fresh:
            accuracy = 10 * _FINEST
            residual = residual_at(state)
            jacobian, is_fresh = _finite_differences(residual_at, state, residual), True
        elif error < _NOISE:
            residual_at(state)
            return jacobian
        else:
            for _ in range(substitutions):
                state = state + residual
                residual = residual_at(state)
            jacobian, is_fresh = -np.eye(len(start)), False
            substitutions = min(2 * substitutions, 32)
    raise SimulationError(
        "The recycles do not settle. Send less gas back, or check the areas of the stages in "
        "the loop."
    )


def _newton_step(jacobian: Array, residual: Array) -> Array:
    step = np.linalg.lstsq(jacobian, -residual, rcond=1e-12)[0].astype(float)
    return step * (_LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP))


def _finite_differences(
    residual_at: Callable[[Array], Array], state: Array, residual: Array
) -> Array:
    steps = _DIFFERENCE_STEP * np.eye(len(state))
    return np.column_stack([(residual_at(state + d) - residual) / _DIFFERENCE_STEP for d in steps])


def _line_search(
    residual_at: Callable[[Array], Array], state: Array, residual: Array, step: Array, tries: int
) -> tuple[Array, Array] | None:
    """The first step that lowers the residual, and that residual. Each try is a third as long."""
    for _ in range(tries):
        try:
            after = residual_at(state + step)
            if np.linalg.norm(after) < 0.999 * np.linalg.norm(residual):
                return step, after
        except SimulationError:
            pass  # a trial state may be one that no plant reaches
        step = step / 3
    return None
