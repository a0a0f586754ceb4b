"""The cascade template. Nothing outside this file and templates.py assumes a chain of stages."""

from core.case.ids import FEED, PERMEATE, RETENTATE, Stream
from core.case.schema import Case
from core.superstructure.kinds import Kind

FEED_STAGE, FEED_COMPRESSOR, TURBINE = "S1", "CF", "T"
RETENTATE_COMPRESSOR, PERMEATE_COMPRESSOR = "CR", "CP"


def stage_ids(case: Case) -> list[str]:
    """E7 … E1, S1 … S7"""
    options = case.superstructure
    enriching = [f"E{number}" for number in range(options.enriching, 0, -1)]
    return enriching + [f"S{number}" for number in range(1, options.stripping + 1)]


def cascade(case: Case) -> tuple[dict[str, Kind], list[Stream]]:
    """The template's units and candidate streams."""
    options, stages = case.superstructure, stage_ids(case)
    per_stage = options.pressure_per_stage
    recompressed = stages if per_stage else stages[:-1]
    vacuum = case.min_permeate_pressure < case.min_suction_pressure
    suction = [FEED_COMPRESSOR] if _recycles_reach_the_feed(case) else []

    units = dict.fromkeys(stages, Kind.MEMBRANE)
    units |= {FEED_COMPRESSOR: Kind.COMPRESSOR, TURBINE: Kind.TURBINE}
    units |= {f"C{stage}": Kind.COMPRESSOR for stage in recompressed}
    links = {FEED: [FEED_STAGE, FEED_COMPRESSOR], FEED_COMPRESSOR: [FEED_STAGE]}
    links |= {f"C{stage}": [stage] for stage in recompressed} | {TURBINE: [RETENTATE]}
    exits = {RETENTATE: [RETENTATE, TURBINE], PERMEATE: [PERMEATE]}
    for product, compressor in _product_compressors(case).items():
        units[compressor], links[compressor] = Kind.COMPRESSOR, [product]
        exits[product].append(compressor)

    for index, stage in enumerate(stages):
        ahead = stages[index + 1 : index + 1 + options.q]
        behind = stages[max(0, index - options.p) : index][::-1]
        onward = [*exits[PERMEATE], *(f"C{other}" for other in behind), *suction]
        retentate = links[f"{stage}.{RETENTATE}"] = [*ahead, *exits[RETENTATE]]
        permeate = links[f"{stage}.{PERMEATE}"] = onward + [f"{s}.sweep" for s in behind[:1]]
        if per_stage:
            permeate += behind
            retentate += [f"C{other}" for other in ahead] + (suction if stage[0] == "E" else [])
        if vacuum:
            units[f"V{stage}"], links[f"V{stage}"] = Kind.VACUUM_PUMP, onward
            permeate.append(f"V{stage}")
    streams = [Stream(source, target) for source, targets in links.items() for target in targets]
    fed = {stream.target_unit for stream in streams}
    units = {unit: kind for unit, kind in units.items() if unit in fed or kind is Kind.MEMBRANE}
    return units, [s for s in streams if s.source_unit in units or s.source == FEED]


def _recycles_reach_the_feed(case: Case) -> bool:
    """A permeate at the feed's pressure must leave the stage a pressure ratio worth having."""
    named = [*case.superstructure.require, *case.superstructure.forbid, *case.pin, *case.bounds]
    asked = any(key.endswith(f"-> {FEED_COMPRESSOR}") and not key.startswith(FEED) for key in named)
    return case.basis == "rigorous" and (asked or 4 * case.feed.pressure <= case.max_pressure)


def _product_compressors(case: Case) -> dict[str, str]:
    if case.basis == "published":
        return {}
    options = case.superstructure
    highest = case.limits("pressure")[1] or case.max_pressure
    needed = {
        RETENTATE: case.min_retentate_pressure > highest,
        PERMEATE: case.permeate.pressure > max(highest / 2, case.min_suction_pressure),
    }
    ids = {RETENTATE: RETENTATE_COMPRESSOR, PERMEATE: PERMEATE_COMPRESSOR}
    named = {*options.require, *options.forbid, *(options.only or ())} - set(options.units)
    offered = options.product_compressors
    return {
        product: unit
        for product, unit in ids.items()
        if (needed[product] or unit in named if offered is None else offered)
    }
