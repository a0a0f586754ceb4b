"""Sieverts' law: hydrogen dissolves in a metal as atoms, by the square root of its fugacity."""

from collections.abc import Sequence

import numpy as np

from core.case.laws import SIEVERTS_FLOOR
from core.case.sections.membranes import Material
from core.simulate.modules.laws.law import Surroundings, by_gas
from core.simulate.properties.fluid import Array


def factors(material: Material, gases: Sequence[str], around: Surroundings) -> tuple[Array, Array]:
    """At both faces the slope of the chord of √f, so that J = Q (√f_wall − √f_permeate).

    A factor of 1 / √f at each face would give the same flux, but has no bound in a fresh sweep.
    """
    wall, permeate = (
        np.sqrt(np.hypot(face.fugacities, SIEVERTS_FLOOR))
        for face in (around.wall, around.permeate)
    )
    dissociates = by_gas(material.sieverts_permeance, gases) > 0
    slope = np.where(dissociates, 1 / (wall + permeate), 1.0)
    return slope, slope
