"""The decisions that [pin] fixes and [bounds] limits."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from core.case.ids import is_stream, stream_id, unit_id
from core.case.units import AREA, FRACTION, POWER, PRESSURE, TEMPERATURE
from core.case.values import Number, Reading, Table, ValueType, match_name

PRESSURE_VALUE = Number(1e-3, 1000, PRESSURE)
TEMPERATURE_VALUE = Number(-73, 320, TEMPERATURE)  # the span of the heat capacity data
AREA_VALUE = Number(1e-6, 1e9, AREA)
SHARE = Number(0, 1, FRACTION)

PLANT_DECISIONS = {"pressure": PRESSURE_VALUE, "temperature": TEMPERATURE_VALUE}
STAGE_DECISIONS = {
    "area": AREA_VALUE,
    "stage_cut": Number(1e-6, 0.999999, FRACTION),
    "feed_pressure": PRESSURE_VALUE,
    "permeate_pressure": PRESSURE_VALUE,
}
TURBINE_DECISIONS = {"power": Number(1e-6, 1e7, POWER), "outlet_pressure": PRESSURE_VALUE}
COMPRESSOR_DECISIONS = TURBINE_DECISIONS | {"stages": Number(1, 12)}
_UNIT_DECISIONS = STAGE_DECISIONS | COMPRESSOR_DECISIONS

Range = tuple[float | None, float | None]


def decision_key(text: str) -> str:
    """ "pressure", "S1.area" or "S1.permeate -> CE1", in its one spelling."""
    if is_stream(text):
        return stream_id(text)
    unit, dot, name = text.partition(".")
    if not dot:
        return match_name(text, PLANT_DECISIONS, 'a plant-wide decision (a unit\'s is "S1.area")')
    return f"{unit_id(unit)}.{match_name(name, _UNIT_DECISIONS, 'a decision of a unit')}"


def decision_type(key: str) -> Number:
    if is_stream(key):
        return SHARE
    return PLANT_DECISIONS.get(key) or _UNIT_DECISIONS[key.partition(".")[2]]


@dataclass(frozen=True)
class Pins(Table):
    def name(self, text: str, reading: Reading) -> str:
        return decision_key(text)

    def item_type(self, name: str) -> ValueType:
        return decision_type(name)

    def read(self, raw: Any, reading: Reading) -> dict[str, Any]:
        return super().read(dict(_undotted(raw)) if isinstance(raw, Mapping) else raw, reading)


@dataclass(frozen=True)
class Bounds(Pins):
    def item_type(self, name: str) -> ValueType:
        return _Between(decision_type(name))


@dataclass(frozen=True)
class _Between:
    number: Number

    def read(self, raw: Any, reading: Reading) -> Range:
        if not isinstance(raw, Mapping) or not raw:
            raise ValueError("must be { min = …, max = … }, with either or both.")
        ends = {
            match_name(end, ("min", "max"), "an end of a range"): self.number.read(item, reading)
            for end, item in raw.items()
        }
        if len(ends) == 2 and ends["min"] > ends["max"]:
            raise ValueError("has its min above its max. Swap them.")
        return ends.get("min"), ends.get("max")

    def write(self, value: Range) -> dict[str, Any]:
        ends = zip(("min", "max"), value, strict=True)
        return {end: self.number.write(limit) for end, limit in ends if limit is not None}


def _undotted(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted S1.area as a nested table: join such keys again."""
    for key, item in table.items():
        if isinstance(item, Mapping) and item and not {"min", "max"} & {k.lower() for k in item}:
            yield from ((f"{key}.{name}", inner) for name, inner in item.items())
        else:
            yield key, item
