"""Compressors, vacuum pumps and turbines: what both bases share, and the rigorous equations."""

from collections.abc import Iterator, Mapping
from math import log

import pyomo.core as pyo

from core.case.economics import PRICE_YEAR_INDEX, PriceCurve
from core.constants import ATMOSPHERE
from core.model.context import (
    DEGREES,
    MAX_SIZE,
    POWER_DEGREES,
    TINY,
    Context,
    Outlet,
    Term,
    size_variable,
)
from core.model.stage import Inflow
from core.superstructure.kinds import Kind

LEAST_POWER = 1e-7  # scaled; a price curve has no slope at zero
LEAST_RATIO = 1.001
LEAST_REQUIRED_RATIO = 1.05


class MachineModel:
    options = ("",)

    def __init__(self, context: Context, unit: str, block: pyo.Block) -> None:
        self.context, self.unit, self.block = context, unit, block
        block.inlet = context.flow_variable(0.5)
        block.power, block.price = size_variable(1.0), size_variable(0.5)
        self.outlets = {unit: Outlet(block.inlet, block.outlet_pressure, context.temperature)}
        self.vanishing = [block.power, block.price, *block.inlet.values()]

    def constrain(self, rules: pyo.ConstraintList, inflows: dict[str, Inflow], option: str) -> None:
        context, block, unit = self.context, self.block, self.unit
        for gas in context.gases:
            rules.add(block.inlet[gas] == inflows[unit].flows[gas])
        context.feed_at_least_a_trickle(rules, unit, block.inlet)
        context.restrict(rules, f"{unit}.power", block.power, lambda kw: kw / context.power_kw)
        context.restrict(rules, f"{unit}.outlet_pressure", block.outlet_pressure, log)
        self.work(rules, inflows[unit])

    def guess(self, fed: Mapping[str, float]) -> Iterator[tuple[pyo.Var, float]]:
        """Rough values for a machine with this feed."""
        yield from ((self.block.inlet[gas], flow) for gas, flow in fed.items())
        for name, per_flow in (("power", 3.0), ("cooling", 3.0), ("stage_power", 1.0)):
            if (variable := self.block.component(name)) is not None:
                yield variable, per_flow * self.context.total(fed)

    def work(self, rules: pyo.ConstraintList, inflow: Inflow) -> None:
        raise NotImplementedError

    def least_log_ratio(self) -> float:
        return log(
            LEAST_REQUIRED_RATIO if self.context.must_do_real_work(self.unit) else LEAST_RATIO
        )

    def set_price(self, rules: pyo.ConstraintList, usd: Term) -> None:
        index = self.context.case.economics.cost_index / PRICE_YEAR_INDEX
        rules.add(self.block.price == index / self.context.price_usd * usd)

    def megawatts(self, power: Term) -> Term:
        return self.context.power_kw / 1000 * power


class CompressorModel(MachineModel):
    """Stages of equal ratio, each followed by a cooler."""

    kind = Kind.COMPRESSOR
    stage_domain = pyo.Integers

    def __init__(self, context: Context, unit: str, block: pyo.Block) -> None:
        case = context.case
        block.inlet_pressure = context.pressure_variable(1.1 * case.min_suction_pressure)
        block.outlet_pressure = context.pressure_variable(0.9 * case.max_pressure)
        super().__init__(context, unit, block)
        most, approach = case.machines.max_stages, case.machines.approach / DEGREES
        block.stages = pyo.Var(
            domain=self.stage_domain, bounds=(1, most), initialize=max(1, most - 1)
        )
        block.cooling = size_variable(1.0)
        block.hot_end = pyo.Var(bounds=(approach, 30), initialize=approach + 1.2)
        block.cold_end = pyo.Var(bounds=(approach, 30), initialize=approach + 0.25)
        self.inlet_pressures = {unit: block.inlet_pressure}
        self.vanishing.append(block.cooling)
        self.log_ratio = block.outlet_pressure - block.inlet_pressure
        self.discharge = block.hot_end + context.degrees(case.machines.water_out)

    def constrain(self, rules: pyo.ConstraintList, inflows: dict[str, Inflow], option: str) -> None:
        super().constrain(rules, inflows, option)
        context, block, machines = self.context, self.block, self.context.case.machines
        rules.add(self.log_ratio >= self.least_log_ratio())
        rules.add(self.log_ratio <= log(machines.max_ratio) * block.stages)
        rules.add(block.cold_end == context.temperature - context.degrees(machines.water_in))
        context.restrict(rules, f"{self.unit}.stages", block.stages, float)
        if self.kind is Kind.VACUUM_PUMP:
            rules.add(block.outlet_pressure <= log(ATMOSPHERE))
        else:
            rules.add(block.inlet_pressure >= log(context.case.min_suction_pressure))

    def cooler_area_m2(self, duty: Term) -> Term:
        """With Chen's approximation of the logarithmic mean temperature difference."""
        hot, cold, context = self.block.hot_end, self.block.cold_end, self.context
        mean = (hot * cold * (hot + cold) / 2) ** (1 / 3)
        return context.power_kw * 1000 / context.case.machines.heat_transfer / DEGREES * duty / mean


class RigorousCompressor(CompressorModel):
    def __init__(self, context: Context, unit: str, block: pyo.Block) -> None:
        super().__init__(context, unit, block)
        block.stage_power = pyo.Var(bounds=(LEAST_POWER, MAX_SIZE), initialize=0.4)

    def work(self, rules: pyo.ConstraintList, inflow: Inflow) -> None:
        """rise = T (ratio^(R / (cp N)) − 1) / η, and power = N × flow × cp × rise."""
        context, block, unit = self.context, self.block, self.unit
        temperature, prices = context.temperature, context.case.economics.prices
        capacity = context.heat_capacity_flow(block.inlet, temperature) + TINY
        exponent = self.log_ratio / block.stages * context.total(block.inlet) / capacity
        rise = temperature * (pyo.exp(exponent) - 1) / context.case.efficiency(self.kind)
        rules.add(self.discharge == temperature + rise)
        ideal = capacity * (self.discharge - temperature) / POWER_DEGREES
        real = context.correction(unit, "power") * _departure(context, block.inlet_pressure)
        rules.add(block.stage_power == real * ideal)
        rules.add(block.power == block.stages * block.stage_power)
        rules.add(block.cooling == context.correction(unit, "cooling") * block.power)
        area = context.correction(unit, "cooler") * self.cooler_area_m2(block.stage_power)
        own = prices.compressor if self.kind is Kind.COMPRESSOR else prices.vacuum_pump
        stage_price = _curve(own, self.megawatts(block.stage_power)) + _curve(prices.cooler, area)
        self.set_price(rules, block.stages * stage_price)


class VacuumPump(RigorousCompressor):
    kind = Kind.VACUUM_PUMP


class TurbineModel(MachineModel):
    def __init__(self, context: Context, unit: str, block: pyo.Block) -> None:
        case = context.case
        block.outlet_pressure = context.pressure_variable(max(case.feed.pressure / 4, 1.5))
        super().__init__(context, unit, block)
        if case.superstructure.pressure_per_stage:
            block.inlet_pressure = context.pressure_variable(0.9 * case.max_pressure)
            self.inlet_pressures = {unit: block.inlet_pressure}
        else:
            self.inlet_pressures = {unit: context.model.pressure}
        self.log_ratio = self.inlet_pressures[unit] - block.outlet_pressure

    def constrain(self, rules: pyo.ConstraintList, inflows: dict[str, Inflow], option: str) -> None:
        super().constrain(rules, inflows, option)
        rules.add(self.log_ratio >= self.least_log_ratio())


class RigorousTurbine(TurbineModel):
    def __init__(self, context: Context, unit: str, block: pyo.Block) -> None:
        super().__init__(context, unit, block)
        block.drop = pyo.Var(bounds=(0, 5), initialize=0.5)
        block.size = pyo.Var(bounds=(LEAST_POWER, MAX_SIZE), initialize=1.0)

    def work(self, rules: pyo.ConstraintList, inflow: Inflow) -> None:
        """drop = η T (1 − (p_out / p_in)^(R / cp)), and power = flow × cp × drop."""
        context, block, case = self.context, self.block, self.context.case
        temperature = context.temperature
        capacity = context.heat_capacity_flow(block.inlet, temperature) + TINY
        expansion = pyo.exp(-self.log_ratio * context.total(block.inlet) / capacity)
        rules.add(block.drop == case.efficiency(Kind.TURBINE) * temperature * (1 - expansion))
        real = context.correction(self.unit, "power")
        real *= _departure(context, self.inlet_pressures[self.unit])
        rules.add(block.size == real * capacity * block.drop / POWER_DEGREES)
        rules.add(block.power == block.size)
        coldest = context.limit(
            "machines.turbine_min_temperature",
            case.machines.turbine_min_temperature,
            context.degrees,
        )
        rules.add(temperature - context.correction(self.unit, "drop") * block.drop >= coldest)
        self.set_price(rules, _curve(case.economics.prices.turbine, self.megawatts(block.size)))


def _curve(curve: PriceCurve, size: Term) -> Term:
    return curve.fixed + curve.coefficient * size**curve.exponent


def _departure(context: Context, log_pressure: Term) -> Term:
    slope = context.fidelity.real_gas.work_slope
    return pyo.exp(slope * pyo.exp(log_pressure)) if slope else 1.0
