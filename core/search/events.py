"""What a running search reports."""

from collections.abc import Callable
from dataclasses import dataclass

from core.result.plant import Plant


@dataclass(frozen=True)
class Progress:
    seconds: float
    fraction: float  # an estimate, from 0 to 1, that never falls
    layouts_tried: int
    activity: str


@dataclass(frozen=True)
class Improvement:
    """A verified design that beats all before it."""

    seconds: float
    plant: Plant


Event = Progress | Improvement
Listener = Callable[[Event], None]
