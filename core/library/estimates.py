"""A permeance for a gas that a library material was not measured with.

Each entry of the library names a rule for its kind of material. A rule ranks all gases, as
multiples of methane's permeance. The missing gas then takes its place in that ranking among the
gases that the entry does have.
"""

from collections.abc import Mapping
from math import log
from typing import Any, NamedTuple

from core.gas.gases import is_built_in, known_gases

# Isotopes and spin isomers take the rank of the common form.
_LIKE = {"heavy-water": "H2O"} | dict.fromkeys(
    ("deuterium", "orthodeuterium", "paradeuterium", "orthohydrogen", "parahydrogen"), "H2"
)


class Estimate(NamedTuple):
    permeance: float  # GPU
    how: str  # "between O2 and N2", or "0.6 × C3H8"


def estimate(gas: str, given: Mapping[str, float], rule: Mapping[str, Any]) -> Estimate | None:
    """Log-linear between the two neighbours in rank; past the last one, in the rule's own ratio."""
    ranks = {g: rank(g, rule) for g, value in given.items() if value > 0 and is_built_in(g)}
    own = rank(gas, rule)
    below = max((g for g in ranks if ranks[g] <= own), key=ranks.__getitem__, default=None)
    above = min((g for g in ranks if ranks[g] > own), key=ranks.__getitem__, default=None)
    if below and above:
        share = log(own / ranks[below]) / log(ranks[above] / ranks[below])
        value = given[below] * (given[above] / given[below]) ** share
        return Estimate(float(f"{value:.3g}"), f"between {below} and {above}")
    if nearest := below or above:
        ratio = own / ranks[nearest]
        return Estimate(float(f"{ratio * given[nearest]:.3g}"), f"{ratio:.3g} × {nearest}")
    return None


def rank(gas: str, rule: Mapping[str, Any]) -> float:
    """The typical permeance over methane's. A gas that the rule does not list follows a trend.

    A glass or a sieve sorts by size, for which Tc / Pc stands, as in van der Waals' covolume.
    A rubber sorts by how readily a gas condenses, for which Tc stands.
    """
    gas = _LIKE.get(gas, gas)
    if gas in rule["relative"]:
        return rule["relative"][gas]
    (kelvin, bar, _), (methane_k, methane_bar, _) = (
        known_gases()[g].critical for g in (gas, "CH4")
    )
    if "size_exponent" in rule:
        return (kelvin / bar * methane_bar / methane_k) ** rule["size_exponent"]
    return rule["per_100_k"] ** ((kelvin - methane_k) / 100)
