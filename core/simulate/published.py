"""The unit models and prices of Aliaga-Vicente et al., AIChE J. 2017, by its equation numbers."""

import numpy as np

from core.case.schema import Case
from core.constants import GAS_CONSTANT, ZERO_CELSIUS
from core.simulate.fluid import Parcel, Step
from core.simulate.modules.module import PROFILE_POINTS, Module, Passage, Point

# Where the price polynomials stop making sense.
MAX_FEED_COMPRESSOR_KW, MAX_RECYCLE_COMPRESSOR_KW, MAX_COOLER_M2 = 5390.0, 1438.0, 25.0


def inlet_driven_stage(module: Module, feed: Parcel, sweep: Parcel) -> Passage:
    """A.5 to A.8: the inlet sets both the permeate's composition and the driving force."""
    co2, z = module.fluid.names.index("CO2"), feed.fractions
    permeance = np.array(module.permeance(feed.kelvin))
    y = permeance * z / (permeance @ z)
    flux = permeance[co2] * module.area * (module.high * z[co2] - module.low * y[co2])
    outlet = (flux + sweep.flows[co2]) * y / y[co2] if y[co2] > 0 else sweep.flows
    entering = feed.flows + sweep.flows
    permeate = np.clip(outlet, 0, entering)
    retentate = entering - permeate

    def points() -> list[Point]:
        """The paper has no profile: its one driving force holds over the whole area."""
        areas = np.linspace(0, module.area, PROFILE_POINTS).tolist()
        return [Point(area, z.tolist(), y.tolist(), feed.kelvin) for area in areas]

    exhausted = bool((outlet > entering * (1 + 1e-7)).any())
    return Passage(retentate, permeate, feed.kelvin, points, exhausted)


def permeate_kelvin(co2_fraction: float, kelvin: float, pressure_drop: float) -> float:
    """C.1 and C.2, weighted by the permeate's composition."""
    t, drop = kelvin - ZERO_CELSIUS, pressure_drop
    co2 = 2.643 + 0.9014 * t - 1.39 * drop + 0.01587 * t * drop - 0.009248 * drop**2
    ch4 = -2.578 + 1.082 * t - 0.4447 * drop
    return co2_fraction * co2 + (1 - co2_fraction) * ch4 + ZERO_CELSIUS


def step(case: Case, gas: Parcel, pressure: float, efficiency: float) -> Step:
    """A.26, A.28 and A.40. The last divides a turbine's work by the efficiency, as printed."""
    exponent = 1 - 1 / case.machines.gamma
    reversible = gas.kelvin * ((pressure / gas.pressure) ** exponent - 1)
    change = reversible / efficiency if reversible > 0 else reversible * efficiency
    return Step(GAS_CONSTANT / exponent * reversible / efficiency, gas.kelvin + change)


def heat_capacity(co2_fraction: float, discharge_kelvin: float) -> float:
    """C.3"""
    return 35.3 + 0.03088 * (discharge_kelvin - ZERO_CELSIUS) + 2.435 * co2_fraction


def compressor_price(power_kw: float, is_feed_compressor: bool) -> float:
    """C.4 and C.5"""
    if is_feed_compressor:
        return _millions([-1.044e-7, 1.126e-3, 0.2076], min(power_kw, MAX_FEED_COMPRESSOR_KW))
    return _millions([-8.601e-8, 2.475e-4, 0.06865], min(power_kw, MAX_RECYCLE_COMPRESSOR_KW))


def cooler_price(area_m2: float) -> float:
    """C.6"""
    return _millions([5.034e-6, -2.49e-4, 4.37e-3, -0.02876, 0.2546], area_m2)


def turbine_price(power_kw: float) -> float:
    """C.7"""
    return _millions([0.03235, -0.2818, 0.9364, 0.5252], power_kw / 1000)


def _millions(terms: list[float], size: float) -> float:
    return 1e6 * float(np.polyval(terms, size))
