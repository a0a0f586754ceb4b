"""A design: the equipment and its set points. Everything else follows by simulation."""

from dataclasses import dataclass, field

from core.case.ids import Stream


@dataclass(frozen=True)
class StageSetting:
    area_m2: float
    feed_pressure_bar: float
    permeate_pressure_bar: float
    material: str = ""  # a name for core.case.materials.material


@dataclass(frozen=True)
class MachineSetting:
    """A machine draws at the lowest pressure among the streams that enter it."""

    kind: str  # compressor, vacuum_pump or turbine
    outlet_pressure_bar: float
    stages: float = 1  # whole on the rigorous basis


@dataclass(frozen=True)
class Design:
    stages: dict[str, StageSetting]
    machines: dict[str, MachineSetting]
    shares: dict[Stream, float]  # each stream's share of its outlet
    temperature_c: float  # of the membranes, and after each cooler


@dataclass(frozen=True)
class Prediction:
    """What the optimiser's model says of a design, for the simulator to confirm."""

    flows_kmol_h: dict[Stream, dict[str, float]]
    power_kw: dict[str, float] = field(default_factory=dict)
    yearly_cost_usd: float = 0.0
