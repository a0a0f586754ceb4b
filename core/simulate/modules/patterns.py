"""The flow patterns by name."""

from collections.abc import Callable

from core.simulate.fluid import Parcel
from core.simulate.modules.cross_flow import cross_flow
from core.simulate.modules.mixed import mixed
from core.simulate.modules.module import Module, Passage
from core.simulate.modules.plug_flow import co_current, counter_current

Pattern = Callable[[Module, Parcel, Parcel], Passage]

PATTERNS: dict[str, Pattern] = {
    "cross-flow": cross_flow,
    "counter-current": counter_current,
    "co-current": co_current,
    "mixed": mixed,
}
