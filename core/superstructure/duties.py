"""The duty of each unit and stream of a flowsheet.

Renaming units changes no duty, and splitting a stage in two takes none away. So a plant with fewer
units of some duty than another is never that plant in disguise.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import networkx as nx

from core.case.ids import PERMEATE, RETENTATE, SWEEP, Stream, is_stream, side_of, unit_of
from core.case.kinds.kind import UnitKind
from core.case.sections.duties import ENRICHING, STAGES, STREAM, STRIPPING, Allowance, Duty
from core.superstructure.paths import Paths


class Duties(Paths):
    def __init__(
        self, kinds: Mapping[str, UnitKind], streams: Sequence[Stream], feeds: Iterable[str]
    ) -> None:
        super().__init__(kinds, streams)
        self.feeds = list(feeds)
        self.units = [
            port for port in self.sources if port in kinds and not kinds[port].is_terminal
        ]
        self.stages = list(filter(self._is_stage, self.units))
        self.stripping: set[str] = set()
        outlets = list(self.feeds)
        for outlet in outlets:
            for inlet in (port for to in self.targets[outlet] for port in self.downstream(to)):
                if self._is_stage(inlet) and inlet not in self.stripping:
                    self.stripping.add(inlet)
                    outlets.append(f"{inlet}.{RETENTATE}")

    def is_passed(self, port: str) -> bool:
        """Duties are told by the stages, so gas is followed through every other unit."""
        return not (self.kind(port).is_stage or self.kind(port).is_terminal)

    def doing(self, duty: Duty) -> list[str]:
        """The units or streams that have this duty."""
        if duty.what == STREAM:
            alike = [str(s) for s in self.streams if self.place(s.source) == duty.origin]
        else:
            alike = [unit for unit in self.units if self.place(unit) == duty.what]
        return [element for element in alike if duty in self._all_of(element)]

    def main_duty(self, element: str) -> Duty:
        """Of a unit that takes several gases, that for the gas nearest to the feed.

        Where the gas goes tells a product compressor from the others, and for a permeate a recycle
        compressor from one ahead of an enriching stage.
        """
        if is_stream(element):
            source, target = Stream.parse(element)
            return Duty(STREAM, self.place(source), self.place(target))
        if self._is_stage(element):
            return Duty(self.place(element))
        source = self.nearest_source(element)
        bound_for = min(self._destinations(element))
        if side_of(source) != PERMEATE and bound_for in (*STAGES, SWEEP):
            bound_for = ""
        return Duty(self.place(element), self.place(source), bound_for)

    def nearest_source(self, unit: str) -> str:
        """The feed, or the stage's outlet, whose gas has passed through the fewest membranes."""

        def distance(outlet: str) -> tuple[bool, bool, bool, str]:
            enriched = unit_of(outlet) not in self.stripping
            return outlet not in self.feeds, enriched, side_of(outlet) == PERMEATE, outlet

        return min(self._gases(unit), key=distance)

    def place(self, port: str) -> str:
        """A port in the words of a duty."""
        kind, side = self.kind(port), side_of(port)
        if kind.is_terminal or side == SWEEP:
            return side or port
        if not kind.is_stage:
            return kind.noun
        return f"{STRIPPING if unit_of(port) in self.stripping else ENRICHING} {side or 'stage'}"

    def first_outlets(self, *outlets: str) -> set[str]:
        """The feeds and the stages' outlets whose gas leaves by these outlets."""
        before = (port for outlet in outlets for port in self.upstream(outlet))
        return {port for port in before if not self.is_passed(port)}

    def routes(self, outlet: str) -> set[tuple[str, tuple[str, ...]]]:
        """Each stage or product that its gas enters next, with the kinds of unit on the way."""
        found: set[tuple[str, tuple[str, ...]]] = set()
        for inlet in (port for to in self.targets[outlet] for port in self._onward(to, True)):
            if side_of(inlet) != SWEEP and not self.is_passed(inlet):
                found.add((inlet, self._kinds_between(outlet, inlet)))
        return found

    def stand_ins(self, allowed: Allowance) -> list[Stream]:
        """Of a superstructure: the streams that could only lead to more than is allowed."""
        if allowed.duty.what in STAGES:
            return self._into_further_stages(allowed)
        return [] if allowed.most else [s for s in self.streams if self._only_for(s, allowed.duty)]

    def _into_further_stages(self, allowed: Allowance) -> list[Stream]:
        counted = set(self.doing(allowed.duty))
        if allowed.duty.what == STAGES[0]:  # a stage that takes a permeate is enriching
            adding = {
                stream
                for stream in self.streams
                if stream.target in counted
                and all(
                    side_of(outlet) != PERMEATE and unit_of(outlet) in (*self.feeds, *counted)
                    for outlet in self.first_outlets(stream.source)
                )
            }
        else:
            adding = {stream for stream in self.streams if stream.target in counted}
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.feeds)
        for stream in self.streams:
            graph.add_edge(stream.source_unit, stream.target, weight=int(stream in adding))
        before = nx.multi_source_dijkstra_path_length(graph, self.feeds)
        return [
            s for s in self.streams if s in adding and before.get(s.source_unit, 0) >= allowed.most
        ]

    def _only_for(self, stream: Stream, duty: Duty) -> bool:
        """Whether all the gas that it can carry would serve this duty."""
        if duty.what == STREAM:
            return (self.place(stream.source), self.place(stream.target)) == duty[1:]
        origins = set(map(self.place, self.first_outlets(stream.source)))
        return (
            duty.what in map(self.place, stream)
            and origins == {duty.origin}
            and (not duty.destination or self._destinations(stream.target) == {duty.destination})
        )

    def _all_of(self, element: str) -> set[Duty]:
        if is_stream(element):
            source, target = Stream.parse(element)
            reached = self._onward(target, through=False)
            return {Duty(STREAM, self.place(source), self.place(port)) for port in reached}
        if self._is_stage(element):
            return {Duty(self.place(element))}
        origins = map(self.place, self._gases(element))
        ways = product(origins, ["", *self._destinations(element)])
        return {Duty(self.place(element), *way) for way in ways}

    def _gases(self, unit: str) -> list[str]:
        """As `first_outlets`, with the permeates that joined those as sweeps."""
        outlets = sorted(self.first_outlets(unit))
        for outlet in (outlet for outlet in outlets if side_of(outlet) == PERMEATE):
            sweeps = self.first_outlets(*self.sources[f"{unit_of(outlet)}.{SWEEP}"])
            outlets += [o for o in sweeps if side_of(o) == PERMEATE and o not in outlets]
        return outlets

    def _kinds_between(self, outlet: str, inlet: str) -> tuple[str, ...]:
        after = {port for to in self.targets[outlet] for port in self._onward(to, True)}
        between = (p for p in after if self.is_passed(p) and inlet in self._onward(p, True))
        return tuple(sorted({self.kind(unit).name for unit in between}))

    def _destinations(self, inlet: str) -> set[str]:
        reached = self._onward(inlet, through=True)
        return {self.place(port) for port in reached if not self.is_passed(port)}

    def _onward(self, inlet: str, through: bool) -> list[str]:
        """The inlet, and those that its gas goes on to. A sweep leaves with the permeate."""
        reached = [inlet]
        for port in reached:
            if side_of(port) == SWEEP:
                targets = self.targets[f"{unit_of(port)}.{PERMEATE}"]
            else:
                targets = self.after(port) if through and self.is_passed(port) else []
            reached += [target for target in dict.fromkeys(targets) if target not in reached]
        return reached

    def _is_stage(self, port: str) -> bool:
        return port in self.kinds and self.kinds[port].is_stage
