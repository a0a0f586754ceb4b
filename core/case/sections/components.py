"""Gases that the user declares."""

from dataclasses import dataclass
from typing import Any

from core.case.declare import param
from core.case.values import (
    ByName,
    Number,
    Reading,
)
from core.gas.gases import Gas, own_gas_name
from core.quantities import units


@dataclass(frozen=True, kw_only=True)
class Component:
    heat_capacity: float = param(
        "Heat capacity", "The ideal gas's cp.", Number(15, 1000, units.HEAT_CAPACITY)
    )
    molar_mass: float = param("Molar mass", "Its molar mass.", Number(1, 1000, units.MOLAR_MASS))

    def as_gas(self) -> Gas:
        return Gas(self.molar_mass, (self.heat_capacity,))


@dataclass(frozen=True)
class Components(ByName):
    """Makes the user's own gases known to the rest of the reading."""

    def name(self, text: str, reading: Reading) -> str:
        if not text.strip() or set(text) & set("+."):
            raise ValueError('is not a usable name. Give one without "+" or ".".')
        return own_gas_name(text)

    def read_item(self, name: str, raw: Any, reading: Reading) -> Component:
        component = self.item.read(raw, reading)
        if component:
            reading.gases[name] = component.as_gas()
        return component
