"""The local flux: J_j = Q_j (high_j f_j,wall − low_j f_j,permeate), with fugacities f in bar.

A law multiplies `high` and `low`. To add one, write its file and list it in `LAWS`.
"""

import pyomo.core as pyo

from core.case.sections.membranes import Material
from core.model.first_order import first_order
from core.model.membrane.laws import arrhenius, dual_mode, plasticisation
from core.model.membrane.laws.film import Film
from core.model.membrane.laws.law import Law, Surroundings
from core.model.membrane.module import Module, Place, Side, Transport
from core.model.scales import Flows, Term

LAWS: tuple[Law, ...] = (arrhenius.LAW, dual_mode.LAW, plasticisation.LAW)


def follows_composition(material: Material) -> bool:
    """If not, and the gas is ideal, the permeances are the same all along a module."""
    local = any(law.follows_composition and law.applies(material) for law in LAWS)
    return local or material.module.is_polarised


def transport(module: Module, place: Place) -> Transport:
    material, high, low = module.material, place.high, place.low
    film = Film(module, place) if material.module.is_polarised else None
    permeance: dict[str, Term] = {gas: material.permeance[gas] for gas in module.permeating}
    back = dict.fromkeys(permeance, pyo.exp(low.pressure - high.pressure))
    if high.pressure is not module.inlet.pressure:
        left = pyo.exp(high.pressure - module.inlet.pressure)
        permeance = {gas: left * value for gas, value in permeance.items()}
    for gas in permeance if high.log_fugacity else ():
        permeance[gas] = permeance[gas] * first_order(pyo.exp(high.log_fugacity[gas]))
        back[gas] = back[gas] * first_order(pyo.exp(low.log_fugacity[gas] - high.log_fugacity[gas]))
    if laws := [law for law in LAWS if law.applies(material)]:
        wall = high._replace(fractions=film.at_wall()) if film else high
        around = Surroundings(place.temperature, _fugacities(wall), _fugacities(low))
        for law in laws:
            for gas, factor in law.factors(material, around).items():
                if gas in permeance:
                    permeance[gas] = permeance[gas] * factor.high
                    if factor.low is not factor.high:
                        back[gas] = back[gas] * factor.low / factor.high
    found = Transport(permeance, back)
    return film.in_series(found) if film else found


def _fugacities(side: Side) -> Flows:
    bar = pyo.exp(side.pressure)
    return {
        gas: x * bar * first_order(pyo.exp(side.log_fugacity.get(gas, 0.0)))
        for gas, x in side.fractions.items()
    }
