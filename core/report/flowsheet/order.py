"""Where each unit stands: its row, its turn from left to right, and the way it faces."""

from itertools import count
from typing import NamedTuple

from core.case.ids import FEED, PERMEATE, RETENTATE, SWEEP, side_of, unit_of
from core.case.kinds.terminals import SOURCE
from core.report.wiring import Wiring

FEED_ROW, STAGE_ROW, RECYCLE_ROW = -1.0, 0.0, 1.0
_FAR = 1000.0


class Place(NamedTuple):
    turn: float
    row: float
    facing: int = 1


def places(wiring: Wiring, permeate_side: int) -> dict[str, Place]:
    """Every unit, feed and product, from left to right. `permeate_side` is -1 or 1."""
    found = {stage: Place(turn, STAGE_ROW) for turn, stage in enumerate(wiring.separator_order())}
    found |= _feeds(wiring, found) | _products(wiring, permeate_side)
    found |= {
        unit: _in_line(wiring, unit, found) for unit, kind in wiring.kinds.items() if kind.is_inline
    }
    return dict(sorted(found.items(), key=lambda item: item[1].turn))


def _feeds(wiring: Wiring, stages: dict[str, Place]) -> dict[str, Place]:
    """Each just before its stage, on a row of its own. A sweep comes from below and behind."""
    names = sorted((n for n, k in wiring.kinds.items() if k is SOURCE), key=lambda n: n != FEED)
    above, below = count(FEED_ROW, -1.0), count(RECYCLE_ROW + 0.5, 1.0)
    found: dict[str, Place] = {}
    for name in names:
        inlet = wiring.destination(name)
        entry = stages[unit_of(inlet)].turn if unit_of(inlet) in stages else 0.0
        if side_of(inlet) == SWEEP:
            found[name] = Place(entry + 0.49, next(below), -1)
        elif entry or any(place.row == STAGE_ROW for place in found.values()):
            found[name] = Place(entry - 0.49, next(above))
        else:
            found[name] = Place(entry - 0.49, STAGE_ROW)
    return found


def _products(wiring: Wiring, permeate_side: int) -> dict[str, Place]:
    """What stays behind leaves along the top, and what permeates along the bottom."""
    names = [name for name, kind in wiring.kinds.items() if kind.is_product]
    above, below = count(STAGE_ROW, -1.0), count(RECYCLE_ROW, 1.0)
    found = {}
    for name in sorted(names, key=lambda name: name not in (RETENTATE, PERMEATE)):
        is_taken = wiring.is_taken(wiring.origin(wiring.sources[name][0]))
        if name == PERMEATE or (name != RETENTATE and is_taken):
            found[name] = Place(_FAR * permeate_side, next(below), permeate_side)
        else:
            found[name] = Place(_FAR, next(above))
    return found


def _in_line(wiring: Wiring, unit: str, fixed: dict[str, Place]) -> Place:
    origin, destination = wiring.origin(unit), wiring.destination(unit)
    start, end = (fixed.get(unit_of(port), Place(0, STAGE_ROW)) for port in (origin, destination))
    # Units in series keep the order in which the gas passes them.
    step = 0.01 * sum(wiring.kind(port).is_inline for port in wiring.upstream(unit))
    if wiring.kind(origin) is SOURCE:
        return start._replace(turn=start.turn + start.facing * (0.08 + step))
    joined = _feed_joined(wiring, unit)
    goal = fixed[joined].turn + 0.08 if joined else end.turn
    facing, leaves = 1 if goal > start.turn else -1, wiring.kind(destination).is_product
    if _stands_at_its_outlet(wiring, unit, leaves):
        row = end.row if leaves and end.row > STAGE_ROW else RECYCLE_ROW
        return Place(start.turn + facing * (0.1 + step), row, facing)
    if leaves:
        return end._replace(turn=end.turn / 2 + end.facing * step)
    if facing < 0:
        return Place(goal + 0.3 - step, RECYCLE_ROW, -1)
    straight = goal - start.turn == 1 and wiring.is_kept(origin) and not side_of(destination)
    return Place(goal - 0.3 + step, STAGE_ROW if straight else RECYCLE_ROW)


def _feed_joined(wiring: Wiring, unit: str) -> str | None:
    """The feed into whose train of units this one's gas goes."""
    origins = (wiring.origin(port) for port in wiring.downstream(unit)[1:])
    return next((port for port in origins if wiring.kind(port) is SOURCE), None)


def _stands_at_its_outlet(wiring: Wiring, unit: str, leaves: bool) -> bool:
    """One that takes a single permeate does, if the gas then leaves or passes further units."""
    origin = wiring.origin(unit)
    first_of_several = any(wiring.kind(port).is_inline for port in wiring.targets[unit])
    takes_one = wiring.sources[unit] == [origin] and wiring.is_taken(origin)
    return takes_one and (leaves or first_of_several)
