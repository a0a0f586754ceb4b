"""From the model's variables to a design and the model's claims about it, and back."""

from math import exp, log

import numpy as np

from core.case.ids import Stream
from core.constants import ZERO_CELSIUS
from core.model.context import DEGREES
from core.model.machines import CompressorModel
from core.model.stage import StageModel
from core.result.design import Design, MachineSetting, Prediction, StageSetting
from core.search.layouts.layout import PLANT, Layout, Point
from core.search.nlp.program import Program

_ROUNDING = 1e-8


def design_of(program: Program, layout: Layout, values: np.ndarray) -> Design:
    gdp, case = program.gdp, program.gdp.context.case
    levels = {case.feed.pressure, case.max_pressure, case.min_permeate_pressure}
    levels |= {case.permeate.pressure, case.min_retentate_pressure, case.min_suction_pressure}
    levels |= {value for key, value in case.pin.items() if key.endswith("pressure")}

    def at(term: object) -> float:
        return program.value(term, values)

    def bar(term: object) -> float:
        """A pressure that is one of the case's own comes back exactly so."""
        pressure = exp(at(term))
        return next((p for p in sorted(levels) if abs(log(pressure / p)) < _ROUNDING), pressure)

    stages, machines = {}, {}
    for unit, built in gdp.units.items():
        block = built.block
        if isinstance(built, StageModel):
            area = case.pin.get(f"{unit}.area") or at(block.area) * gdp.context.area_m2
            if case.membrane.module_area:
                area = round(at(block.modules)) * case.membrane.module_area
            material = dict(layout.materials).get(unit, "")
            stages[unit] = StageSetting(
                area, bar(built.pressure), bar(block.permeate_pressure), material
            )
        else:
            count = at(block.stages) if isinstance(built, CompressorModel) else 1
            count = (
                round(count)
                if abs(count - round(count)) < 1e-3 and case.basis == "rigorous"
                else count
            )
            kind = str(gdp.superstructure.kinds[unit])
            machines[unit] = MachineSetting(kind, bar(block.outlet_pressure), count)
    celsius = round(at(gdp.context.temperature) * DEGREES - ZERO_CELSIUS, 9)
    if abs(celsius - case.feed.temperature) < 1e-4:
        celsius = case.feed.temperature
    return Design(stages, machines, _shares(program, layout, values), celsius)


def prediction_of(program: Program, layout: Layout, values: np.ndarray) -> Prediction:
    gdp, context = program.gdp, program.gdp.context
    flows = {
        stream: {
            gas: share * fed * program.value(gdp.outlets[stream.source].flows[gas], values)
            for gas, fed in context.case.feed_flows.items()
        }
        for stream, share in _shares(program, layout, values).items()
    }
    powers = {
        unit: context.power_kw * program.value(built.block.power, values)
        for unit, built in gdp.units.items()
        if not isinstance(built, StageModel)
    }
    # The published basis keeps a feed compressor that raises no pressure: its power is noise.
    powers = {unit: kw if kw > _ROUNDING * context.power_kw else 0.0 for unit, kw in powers.items()}
    return Prediction(flows, powers, context.price_usd * program.value(gdp.model.yearly, values))


def point_of(design: Design) -> Point:
    """As much of a starting point as a design tells."""
    point: Point = {(str(s), "share", ""): (share,) for s, share in design.shares.items()}
    point[PLANT, "temperature", ""] = ((design.temperature_c + ZERO_CELSIUS) / DEGREES,)
    for unit, stage in design.stages.items():
        point[PLANT, "pressure", ""] = point[unit, "feed_pressure", ""] = (
            log(stage.feed_pressure_bar),
        )
        point[unit, "permeate_pressure", ""] = (log(stage.permeate_pressure_bar),)
    for unit, machine in design.machines.items():
        point[unit, "outlet_pressure", ""] = (log(machine.outlet_pressure_bar),)
        point[unit, "stages", ""] = (machine.stages,)
    return point


def _shares(program: Program, layout: Layout, values: np.ndarray) -> dict[Stream, float]:
    raw = {s: program.value(program.gdp.model.share[str(s)], values) for s in layout.streams}
    return {s: raw[s] / sum(v for o, v in raw.items() if o.source == s.source) for s in raw}
