"""Compressors, vacuum pumps, the turbine and the heat exchangers: duties, sizes and prices."""

from core.case.economics import PRICE_YEAR_INDEX, PriceCurve
from core.case.schema import Case
from core.constants import ZERO_CELSIUS
from core.result.design import MachineSetting
from core.result.plant import FeedExchanger, Machine
from core.simulate import published
from core.simulate.fluid import IdealGas, Parcel, Step
from core.superstructure.cascade import FEED_COMPRESSOR

_SECONDS_PER_HOUR = 3600
_LEAST_DIFFERENCE = 0.1  # K: keeps the area of an impossible cooler finite. The checks fail it.


def rate_machine(
    case: Case, fluid: IdealGas, id: str, setting: MachineSetting, gas: Parcel, kelvin: float
) -> Machine:
    """A machine that draws `gas`. Its coolers return the gas to `kelvin`."""
    if setting.kind == "turbine":
        return _turbine(case, fluid, id, setting, gas)
    is_published, count = case.basis == "published", setting.stages
    compress = _published_compression if is_published else _compression
    work, heat, discharge = compress(case, fluid, setting, gas, kelvin)
    power, cooling = (gas.total * max(each, 0.0) / _SECONDS_PER_HOUR for each in (work, heat))
    area = _cooler_area(case, cooling, discharge, kelvin)
    if is_published:
        price = published.compressor_price(power, id == FEED_COMPRESSOR)
        cooler_price = published.cooler_price(area)
    else:
        prices = case.economics.prices
        price = count * _price(getattr(prices, setting.kind), power / count / 1000)
        cooler_price = count * _price(prices.cooler, area / count)
    return Machine(
        id=id,
        kind="vacuum_pump" if setting.kind == "vacuum_pump" else "compressor",
        power_kw=power,
        inlet_pressure_bar=gas.pressure,
        outlet_pressure_bar=setting.outlet_pressure_bar,
        stages=count,
        discharge_temperature_c=discharge - ZERO_CELSIUS,
        cooling_kw=cooling,
        cooler_area_m2=area,
        price_usd=price * price_level(case),
        cooler_price_usd=cooler_price * price_level(case),
    )


def feed_exchanger(
    case: Case, fluid: IdealGas, feed: Parcel, kelvin: float
) -> FeedExchanger | None:
    if case.basis == "published" or abs(kelvin - feed.kelvin) < 1e-6:
        return None
    duty = feed.total * fluid.heat(feed, feed.pressure, kelvin) / _SECONDS_PER_HOUR
    area = abs(duty) * 1000 / (case.machines.heat_transfer * case.machines.approach)
    price = case.economics.prices.cooler.coefficient * area * price_level(case)
    return FeedExchanger(duty_kw=duty, area_m2=area, price_usd=price)


def price_level(case: Case) -> float:
    return case.economics.cost_index / PRICE_YEAR_INDEX


def _compression(
    case: Case, fluid: IdealGas, setting: MachineSetting, gas: Parcel, kelvin: float
) -> tuple[float, float, float]:
    """Work and cooling for one kmol, and the mean discharge temperature of equal-ratio stages."""
    count = max(round(setting.stages), 1)
    ratio = max(setting.outlet_pressure_bar / gas.pressure, 1.0) ** (1 / count)
    steps: list[Step] = []
    suction = gas
    for _ in range(count):
        steps.append(fluid.step(suction, suction.pressure * ratio, case.efficiency(setting.kind)))
        suction = Parcel(gas.flows, suction.pressure * ratio, kelvin)
    work = sum(step.work for step in steps)
    kept = fluid.heat(gas, suction.pressure, kelvin)
    return work, work - kept, sum(step.kelvin for step in steps) / count


def _published_compression(
    case: Case, fluid: IdealGas, setting: MachineSetting, gas: Parcel, kelvin: float
) -> tuple[float, float, float]:
    count = setting.stages
    ratio = max(setting.outlet_pressure_bar / gas.pressure, 1.0) ** (1 / count)
    work, discharge = published.step(case, gas, gas.pressure * ratio, case.machines.efficiency)
    cp = published.heat_capacity(float(gas.fractions[fluid.names.index("CO2")]), discharge)
    return count * work, count * cp * (discharge - kelvin), discharge


def _turbine(case: Case, fluid: IdealGas, id: str, setting: MachineSetting, gas: Parcel) -> Machine:
    outlet, efficiency = min(setting.outlet_pressure_bar, gas.pressure), case.efficiency("turbine")
    if case.basis == "published":
        step = published.step(case, gas, outlet, efficiency)
    else:
        step = fluid.step(gas, outlet, efficiency)
    power = abs(gas.total * step.work) / _SECONDS_PER_HOUR
    if case.basis == "published":
        price = published.turbine_price(power)
    else:
        price = _price(case.economics.prices.turbine, power / 1000)
    return Machine(
        id=id,
        kind="turbine",
        power_kw=power,
        inlet_pressure_bar=gas.pressure,
        outlet_pressure_bar=setting.outlet_pressure_bar,
        discharge_temperature_c=step.kelvin - ZERO_CELSIUS,
        price_usd=price * price_level(case),
    )


def cooler_differences(case: Case, discharge_c: float, cooled_c: float) -> tuple[float, float]:
    """Gas less water temperature at a counter-current cooler's hot and cold end."""
    return discharge_c - case.machines.water_out, cooled_c - case.machines.water_in


def _cooler_area(case: Case, duty_kw: float, discharge: float, kelvin: float) -> float:
    ends = cooler_differences(case, discharge - ZERO_CELSIUS, kelvin - ZERO_CELSIUS)
    hot, cold = (max(end, _LEAST_DIFFERENCE) for end in ends)
    chen_mean = (hot * cold * (hot + cold) / 2) ** (1 / 3)
    return duty_kw * 1000 / (case.machines.heat_transfer * chen_mean)


def _price(curve: PriceCurve, size: float) -> float:
    return curve.fixed + curve.coefficient * size**curve.exponent
