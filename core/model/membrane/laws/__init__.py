"""The local flux: J_j = Q_j (high_j f_j,wall − low_j f_j,permeate), with fugacities f in bar.

A law multiplies `high` and `low`. Each that `core/case/laws.py` declares has a file of its name
here, with a function `factors(material, around)` that gives a `Factor` for each gas that it moves.
"""

from importlib import import_module

import pyomo.core as pyo

from core.case.laws import FluxLaw, laws_of
from core.case.sections.membranes import Material
from core.model.first_order import first_order
from core.model.membrane.laws.film import Film
from core.model.membrane.laws.law import Factor, Surroundings
from core.model.membrane.module import Module, Place, Side, Transport
from core.model.scales import Flows, Term


def follows_composition(material: Material) -> bool:
    """If not, and the gas is ideal, the permeances are the same all along a module."""
    local = any(law.follows_composition for law in laws_of(material))
    return local or material.module.is_polarised


def transport(module: Module, place: Place) -> Transport:
    """The flux law at one place: the membrane's, in series with the feed side's film if any."""
    material, high, low = module.material, place.high, place.low
    film = Film(module, place) if material.module.is_polarised else None
    permeance, back = _solution_diffusion(module, high, low)
    if laws := laws_of(material):
        wall = high._replace(fractions=film.at_wall()) if film else high
        around = Surroundings(place.temperature, _fugacities(wall), _fugacities(low))
        for gas, factor in _factors(laws, material, around):
            if gas in permeance:
                permeance[gas] = permeance[gas] * factor.high
                if factor.low is not factor.high:
                    back[gas] = back[gas] * factor.low / factor.high
    found = Transport(permeance, back)
    return film.in_series(found) if film else found


def rough_permeance(module: Module, place: Place) -> dict[str, Term]:
    """In GPU, for estimates. A nominal permeance is no guide, so its law is applied to it."""
    material = module.material
    permeance: dict[str, Term] = dict(material.permeance)
    if laws := [law for law in laws_of(material) if law.own_permeance]:
        around = Surroundings(place.temperature, _fugacities(place.high), _fugacities(place.low))
        for gas, factor in _factors(laws, material, around):
            permeance[gas] = permeance[gas] * factor.high
    return permeance


def _solution_diffusion(
    module: Module, high: Side, low: Side
) -> tuple[dict[str, Term], dict[str, Term]]:
    """The two parts of a `Transport` for J_j = Q_j (φ_j P x_j − φ_j′ p y_j)."""
    permeance: dict[str, Term] = {gas: module.material.permeance[gas] for gas in module.permeating}
    back = dict.fromkeys(permeance, pyo.exp(low.pressure - high.pressure))
    if high.pressure is not module.inlet.pressure:
        left = pyo.exp(high.pressure - module.inlet.pressure)
        permeance = {gas: left * value for gas, value in permeance.items()}
    for gas in permeance if high.log_fugacity else ():
        permeance[gas] = permeance[gas] * first_order(pyo.exp(high.log_fugacity[gas]))
        back[gas] = back[gas] * first_order(pyo.exp(low.log_fugacity[gas] - high.log_fugacity[gas]))
    return permeance, back


def _factors(
    laws: list[FluxLaw], material: Material, around: Surroundings
) -> list[tuple[str, Factor]]:
    equations = (import_module(f"{__name__}.{law.name}") for law in laws)
    return [item for each in equations for item in each.factors(material, around).items()]


def _fugacities(side: Side) -> Flows:
    bar = pyo.exp(side.pressure)
    return {
        gas: x * bar * first_order(pyo.exp(side.log_fugacity.get(gas, 0.0)))
        for gas, x in side.fractions.items()
    }
