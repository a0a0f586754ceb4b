"""The product specifications of a case, as one list."""

from collections.abc import Mapping

from core.case import measures
from core.case.measures import Specification, fraction_text
from core.case.schema import Case

__all__ = ["KINDS", "Specification", "fraction_text", "specifications", "specifications_by_key"]

_AT_MOST, _AT_LEAST = True, False
# Each field of a product that holds limits.
KINDS: dict[str, tuple[type[Specification], bool]] = {
    "max_fraction": (measures.Fraction, _AT_MOST),
    "min_fraction": (measures.Fraction, _AT_LEAST),
    "min_recovery": (measures.Recovery, _AT_LEAST),
    "max_loss": (measures.Loss, _AT_MOST),
    "max_ratio": (measures.Ratio, _AT_MOST),
    "min_ratio": (measures.Ratio, _AT_LEAST),
    "min_heating_value": (measures.HeatingValue, _AT_LEAST),
    "max_heating_value": (measures.HeatingValue, _AT_MOST),
    "min_wobbe": (measures.Wobbe, _AT_LEAST),
    "max_wobbe": (measures.Wobbe, _AT_MOST),
    "min_relative_density": (measures.RelativeDensity, _AT_LEAST),
    "max_relative_density": (measures.RelativeDensity, _AT_MOST),
    "max_water_dew_point": (measures.WaterDewPoint, _AT_MOST),
    "max_hydrocarbon_dew_point": (measures.HydrocarbonDewPoint, _AT_MOST),
}


def specifications(case: Case) -> list[Specification]:
    found, gases = [], case.gases
    for name, product in case.all_products.items():
        for kind, (measure, is_upper) in KINDS.items():
            given = getattr(product, kind)
            limits = given if isinstance(given, Mapping) else {} if given is None else {"": given}
            up_to = product.dew_point_up_to if measure is measures.HydrocarbonDewPoint else None
            at = None if up_to else product.dew_point_pressure
            found += [
                measure(name, kind, of, limit, is_upper, at, gases, up_to)
                for of, limit in limits.items()
            ]
    return found


def specifications_by_key(case: Case) -> dict[str, Specification]:
    """A result's `SpecificationCheck.key` finds here how to word and convert it."""
    return {spec.key: spec for spec in specifications(case)}
