"""Which of a case's gases can be liquid in a plant, by their critical temperatures."""

from collections.abc import Mapping

from core.gas.gases import Gas
from core.gas.water import WATER

_LIGHTEST = 320.0  # K: parts ethane and CO2 from propane and H2S
COLDEST_LIQUID = 216.6  # K: CO2's triple point, above which a plant's drums stay


def heavy_ends(gases: Mapping[str, Gas]) -> list[str]:
    """Those but water that can condense without refrigeration, from propane and H2S up."""
    return _critical_above(gases, _LIGHTEST)


def heavy_hydrocarbons(gases: Mapping[str, Gas]) -> list[str]:
    return [name for name in heavy_ends(gases) if gases[name].is_hydrocarbon]


def liquefiable(gases: Mapping[str, Gas]) -> list[str]:
    """The heavy ends, and gases such as CO2 and ethane that condense only if cold and dense."""
    return _critical_above(gases, COLDEST_LIQUID)


def condensable(gases: Mapping[str, Gas]) -> list[str]:
    """Water and the heavy ends, from whose dew points a stage keeps its margin."""
    return [*([WATER] if WATER in gases else []), *heavy_ends(gases)]


def _critical_above(gases: Mapping[str, Gas], kelvin: float) -> list[str]:
    real = (name for name, gas in gases.items() if gas.critical and name != WATER)
    return [name for name in real if gases[name].critical[0] > kelvin]
