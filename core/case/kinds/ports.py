"""A unit's inlets and outlets: what each is for, and what flows through it."""

from dataclasses import dataclass
from enum import Enum, StrEnum


class Phase(StrEnum):
    GAS = "gas"
    LIQUID = "liquid"


class Role(Enum):
    MAIN = "main"  # the stream that passes through: a stage's feed and its retentate
    TAKEN = "taken"  # an outlet for what is taken out of that stream: a stage's permeate
    SWEEP = "sweep"  # an inlet whose gas leaves with what is taken


@dataclass(frozen=True)
class Port:
    side: str = ""  # its name after the unit's id, as in "S1.permeate"
    role: Role = Role.MAIN
    phase: Phase = Phase.GAS
    # The decision that sets its pressure. With none, an inlet is at the lowest pressure that
    # enters it, and an outlet follows the inlet.
    pressure: str = ""

    def of(self, unit: str) -> str:
        return f"{unit}.{self.side}" if self.side else unit
