"""The turbine."""

from collections.abc import Iterator

from core.case.kinds.machines import Machine
from core.case.kinds.records import PricedItem
from core.result.plant import Caution
from core.simulate.properties.fluid import Parcel, Step
from core.simulate.properties.phases import co2_freezes
from core.simulate.tolerances import KELVIN
from core.simulate.units.rater import InlineRater


class TurbineRater(InlineRater):
    """Ports: one inlet and one outlet. power = flow × η × isentropic fall in enthalpy, in kW."""

    against_condensation = "Expand less, or heat the gas before it."
    against_cold = "Raise machines.turbine_min_temperature"

    def treat(self, gas: Parcel) -> Parcel:
        outlet = self.setting.outlet_pressure_bar
        self.step = self.expand(gas, min(outlet, gas.pressure))
        self.discharge = Parcel(gas.flows, outlet, self.step.kelvin)  # before anything condenses
        return self.discharge

    def drain(self, outlet: str, gas: Parcel, cooled: bool = False) -> Parcel:
        left = self.fluid.enthalpy(self.inlet)[0] + self.step.work if self.fluid.is_real else None
        self.drains[outlet] = self.site.drums.adiabatic(gas, left)
        return self.drains[outlet].gas

    def expand(self, gas: Parcel, pressure: float) -> Step:
        return self.fluid.step(gas, pressure, self.case.efficiency(self.kind.name))

    def price(self, power_kw: float) -> PricedItem:
        return self.pricer.turbine(power_kw)

    @property
    def coldest_c(self) -> float:
        return self.case.machines.turbine_min_temperature

    def record(self) -> Machine:
        power = self.kilowatts(abs(self.step.work))
        machine = self.price(power)
        return Machine(
            id=self.id,
            kind=self.kind.name,
            power_kw=power,
            inlet_pressure_bar=self.inlet.pressure,
            outlet_pressure_bar=self.outlet.pressure,
            discharge_temperature_c=self.discharge.celsius,
            price_usd=machine.installed_usd,
            machine_type=machine.kind,
            items=(machine,),
        )

    def failures(self, record: Machine) -> Iterator[str]:
        yield from super().failures(record)
        if (cold := self.discharge.celsius) < (limit := self.coldest_c) - KELVIN:
            yield f"{self.id} cools its gas to {cold:.2f} °C, below the limit of {limit:g} °C."

    def cautions(self, record: Machine) -> Iterator[Caution]:
        gas, cure = self.outlet, self.against_cold
        state = f"{self.id} discharges at {gas.celsius:.0f} °C"
        co2 = dict(zip(self.fluid.names, gas.fractions.tolist(), strict=True)).get("CO2", 0.0)
        if gas.total and co2_freezes(co2 * gas.pressure, gas.kelvin):
            message = f"{state}, where its CO2 freezes. {cure}, or heat the gas before it."
            yield Caution(code="solid_co2", message=message, unit=self.id)
        elif gas.celsius < -0.01:
            message = f"{state}, where any water forms ice or hydrates. {cure}, or dry the gas."
            yield Caution(code="cold_turbine", message=message, unit=self.id)
