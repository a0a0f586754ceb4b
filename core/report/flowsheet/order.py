"""Where each unit stands: its row, its turn from left to right, and the way it faces."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from core.case.ids import FEED, PERMEATE, RETENTATE, Stream, side_of

FEED_ROW, STAGE_ROW, RECYCLE_ROW = -1.0, 0.0, 1.0
_FAR = 1000.0


class Place(NamedTuple):
    turn: float
    row: float
    facing: int = 1


def stage_order(kinds: Mapping[str, str], streams: Sequence[Stream]) -> list[str]:
    """The template's stages in its order, and each drawn one beside a stage that it is tied to."""
    stages = [unit for unit, kind in kinds.items() if kind == "membrane"]
    numbered = [stage for stage in stages if re.fullmatch(r"[ES]\d+", stage)]
    order = sorted(numbered, key=lambda stage: int(stage[1:]) * (-1 if stage[0] == "E" else 1))
    for stage in sorted(set(stages) - set(numbered)):
        source = _follow(stage, kinds, streams, upstream=True)
        if source.partition(".")[0] in order:
            after = side_of(source) == RETENTATE
            order.insert(order.index(source.partition(".")[0]) + after, stage)
        else:
            order.append(stage)
    return order


def places(
    kinds: Mapping[str, str], streams: Sequence[Stream], permeate_side: int
) -> dict[str, Place]:
    """Every unit, the feed and both products, from left to right. `permeate_side` is -1 or 1."""
    turns = {stage: float(turn) for turn, stage in enumerate(stage_order(kinds, streams))}
    entry = turns.get(_follow(FEED, kinds, streams).partition(".")[0], 0.0)
    feed_row = FEED_ROW if entry else STAGE_ROW
    found = {stage: Place(turn, STAGE_ROW) for stage, turn in turns.items()}
    found[FEED] = Place(entry - 0.49, feed_row)
    found[RETENTATE] = Place(_FAR, STAGE_ROW)
    found[PERMEATE] = Place(_FAR * permeate_side, RECYCLE_ROW, permeate_side)

    for unit in [unit for unit in kinds if unit not in turns]:
        source = _follow(unit, kinds, streams, upstream=True)
        target = _follow(unit, kinds, streams).partition(".")[0]
        # Machines in series keep the order in which the gas passes them.
        step = 0.01 * len(_machines_before(unit, kinds, streams))
        start = turns.get(source.partition(".")[0], entry)
        end = entry - 0.4 if _ends_in_feed_train(unit, kinds, streams) else turns.get(target)
        if source == FEED:
            found[unit] = Place(entry - 0.4 + step, feed_row)
        elif target == RETENTATE:
            found[unit] = Place(_FAR / 2 + step, STAGE_ROW)
        elif kinds[unit] == "vacuum_pump":
            facing = permeate_side if end is None else 1 if end > start else -1
            found[unit] = Place(start + facing * (0.1 + step), RECYCLE_ROW, facing)
        elif end is None:
            found[unit] = Place(permeate_side * (_FAR / 2 + step), RECYCLE_ROW, permeate_side)
        elif end > start:
            inline = end - start == 1 and side_of(source) == RETENTATE
            found[unit] = Place(end - 0.3 + step, STAGE_ROW if inline else RECYCLE_ROW)
        else:
            found[unit] = Place(end + 0.3 - step, RECYCLE_ROW, -1)
    return dict(sorted(found.items(), key=lambda item: item[1].turn))


def _neighbours(unit: str, streams: Sequence[Stream], upstream: bool) -> list[str]:
    if upstream:
        return [stream.source for stream in streams if stream.target == unit]
    return [stream.target for stream in streams if stream.source == unit]


def _follow(
    unit: str, kinds: Mapping[str, str], streams: Sequence[Stream], *, upstream: bool = False
) -> str:
    """The first port beyond any machines. The feed wins, and otherwise the earliest stream."""
    seen = {unit}
    while ports := [port for port in _neighbours(unit, streams, upstream) if port not in seen]:
        unit = FEED if FEED in ports else ports[0]
        if kinds.get(unit, "membrane") == "membrane":
            break
        seen.add(unit)
    return unit


def _machines_before(unit: str, kinds: Mapping[str, str], streams: Sequence[Stream]) -> set[str]:
    found, waiting = set(), [unit]
    while waiting:
        for port in _neighbours(waiting.pop(), streams, upstream=True):
            if port in kinds and port not in found:
                found.add(port)
                waiting.append(port)
    return found


def _ends_in_feed_train(unit: str, kinds: Mapping[str, str], streams: Sequence[Stream]) -> bool:
    train = [port for port in _neighbours(FEED, streams, False) if kinds.get(port) != "membrane"]
    return any(port in train for port in _neighbours(unit, streams, False))
