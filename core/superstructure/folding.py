"""What of a superstructure is drawn: the stages that matter, all of it, or what is not pruned."""

from collections.abc import Collection

from core.case.ids import Stream, is_stream, unit_of
from core.case.schema import Case
from core.case.sections.pins import decision_of
from core.superstructure.cascade import named, satellites, stage_ids
from core.superstructure.graph import Superstructure

_ALWAYS_SHOWN = ("S1", "S2", "E1")  # nearly every plant that is built has no others


def folded_away(case: Case, whole: Superstructure, wanted: Collection[str]) -> set[str]:
    """The template's further stages, with their machines. `wanted` elements stay in sight."""
    kept = _units_named(case, [*wanted, *whole.required])
    hidden: set[str] = set()
    for stage in (stage for stage in stage_ids(case) if stage not in _ALWAYS_SHOWN):
        group = {named(case, unit) for unit in (stage, *satellites(stage))}
        hidden |= set() if group & kept else group
    # Each heater doubles the streams into its stage, so only the first stage's is drawn.
    hidden |= {named(case, satellites(stage)[-1]) for stage in _ALWAYS_SHOWN[1:]} - kept
    hidden &= set(whole.kinds) - set(case.superstructure.units)
    for unit in (unit for unit in whole.units if unit not in {*kept, *whole.stages}):
        sources = {stream.source_unit for stream in whole.entering[unit]}
        hidden |= {unit} if sources and sources <= hidden else set()  # it serves only those
    return hidden


def _units_named(case: Case, elements: Collection[str]) -> set[str]:
    """By these elements, or anywhere in the case."""
    decided = (decision_of(key).element for key in (*case.bounds, *case.existing))
    named = [*elements, *case.superstructure.streams, *decided]
    ports = (port for e in named for port in (Stream.parse(e) if is_stream(e) else [e]))
    return {*map(unit_of, ports), *case.stages}


def pruned(case: Case, whole: Superstructure) -> set[str]:
    """What the user drew stays in sight while it is being wired up."""
    unwired = set(case.superstructure.units) - whole.forbidden
    return (set(whole.kinds) - {*whole.usable.kinds, *unwired, *whole.required}) | whole.forbidden


def without(whole: Superstructure, elements: Collection[str]) -> Superstructure:
    kinds = {node: kind for node, kind in whole.kinds.items() if node not in elements}
    streams = tuple(
        stream
        for stream in whole.streams
        if {stream.source_unit, stream.target_unit} <= kinds.keys() and str(stream) not in elements
    )
    return Superstructure(kinds, streams, whole.required, frozenset())
