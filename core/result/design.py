"""A design: the equipment and its set points. Everything else follows by simulation."""

from dataclasses import dataclass, field

from core.case.ids import Stream
from core.case.kinds import KINDS
from core.case.kinds.kind import UnitKind
from core.case.kinds.membrane import MEMBRANE


@dataclass(frozen=True)
class StageSetting:
    area_m2: float
    feed_pressure_bar: float
    permeate_pressure_bar: float
    material: str = ""  # a name for core.case.materials.material


@dataclass(frozen=True)
class InlineSetting:
    """Of a unit with one inlet and one outlet. It draws at the lowest pressure that enters it."""

    kind: str
    outlet_pressure_bar: float = 0.0  # of a kind that changes the pressure
    stages: float = 1  # whole on the rigorous basis
    outlet_temperature_c: float | None = None  # None: what the plant's temperature implies
    drum_temperature_c: float | None = None  # of a kind that reheats its gas after a drum


@dataclass(frozen=True)
class Design:
    stages: dict[str, StageSetting]
    inline: dict[str, InlineSetting] = field(metadata={"key": "machines"})  # its name in files
    shares: dict[Stream, float]  # each stream's share of its outlet
    temperature_c: float  # to which the main feed is brought, and the machines' coolers aim
    feeds_kmol_h: dict[str, float] = field(default_factory=dict)  # those that the case leaves open

    @property
    def kinds(self) -> dict[str, UnitKind]:
        """Of every unit."""
        inline = {id: KINDS[setting.kind] for id, setting in self.inline.items()}
        return dict.fromkeys(self.stages, MEMBRANE) | inline

    @property
    def elements(self) -> set[str]:
        """The ids of its units and streams."""
        return {*self.stages, *self.inline, *map(str, self.shares)}


@dataclass(frozen=True)
class Prediction:
    """What the optimiser's model says of a design, for the simulator to confirm."""

    flows_kmol_h: dict[Stream, dict[str, float]]
    power_kw: dict[str, float] = field(default_factory=dict)
    yearly_cost_usd: float = 0.0
    duty_kw: dict[str, float] = field(default_factory=dict)
