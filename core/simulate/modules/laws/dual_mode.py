"""Dual-mode sorption with partial immobilisation: gases compete for a glassy polymer's holes."""

from collections.abc import Sequence

from core.case.sections.membranes import Material
from core.simulate.modules.laws.law import Surroundings, by_gas
from core.simulate.properties.fluid import Array


def factors(material: Material, gases: Sequence[str], around: Surroundings) -> tuple[Array, Array]:
    """At each face 1 + FK_j / (1 + Σ b_i f_i), with b in 1/bar."""
    affinity = by_gas(material.sorption_affinity, gases)
    langmuir = by_gas(material.langmuir_ratio, gases)
    high, low = (
        1 + langmuir / (1 + face.fugacities @ affinity)[:, None]
        for face in (around.wall, around.permeate)
    )
    return high, low
