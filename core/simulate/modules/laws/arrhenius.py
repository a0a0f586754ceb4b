"""Arrhenius's law for permeance against temperature."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.case.sections.membranes import Material
from core.constants import GAS_CONSTANT, ZERO_CELSIUS
from core.simulate.modules.laws.law import by_gas
from core.simulate.properties.fluid import Array


def factor(material: Material, gases: Sequence[str], kelvin: Any) -> Array:
    """Q / Q_ref = exp(−E / R × (1 / T − 1 / T_ref)), with E in kJ/mol.

    About 53 kJ/mol doubles a rate from 25 to 35 °C:

    >>> polymer = Material(activation_energy={"N2": 52.95}, reference_temperature=25.0)
    >>> factor(polymer, ["N2"], 308.15).round(2).tolist()
    [2.0]
    """
    assert material.reference_temperature is not None
    colder = 1 / kelvin - 1 / (material.reference_temperature + ZERO_CELSIUS)
    energies = by_gas(material.activation_energy, gases) * 1000
    return np.exp(-energies / GAS_CONSTANT * colder)
