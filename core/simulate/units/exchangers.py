"""Heaters and coolers: duty = flow × the change in molar enthalpy, at constant pressure."""

from collections.abc import Iterator

from core.case.kinds.records import StaticUnit
from core.simulate.properties.fluid import Parcel
from core.simulate.tolerances import KELVIN
from core.simulate.units.cooling import approach_failures, cooler_area
from core.simulate.units.rater import SECONDS_PER_HOUR, InlineRater

_NUDGE = 1e-3  # K


class ExchangerRater(InlineRater):
    """Ports: one inlet and one outlet at one pressure.

    duty = flow × (h(T_out) − h(T_in)) − heat of condensing, in kW

    It works to its outlet temperature or, without one, to its pinned duty.
    """

    direction: int  # +1 heats and −1 cools

    def treat(self, gas: Parcel) -> Parcel:
        outlet = gas._replace(kelvin=self.set_kelvin(gas.celsius))
        if self.setting.outlet_temperature_c is None and gas.total:
            duty = self.direction * self.case.pin.get(f"{self.id}.duty", 0.0)
            wanted = duty * SECONDS_PER_HOUR / gas.total
            for _ in range(60):  # Newton's method
                given = self._heat_to(gas, outlet.kelvin)
                slope = (self._heat_to(gas, outlet.kelvin + _NUDGE) - given) / _NUDGE
                step = (wanted - given) / slope
                outlet = outlet._replace(kelvin=outlet.kelvin + step)
                if abs(step) < 1e-9:
                    break
        return outlet

    def _heat_to(self, gas: Parcel, kelvin: float) -> float:
        """kJ/kmol, less the heat of what condenses."""
        drums = self.site.drums
        latent = drums.latent(drums.at_temperature(gas._replace(kelvin=kelvin)))
        return self.fluid.heat(gas, gas.pressure, kelvin) - latent / gas.total

    @property
    def duty_kw(self) -> float:
        sensible = self.fluid.heat(self.inlet, self.inlet.pressure, self.outlet.kelvin)
        return self.kilowatts(sensible) - self.latent_kw

    def failures(self, record: StaticUnit) -> Iterator[str]:
        before, after = self.inlet.celsius, self.outlet.celsius
        if self.direction * (after - before) < -KELVIN:
            way = "cool" if self.direction > 0 else "heat"
            yield f"{self.id} would {way} its gas, from {before:.2f} to {after:.2f} °C."


class HeaterRater(ExchangerRater):
    direction = +1
    against_condensation = "Heat it further."

    def record(self) -> StaticUnit:
        duty = self.duty_kw
        return self.static_record(self.pricer.heater(abs(duty), self.inlet.pressure), duty_kw=duty)


class CoolerRater(ExchangerRater):
    direction = -1

    def record(self) -> StaticUnit:
        duty = self.duty_kw
        area = cooler_area(self.case, abs(duty), self.inlet.celsius, self.outlet.celsius)
        cooler = self.pricer.coolers(area, self.inlet.pressure)
        return self.static_record(cooler, duty_kw=duty, area_m2=area)

    def failures(self, record: StaticUnit) -> Iterator[str]:
        yield from super().failures(record)
        yield from approach_failures(self.case, self.id, self.inlet.celsius, self.outlet.celsius)
