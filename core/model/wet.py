"""Where a plant's model has drums and dew-point margins. A dry case has none."""

from collections.abc import Mapping

from core.case import wetness
from core.case.ids import PERMEATE, RETENTATE
from core.gas.water import WATER
from core.model.context import Context
from core.model.limits.dew_margin import DewMargin
from core.model.units.drum import Drum, drum_for
from core.model.units.stage import StageModel
from core.model.units.unit import InlineModel, UnitModel


def fit_for_liquid(context: Context, units: Mapping[str, UnitModel]) -> None:
    """Give each unit the drum, or the dew-point margin, that it may need."""
    case = context.case
    if not context.isothermal:
        _add_permeate_traps(context, units)
    if not context.condenses:
        return
    for unit in units.values():
        if isinstance(unit, StageModel) and wetness.needs_pretreatment(case):
            unit.fittings.append(DewMargin(context, unit))
        elif isinstance(unit, StageModel) and not case.membrane.keep_limits:
            unit.attach(_retentate_drum(context, unit))
        elif isinstance(unit, InlineModel) and not (unit.drum or unit.drains_itself):
            coldest = wetness.coldest_outlet(case, unit.kind)
            outlet, cooled = unit.main_outlet, unit.kind.removes_heat
            unit.attach(drum_for(context, unit.block, outlet, unit.outlet, coldest, cooled))


def _add_permeate_traps(context: Context, units: Mapping[str, UnitModel]) -> None:
    """Liquid in a permeate is rare, so it is drained only where the simulator has found some."""
    for mist in context.fidelity.mists:
        stage, outlet = units[mist.stage], f"{mist.stage}.{PERMEATE}"
        wet = stage.outlets[outlet]
        hydrocarbons = mist.hydrocarbons and context.hydrocarbon_liquid.can_form
        if mist.water or hydrocarbons:
            stage.fit(
                Drum(context, stage.block, outlet, wet, mist.water, hydrocarbons, cooled=False)
            )


def _retentate_drum(context: Context, stage: StageModel) -> Drum | None:
    """Water that passes the membrane fast leaves the retentate drier, and needs no drum there."""
    case = context.case
    coldest = wetness.coldest_stage(case)
    water = wetness.highest_water_dew_point(case) > coldest and not all(
        wetness.is_thinned(case, name, WATER) for name in stage.options
    )
    hydrocarbons = (
        wetness.highest_hydrocarbon_dew_point(case) > coldest
        and context.hydrocarbon_liquid.can_form
    )
    if not (water or hydrocarbons):
        return None
    outlet = f"{stage.unit}.{RETENTATE}"
    return Drum(context, stage.block, outlet, stage.retentate, water, hydrocarbons, cooled=False)
