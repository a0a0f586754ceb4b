"""Finding the state that a pass through the flowsheet leaves unchanged."""

from collections.abc import Callable

import numpy as np

from core.simulate.errors import SimulationError
from core.simulate.properties.fluid import Array

TOLERANCE = 1e-8
ROUGHEST = 1e-5  # accuracy that is asked of the units
_FINEST = 1e-11
_NOISE = 3e-7  # accepted only once the units' own error stops all progress
_LONGEST_STEP = 1.0
_FAR = 1e-2  # an error above which a step against the residual is not tried


def settle(
    one_pass: Callable[[Array, float], Array],
    start: Array,
    weigh: Callable[[Array], Array],
    known: Array | None = None,
) -> Array:
    """Finds the root of `one_pass`, by Broyden's method. Its last call is at that root.

    Returns the Jacobian, which can be `known` to the next call for a plant much like this one.

    States are logarithms, and `one_pass` gives what it adds to them, to the accuracy asked: far
    from the root a rough pass will do. `weigh` gives the factors that make a change an error.
    Where a step fails, the Jacobian is measured. Where that fails too, plain passes move the state
    on, as the plant's own start-up would.
    """
    passes_left, accuracy = 150 + 10 * len(start), ROUGHEST / 100

    def change(state: Array) -> Array:
        nonlocal passes_left
        passes_left -= 1
        return one_pass(state, accuracy)

    state, residual = start, change(start)
    jacobian, measured, passes = -np.eye(len(start)), False, 2
    if known is not None and known.shape == jacobian.shape:
        jacobian = known.copy()
    while passes_left > 0:
        weights = weigh(state)
        error, enough = np.abs(residual * weights).max(), max(TOLERANCE / weights.max(), _FINEST)
        if error < TOLERANCE and accuracy <= 2 * enough:
            return jacobian
        accuracy = min(max(1e-4 * np.abs(residual).max(), enough / 10, _FINEST), ROUGHEST)
        if error < TOLERANCE:
            residual = change(state)
            continue
        step = np.linalg.lstsq(jacobian, -residual, rcond=1e-12)[0].astype(float)
        step *= _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP)
        # While a gas still builds up in a loop, the Jacobian is nearly singular and can point back.
        tries = 0 if error > _FAR and step @ residual < 0 else 4 if measured else 1
        if found := _improve(change, state, residual, step, tries):
            step, after = found
            jacobian += np.outer(after - residual - jacobian @ step, step) / (step @ step)
            state, residual, measured = state + step, after, False
        elif not measured:
            accuracy, nudges = 10 * _FINEST, 1e-5 * np.eye(len(state))
            residual = change(state)
            jacobian = np.column_stack([(change(state + d) - residual) / 1e-5 for d in nudges])
            measured = True
        elif error < _NOISE:
            change(state)
            return jacobian
        else:
            for _ in range(passes):
                state = state + residual
                residual = change(state)
            jacobian, measured, passes = -np.eye(len(start)), False, min(2 * passes, 32)
    raise SimulationError(
        "The recycles do not settle. Send less gas back, or check the areas of the stages in "
        "the loop."
    )


def _improve(
    change: Callable[[Array], Array], state: Array, residual: Array, step: Array, tries: int
) -> tuple[Array, Array] | None:
    for _ in range(tries):
        try:
            after = change(state + step)
            if np.linalg.norm(after) < 0.999 * np.linalg.norm(residual):
                return step, after
        except SimulationError:
            pass  # a trial state may be one that no plant reaches
        step = step / 3
    return None
