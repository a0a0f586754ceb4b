"""A membrane stage."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from core.case.decisions import AREA_VALUE, PRESSURE_VALUE
from core.case.ids import PERMEATE, RETENTATE, SWEEP
from core.case.kinds.kind import Link, Symbol, UnitKind
from core.case.kinds.ports import Port, Role
from core.case.kinds.records import Figure, Record
from core.case.values import Number
from core.quantities.units import AREA, FRACTION


@dataclass(frozen=True)
class StageSetting:
    kind: ClassVar[str] = "membrane"
    area_m2: float  # in service
    feed_pressure_bar: float
    permeate_pressure_bar: float
    material: str = ""  # a name for core.case.materials.material


@dataclass(frozen=True, kw_only=True)
class Profile:
    """Points along a stage, from its feed end to its retentate end."""

    area_m2: tuple[float, ...]
    feed_side_fraction: dict[str, tuple[float, ...]]
    permeate_side_fraction: dict[str, tuple[float, ...]]  # of the gas facing the membrane there
    driving_force_bar: dict[str, tuple[float, ...]]
    temperature_c: tuple[float, ...]
    feed_side_pressure_bar: tuple[float, ...] = ()
    permeate_side_pressure_bar: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Stage(Record):
    kind: str = "membrane"
    area_m2: float
    feed_pressure_bar: float
    permeate_pressure_bar: float  # at the outlet
    retentate_pressure_bar: float | None = None
    closed_end_pressure_bar: float | None = None  # of the permeate side, where a sweep enters
    stage_cut: float = 0.0  # gas permeated over gas fed
    flow_pattern: str = "cross-flow"
    material: str = ""
    modules: int | None = None
    dew_point_margin_k: float | None = None  # the least along its feed side, if it has a dew point
    area_in_service_m2: float | None = None  # where that may be less than is installed
    profile: Profile | None = None


def _refuses_outflow(link: Link) -> Iterator[str]:
    if link.outlet.role is Role.TAKEN and link.enters_a_stage and link.shared_pressure:
        yield (
            "A permeate is below the stages' shared pressure. Send it through a compressor, or "
            "give each stage its own pressure."
        )


MEMBRANE = UnitKind(
    name="membrane",
    title="Membrane stage",
    prefix="M",
    symbol=Symbol(((0, 0), (1, 0), (1, 1), (0, 1)), (((0, 1), (1, 0)),), "membrane", 1.7),
    inlet_ports=(
        Port(pressure="feed_pressure"),
        Port(SWEEP, Role.SWEEP, pressure="permeate_pressure"),
    ),
    outlet_ports=(Port(RETENTATE), Port(PERMEATE, Role.TAKEN, pressure="permeate_pressure")),
    setting=StageSetting,
    record=Stage,
    caption=Figure("area_m2", "Area", AREA),
    is_stage=True,
    decisions={
        "area": AREA_VALUE,
        "stage_cut": Number(1e-6, 0.999999, FRACTION),
        "feed_pressure": PRESSURE_VALUE,
        "permeate_pressure": PRESSURE_VALUE,
    },
    sizes={"area": AREA_VALUE},
    cost_key="membranes",
    builder="core.model.units.stage:RigorousStage",
    rater="core.simulate.units.stage:StageRater",
    refuses_outflow=_refuses_outflow,
)
