"""A condenser: a chiller whose liquid goes to a product, through a pump if need be."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from core.case.kinds import chiller
from core.case.kinds.records import StaticUnit
from core.constants import ZERO_CELSIUS
from core.result.plant import Caution
from core.simulate.properties.drums import VACUUM, Drained
from core.simulate.properties.flash import Liquid
from core.simulate.properties.fluid import Parcel
from core.simulate.roots import root_between
from core.simulate.units.chiller import ChillerRater
from core.simulate.units.rater import SECONDS_PER_HOUR

_LEAST_LIFT = 1e-3  # of the drum's pressure: for less there is no pump
_KJ_PER_BAR_M3 = 100.0
_MOST_WARMING = 60.0  # K, in the pump
_MAY_FREEZE = 0.05  # mole fraction: less is taken to stay dissolved, which is an assumption


class CondenserRater(ChillerRater):
    """Ports: one inlet, the reheated vent, and the liquid. Water is drained apart.

    The drum is a flash at the inlet's pressure.
    pump power = the liquid's volume flow × Δp / η, and all of it warms the liquid
    """

    def drain(self, outlet: str, gas: Parcel, cooled: bool = False) -> Parcel:
        self._flashed = vapour, found = self.site.drums.at_temperature(gas)
        nothing = 0 * gas.flows
        water, condensed = found or (nothing, nothing)
        self._liquid = Liquid(nothing, condensed)
        self.drains[outlet] = Drained(vapour, Liquid(water, nothing) if water.any() else None)
        return vapour

    def run(self, inlets: Mapping[str, Parcel]) -> dict[str, Parcel]:
        outlets, cold = super().run(inlets), self.drained.gas
        self._bar = max(self.setting.liquid_pressure_bar, cold.pressure)
        liquid = Parcel(self._liquid.flows, self._bar, self._pumped_kelvin())
        return outlets | {f"{self.id}.{chiller.LIQUID}": liquid}

    @property
    def chilling_kw(self) -> float:
        """Each enthalpy is counted from the ideal gas at the drum's temperature."""
        cold, found = self._flashed
        fed, vapour = (
            -gas.total * self.fluid.heat(gas, VACUUM, cold.kelvin) if gas.total else 0.0
            for gas in (self.inlet, cold)
        )
        liquids = self.site.drums.flash.departure(found, *cold[1:]) if found else 0.0
        return (fed - vapour - liquids) / SECONDS_PER_HOUR

    def record(self) -> StaticUnit:
        vessel = replace(self.pricer.drum(self.inlet.total, self.inlet.pressure), role="separator")
        kw = self._pump_kw
        return self.refrigerated(
            vessel,
            *([self.pricer.pump(self._m3_h, kw)] if kw else []),
            other_kw=kw,
            liquid_kg_h=self.site.drums.flash.kilograms(self._liquid.flows),
            liquid_pressure_bar=self._bar,
            pump_kw=kw,
        )

    def failures(self, record: StaticUnit) -> Iterator[str]:
        yield from super().failures(record)
        if not self._liquid.flows.any():
            state = f"{self.drained.gas.celsius:.1f} °C and {self.inlet.pressure:.4g} bar"
            yield f"Nothing condenses in {self.id} at {state}. Chill further, or compress more."

    def cautions(self, record: StaticUnit) -> Iterator[Caution]:
        yield from super().cautions(record)
        cold, flows = self.drained.gas, self._liquid.flows
        for (name, gas), flow in zip(self.case.gases.items(), flows, strict=True):
            if flow > _MAY_FREEZE * flows.sum() and cold.kelvin < gas.triple_kelvin:
                message = (
                    f"{self.id} is at {cold.celsius:.1f} °C, and its liquid is rich in {name}, "
                    f"which freezes at {gas.triple_kelvin - ZERO_CELSIUS:.1f} °C if pure. Keep "
                    f'"{self.id}.drum_temperature" above that, or check where the mixture freezes.'
                )
                yield Caution(code="frozen_liquid", message=message, unit=self.id)

    @property
    def _m3_h(self) -> float:
        return self.site.drums.flash.volume(self._liquid, *self.drained.gas[1:])

    @property
    def _pump_kw(self) -> float:
        lift = self._bar - self.inlet.pressure
        if lift < _LEAST_LIFT * self.inlet.pressure:
            return 0.0
        return _KJ_PER_BAR_M3 * self._m3_h * lift / chiller.PUMP_EFFICIENCY / SECONDS_PER_HOUR

    def _pumped_kelvin(self) -> float:
        _, bar, cold = self.drained.gas
        if not (work := self._pump_kw * SECONDS_PER_HOUR):
            return cold
        flash, as_gas = self.site.drums.flash, Parcel(self._liquid.flows, VACUUM, cold)

        def unspent(kelvin: float) -> float:
            gained = as_gas.total * self.fluid.heat(as_gas, VACUUM, kelvin)
            gained += flash.departure(self._liquid, self._bar, kelvin)
            return work + flash.departure(self._liquid, bar, cold) - gained

        return root_between(unspent, cold - 1, cold + _MOST_WARMING, 1e-9)
