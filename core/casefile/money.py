"""Writing prices in the case's own currency, so that they keep their amounts at another rate."""

from collections.abc import Mapping
from typing import Any

from core.case.declare import Section
from core.case.values import Number, Table
from core.quantities.currency import DOLLAR, Currency


def in_currency(kind: Any, value: Any, written: Any, currency: Currency) -> Any:
    """`written`, which is what `kind` wrote for `value`, with each price in the currency."""
    if isinstance(kind, Section):
        members = kind.members()
        return {
            name: in_currency(members[name].type, getattr(value, name), item, currency)
            for name, item in written.items()
        }
    if isinstance(kind, Table) and isinstance(written, Mapping) and written.keys() == value.keys():
        return {
            name: in_currency(kind.item_type(name), value[name], item, currency)
            for name, item in written.items()
        }
    if isinstance(kind, Number) and kind.dimension and kind.dimension.is_money:
        amount = currency.exact_amount(value)
        unit = kind.dimension.unit.replace(DOLLAR, currency.code)
        return f"{amount} {unit}" if amount else written
    return written
