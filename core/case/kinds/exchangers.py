"""Heaters and coolers."""

from dataclasses import dataclass

from core.case.decisions import AREA_VALUE, POWER_VALUE, TEMPERATURE_VALUE
from core.case.kinds.kind import Symbol, UnitKind
from core.case.kinds.records import Figure, Setting, set_point
from core.quantities.units import TEMPERATURE

_DECISIONS = {"outlet_temperature": TEMPERATURE_VALUE, "duty": POWER_VALUE}
_OUTLET = Figure("outlet_temperature_c", "Outlet", TEMPERATURE)


@dataclass(frozen=True)
class ExchangerSetting(Setting):
    outlet_temperature_c: float | None = set_point("Pin it, or the duty.", None, unless="duty")


HEATER = UnitKind(
    name="heater",
    title="Heater",
    prefix="H",
    symbol=Symbol(
        marks=(((0.5, 0.82), (0.5, 0.18)), ((0.3, 0.42), (0.5, 0.18), (0.7, 0.42))),
        colour="compressor",
    ),
    decisions=_DECISIONS,
    setting=ExchangerSetting,
    caption=_OUTLET,
    sets_temperature=True,
    sizes={"duty": POWER_VALUE},
    cost_key="heaters",
    builder="core.model.units.exchangers:Heater",
    rater="core.simulate.units.exchangers:HeaterRater",
)
COOLER = UnitKind(
    name="cooler",
    title="Cooler",
    prefix="W",
    symbol=Symbol(
        marks=(((0, 0.5), (0.22, 0.5), (0.38, 0.24), (0.62, 0.76), (0.78, 0.5), (1, 0.5)),)
    ),
    decisions=_DECISIONS,
    setting=ExchangerSetting,
    caption=_OUTLET,
    sets_temperature=True,
    removes_heat=True,
    sizes={"area": AREA_VALUE},
    cost_key="coolers",
    builder="core.model.units.exchangers:Cooler",
    rater="core.simulate.units.exchangers:CoolerRater",
)
