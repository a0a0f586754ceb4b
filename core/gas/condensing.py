"""Which of a case's gases a plant drains as liquid."""

from collections.abc import Mapping

from core.gas.gases import Gas
from core.gas.water import WATER

_LIGHTEST = 320.0  # K: the critical temperature that parts ethane from propane


def heavy_ends(gases: Mapping[str, Gas]) -> list[str]:
    """The hydrocarbons from propane up."""
    return [n for n, gas in gases.items() if gas.is_hydrocarbon and gas.critical[0] > _LIGHTEST]


def condensable(gases: Mapping[str, Gas]) -> list[str]:
    return [*([WATER] if WATER in gases else []), *heavy_ends(gases)]
