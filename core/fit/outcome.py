"""What a fit found, and its use as a material."""

import json
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

from core.case.schema import Case
from core.case.sections.membranes import Material
from core.casefile.reader import case_from_data
from core.casefile.writer import case_to_data
from core.errors import InputError, Problem
from core.fit.headings import Quantity
from core.gas.gases import fold
from core.library.materials import entries
from core.version import VERSION

DEFAULT_NAME = "fitted"


@dataclass(frozen=True)
class Interval:
    """A value, and its 95% confidence interval."""

    value: float
    low: float
    high: float


class Imbalance(NamedTuple):
    run: str
    gas: str  # empty for the total flow
    excess: float  # what leaves over what enters, less one

    def __str__(self) -> str:
        side = "more" if self.excess > 0 else "less"
        return (
            f"Run {self.run}: {abs(self.excess):.0%} {side} {self.gas or 'gas'} leaves than enters."
        )


@dataclass(frozen=True)
class Point:
    run: str
    quantity: Quantity
    measured: float  # kmol/h, or a fraction
    model: float
    used: bool  # in the fit. If not, the model's value is a prediction


@dataclass(frozen=True)
class Fit:
    permeance: dict[str, Interval | None]  # GPU, by gas. None where the runs do not fix it
    selectivity: dict[str, Interval | None]  # over `reference`
    reference: str
    scatter: float | None  # of the readings about the model, relative. None if none is to spare
    points: tuple[Point, ...]
    unbalanced: tuple[Imbalance, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # all that was assumed or left out
    material: Material  # with the case's own ratios for whatever is not fixed

    def applied_to(self, case: Case, name: str = DEFAULT_NAME) -> Case:
        """The case with this material saved in it, and in use. Raises InputError."""
        name = name.strip()
        if not name or "." in name or fold(name) in map(fold, entries()):
            message = f'"{name}" cannot name it. Choose a name with no dot, and not the library\'s.'
            raise InputError([Problem("", message)])
        others = {own: kept for own, kept in case.materials.items() if fold(own) != fold(name)}
        membrane = replace(case.membrane, material=name, choose_from=(), permeance={}, source="")
        draft = replace(case, membrane=membrane, materials=others | {name: self.material})
        return case_from_data(case_to_data(draft))

    def to_json(self) -> str:
        def intervals(table: dict[str, Interval | None]) -> dict[str, object]:
            return {gas: found and asdict(found) for gas, found in table.items()}

        points = [
            asdict(point) | {"quantity": str(point.quantity), "unit": _unit(point.quantity)}
            for point in self.points
        ]
        data = {
            "format": 1,
            "version": VERSION,
            "permeance_gpu": intervals(self.permeance),
            "selectivity": intervals(self.selectivity),
            "reference": self.reference,
            "scatter": self.scatter,
            "points": points,
            "unbalanced": [one._asdict() for one in self.unbalanced],
            "warnings": self.warnings,
            "notes": self.notes,
            "material": {"permeance_gpu": self.material.permeance, "source": self.material.source},
        }
        return json.dumps(data, indent=1, ensure_ascii=False) + "\n"


def _unit(quantity: Quantity) -> str:
    return "kmol/h" if quantity.kind == "flow" else ""
