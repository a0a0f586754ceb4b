"""Routing, before anything has a size.

Each port owns one vertical line, its trunk, and trunks stand in a fixed order from left to right.
A stream leaves by its outlet's trunk, crosses on a horizontal run of its own, and enters by its
inlet's trunk. So routing is the choice of a level for each run, and no choice can hit a unit.
"""

from collections import defaultdict
from functools import lru_cache
from itertools import pairwise

from core.case.ids import Stream, unit_of
from core.case.kinds.kind import UnitKind
from core.report.flowsheet.order import FEED_ROW, RECYCLE_ROW, STAGE_ROW, Place, places
from core.report.wiring import Wiring

Port = tuple[str, str]  # "in" or "out", and the name that streams use
Stretch = tuple[float, list[int]]  # a level, and the turns from and to which it is taken
_CROSSING, _BEND, _NEW_LEVEL, _DETOUR = 3.0, 1.0, 0.8, 1.5


def ends(stream: Stream) -> tuple[Port, Port]:
    return ("out", stream.source), ("in", stream.target)


class Routes:
    def __init__(self, wiring: Wiring, side: int) -> None:
        self.places, kinds, streams = places(wiring, side), wiring.kinds, wiring.streams
        self.products = [name for name, kind in kinds.items() if kind.is_product]
        self.levels: dict[Stream, float] = {}
        self.ports = {unit: _ports(unit, kinds[unit], at) for unit, at in self.places.items()}
        self.in_floors = {port for ports in self.ports.values() for port in ports[1:-1]}
        in_order = [port for ports in self.ports.values() for port in ports]
        self.turn = {port: turn for turn, port in enumerate(in_order)}
        self._spans = {stream: sorted(self.turn[p] for p in ends(stream)) for stream in streams}
        self._bodies = defaultdict(list)
        for unit, ports in self.ports.items():
            self._bodies[self.places[unit].row].append([self.turn[ports[0]], self.turn[ports[-1]]])
        # The second round lets each run see all the others.
        in_turn = sorted(streams, key=self._priority)
        self.cost = 0.0
        for _ in range(2):
            self.cost = sum(self._route(stream) for stream in in_turn)

    def row(self, port: Port) -> float:
        return self.places[unit_of(port[1])].row

    def trunks(self) -> dict[Port, tuple[float, float]]:
        """The top and bottom level of each trunk in use."""
        found: dict[Port, tuple[float, float]] = {}
        for stream, level in self.levels.items():
            for port in ends(stream):
                top, bottom = found.get(port) or (self.row(port), self.row(port))
                found[port] = min(top, level), max(bottom, level)
        return found

    def _priority(self, stream: Stream) -> tuple[bool, int]:
        """Runs that might be straight choose first, and then the short ones."""
        (left, right), (source, target) = self._spans[stream], ends(stream)
        bends = self.row(source) != self.row(target) or bool({source, target} & self.in_floors)
        return bends, right - left

    def _route(self, stream: Stream) -> float:
        self.levels.pop(stream, None)
        left, right = self._spans[stream]
        trunks, taken = self.trunks(), self._taken()
        between = [span for port, span in trunks.items() if left < self.turn[port] < right]
        occupied = {level for level, _ in taken}
        passing = {
            port: [level for level, (start, end) in taken if start < self.turn[port] < end]
            for port in ends(stream)
        }

        def cost(level: float) -> float:
            total = _CROSSING * sum(top <= level <= bottom for top, bottom in between)
            for port in ends(stream):
                row = self.row(port)
                top, bottom = trunks.get(port, (row, row))
                crossed = sum(level <= o < top or bottom < o <= level for o in passing[port])
                bend = _BEND if level != row else 0.0
                total += _CROSSING * crossed + bend + 0.1 * abs(level - row)
            rows = [self.row(port) for port in ends(stream)]
            if not min(*rows, STAGE_ROW) - 0.75 <= level <= max(*rows, RECYCLE_ROW):
                total += _DETOUR
            return total if level in occupied else total + _NEW_LEVEL

        options = self._free_levels(stream, taken)
        best, self.levels[stream] = min((cost(level), level) for level in options)
        return best

    def _taken(self) -> list[Stretch]:
        """By the other runs, and by the units."""
        runs = [(level, self._spans[other]) for other, level in self.levels.items()]
        return runs + [(row, body) for row, bodies in self._bodies.items() for body in bodies]

    def _free_levels(self, stream: Stream, taken: list[Stretch]) -> list[float]:
        """Of those in use, and a new one in each gap between them."""
        left, right = self._spans[stream]
        blocked = {level for level, (start, end) in taken if start < right and left < end}
        used = sorted({FEED_ROW, STAGE_ROW, RECYCLE_ROW, *self._bodies, *self.levels.values()})
        fresh = [(a + b) / 2 for a, b in pairwise([used[0] - 2, *used, used[-1] + 2])]
        lowest = STAGE_ROW if self.in_floors.intersection(ends(stream)) else float("-inf")
        return [level for level in used + fresh if level > lowest and level not in blocked]


@lru_cache(maxsize=64)
def best_routes(kinds: tuple[tuple[str, UnitKind], ...], streams: tuple[Stream, ...]) -> Routes:
    """With the permeate product on the right, unless the left tangles much less."""
    right, left = (Routes(Wiring(dict(kinds), streams), side) for side in (1, -1))
    return left if left.cost < right.cost - 2 * _CROSSING else right


def _ports(unit: str, kind: UnitKind, place: Place) -> list[Port]:
    """From left to right."""
    if kind.separates:
        (inlet, *sweeps), (main, *taken) = kind.inlets(unit), kind.outlets(unit)
        floor = [*(("out", port) for port in taken), *(("in", port) for port in sweeps)]
        return [("in", inlet), *floor, ("out", main)]
    # Feeds and products get an idle port, so that their bodies lie between two as well.
    return [("in", unit), ("out", unit)][:: place.facing]
