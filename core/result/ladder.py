"""The ladder of plants: the best found with each number of machines and stages."""

from collections.abc import Iterable
from typing import NamedTuple

from core.result.plant import Plant

_TIE = 5e-4
_FAR_BEHIND = 0.1  # a search hardly looks for the best of plants that are both dear and complex


class Rung(NamedTuple):
    """In order of complexity. A machine counts for more than any number of stages."""

    machines: int
    stages: int

    def is_simpler_than(self, other: "Rung") -> bool:
        """It may have one stage more for each machine less."""
        return self < other and sum(self) <= sum(other)

    def fits_in(self, other: "Rung") -> bool:
        return self.machines <= other.machines and self.stages <= other.stages

    def is_in_reach_of(self, best: "Rung") -> bool:
        """A ladder ends one unit past the best plant, which shows that more does not pay."""
        return sum(self) <= sum(best) + 1 and self.machines <= best.machines + 1


def rung_of(plant: Plant) -> Rung:
    return Rung(len(plant.machines), len(plant.stages))


def ladder_of(best: Plant, others: Iterable[Plant], objective: str) -> tuple[Plant, ...]:
    """The simplest first. The best stays the cheapest: one that ties with it is left out."""
    top, least = rung_of(best), best.objective(objective)
    rungs = {top: best}
    for plant in sorted(others, key=lambda plant: plant.objective(objective)):
        rungs.setdefault(rung_of(plant), plant)
    behind = {r: (plant.objective(objective) - least) for r, plant in rungs.items()}

    def belongs(rung: Rung) -> bool:
        below = [behind[other] for other in rungs if other != rung and other.fits_in(rung)]
        if any(abs(behind[rung] - other) <= _TIE * abs(least) for other in below):
            return False  # its further units do nothing
        is_beaten = any(other < behind[rung] for other in below)
        return behind[rung] >= 0 and not (is_beaten and behind[rung] > _FAR_BEHIND * abs(least))

    return tuple(
        rungs[r] for r in sorted(rungs) if r == top or (r.is_in_reach_of(top) and belongs(r))
    )
