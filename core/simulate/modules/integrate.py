"""Adaptive integration along a module, stiff or not."""

import threading
import warnings
from collections.abc import Callable

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from core.simulate.errors import SimulationError
from core.simulate.fluid import Array

_ONE_AT_A_TIME = threading.Lock()  # LSODA keeps global state in SciPy before 1.17


def integrate(
    slope: Callable[[Array, float], list[float]],
    start: Array,
    places: Array,
    sizes: Array,
    tolerance: float,
) -> Array:
    """The state at each place. Below its entry in `sizes`, a state's error is held absolute."""
    with _ONE_AT_A_TIME, warnings.catch_warnings():
        warnings.simplefilter("error", ODEintWarning)
        try:
            states = odeint(
                slope,
                start,
                places,
                rtol=tolerance,
                atol=tolerance * sizes,
                tcrit=places[-1:],
                mxstep=3000,
            )
        except (ODEintWarning, OverflowError, ZeroDivisionError):
            states = np.array([np.nan])
    if not np.isfinite(states).all():
        raise SimulationError("its profile cannot be integrated. Check its area and pressures.")
    return states
