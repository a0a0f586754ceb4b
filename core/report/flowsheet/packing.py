"""From routes to coordinates. Everything slides left until it meets something on its levels.

Units, trunks and labels all claim room on each level that they touch, so none can overlap.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate

from core.case.ids import Stream, unit_of
from core.report.drawing import Box, Position
from core.report.flowsheet.routes import Port, Routes, ends

_STUB = 14.0  # between a unit and its trunk: room for an arrowhead
_GAP = 10.0
_FIRST_IN_FLOOR, _FLOOR_WIDTH = -6.0, 26.0  # of the ports there: a permeate's, then a sweep's


@dataclass(frozen=True)
class Footprint:
    """About the unit's centre."""

    body: Box
    with_labels: Box


class Packing:
    """`labels` holds the room that each stream's label needs about its point on the run."""

    def __init__(
        self, routes: Routes, units: Mapping[str, Footprint], labels: Mapping[Stream, Box]
    ) -> None:
        self.routes, self._units, self._labels = routes, units, labels
        self.unit_x: dict[str, float] = {}
        self.trunk_x: dict[Port, float] = {}
        self.trunks = routes.trunks()
        self.y = self._heights()
        self._edge = dict.fromkeys(self.y, 0.0)
        self._gaps: dict[Stream, list[tuple[float, float]]] = defaultdict(list)
        self._open: dict[float, Stream] = {}  # the run under way on each level
        for unit, ports in routes.ports.items():
            self._place_trunk(ports[0])
            self._place_unit(unit, ports[1:-1])
            self._place_trunk(ports[-1])
        self._align_products()

    def centre(self, unit: str) -> Position:
        return self.unit_x[unit], self.y[self.routes.places[unit].row]

    def path(self, stream: Stream) -> list[Position]:
        """Its corners, from the wall of its source to the wall of its target."""
        y = self.y[self.routes.levels[stream]]
        source, target = ([*self._lead(port), (self.trunk_x[port], y)] for port in ends(stream))
        return list(dict.fromkeys([*source, *reversed(target)]))

    def label_point(self, stream: Stream) -> Position:
        """In the free stretch of its run that is nearest to its source."""
        source, target = (self.trunk_x[port] for port in ends(stream))
        box = self._labels[stream]
        left, right = self._gaps[stream][0 if source < target else -1]
        slack = min((right - left - box.width) / 2, 40)
        x = left + slack - box.left if source < target else right - slack - box.right
        return x, self.y[self.routes.levels[stream]]

    def _lead(self, port: Port) -> list[Position]:
        unit = unit_of(port[1])
        (x, y), body, trunk = self.centre(unit), self._units[unit].body, self.trunk_x[port]
        if port in self.routes.in_floors:
            return [(trunk, y + body.bottom)]
        return [(x + (body.left if trunk < x else body.right), y), (trunk, y)]

    def _heights(self) -> dict[float, float]:
        boxes = defaultdict(list)
        for unit, place in self.routes.places.items():
            boxes[place.row].append(self._units[unit].with_labels)
        for stream, level in self.routes.levels.items():
            boxes[level].append(self._labels[stream])
        levels = sorted(boxes)
        above = [-min(box.top for box in boxes[level]) for level in levels]
        below = [0.0] + [max(box.bottom for box in boxes[level]) + _GAP for level in levels[:-1]]
        return dict(zip(levels, accumulate(map(sum, zip(above, below, strict=True))), strict=True))

    def _place_trunk(self, port: Port) -> None:
        if port in self.trunks:
            self.trunk_x[port] = x = self._first_free(port)
            self._claim_trunk(port, x)

    def _place_unit(self, unit: str, floor: list[Port]) -> None:
        row, footprint = self.routes.places[unit].row, self._units[unit]
        pitch = _FLOOR_WIDTH / max(len(floor) - 1, 1)
        offsets = {p: _FIRST_IN_FLOOR + n * pitch for n, p in enumerate(floor) if p in self.trunks}
        left = min(footprint.with_labels.left - 4, footprint.body.left - _STUB)
        x = self._edge[row] - left
        for port, offset in offsets.items():
            x = max(x, self._first_free(port) - offset)
        self.unit_x[unit] = x
        for port, offset in offsets.items():
            self.trunk_x[port] = x + offset
            self._claim_trunk(port, x + offset)
        self._edge[row] = x + max(footprint.with_labels.right - 4, footprint.body.right)

    def _levels(self, port: Port) -> list[float]:
        top, bottom = self.trunks[port]
        return [level for level in self.y if top <= level <= bottom]

    def _first_free(self, port: Port) -> float:
        """Clear of all before it, and far enough on for the label of any run that ends here."""
        x = 0.0
        for level in self._levels(port):
            run = self._open.get(level)
            waiting = run and port in ends(run) and not self._gaps[run]
            x = max(x, self._edge[level] + (self._labels[run].width if run and waiting else _GAP))
        return x

    def _claim_trunk(self, port: Port, x: float) -> None:
        for level in self._levels(port):
            if run := self._open.get(level):
                if x - self._edge[level] >= self._labels[run].width - 1e-6:
                    self._gaps[run].append((self._edge[level], x))
                if port in ends(run):
                    del self._open[level]
            self._edge[level] = x
        for stream, level in self.routes.levels.items():
            if port in ends(stream) and not all(end in self.trunk_x for end in ends(stream)):
                self._open[level] = stream

    def _align_products(self) -> None:
        """Products that leave to the right do so at the edge of the sheet."""
        leaving = [name for name in self.routes.products if self.routes.places[name].facing > 0]
        edge = max((self.unit_x[name] for name in leaving), default=0.0)
        for product in filter(self._ends_its_row, leaving):
            shift, port = edge - self.unit_x[product], ("in", product)
            self.unit_x[product] = edge
            if port in self.trunks and self._is_last(port):
                self.trunk_x[port] += shift

    def _ends_its_row(self, unit: str) -> bool:
        reach = self.unit_x[unit] + self._units[unit].with_labels.right
        return self._edge[self.routes.places[unit].row] <= reach

    def _is_last(self, port: Port) -> bool:
        """Whether nothing but its own unit stands to the right of a trunk."""
        others = [level for level in self._levels(port) if level != self.routes.row(port)]
        return all(self._edge[level] == self.trunk_x[port] for level in others)
