"""The sizes and ports of units, in cells of the grid."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from core.case.kinds.kind import UnitKind
from core.case.kinds.ports import Role
from core.project.project import MAX_COORDINATE
from core.project.project import Position as Cell

CELL = 8.0  # scene units
CLEARANCE = 3  # between two footprints: a free lane beside each one's ports


class Box(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def at(self, centre: Cell) -> "Box":
        x, y = centre
        return Box(self.left + x, self.top + y, self.right + x, self.bottom + y)

    def is_within(self, other: "Box", distance: int) -> bool:
        across = max(self.left - other.right, other.left - self.right)
        return max(across, self.top - other.bottom, other.top - self.bottom) < distance


class Port(NamedTuple):
    cell: Cell
    step: Cell  # the way out of the unit


@cache
def symbol_box(kind: UnitKind) -> Box:
    if kind.is_terminal:
        across, down = 6 if kind.inlet_ports else 5, 2
    elif kind.separates:
        across, down = 4, 3
    elif kind.aftercooled:
        across, down = 4, 2
    else:
        down = 3 if kind.shaft else 2
        across = round(down * kind.symbol.aspect)
    return Box(-across, -down, across, down)


@cache
def footprint(kind: UnitKind) -> Box:
    """The symbol with the room for its labels. No stream passes through it."""
    box = symbol_box(kind)
    above, below = (0, 0) if kind.is_terminal else (3, 0) if kind.separates else (2, 2)
    return box._replace(top=box.top - above, bottom=box.bottom + below)


@lru_cache(maxsize=4000)
def port_at(port: str, kind: UnitKind, centre: Cell, *, outlet: bool, flipped: bool) -> Port:
    """The main inlet is on the left and the main outlet on the right. Others are beneath.

    There the outlets are to the left of the inlets, unless the unit is `flipped`.
    """
    box, (x, y) = symbol_box(kind).at(centre), centre
    own = kind.outlet(port) if outlet else kind.inlet(port)
    if own.role is not Role.MAIN:
        floor = [*kind.outlet_ports[1:], *kind.inlet_ports[1:]]
        across = 4 * floor.index(own) // max(len(floor) - 1, 1) - 2
        return Port((x - across if flipped else x + across, box.bottom), (0, 1))
    return Port((box.right, y), (1, 0)) if outlet else Port((box.left, y), (-1, 0))


def free_place(kind: UnitKind, wanted: Cell, taken: Iterable[Box]) -> Cell:
    """The place nearest to `wanted` at which a unit keeps clear of the others."""
    boxes, reach = list(taken), MAX_COORDINATE // 2
    x, y = (max(-reach, min(reach, coordinate)) for coordinate in wanted)
    for dx, dy in _rings():
        box = footprint(kind).at((x + dx, y + dy))
        blocker = next((other for other in boxes if box.is_within(other, CLEARANCE)), None)
        if blocker is None:
            break
        boxes.insert(0, boxes.pop(boxes.index(blocker)))  # it will likely block the next place too
    return x + dx, y + dy


def _rings() -> Iterator[Cell]:
    yield 0, 0
    for radius in range(1, MAX_COORDINATE // 2):
        for along in sorted(range(-radius, radius + 1), key=abs):
            yield from ((along, radius), (along, -radius), (radius, along), (-radius, along))
