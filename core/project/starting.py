"""A new project: a service's case, shown in the units in which it is written."""

from dataclasses import replace

from core.casefile.services import Service
from core.project.file import parse_project
from core.project.project import Project
from core.quantities.numbers import split_number
from core.quantities.units import Dimension, System
from core.report.display import Display
from core.report.unit_choices import QUANTITIES

# Where to look for the unit in which the user thinks of each quantity.
_UNIT_SOURCES = {
    "flow": (("feed", "flow"), ("retentate", "flow"), ("permeate", "flow")),
    "pressure": (("retentate", "min_pressure"), ("feed", "pressure")),
    "temperature": (("feed", "temperature"),),
    "energy_price": (("economics", "electricity_price"),),
}
_FIELD_FLOWS = ("MMSCFD", "MSCFD", "SCFH", "SCFM", "lbmol/h")


def new_project(service: Service) -> Project:
    return in_its_own_units(parse_project(service.text()))


def in_its_own_units(project: Project) -> Project:
    """With display units that follow what was typed."""
    context, units = project.case.economics.money.context, {}
    for name, paths in _UNIT_SOURCES.items():
        quantity = QUANTITIES[name]
        written = (split_number(project.typed[p])[1] for p in paths if p in project.typed)
        same = (
            choice
            for unit in written
            for choice in quantity.choices
            if _is_same_unit(
                quantity.dimension, unit, choice, project.case.economics.currency, context
            )
        )
        units[name] = next(same, quantity.dimension.unit)
    system: System = "field" if units["flow"] in _FIELD_FLOWS else "metric"
    usual = Display(system)
    units = {n: unit for n, unit in units.items() if unit != usual.key(QUANTITIES[n].dimension)}
    return replace(project, system=system, units=units)


def _is_same_unit(
    dimension: Dimension, written: str, choice: str, currency: str, context: dict[str, float]
) -> bool:
    spellings = (choice, choice.replace("USD", currency))
    try:
        size = dimension.parse(f"2 {written}", context)
        return any(abs(dimension.parse(f"2 {s}", context) / size - 1) < 1e-9 for s in spellings)
    except ValueError:  # a flow by mass, which no display unit is
        return False
