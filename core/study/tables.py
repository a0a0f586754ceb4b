"""A study's points as a table for people, and as CSV for programs."""

import csv
import io
import unicodedata

from core.case.specifications import Specification, specifications
from core.report.content.equipment import layout_name
from core.report.content.requirements import limits
from core.report.quantities import exact, figures
from core.report.table import Cell, Column, Row, Table, plain_cells
from core.study.metrics import AREA, GPC, POWER, Scale, metrics, objective_metric
from core.study.study import Study
from core.study.view import StudyView

_SPELLINGS = str.maketrans(
    {"°": "deg", "µ": "u", "−": "-", "–": "-", "→": "->", "›": ">", "×": "x", "€": "EUR", "’": "'"}
)


def point_table(view: StudyView, *, every_metric: bool = False) -> Table:
    study, known = view.study, metrics(view.study.case)
    keys = dict.fromkeys([GPC, objective_metric(study.case).key, AREA, POWER, "pressure_bar"])
    shown = [known[key] for key in (known if every_metric else keys)]
    scales = [Scale.of(metric, view.display) for metric in shown]
    one_at_a_time = study.kind == "tornado"
    head = [Column("Point")] if one_at_a_time else [Column(s.label, s.unit) for s in view.scales]
    rechecked = limits(study.case, None, view.display) if _rechecked(study) else []
    rows = []
    for index, point in enumerate(view.points):
        cells: list[Cell] = [view.inputs(index)]
        if not one_at_a_time:
            pairs = zip(view.scales, point.values.values(), strict=True)
            cells = [exact(scale.value(value)) for scale, value in pairs]
        family = view.family(index)
        cells += [view.status(index), family.letter if family and not study.holds_design else None]
        for metric, scale in zip(shown, scales, strict=True):
            value = scale.value(metric.of(point.best)) if point.best else None
            cells.append(figures(value) if isinstance(value, float) else value)
        rated = limits(study.case, point.rigorous, view.display) if point.rigorous else []
        cells += [next((r.value for r in rated if r.key == one.key), None) for one in rechecked]
        cells.append(view.missed(index))
        if every_metric:
            cells += [" ".join(view.warnings(index)), view.reasons(index)]
        elif point.best and point.best.warnings:
            cells.append(sum(w.code != "assumption" for w in point.best.warnings) or None)
        missing = point.status in ("no_design", "failed")
        rows.append(Row(cells, "bad" if missing else "", str(index)))
    columns = [
        *head,
        Column("Status"),
        Column("Layout"),
        *(Column(s.label, s.unit) for s in scales),
    ]
    columns += [Column(f"Rigorous basis: {one.subject}", one.unit) for one in rechecked]
    columns += [Column("Misses"), Column("Warnings"), *[Column("Reason")] * every_metric]
    title = "All results at each point" if every_metric else "Points"
    return Table(title, columns, rows, key_columns=len(head))


def reason_table(view: StudyView) -> Table:
    rows = [
        Row([view.inputs(index), view.reasons(index)], element=str(index))
        for index, point in enumerate(view.points)
        if point.reasons
    ]
    return Table("Points without a design", [Column("Point"), Column("Reason")], rows)


def to_csv(study: Study) -> str:
    """One row a point, in the stored units: a column for each key, the status, the cost, more."""
    view, known = StudyView(study), list(metrics(study.case).values())
    keys = [varied.key for varied in study.parameters]
    units = [varied.dimension.unit if varied.dimension else "" for varied in study.parameters]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    head = [*keys, "status", GPC, "layout", "units", *(metric.key for metric in known[1:])]
    head += [f"rigorous {specification.key}" for specification in _rechecked(study)]
    head += ["search", "warnings", "reason", *(f"unit of {key}" for key in keys)]
    writer.writerow(plain_cells(head))
    for index, point in enumerate(study.points):
        family, plant = view.family(index), point.best
        cost, *others = (metric.of(plant) if plant else None for metric in known)
        others += _really(study, index)
        layout = [family.letter, layout_name(plant)] if family and plant else ["", ""]
        notes = [point.depth, " ".join(point.warnings), " ".join(point.reasons)]
        cells = [*study.values_at(index), point.status, cost, *layout, *others, *notes, *units]
        writer.writerow(plain_cells(cells))
    return text.getvalue()


def in_ascii(text: str) -> str:
    """For programs that expect no other characters. A letter with no plain form is escaped.

    >>> in_ascii("12 m² at −5 °C → α")
    '12 m2 at -5 degC -> \\\\u03b1'
    """
    plain = unicodedata.normalize("NFKD", text.translate(_SPELLINGS))
    bare = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return bare.encode("ascii", "backslashreplace").decode("ascii")


def _rechecked(study: Study) -> list[Specification]:
    return specifications(study.case) if study.case.basis_traits.caution else []


def _really(study: Study, index: int) -> list[float | None]:
    """What the same equipment delivers on the rigorous basis."""
    plant = study.points[index].rigorous
    found = {check.key: check.value for check in plant.specifications} if plant else {}
    return [found.get(specification.key) for specification in _rechecked(study)]
