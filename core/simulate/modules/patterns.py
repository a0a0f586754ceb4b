"""The flow patterns by name."""

from collections.abc import Callable

from core.simulate.fluid import Array, Parcel
from core.simulate.modules.cross_flow import cross_flow
from core.simulate.modules.module import Module, Passage

Pattern = Callable[[Module, Parcel, Array], Passage]

PATTERNS: dict[str, Pattern] = {"cross-flow": cross_flow}
