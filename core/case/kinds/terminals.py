"""Feeds and products: the nodes at which gas enters and leaves a plant."""

from dataclasses import replace

from core.case.decisions import AREA_VALUE
from core.case.kinds.kind import Symbol, UnitKind
from core.case.kinds.ports import Phase, Port

_FLAG = Symbol(((0, 0), (0.85, 0), (1, 0.5), (0.85, 1), (0, 1)), colour="panel", aspect=2.5)

SOURCE = UnitKind(
    name="feed",
    title="Feed",
    prefix="F",
    symbol=_FLAG,
    inlet_ports=(),
    sizes={"area": AREA_VALUE},  # of the exchanger that brings it to the plant's temperature
)
PRODUCT = UnitKind(name="product", title="Product", prefix="O", symbol=_FLAG, outlet_ports=())
LIQUID_PRODUCT = replace(PRODUCT, title="Liquid product", inlet_ports=(Port(phase=Phase.LIQUID),))
