"""The verdict on whether the two models agree, judged by what their differences do.

A correction factor hides a difference, so the large ones are taken out again: the design is solved
and simulated once more without them, and what then differs counts too.
"""

from collections.abc import Sequence
from dataclasses import replace

from core.result.plant import Plant
from core.search.finishing.corrections import Factors
from core.search.finishing.differences import YEARLY_COST, Difference

MATCHED = 1e-4  # below this, the correcting of a design stops
LARGE_CORRECTION = 0.01  # half of the smallest fault that must be caught
SIZE_TOLERANCE = 5e-3  # of a size, or of a limit's scale
# The cost may differ by this, and by as much again as the sizes and flows behind it do. It is
# tight, because a fault in one price is only a small part of the yearly cost.
COST_TOLERANCE = 2e-4
_MOST_SENTENCES = 5


def is_matched(found: Sequence[Difference]) -> bool:
    """Whether there is nothing left to correct."""
    return all(difference.size <= MATCHED for difference in found)


def beyond_tolerance(found: Sequence[Difference]) -> list[Difference]:
    """Those of one comparison that are past their tolerance."""
    others = [one for one in found if one.subject != YEARLY_COST]
    beyond = [one for one in others if one.size > SIZE_TOLERANCE]
    explained = 0.0 if beyond else max((one.size for one in others), default=0.0)
    costs = (one for one in found if one.subject == YEARLY_COST)
    return beyond + [one for one in costs if one.size > COST_TOLERANCE + explained]


def large_factors(factors: Factors) -> Factors:
    return {name: factor for name, factor in factors.items() if abs(factor - 1) > LARGE_CORRECTION}


def untested(factors: Factors) -> list[Difference]:
    """Large factors whose effect could not be found. They count at their full size."""
    return [
        Difference(abs(factor - 1), f'the factor on "{name}" in {unit}', f"{factor:.3f}", "1")
        for (_, (unit, name)), factor in factors.items()
    ]


def judged(plant: Plant, factors: Factors, *comparisons: Sequence[Difference]) -> Plant:
    """The plant, with the verdict of these comparisons."""
    every = [difference for found in comparisons for difference in found]
    beyond = [difference for found in comparisons for difference in beyond_tolerance(found)]
    largest = max(beyond or every, key=lambda difference: difference.size)

    def with_verdict(one: Plant, own: Sequence[Difference]) -> Plant:
        verification = replace(
            one.verification,
            models_agree=not own,
            differences=tuple(difference.sentence for difference in _to_report(own)),
        )
        return replace(one, verification=verification)

    conditions = tuple(
        with_verdict(one, [difference for difference in beyond if difference.condition == one.name])
        for one in plant.conditions
    )
    plant = with_verdict(plant, beyond)
    verification = replace(
        plant.verification,
        largest_correction=max((abs(factor - 1) for factor in factors.values()), default=0.0),
        largest_difference=largest.size,
        largest_difference_in=largest.subject,
    )
    return replace(plant, verification=verification, conditions=conditions)


def _to_report(beyond: Sequence[Difference]) -> list[Difference]:
    """The largest few, each subject once. The money is always among them."""
    by_subject: dict[str, Difference] = {}
    for difference in sorted(beyond, key=lambda difference: -difference.size):
        by_subject.setdefault(difference.subject, difference)
    told = list(by_subject.values())[:_MOST_SENTENCES]
    if (cost := by_subject.get(YEARLY_COST)) and cost not in told:
        told[-1] = cost
    return told
