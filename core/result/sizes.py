"""What is installed, where that may be more than one duty needs."""

from dataclasses import dataclass
from typing import NamedTuple

from core.quantities.units import AREA, POWER, Dimension


class Measure(NamedTuple):
    field: str  # of a unit's record, which holds what one duty needs
    dimension: Dimension
    label: str


# By the names in a kind's `sizes`.
SIZES = {
    "area": Measure("area_m2", AREA, "area"),
    "power": Measure("power_kw", POWER, "rated power"),
    "duty": Measure("duty_kw", POWER, "duty"),
    "cooler_area": Measure("cooler_area_m2", AREA, "cooler area"),
}


@dataclass(frozen=True, kw_only=True)
class Size:
    """One size of one unit, in m² or kW."""

    unit: str
    name: str  # a key of SIZES
    installed: float
    existing: float = 0.0  # the part of it that was there already
    sized_by: str = ""  # the condition that needs the most; empty where what exists is enough

    @property
    def added(self) -> float:
        return self.installed - self.existing
