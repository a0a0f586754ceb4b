"""A valve: the pressure falls at constant enthalpy."""

from core.case.kinds.records import StaticUnit
from core.simulate.properties.fluid import Parcel
from core.simulate.units.rater import InlineRater


class ValveRater(InlineRater):
    """Ports: one inlet and one outlet. h(p_out, T_out) = h(p_in, T_in)."""

    against_condensation = "Let it down less, or heat the gas before it."

    def treat(self, gas: Parcel) -> Parcel:
        return self.fluid.mix([gas], self.setting.outlet_pressure_bar)

    def drain(self, outlet: str, gas: Parcel, cooled: bool = False) -> Parcel:
        enthalpy = self.fluid.enthalpy(self.inlet)[0] if self.fluid.cools else None
        self.drains[outlet] = self.site.drums.adiabatic(gas, enthalpy)
        return self.drains[outlet].gas

    def record(self) -> StaticUnit:
        return self.static_record(*self.pricer.valve(self.inlet.total))
