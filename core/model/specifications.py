"""The product specifications, as limits on the log odds of unwanted to wanted gas.

In that form 4 ppm is as well scaled as 2%, and the limit is nearly linear in a stage's length.
"""

from functools import partial

import pyomo.core as pyo

from core.case.ids import PRODUCTS
from core.case.specifications import Specification, specifications
from core.model.context import TINY, Context, Term

# A design keeps this far inside each limit, so that rounding cannot take it outside.
_MARGIN = 2e-5
_CORRECTED_MARGIN = 2e-4
_FLOOR = 1e-3  # of the allowed odds: keeps the logarithm finite for a perfectly pure product


def add_specifications(context: Context) -> None:
    """Each may be missed by its `shortfall`, which is fixed at zero until a search frees it."""
    model = context.model
    binding = [spec for spec in specifications(context.case) if _can_bind(context, spec)]
    model.shortfall = pyo.Var([spec.key for spec in binding], bounds=(0, 50), initialize=0.0)
    margin = _CORRECTED_MARGIN if context.fidelity.correctable else _MARGIN
    for spec in binding:
        unwanted, wanted = _amounts(context, spec)
        odds = context.limit(spec.key, spec.limit, partial(_allowed_odds, spec))
        floor = _FLOOR * _allowed_odds(spec, spec.limit)
        excess = pyo.log((unwanted / (wanted + TINY) + floor) / (odds + floor))
        model.rules.add(excess + margin <= model.shortfall[spec.key])


def _allowed_odds(spec: Specification, limit: float) -> float:
    limit = min(max(limit, 1e-12), 1 - 1e-12)
    return limit / (1 - limit) if spec.is_upper_limit else (1 - limit) / limit


def _can_bind(context: Context, spec: Specification) -> bool:
    named = set(spec.gases) & set(context.gases)
    if spec.is_upper_limit:
        return spec.limit < 1 and bool(named)
    return spec.limit > 0 and (spec.kind == "min_recovery" or named != set(context.gases))


def _amounts(context: Context, spec: Specification) -> tuple[Term, Term]:
    named = [gas for gas in context.gases if gas in spec.gases]
    fed = sum(context.fraction[gas] for gas in named) or 1.0

    def amount(product: str, gases: list[str]) -> Term:
        flows = context.model.product[product].flows
        return sum(context.fraction[gas] / fed * flows[gas] for gas in gases)

    held = amount(spec.product, named)
    if spec.kind == "min_recovery":
        return amount(next(p for p in PRODUCTS if p != spec.product), named), held
    rest = amount(spec.product, [gas for gas in context.gases if gas not in named])
    return (held, rest) if spec.is_upper_limit else (rest, held)
