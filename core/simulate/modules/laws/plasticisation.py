"""CO2 swells the polymer. The law is empirical, and has no outside test."""

from collections.abc import Sequence

import numpy as np

from core.case.sections.membranes import Material
from core.simulate.modules.laws.law import Surroundings, by_gas
from core.simulate.properties.fluid import Array


def factors(material: Material, gases: Sequence[str], around: Surroundings) -> tuple[Array, Array]:
    """At both faces exp(β_j f_CO2), with β in 1/bar and the feed side's fugacity of CO2."""
    co2 = around.wall.fugacities @ by_gas({"CO2": 1.0}, gases)
    swelling = np.exp(np.outer(co2, by_gas(material.plasticisation, gases)))
    return swelling, swelling
