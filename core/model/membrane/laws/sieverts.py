"""Sieverts' law: hydrogen crosses a metal as atoms, so J = Q (√f_high − √f_low), with f in bar.

That is (f_high − f_low) times Q / (√f_high + √f_low). Each root is taken as (f² + floor²)^¼, which
is smooth at zero and defined wherever the solver strays.
"""

from core.case.laws import SIEVERTS_FLOOR
from core.case.sections.membranes import Material
from core.model.membrane.laws.law import Factor, Surroundings, on_both_sides
from core.model.scales import Term


def factors(material: Material, around: Surroundings) -> dict[str, Factor]:
    """
    >>> metal = Material(sieverts_permeance={"H2": 1e-4})
    >>> factor = factors(metal, Surroundings(6.0, {"H2": 9.0}, {"H2": 1.0}))["H2"]
    >>> round(9 * factor.high - 1 * factor.low, 9)  # √9 − √1
    2.0
    """
    return {
        gas: on_both_sides(1 / (_root(around.high[gas]) + _root(around.low[gas])))
        for gas in material.sieverts_permeance
        if gas in around.high
    }


def _root(fugacity: Term) -> Term:
    return (fugacity**2 + SIEVERTS_FLOOR**2) ** 0.25
