"""A valve: the pressure falls at constant enthalpy."""

import pyomo.core as pyo

from core.model.context import Context
from core.model.ports import Inflow
from core.model.rules import Rules
from core.model.scales import LEAST_SIZE, size_variable
from core.model.units.unit import InlineModel


class Valve(InlineModel):
    """Ports: one inlet and one outlet, with the same flows. H_out = H_in, and p_out < p_in."""

    def __init__(self, context: Context, unit: str, block: pyo.Block) -> None:
        super().__init__(context, unit, block)
        block.inlet_pressure = context.pressure_variable(context.case.feed.pressure)
        block.outlet_pressure = context.pressure_variable(0.7 * context.case.feed.pressure)
        self.open_ports(block.inlet_pressure, block.outlet_pressure)
        block.size = size_variable(0.5, LEAST_SIZE)

    def work(self, rules: Rules, inflow: Inflow) -> None:
        context, size = self.context, self.block.size
        self.balance_heat(rules, 0.0)
        rules.add("size", "It is sized for its flow", size == context.total(self.inlet.flows))
        self.set_price(rules, context.prices.valve(context.case.feed_flow * size))
