"""A layout is a choice of streams; a point is the values of the variables in one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from core.case.ids import Stream, is_stream, side_of, unit_of
from core.result.design import Design
from core.superstructure.kinds import TERMINALS

PLANT = ""  # the owner of the variables that belong to no unit or stream

# (owner, variable, gas) → its value, or its values along a stage. It may lack any variable.
Point = dict[tuple[str, str, str], tuple[float, ...]]


@dataclass(frozen=True)
class Layout:
    streams: tuple[Stream, ...]  # sorted
    materials: tuple[tuple[str, str], ...] = ()  # of each stage whose material has a name

    @classmethod
    def of(cls, streams: Iterable[Stream], materials: Mapping[str, str]) -> "Layout":
        kept = tuple(sorted(set(streams)))
        units = {stream.target_unit for stream in kept}
        return cls(kept, tuple(sorted((u, m) for u, m in materials.items() if m and u in units)))

    @classmethod
    def from_design(cls, design: Design) -> "Layout":
        return cls.of(design.shares, {id: stage.material for id, stage in design.stages.items()})

    @cached_property
    def units(self) -> tuple[str, ...]:
        return tuple(sorted({s.target_unit for s in self.streams} - set(TERMINALS)))

    @property
    def elements(self) -> tuple[str, ...]:
        return *map(str, self.streams), *self.units

    @property
    def splits(self) -> int:
        return len(self.streams) - len({stream.source for stream in self.streams})


def renamed_port(port: str, names: Mapping[str, str]) -> str:
    unit, side = unit_of(port), side_of(port)
    return names.get(unit, unit) + (f".{side}" if side else "")


def renamed_stream(stream: Stream, names: Mapping[str, str]) -> Stream:
    return Stream(renamed_port(stream.source, names), renamed_port(stream.target, names))


def renamed_point(point: Point, names: Mapping[str, str]) -> Point:
    """The values of the units in `names`, under their new names, and those of the whole plant."""
    owners = dict(names) | {name: name for name in (PLANT, *TERMINALS)}
    renamed = {}
    for (owner, name, gas), values in point.items():
        if owner in owners:
            renamed[owners[owner], name, gas] = values
        elif is_stream(owner):
            stream = Stream(*owner.split(" -> "))
            if stream.source_unit in owners and stream.target_unit in owners:
                renamed[str(renamed_stream(stream, names)), name, gas] = values
    return renamed
