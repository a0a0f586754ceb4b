"""The report's tables as CSV, one beneath the other."""

import csv
import io

from core.report.document import Report
from core.report.table import plain_cells


def to_csv(report: Report) -> bytes:
    text = io.StringIO()
    # With all text quoted, a reader that splits on semicolons finds no formula inside a title.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for table in [report.title_table, *(t for section in report.sections for t in section.tables)]:
        writer.writerow(plain_cells([table.title]))
        writer.writerow(plain_cells(column.heading for column in table.columns))
        writer.writerows(plain_cells(table.cells(row)) for row in table.rows)
        writer.writerow([])
    return text.getvalue().encode("utf-8-sig", errors="replace")  # Excel needs the mark
