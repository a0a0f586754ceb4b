"""How widely each effort searches. Budgets count layouts, not seconds, so a search repeats."""

from dataclasses import dataclass

from core.search.layouts.seeds import Size


@dataclass(frozen=True)
class Effort:
    enumerate_to: Size  # every layout up to here is tried
    random_layouts: int
    window: float  # layouts this far above the best, in ln(cost), are searched around
    shape_window: float  # and so far, if they are the best with their number of units
    patience: int  # layouts to try after the last real gain
    most_layouts: int
    restarts: int  # further starts for each of the leading layouts


FIRST_LOOK = Size(2, 1)
EFFORTS = {
    "quick": Effort(Size(2, 1), 0, 0.005, 0.03, 120, 300, 0),
    "normal": Effort(Size(3, 1), 12, 0.02, 0.10, 400, 1500, 1),
    "thorough": Effort(Size(4, 2), 100, 0.04, 0.20, 2500, 8000, 3),
}
