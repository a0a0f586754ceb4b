"""Materials on a Robeson plot: selectivity against the faster gas's permeability."""

from dataclasses import dataclass

from core.case.laws import without_nominal_permeances
from core.case.materials import material
from core.case.schema import Case
from core.library.materials import library


@dataclass(frozen=True)
class RobesonPoint:
    selectivity: float
    barrer: float | None  # unknown for a permeance without a thickness


def pairs() -> list[str]:
    """Those with an upper bound, such as "CO2/CH4"."""
    return list(dict.fromkeys(pair for bound in _bounds().values() for pair in bound))


def upper_bounds(pair: str, barrer: float) -> dict[str, float]:
    """The selectivity on each published bound, at this permeability."""
    curves = {name: bound[pair] for name, bound in _bounds().items() if pair in bound}
    return {name: (barrer / c["k_barrer"]) ** (1 / c["n"]) for name, c in curves.items()}


def point(case: Case, name: str, pair: str) -> RobesonPoint | None:
    """None if the material has no value for either gas."""
    entry = None if name in case.materials else library()["materials"].get(name)
    if entry:
        values, scale = entry["values"], 1.0 if entry["unit"] == "Barrer" else None
    else:
        found = without_nominal_permeances(material(case, name))
        values, scale = found.permeance, found.thickness  # GPU × µm = Barrer
    fast, slow = pair.split("/")
    if not (values.get(fast) and values.get(slow)):
        return None
    return RobesonPoint(values[fast] / values[slow], scale and scale * values[fast])


def _bounds() -> dict[str, dict[str, dict[str, float]]]:
    bounds = library()["upper_bounds"]
    return {name: bound["pairs"] for name, bound in bounds.items() if isinstance(bound, dict)}
