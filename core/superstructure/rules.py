"""Which streams may be drawn, and whether the pruning leaves room for any design."""

from collections.abc import Mapping

from core.case.ids import FEED, PERMEATE, PRODUCTS, RETENTATE, SWEEP, Stream, side_of
from core.case.materials import temperature_range
from core.case.schema import Case
from core.errors import Problem, suggestion
from core.superstructure.cascade import FEED_STAGE
from core.superstructure.graph import Superstructure, build_superstructure
from core.superstructure.kinds import RAISES_PRESSURE, Kind, inlets, outlets


def link_refusal(case: Case, kinds: Mapping[str, Kind], stream: Stream) -> str | None:
    """Why this stream cannot be a candidate, or None if it can."""
    for port, ports, what in ((stream.source, outlets, "outlet"), (stream.target, inlets, "inlet")):
        known = [name for unit, kind in kinds.items() for name in ports(unit, kind)]
        if port not in known:
            return f'"{port}" is not an {what}. {suggestion(port, known)}'
    source, target = kinds[stream.source_unit], kinds[stream.target_unit]
    shared_pressure = not case.superstructure.pressure_per_stage
    from_permeate = side_of(stream.source) == PERMEATE
    into_stage = target is Kind.MEMBRANE and side_of(stream.target) != SWEEP
    refusals = {
        "A unit cannot feed itself. Pass the gas through another unit.": (
            stream.source_unit == stream.target_unit
        ),
        "A permeate is below the stages' shared pressure. Send it through a compressor, or give "
        "each stage its own pressure.": from_permeate and into_stage and shared_pressure,
        "A turbine's outlet is cold and at low pressure. Send it to a product.": (
            source is Kind.TURBINE and target is not Kind.PRODUCT
        ),
        "A turbine expands retentate. Feed it from a stage's retentate.": (
            target is Kind.TURBINE and side_of(stream.source) != RETENTATE
        ),
        "A vacuum pump draws on a stage's permeate. Feed it from one.": (
            target is Kind.VACUUM_PUMP and not from_permeate
        ),
        "A vacuum pump delivers at one atmosphere. Send its gas through a compressor.": (
            source is Kind.VACUUM_PUMP and into_stage and shared_pressure
        ),
        "Compressed gas would lose its pressure as a sweep. Send it to the feed side.": (
            source is Kind.COMPRESSOR and side_of(stream.target) == SWEEP
        ),
    }
    return next((reason for reason, applies in refusals.items() if applies), None)


def dead_ends(case: Case, superstructure: Superstructure | None = None) -> list[Problem]:
    """What rules out every design, by the wiring alone. Such a case can be edited and saved."""
    whole = superstructure or build_superstructure(case)
    usable, options = whole.usable, case.superstructure
    key = "superstructure.only" if options.only and not options.forbid else "superstructure.forbid"
    if FEED_STAGE not in usable.units:
        return [Problem(key, _why_nothing_flows(whole))]
    found = [
        Problem(key, f"leaves no way to the {product} product. Allow a stream into it.")
        for product in PRODUCTS
        if not usable.entering[product]
    ]
    found += [
        Problem(key, f"strands {element}, which is required. Allow a way through it, or free it.")
        for element in sorted(whole.required - usable.elements)
    ]
    for kind, name in ((Kind.MEMBRANE, "max_stages"), (Kind.COMPRESSOR, "max_compressors")):
        count = sum(whole.kinds.get(element) is kind for element in whole.required)
        if (limit := getattr(options, name)) is not None and count > limit:
            message = f"is {limit}, but {count} are required. Raise it, or require fewer."
            found.append(Problem(f"superstructure.{name}", message))
    return found


def too_cold_to_compress(case: Case, superstructure: Superstructure) -> str | None:
    """Why the compressors on offer cannot be used, if the cooling water rules them all out."""
    machines, warmest = case.machines, temperature_range(case)[1]
    offered = any(kind in RAISES_PRESSURE for kind in superstructure.usable.units.values())
    if not offered or warmest >= machines.water_in + machines.approach:
        return None
    return (
        f"No compressor can be used: water at {machines.water_in:g} °C cannot cool gas to "
        f"{warmest:g} °C within the approach. Lower machines.water_in, or pin a warmer temperature."
    )


def _why_nothing_flows(whole: Superstructure) -> str:
    allowed = whole.restricted_to(
        s for s in whole.streams if not {str(s), s.source_unit, s.target_unit} & whole.forbidden
    )
    for product in PRODUCTS:
        if not allowed.entering[product]:
            return f"leaves no way to the {product} product. Allow a stream into it."
    for outlet in (FEED, *outlets(FEED_STAGE, Kind.MEMBRANE)):
        if not allowed.leaving[outlet]:
            return f"leaves {outlet} nowhere to go. Allow one of its streams."
    return f"leaves no way from the feed through {FEED_STAGE} to the products. Allow one."
