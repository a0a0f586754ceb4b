"""Grid codes and tariffs, as starting points for a product's limits."""

import json
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from core.case.gas_names import group_members
from core.case.gases import known_gases
from core.case.quality.condensing import heavy_ends
from core.case.quality.water import WATER
from core.case.schema import Case
from resources import FOLDER

_BY_GAS = ("max_fraction", "min_fraction")


@dataclass(frozen=True)
class Standard:
    source: str
    date: str
    evidence: str  # first-hand or second-hand
    note: str
    limits: dict[str, Any]  # a product's keys, as a case file has them

    def changes(self, case: Case, product: str = "retentate") -> dict[str, Any]:
        """For `edit_case`. Limits on gases that the case has not are left out."""
        changes = {key: raw for key, raw in self.limits.items() if key not in _BY_GAS}
        if WATER not in case.gases:
            changes.pop("max_water_dew_point", None)
        if not heavy_ends(case.gases):
            changes.pop("max_hydrocarbon_dew_point", None)
            changes.pop("dew_point_up_to", None)
        for kind in _BY_GAS:
            # Sums may shrink to the same gases. They are listed with the strictest first.
            for name, raw in self.limits.get(kind, {}).items():
                if present := _present(case, name):
                    changes.setdefault(f"{kind}.{'+'.join(present)}", raw)
        home = f"products.{product}" if product in case.products else product
        return {f"{home}.{key}": raw for key, raw in changes.items()}


@cache
def standards() -> dict[str, Standard]:
    table = json.loads((FOLDER / "standards.json").read_text(encoding="utf-8"))
    return {name: Standard(**entry) for name, entry in table.items()}


def _present(case: Case, name: str) -> list[str]:
    fed = list(case.gases)
    parts = re.split(r"\+(?=.)", name)
    named = (group_members(part, fed, known_gases()) or [part] for part in parts)
    return [gas for gases in named for gas in gases if gas in fed]
