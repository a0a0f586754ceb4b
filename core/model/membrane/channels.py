"""Pressure drop: d(P²)/ds = −resistance × flow / area, along a channel's own flow.

s is the share of the stage's area. For fibres the resistance is Hagen and Poiseuille's G μ R T,
with G = 256 d_o L² / d_i⁴ in the bore and 256 L² / d_h³ in the shell. A spiral's leaf has a
constant one. Here a resistance is in bar², for a scaled flow over a scaled area.
"""

from math import sqrt

import pyomo.core as pyo

from core.case.sections.modules import BORE, ModuleOptions
from core.constants import GAS_CONSTANT
from core.gas.viscosity import REFERENCE_KELVIN, viscosity
from core.model.context import Context
from core.model.first_order import first_order
from core.model.membrane.module import CO_CURRENT, Module
from core.model.scales import DEGREES, TINY, Flows, Term

_SPIRAL_MEAN = 0.375  # after Qi and Henson; a uniform flux would give a third


def mixture_viscosity(context: Context, fractions: Flows, temperature: Term) -> Term:
    """In Pa s, by Herning and Zipperer's rule: μ = Σ x μ √M / Σ x √M."""
    warmer, weighted, weights = pyo.log(temperature * (DEGREES / REFERENCE_KELVIN)), 0.0, TINY
    for name, gas in context.case.gases.items():
        at_reference, exponent, curvature = viscosity(name, gas, context.fluid.runs_hot)
        if curvature:
            exponent = exponent + curvature * warmer
        weight = sqrt(gas.molar_mass) * fractions[name]
        weighted += weight * (at_reference * pyo.exp(exponent * warmer))
        weights += weight
    return first_order(weighted / weights)


def shell_diameter(options: ModuleOptions) -> float:
    """The hydraulic diameter in m: d_h = d_o (1 − packing) / packing.

    >>> shell_diameter(ModuleOptions(outer_diameter=250.0, packing=0.5))
    0.00025
    """
    assert options.outer_diameter
    assert options.packing
    return options.outer_diameter * 1e-6 * (1 - options.packing) / options.packing


def feed_resistance(module: Module, fractions: Flows, temperature: Term) -> Term:
    return _fibre(module, module.material.module.feed_side == BORE, fractions, temperature)


def permeate_resistance(module: Module, fractions: Flows, temperature: Term) -> Term:
    options = module.material.module
    if options.is_fibre:
        return _fibre(module, options.feed_side != BORE, fractions, temperature)
    return 100 * (options.permeate_resistance or 0.0) * _mol_per_m2_s(module.context)


def has_feed_friction(options: ModuleOptions) -> bool:
    """A fixed drop replaces it."""
    return options.is_fibre and options.feed_pressure_drop is None


class MeanFlows:
    """The flows that set a module's pressures, if its flux goes as 1 + tilt × (1 − 2 s)."""

    def __init__(self, module: Module) -> None:
        self._module, total = module, module.context.total
        tilt = _tilt(module) if module.material.module.is_fibre else 0.0
        left, swept = total(module.retentate.flows), total(module.sweep)
        self.feed_side = left + (1 / 2 - tilt / 6) * (module.fed - left)
        if module.pattern == CO_CURRENT:
            tilt = -tilt
        gained = total(module.permeate.flows) - swept
        self.permeate_side = swept + (1 / 2 - tilt / 6) * gained + TINY
        counted = 1 / 3 - tilt / 12 if module.material.module.is_fibre else _SPIRAL_MEAN
        self._share = (swept / 2 + counted * gained + TINY / 2) / self.permeate_side

    def permeate_pressure(self) -> Term:
        """The root of the mean of P²."""
        module, outlet = self._module, self._module.permeate.pressure
        if not module.material.module.drops_permeate_pressure:
            return outlet
        rise = pyo.exp(2 * (module.closed_end - outlet)) - 1
        return outlet + pyo.log(1 + first_order(self._share) * rise) / 2


def _tilt(module: Module) -> Term:
    """From an estimate of the flux at each end: Σ x_j / (1 / Q_j + p / J), with J the mean flux."""
    fluid, permeance = module.context.fluid, module.material.permeance
    y, ratio = fluid.fractions(module.permeate.flows), module.closed_end - module.inlet.pressure
    held_back = pyo.exp(ratio) * sum(y[gas] / permeance[gas] for gas in module.permeating)
    ease = {gas: 1 / (1 / permeance[gas] + held_back) for gas in module.permeating}
    first, last = (
        sum(fluid.fractions(end.flows)[gas] * value for gas, value in ease.items())
        for end in (module.inlet, module.retentate)
    )
    return first_order((first - last) / (first + last))


def _fibre(module: Module, in_bore: bool, fractions: Flows, temperature: Term) -> Term:
    """Hagen and Poiseuille's G μ R T, scaled."""
    context, options = module.context, module.material.module
    assert options.inner_diameter
    assert options.outer_diameter
    assert options.length
    narrowness = shell_diameter(options) ** -3
    if in_bore:
        narrowness = options.outer_diameter * 1e-6 / (options.inner_diameter * 1e-6) ** 4
    pascals_squared = 256 * options.length**2 * narrowness * GAS_CONSTANT * DEGREES
    scale = pascals_squared / 1e10 * _mol_per_m2_s(context)
    return scale * mixture_viscosity(context, fractions, temperature) * temperature


def _mol_per_m2_s(context: Context) -> float:
    return context.case.feed_flow / 3.6 / context.area_m2
