"""The report's tables as a workbook: a sheet for each section, and numbers as numbers."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from core.report.document import Report
from core.report.style import PRINT_COLOURS
from core.report.table import Cell, Table, as_number, cell_text
from core.report.text import printable

_INK = {name: colour.lstrip("#") for name, colour in PRINT_COLOURS.items()}
_FONTS = {
    "title": Font(name="Calibri", size=13, bold=True, color=_INK["accent"]),
    "header": Font(name="Calibri", size=11, bold=True),
    "heading": Font(name="Calibri", size=11, bold=True, color=_INK["accent"]),
    "total": Font(name="Calibri", size=11, bold=True),
    "bad": Font(name="Calibri", size=11, bold=True, color=_INK["error"]),
    "note": Font(name="Calibri", size=10, italic=True, color=_INK["muted"]),
}
_FILLS = {
    "header": PatternFill("solid", fgColor=_INK["grid"]),
    "marked": PatternFill("solid", fgColor=_INK["turbine_fill"]),
}
_RULE = Border(top=Side("thin", color=_INK["border"]))
_WIDEST, _WIDEST_HEADING = 60, 18  # characters
_LONGEST_NAME = 31
_NO_TIME = datetime.datetime(1980, 1, 1)  # so that the same report is the same bytes


def to_workbook(report: Report) -> bytes:
    book = Workbook()
    book.remove(book.active)
    book.properties.title = printable(report.title)
    book.properties.creator = printable(report.title_block["Author"]) or "memsynth"
    for index, section in enumerate(report.sections):
        tables = [report.title_table, *section.tables] if index == 0 else section.tables
        if tables:
            _fill(book.create_sheet(_sheet_name(section.title, book.sheetnames)), tables)
    book.properties.created = book.properties.modified = _NO_TIME
    stamped, timeless = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, ZipFile(stamped, "w")).save()  # Workbook.save would put the time back
    with ZipFile(stamped) as source, ZipFile(timeless, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return timeless.getvalue()


def _sheet_name(title: str, taken: Sequence[str]) -> str:
    name = re.sub(r"[\\/*?:\[\]\s]+", " ", printable(title))[:_LONGEST_NAME].strip(" '") or "Sheet"
    used, count, unique = {other.lower() for other in taken} | {"history"}, 1, name
    while unique.lower() in used:
        count += 1
        unique = f"{name[: _LONGEST_NAME - 4]} {count}"
    return unique


def _fill(sheet: Any, tables: Sequence[Table]) -> None:
    widths: dict[int, int] = {}
    line = 1
    for table in tables:
        _put(sheet.cell(line, 1), table.title, "title")
        numeric = [table.is_numeric(index) for index in range(len(table.columns))]
        # Words that follow a number are indented, or they would touch it.
        sides = [
            {"horizontal": "right" if own else "left", "indent": int(before and not own)}
            for before, own in pairwise([False, *numeric])
        ]
        for index, column in enumerate(table.columns):
            cell = _put(sheet.cell(line + 1, index + 1), column.heading, "header")
            cell.alignment = Alignment(vertical="bottom", wrap_text=True, **sides[index])
            widths[index] = max(widths.get(index, 0), min(len(column.heading), _WIDEST_HEADING))
        line += 2
        for row in table.rows:
            for index, value in enumerate(table.cells(row)):
                cell = _put(sheet.cell(line, index + 1), value, row.style)
                widths[index] = max(widths[index], length := len(cell_text(value)))
                if isinstance(value, str) and value:
                    cell.alignment = Alignment(wrap_text=length > _WIDEST, **sides[index])
            line += 1
        _put(sheet.cell(line, 1), table.note, "note")
        line += 2 if table.note else 1
    for index, width in widths.items():
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(width, _WIDEST) + 3
    sheet.freeze_panes = "A3" if len(tables) == 1 else None
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0


def _put(cell: Any, value: Cell, style: str) -> Any:
    number = as_number(value)
    if number and math.isfinite(number.value):
        cell.value, decimals = number.value, number.decimals
        cell.number_format = (
            "0.0E+00" if decimals is None else f"#,##0.{'0' * decimals}".rstrip(".")
        )
    elif isinstance(value, str) and value:
        cell.value = printable(value)
        cell.data_type = "s"  # or "=1+1" would be a formula
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # and stays text when someone edits the cell
    if style in _FONTS:
        cell.font = _FONTS[style]
    if style in _FILLS:
        cell.fill = _FILLS[style]
    if style == "total":
        cell.border = _RULE
    return cell
