"""Permeance against temperature: Q = Q_ref exp(−E / R × (1 / T − 1 / T_ref)), E in kJ/mol."""

import pyomo.core as pyo

from core.case.sections.membranes import Material
from core.constants import GAS_CONSTANT, ZERO_CELSIUS
from core.model.membrane.laws.law import Factor, Surroundings, on_both_sides
from core.model.scales import DEGREES


def factors(material: Material, around: Surroundings) -> dict[str, Factor]:
    assert material.reference_temperature is not None
    colder = 1 / around.temperature - DEGREES / (material.reference_temperature + ZERO_CELSIUS)
    return {
        gas: on_both_sides(pyo.exp(-energy * 1000 / GAS_CONSTANT / DEGREES * colder))
        for gas, energy in material.activation_energy.items()
    }
