"""CO2 swells the polymer: each permeance grows by exp(β_j × the feed side's CO2 fugacity)."""

import pyomo.core as pyo

from core.case.sections.membranes import Material
from core.model.membrane.laws.law import Factor, Surroundings, on_both_sides


def factors(material: Material, around: Surroundings) -> dict[str, Factor]:
    co2, betas = around.high.get("CO2", 0.0), material.plasticisation
    return {gas: on_both_sides(pyo.exp(beta * co2)) for gas, beta in betas.items() if beta}
