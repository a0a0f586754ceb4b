"""The one wiring that a case's pins and requirements describe."""

from collections.abc import Iterator
from itertools import islice

from core.case.ids import FEED, PERMEATE, RETENTATE, SWEEP, Stream, side_of
from core.case.kinds.kind import UnitKind
from core.case.kinds.machines import COMPRESSOR, VACUUM_PUMP
from core.case.kinds.membrane import MEMBRANE
from core.case.schema import Case
from core.errors import InputError, Problem
from core.superstructure.cascade import FEED_COMPRESSOR, named
from core.superstructure.graph import Superstructure, lead_stage

Options = dict[str, list[Stream]]  # by outlet: where the gas that no pin directs may go

_MAX_TRIES = 5000


def pinned_wiring(case: Case, usable: Superstructure, notes: list[str]) -> dict[Stream, float]:
    """Each stream's share. What had to be assumed goes into `notes`. Raises InputError."""
    units = _units_in_use(case, usable, notes)
    inside = units | set(usable.terminals)
    offer = usable.restricted_to(
        s for s in usable.streams if {s.source_unit, s.target_unit} <= inside
    )
    shares = {s: case.pin[str(s)] for s in offer.streams if str(s) in case.pin}
    rest, options, missing = {}, {}, []
    for outlet, streams in offer.leaving.items():
        rest[outlet] = 1 - sum(shares.get(stream, 0.0) for stream in streams)
        free = [stream for stream in streams if stream not in shares]
        required = [stream for stream in free if str(stream) in usable.required]
        if len(required) > 1:
            cure = f"Pin this stream's share: {outlet} is split {len(required)} ways."
            missing += [Problem(f"pin.{s}", f"is missing. {cure}") for s in required[:-1]]
        if free and (rest[outlet] > 1e-6 or (required and rest[outlet] > 0)):
            options[outlet] = required or free
    if missing:
        raise InputError(missing)
    chosen = _only_choice(case, offer, units, list(shares), options)
    if guessed := [str(s) for s in chosen if len(options[s.source]) > 1]:
        notes.append(f"The wiring is read as: {'; '.join(guessed)}. Pin shares to change it.")
    shares |= {stream: rest[stream.source] for stream in chosen}
    return {stream: shares[stream] for stream in offer.streams if stream in shares}


def _units_in_use(case: Case, usable: Superstructure, notes: list[str]) -> set[str]:
    """Those that the case names, and the machines without which they cannot work."""
    units = {unit for unit in usable.units if unit in usable.required}
    if case.superstructure.template == "none":  # all that is drawn is meant
        units |= set(usable.units)
    units |= {lead_stage(case)} & set(usable.stages) if not units & set(usable.stages) else set()
    needed, booster = [], named(case, FEED_COMPRESSOR)
    for stage in [stage for stage in usable.stages if stage in units]:
        feeders = {stream.source_unit for stream in usable.entering[stage]}
        high = case.pin.get(f"{stage}.feed_pressure") or case.pin.get("pressure", 0.0)
        if not feeders & {*units, *usable.feeds}:
            needed += sorted(u for u in feeders if usable.kinds[u] is COMPRESSOR)[:1]
        elif booster in feeders and high > case.feed.pressure * (1 + 1e-6):
            needed.append(booster)
        if case.pin.get(f"{stage}.permeate_pressure", 1e9) < case.min_suction_pressure:
            takers = [stream.target_unit for stream in usable.leaving[f"{stage}.{PERMEATE}"]]
            pumps = [unit for unit in takers if usable.kinds[unit] is VACUUM_PUMP]
            directed = any(str(s) in usable.required for s in usable.leaving[f"{stage}.{PERMEATE}"])
            needed += [] if directed or units & set(pumps) else pumps[:1]
    for unit in dict.fromkeys(unit for unit in needed if unit not in units):
        notes.append(f"{unit} is added, since the pins need it. Require it to make that plain.")
    return units | set(needed)


def _only_choice(
    case: Case, offer: Superstructure, units: set[str], pinned: list[Stream], options: Options
) -> list[Stream]:
    plain = {outlet: _plain(offer, streams) for outlet, streams in options.items()}
    unswept = {outlet: _unswept(streams) for outlet, streams in options.items()}
    fed = units | set(case.needed_products)
    for reading in (plain, unswept, options):
        budget = iter(range(_MAX_TRIES))
        found = list(islice(_wirings(offer, fed, pinned, [], list(reading.values()), budget), 50))
        gave_up = next(budget, None) is None
        if len(found) == 1 and not gave_up:
            return found[0]
        if found or gave_up:
            seen = {stream for wiring in found for stream in wiring}
            unsure = ([s for s in streams if gave_up or s in seen] for streams in reading.values())
            raise InputError(_which_way(streams) for streams in unsure if len(streams) > 1)
    message = (
        f"has no unsplit wiring that uses all of {', '.join(sorted(units))}. Pin the shares, "
        "or require the units between them."
    )
    raise InputError([Problem("pin", message)])


def _which_way(streams: list[Stream]) -> Problem:
    targets = " or ".join(stream.target for stream in streams)
    cure = "Pin its share, at 100% if it takes all, or let the search choose."
    return Problem(
        f"pin.{streams[0]}", f"is missing: {streams[0].source} may go to {targets}. {cure}"
    )


def _unswept(streams: list[Stream]) -> list[Stream]:
    return [stream for stream in streams if side_of(stream.target) != SWEEP] or streams


def _plain(offer: Superstructure, streams: list[Stream]) -> list[Stream]:
    """A retentate goes on to the next stage, and gas passes the machines that are meant for it."""
    streams = _unswept(streams)
    conditioned = [s for s in streams if _only_conditions(offer.kinds[s.target_unit])]
    skipped = {onward.target for s in conditioned for onward in offer.leaving[s.target]}
    streams = [stream for stream in streams if stream.target not in skipped] or streams

    def into(kind: UnitKind) -> list[Stream]:
        return [stream for stream in streams if offer.kinds[stream.target_unit] is kind]

    def delivers(stream: Stream) -> bool:
        return any(
            onward.target in offer.products for onward in offer.leaving.get(stream.target, [])
        )

    if streams[0].source in offer.feeds:
        return into(COMPRESSOR) or [s for s in streams if s.target in offer.units] or streams
    if side_of(streams[0].source) == RETENTATE:
        return (
            conditioned[:1] or into(MEMBRANE)[:1] or [s for s in streams if delivers(s)] or streams
        )
    kept = [
        stream
        for stream in streams
        if Stream(FEED, stream.target) not in offer.streams
        or not offer.kinds[stream.target_unit].shaft
    ]
    if any(map(delivers, kept)):
        kept = [stream for stream in kept if stream.target not in offer.products]
    return into(VACUUM_PUMP) or kept or streams


def _only_conditions(kind: UnitKind) -> bool:
    return kind.is_inline and not kind.shaft


def _wirings(
    offer: Superstructure,
    fed: set[str],
    pinned: list[Stream],
    chosen: list[Stream],
    undecided: list[list[Stream]],
    budget: Iterator[int],
) -> Iterator[list[Stream]]:
    """Each way to send every undecided outlet to one place, such that all of `fed` get gas."""
    possible = [*pinned, *chosen, *(stream for streams in undecided for stream in streams)]
    if next(budget, None) is None or not fed <= {s.target for s in possible}:
        return
    if undecided:
        for stream in undecided[0]:
            yield from _wirings(offer, fed, pinned, [*chosen, stream], undecided[1:], budget)
    elif set(offer.restricted_to(possible).usable.units) == fed - set(offer.products):
        yield chosen
