"""Where a plant's model has drums and dew-point margins. A dry case has none.

They are where core/case/wetness.py expects liquid, and wherever else the simulator has found some.
"""

from collections.abc import Iterable, Mapping

import pyomo.core as pyo

from core.case import wetness
from core.case.ids import PERMEATE, RETENTATE
from core.gas.water import WATER
from core.model.context import Context, Liquids
from core.model.limits.dew_margin import DewMargin
from core.model.units.drum import Drum, drum_at, drum_for
from core.model.units.stage import StageModel
from core.model.units.unit import InlineModel, UnitModel


def fit_for_liquid(context: Context, units: Mapping[str, UnitModel]) -> None:
    """Give each unit the drum, or the dew-point margin, that it may need."""
    for unit in units.values():
        if isinstance(unit, StageModel):
            _add_permeate_trap(context, unit)
    for unit in units.values():
        if isinstance(unit, StageModel):
            _fit_feed_side(context, unit)
        elif isinstance(unit, InlineModel) and not (unit.drum or unit.drains_itself):
            unit.attach(_outlet_drum(context, unit))


def drawn_drums(context: Context, units: Iterable[str]) -> list[pyo.Var]:
    """The `hydrocarbon_excess` of each of these that is a chiller or a cooler of a drawing."""
    if context.case.superstructure.template != "none":
        return []
    kinds, blocks = context.superstructure.units, context.model.unit
    found = (blocks[u].component("hydrocarbon_excess") for u in units if wetness.chills(kinds[u]))
    return [excess for excess in found if excess is not None]


def _outlet_drum(context: Context, unit: InlineModel) -> Drum | None:
    outlet, cooled = unit.main_outlet, unit.kind.removes_heat
    if not context.condenses:
        return drum_at(context, unit.block, outlet, unit.outlet, Liquids(), cooled)
    coldest = wetness.coldest_outlet(context.case, unit.kind)
    return drum_for(context, unit.block, outlet, unit.outlet, coldest, cooled)


def _add_permeate_trap(context: Context, stage: StageModel) -> None:
    """Liquid in a permeate is rare, so none is expected."""
    outlet = f"{stage.unit}.{PERMEATE}"
    if trap := drum_at(context, stage.block, outlet, stage.outlets[outlet], Liquids(), False):
        stage.fit(trap)


def _fit_feed_side(context: Context, stage: StageModel) -> None:
    case, outlet = context.case, f"{stage.unit}.{RETENTATE}"
    if context.condenses and wetness.needs_pretreatment(case):
        stage.fittings.append(DewMargin(context, stage))
        context.foreseen[outlet] = Liquids(True, wetness.keeps_hydrocarbon_margin(case))
        if context.foreseen[outlet].covers(context.found_at(outlet)):
            return
    may_be_wet = context.condenses and not case.membrane.keep_limits
    expected = _in_retentate(context, stage) if may_be_wet else Liquids()
    stage.attach(drum_at(context, stage.block, outlet, stage.retentate, expected, cooled=False))


def _in_retentate(context: Context, stage: StageModel) -> Liquids:
    """Water that passes the membrane fast leaves the retentate drier, and needs no drum there."""
    case = context.case
    coldest = wetness.coldest_stage(case)
    water = wetness.highest_water_dew_point(case) > coldest and not all(
        wetness.is_thinned(case, name, WATER) for name in stage.options
    )
    return Liquids(water, wetness.highest_hydrocarbon_dew_point(case) > coldest)
