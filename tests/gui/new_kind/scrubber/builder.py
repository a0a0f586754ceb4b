from math import log

import pyomo.core as pyo

from core.model.scales import size_variable
from core.model.sizes import Need
from core.model.units.unit import InlineModel
from scrubber import SLIP, USD_PER_KMOL_H, ScrubberSetting


class ScrubberModel(InlineModel):
    def __init__(self, context, unit, block):
        super().__init__(context, unit, block)
        pressure = block.inlet_pressure = context.pressure_variable(context.case.feed.pressure)
        block.bottom_pressure = context.pressure_variable(1.1)
        block.top, block.bottom = context.flow_variable(0.4), context.flow_variable(0.1)
        block.capture = pyo.Var(bounds=(0.01, 0.99), initialize=0.5)
        block.flow = size_variable(0.5)
        self.need = Need("flow", block.flow, context.case.feed_flow)
        warmth = context.temperature
        if not context.isothermal:
            warmth = block.top_temperature = context.temperature_variable()
        self.open_ports(pressure, pressure, warmth, block.top)
        self.bottom = self.new_outlet("bottom_heat", block.bottom, block.bottom_pressure)
        self.outlets[f"{unit}.bottom"] = self.bottom
        self.vanishing += [*block.top.values(), *block.bottom.values()]

    def work(self, rules, inflow):
        context, block, unit = self.context, self.block, self.unit
        for gas, fed in block.inlet.items():
            share = block.capture if gas == "CO2" else SLIP
            rules.add("taken", "A share of each gas leaves", block.bottom[gas] == share * fed, gas)
            rules.add("kept", "The rest goes on", block.top[gas] + block.bottom[gas] == fed, gas)
        if not context.isothermal:
            same = self.outlet.temperature == self.inlet.temperature
            rules.add("isothermal", "The gas that goes on keeps its temperature", same)
            self.tie_heat(rules, "top", self.outlet)
            self.balance_heat(rules, -self.bottom.heat)
        rules.add("stripper", "The stripper is at 2 bar or less", block.bottom_pressure <= log(2))
        context.restrict(rules, f"{unit}.capture", block.capture, float)
        context.restrict(rules, f"{unit}.bottom_pressure", block.bottom_pressure, log)
        rules.add("flow", "It is sized for its feed", block.flow == context.total(block.inlet))
        size = context.case.feed_flow * block.flow * (1 - pyo.log(1 - block.capture))
        self.set_price(rules, USD_PER_KMOL_H * size)

    def setting(self, read, option):
        block = self.block
        return ScrubberSetting(
            "scrubber", read.bar(block.bottom_pressure), read.value(block.capture)
        )
