"""A valve. Any stream may be let down on its way into a unit; this lets it down to a set point."""

from core.case.decisions import PRESSURE_VALUE
from core.case.kinds.kind import Symbol, UnitKind
from core.case.kinds.ports import Port
from core.case.kinds.records import PressureSetting

VALVE = UnitKind(
    name="valve",
    title="Valve",
    prefix="L",
    symbol=Symbol(((0, 0), (1, 1), (1, 0), (0, 1)), colour="panel", aspect=1.6),
    outlet_ports=(Port(pressure="outlet_pressure"),),
    setting=PressureSetting,
    decisions={"outlet_pressure": PRESSURE_VALUE},
    pressure_change=-1,
    cost_key="valves",
    builder="core.model.units.valve:Valve",
    rater="core.simulate.units.valve:ValveRater",
)
