"""Whether a layout keeps to what a what-if has asked, whatever its units are called."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import networkx as nx

from core.case.ids import PERMEATE, RETENTATE, SWEEP, Stream, side_of, unit_of
from core.case.kinds.kind import UnitKind
from core.case.schema import Case
from core.case.sections.duties import allowance
from core.superstructure.duties import Duties


class WhatIfRules:
    """`superstructure.rule_out` and `superstructure.unlike`. `kinds` are the superstructure's."""

    def __init__(self, case: Case, kinds: Mapping[str, UnitKind]) -> None:
        self._case, options = case, case.superstructure
        self._allowances = list(map(allowance, options.rule_out.values()))
        plants = (tuple(map(Stream.parse, written)) for written in options.unlike.values())
        self.unlike = [
            streams
            for streams in dict.fromkeys(plants)
            if all(unit_of(port) in kinds for stream in streams for port in stream)
        ]
        self._unwanted = [_Outline(case, Duties(kinds, s, case.all_feeds)) for s in self.unlike]

    def allow(self, kinds: Mapping[str, UnitKind], streams: Sequence[Stream]) -> bool:
        if not (self._allowances or self._unwanted):
            return True
        plant = Duties(kinds, streams, self._case.all_feeds)
        if any(len(plant.doing(duty)) > most for duty, most in self._allowances):
            return False
        outline = _Outline(self._case, plant)
        return not any(outline.repeats(other) for other in self._unwanted)


class _Outline:
    """A plant without its names, in which stages whose permeates join count as one bank.

    However a bank's area is shared among its stages, it makes much the same separation.
    """

    def __init__(self, case: Case, plant: Duties) -> None:
        self._case, self._plant = case, plant
        self.units = len(plant.units)
        self.kinds = {plant.kinds[unit] for unit in plant.units}

    @cached_property
    def split_stages(self) -> int:
        return split_stages(self._plant)

    @cached_property
    def graph(self) -> nx.DiGraph:
        """An edge is labelled with each way in which gas passes from one bank to the other."""
        plant, bank = self._plant, _banks(self._plant)
        links = [
            (outlet, end, (side_of(outlet), via))
            for outlet in plant.first_outlets(*plant.targets)
            for end, via in plant.routes(outlet)
        ]
        links += [
            (outlet, target, (SWEEP, ()))
            for source, target in plant.streams
            if side_of(target) == SWEEP and not self._case.is_plain(unit_of(target))
            for outlet in plant.first_outlets(source)
        ]
        graph = nx.DiGraph()
        for outlet, inlet, way in links:
            ends = bank[unit_of(outlet)], bank[unit_of(inlet)]
            if ends[0] != ends[1] or way != (RETENTATE, ()):
                graph.add_edge(*ends)
                graph.edges[ends][way] = True
        for node, label in graph.nodes.items():
            label["terminal"] = node if plant.kinds[node].is_terminal else ""
        return graph

    def repeats(self, other: "_Outline") -> bool:
        """Whether this is the other with nothing taken out, or splits a stage for no reason."""
        if self.split_stages > other.split_stages:
            return True
        if self.units < other.units or self.kinds != other.kinds:
            return False
        return nx.is_isomorphic(self.graph, other.graph, dict.__eq__, dict.__eq__)


def _banks(plant: Duties) -> dict[str, str]:
    """For each stage, the first whose permeate goes the same way. Any other node stands alone."""
    bank = {node: node for node in plant.kinds}
    while True:
        first: dict[frozenset[object], str] = {}
        before = dict(bank)
        for stage in plant.stages:
            routes = plant.routes(f"{stage}.{PERMEATE}")
            way = frozenset((before[end], via) for end, via in routes)
            bank[stage] = first.setdefault(way, stage)
        if bank == before:
            return bank


def split_stages(plant: Duties) -> int:
    """How many stages only continue another in series or in parallel, their permeates joined."""
    retentate, permeate = (
        {stage: plant.routes(f"{stage}.{side}") for stage in plant.stages}
        for side in (RETENTATE, PERMEATE)
    )

    def continues(first: str, second: str) -> bool:
        outlet = f"{first}.{RETENTATE}"
        in_series = plant.sources[second] == [outlet] and plant.targets[outlet] == [second]
        in_parallel = first < second and retentate[first] == retentate[second]
        return (in_series or in_parallel) and permeate[first] == permeate[second]

    return sum(any(continues(first, second) for first in plant.stages) for second in plant.stages)
