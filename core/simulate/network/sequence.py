"""The order in which a design's units can be solved."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from core.case.ids import Stream, unit_of
from core.case.schema import Case
from core.result.design import Design
from core.simulate.errors import SimulationError


class Order(NamedTuple):
    before: list[str]  # the units that no recycle reaches
    loops: list[str]
    after: list[str]  # those that reach no recycle
    torn: list[str]  # the inlets that have to be guessed


def whole_shares(case: Case, design: Design) -> dict[Stream, float]:
    """The streams in use, with the rounding taken out of each outlet's shares."""
    totals: dict[str, float] = defaultdict(float)
    for stream, share in design.shares.items():
        totals[stream.source] += max(share, 0.0)
    ports = [port for id, kind in design.kinds.items() for port in kind.outlets(id)]
    for outlet in (*case.all_feeds, *ports):
        if not abs(totals[outlet] - 1) <= 1e-4:
            message = f"The shares of {outlet} add up to {totals[outlet]:g}. Make them add to 1."
            raise SimulationError(message)
    return {s: share / totals[s.source] for s, share in design.shares.items() if share > 0}


def sequence_of(case: Case, design: Design, streams: Sequence[Stream]) -> Order:
    order = _flow_order(case, design, streams)
    place = {unit: index for index, unit in enumerate(order)}
    inside = [s for s in streams if s.source_unit in place and s.target_unit in place]
    returning = [s for s in inside if place[s.source_unit] >= place[s.target_unit]]
    links = [(s.source_unit, s.target_unit) for s in inside]
    downstream = _reached((s.target_unit for s in returning), links)
    upstream = _reached((s.source_unit for s in returning), [(b, a) for a, b in links])
    groups = set(order) - downstream, downstream & upstream, downstream - upstream
    before, loops, after = (sorted(group, key=place.__getitem__) for group in groups)
    return Order(before, loops, after, list(dict.fromkeys(s.target for s in returning)))


def _reached(starts: Iterable[str], links: Sequence[tuple[str, str]]) -> set[str]:
    found = set(starts)
    while more := {end for start, end in links if start in found} - found:
        found |= more
    return found


def _flow_order(case: Case, design: Design, streams: Sequence[Stream]) -> list[str]:
    """The units, each after one that feeds it: the reverse of a depth-first walk's way out."""
    units, terminals = set(design.kinds), {*case.all_feeds, *case.all_products}
    if strangers := {unit_of(port) for s in streams for port in s} - units - terminals:
        raise SimulationError(f"A stream joins {min(strangers)}, which is not in the design.")
    seen: set[str] = set()
    finished: list[str] = []

    def walk(unit: str) -> None:
        seen.add(unit)
        for stream in streams:
            if stream.source_unit == unit and stream.target in units - seen:
                walk(stream.target)
        finished.append(unit)

    for feed in case.all_feeds:
        walk(feed)
    if unfed := units - seen:
        raise SimulationError(f"No gas reaches {min(unfed)}. Feed it, or leave it out.")
    return [unit for unit in reversed(finished) if unit in units]
