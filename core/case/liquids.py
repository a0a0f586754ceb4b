"""What a case needs if it is to make a liquid."""

from collections.abc import Iterator

from core.case.measures import DewPoint
from core.case.schema import Case
from core.case.specifications import specifications
from core.errors import Problem
from core.gas.water import WATER


def liquid_problems(case: Case) -> Iterator[Problem]:
    if not case.liquid_products:
        return
    for name in (name for name, gas in case.gases.items() if not gas.critical):
        cure = "Give its critical constants, which a condenser needs."
        yield Problem(f"components.{name}", f"has no equation of state. {cure}")
    for spec in (spec for spec in specifications(case) if spec.product in case.liquid_products):
        if isinstance(spec, DewPoint):
            yield Problem(spec.key, "is for a gas, and this product is a liquid. Remove it.")
        elif WATER in spec.gases:
            yield Problem(spec.key, "names water, which drains apart from a liquid. Remove it.")
