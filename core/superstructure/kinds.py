"""The kinds of node in a superstructure, and their ports."""

from enum import StrEnum

from core.case.decisions import COMPRESSOR_DECISIONS, STAGE_DECISIONS, TURBINE_DECISIONS
from core.case.ids import FEED, PERMEATE, RETENTATE, SWEEP


class Kind(StrEnum):
    FEED = "feed"
    PRODUCT = "product"
    MEMBRANE = "membrane"
    COMPRESSOR = "compressor"
    VACUUM_PUMP = "vacuum_pump"
    TURBINE = "turbine"


TERMINALS = {FEED: Kind.FEED, RETENTATE: Kind.PRODUCT, PERMEATE: Kind.PRODUCT}
RAISES_PRESSURE = (Kind.COMPRESSOR, Kind.VACUUM_PUMP)
DECISIONS = {
    Kind.MEMBRANE: STAGE_DECISIONS,
    Kind.COMPRESSOR: COMPRESSOR_DECISIONS,
    Kind.VACUUM_PUMP: COMPRESSOR_DECISIONS,
    Kind.TURBINE: TURBINE_DECISIONS,
}


def outlets(unit: str, kind: Kind) -> tuple[str, ...]:
    if kind is Kind.MEMBRANE:
        return f"{unit}.{RETENTATE}", f"{unit}.{PERMEATE}"
    return () if kind is Kind.PRODUCT else (unit,)


def inlets(unit: str, kind: Kind) -> tuple[str, ...]:
    if kind is Kind.MEMBRANE:
        return unit, f"{unit}.{SWEEP}"
    return () if kind is Kind.FEED else (unit,)
