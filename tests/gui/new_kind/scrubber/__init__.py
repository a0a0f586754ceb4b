"""A kind of unit that memsynth does not have, written as docs/architecture.md says.

A scrubber takes a chosen share of the CO2 and a fixed one of all else. Its prices are made up.
"""

from dataclasses import dataclass

from core.case.decisions import PRESSURE_VALUE
from core.case.kinds.kind import Symbol, UnitKind
from core.case.kinds.ports import Port, Role
from core.case.kinds.records import Figure, Setting, StaticUnit, set_point
from core.case.values import Number
from core.quantities.units import FLOW, FRACTION, PRESSURE

SLIP = 0.01
USD_PER_KMOL_H = 1500.0  # for each transfer unit, −ln(1 − capture)


@dataclass(frozen=True)
class ScrubberSetting(Setting):
    bottom_pressure_bar: float
    capture: float = set_point("Pin the share of the CO2 that it takes.")


@dataclass(frozen=True, kw_only=True)
class Scrubber(StaticUnit):
    bottom_pressure_bar: float
    capture: float
    flow_kmol_h: float


SCRUBBER = UnitKind(
    name="scrubber",
    title="Scrubber",
    prefix="A",
    symbol=Symbol(((0, 0), (1, 0), (1, 1), (0, 1)), (((0, 0.5), (1, 0.5)),), aspect=1.4),
    outlet_ports=(Port("top"), Port("bottom", Role.TAKEN, pressure="bottom_pressure")),
    decisions={"capture": Number(0.01, 0.99, FRACTION), "bottom_pressure": PRESSURE_VALUE},
    sizes={"flow": Number(1e-6, 1e7, FLOW)},
    setting=ScrubberSetting,
    record=Scrubber,
    caption=Figure("capture", "CO2 taken", FRACTION),
    rows=(
        Figure("capture", "CO2 taken", FRACTION, "takes"),
        Figure("bottom_pressure_bar", "Stripper", PRESSURE),
    ),
    cost_key="scrubbers",
    builder="scrubber.builder:ScrubberModel",
    rater="scrubber.rater:ScrubberRater",
)
