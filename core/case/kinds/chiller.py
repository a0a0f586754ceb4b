"""A refrigerated dryer: it chills the gas, drains it, and reheats it against what enters."""

from collections.abc import Container
from dataclasses import dataclass

from core.case.decisions import POWER_VALUE, TEMPERATURE_VALUE
from core.case.kinds.kind import Symbol, UnitKind
from core.case.kinds.records import Figure, Setting, StaticUnit, set_point
from core.gas.water import WATER
from core.quantities.units import TEMPERATURE

# Assumptions.
REHEAT = 0.7  # the share of the chilling, in kelvin, that the gas gets back
SHARE_OF_CARNOT = 0.45  # of the refrigerator's coefficient of performance
EVAPORATOR_APPROACH, CONDENSER_APPROACH = 5.0, 10.0  # K, under the drum and over the inlet gas
_COLDEST_WET, _COLDEST_DRY = 3.0, -30.0  # °C


@dataclass(frozen=True)
class ChillerSetting(Setting):
    drum_temperature_c: float = set_point("Pin how far it chills its gas.")


@dataclass(frozen=True, kw_only=True)
class Chiller(StaticUnit):
    """Its area is its reheater's."""

    drum_temperature_c: float


CHILLER = UnitKind(
    name="chiller",
    title="Chiller with drum",
    prefix="D",
    symbol=Symbol(
        marks=(
            ((0.5, 0.18), (0.5, 0.82)),
            ((0.22, 0.34), (0.78, 0.66)),
            ((0.22, 0.66), (0.78, 0.34)),
        )
    ),
    decisions={"drum_temperature": TEMPERATURE_VALUE},
    sizes={"duty": POWER_VALUE},
    setting=ChillerSetting,
    record=Chiller,
    caption=Figure("outlet_temperature_c", "Outlet", TEMPERATURE),
    rows=(Figure("drum_temperature_c", "Drum temperature", TEMPERATURE, "drum at"),),
    sets_temperature=True,
    removes_heat=True,
    cost_key="chillers",
    builder="core.model.units.chiller:Chiller",
    rater="core.simulate.units.chiller:ChillerRater",
)


def coldest_drum(gases: Container[str]) -> float:
    """°C, unless the case bounds it: where there is water, the drum must not freeze."""
    return _COLDEST_WET if WATER in gases else _COLDEST_DRY
