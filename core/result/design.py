"""A design: the equipment and its set points. Everything else follows by simulation."""

from dataclasses import dataclass, field, replace
from typing import Any

from core.case.ids import Stream
from core.case.kinds import kind_of
from core.case.kinds.kind import UnitKind
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import Setting


@dataclass(frozen=True)
class Design:
    stages: dict[str, StageSetting]
    others: dict[str, Setting] = field(metadata={"key": "machines"})  # its name in files
    shares: dict[Stream, float]  # each stream's share of its outlet
    temperature_c: float  # to which the main feed is brought, and the machines' coolers aim
    feeds_kmol_h: dict[str, float] = field(default_factory=dict)  # those that the case leaves open

    @property
    def kinds(self) -> dict[str, UnitKind]:
        """Of every unit."""
        return {id: kind_of(setting) for id, setting in self.settings.items()}

    @property
    def settings(self) -> dict[str, Any]:
        """Of every unit, the stages first. Each is of its kind's own class."""
        return {**self.stages, **self.others}

    def with_setting(self, id: str, **set_points: float | None) -> "Design":
        changed = {id: replace(self.settings[id], **set_points)}
        if id in self.stages:
            return replace(self, stages=self.stages | changed)
        return replace(self, others=self.others | changed)

    @property
    def elements(self) -> set[str]:
        """The ids of its units and streams."""
        return {*self.stages, *self.others, *map(str, self.shares)}


@dataclass(frozen=True)
class Prediction:
    """What the optimiser's model says of a design, for the simulator to confirm."""

    flows_kmol_h: dict[Stream, dict[str, float]]
    power_kw: dict[str, float] = field(default_factory=dict)
    yearly_cost_usd: float = 0.0
    duty_kw: dict[str, float] = field(default_factory=dict)
    temperatures_c: dict[str, float] = field(default_factory=dict)  # of products with a limit
