"""Concentration polarisation: a stagnant film on the feed side, in series with the membrane.

    x_wall = E x − ρ J_j        E = exp(J / ck)        ρ = (E − 1) / J

J is the total flux and ck the film's conductance, both in mol/(m² s).
"""

from math import sqrt

import pyomo.core as pyo

from core.case.sections.modules import BORE
from core.constants import GAS_CONSTANT, GPU
from core.gas.viscosity import SCHMIDT, SHERWOOD
from core.model.membrane.channels import mixture_viscosity, shell_diameter
from core.model.membrane.module import Module, Place, Transport
from core.model.scales import DEGREES, Flows, Term

_PASCALS = 1e5  # in a bar
# (E − 1) / ln E is the mean of E^τ from τ = 0 to 1. By Gauss's rule it needs no division by a flux
# that may be zero, and is good to 1e-4 up to E = 10.
_GAUSS = ((0.5 - sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + sqrt(0.15), 5 / 18))
_MOST_PECLET = 30.0  # far beyond any real film: it only keeps a stray iterate finite


class Film:
    def __init__(self, module: Module, place: Place) -> None:
        self._module, self._place = module, place
        total, conductance = sum(place.flux.values()), self._conductance()
        peclet = total / conductance
        peclet = peclet / (1 + (peclet / _MOST_PECLET) ** 4) ** 0.25
        self._resistance = sum(w * pyo.exp(at * peclet) for at, w in _GAUSS) / conductance
        self._enrichment = 1 + self._resistance * conductance * peclet

    def at_wall(self) -> Flows:
        """The mole fractions that the membrane sees."""
        flux = self._place.flux
        return {
            gas: self._enrichment * x - self._resistance * flux.get(gas, 0.0)
            for gas, x in self._place.high.fractions.items()
        }

    def in_series(self, membrane: Transport) -> Transport:
        """J_j = F_j (x_wall − r_j y) becomes J_j = F_j E / (1 + ρ F_j) × (x − r_j y / E)."""
        resistance = self._resistance * GPU * _PASCALS * self._module.bar
        return Transport(
            {g: q * self._enrichment / (1 + resistance * q) for g, q in membrane.permeance.items()},
            {g: back / self._enrichment for g, back in membrane.back.items()},
        )

    def _conductance(self) -> Term:
        """k P / RT, or for laminar flow along fibres Sh μ / (Sc M d)."""
        context, options = self._module.context, self._module.material.module
        high, temperature = self._place.high, self._place.temperature
        if options.film_coefficient:
            density = _PASCALS / GAS_CONSTANT / DEGREES * pyo.exp(high.pressure) / temperature
            return options.film_coefficient * density
        assert options.inner_diameter
        diameter = options.inner_diameter * 1e-6
        if options.feed_side != BORE:
            diameter = shell_diameter(options)
        gases = context.case.gases
        kg_per_mol = sum(gases[gas].molar_mass / 1000 * x for gas, x in high.fractions.items())
        viscosity = mixture_viscosity(context, high.fractions, temperature)
        return SHERWOOD / SCHMIDT / diameter * viscosity / kg_per_mol
