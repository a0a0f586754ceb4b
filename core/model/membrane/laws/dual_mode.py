"""Dual-mode sorption with partial immobilisation: gases compete for a glassy polymer's holes.

At each face, a gas's fugacity counts 1 + FK_j / (1 + Σ b_i f_i) times, with b in 1/bar.
"""

from core.case.sections.membranes import Material
from core.model.membrane.laws.law import Factor, Surroundings


def factors(material: Material, around: Surroundings) -> dict[str, Factor]:
    affinity = material.sorption_affinity
    high, low = (
        1 / (1 + sum(affinity[gas] * f for gas, f in face.items() if affinity.get(gas)))
        for face in (around.high, around.low)
    )
    ratios = material.langmuir_ratio
    return {
        gas: Factor(1 + ratio * high, 1 + ratio * low) for gas, ratio in ratios.items() if ratio
    }
