"""What the mass balance alone rules out, whatever the plant."""

import numpy as np
from scipy.optimize import linprog

from core.case.ids import RETENTATE
from core.case.schema import Case
from core.case.specifications import Specification, specifications


def impossible_specifications(case: Case) -> list[str]:
    """A message for each conflict; none if some split of the feed meets every specification."""
    specs = specifications(case)
    perfect = [
        f"{spec.key}: {spec.demand} takes a perfect separation, which no membrane gives. Ease it."
        for spec in specs
        if _is_perfect(case, spec)
    ]
    if perfect or _can_split(case, specs):
        return perfect
    for spec in list(specs):
        if not _can_split(case, [other for other in specs if other is not spec]):
            specs.remove(spec)
    demands = " and ".join(f"{spec.demand} ({spec.key})" for spec in specs)
    return [f"The mass balance rules this out: no split of the feed gives {demands}. Ease one."]


def _is_perfect(case: Case, spec: Specification) -> bool:
    named = set(spec.gases) & set(case.gases)
    if spec.is_upper_limit:
        return spec.limit == 0 and bool(named)
    return spec.limit == 1 and (spec.kind == "min_recovery" or named != set(case.gases))


def _can_split(case: Case, specs: list[Specification]) -> bool:
    """Maximise the smaller product over the share of each gas that goes to the retentate."""
    feed = np.array([case.feed.composition[gas] for gas in case.gases])
    rows, limits = [[*-feed, 1.0], [*feed, 1.0]], [0.0, 1.0]
    for spec in specs:
        named = feed * [gas in spec.gases for gas in case.gases]
        # weights · (the shares that reach this product) ≤ limit
        weights, limit = named - spec.limit * feed, 0.0
        if spec.kind == "min_recovery":
            weights, limit = -named, -spec.limit * named.sum()
        elif not spec.is_upper_limit:
            weights = -weights
        if spec.product != RETENTATE:
            weights, limit = -weights, limit - weights.sum()
        scale = np.abs(weights).max() or 1.0
        rows.append([*(weights / scale), 0.0])
        limits.append(limit / scale)
    found = linprog([0.0] * len(feed) + [-1.0], A_ub=rows, b_ub=limits, bounds=(0, 1))
    return bool(found.success and -found.fun > 1e-9)
