"""Fitting tables and drawings to the width of a page, in points."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from core.report.drawing import Box, Drawing, Line
from core.report.table import Table, cell_text
from core.report.text import text_width, typeset

_SIZES = (8.5, 7.5, 7.0)  # of a table's text: the largest that fits
_INSET = 8.0  # of a cell in the template, on both sides together
_PADDING = _INSET + 0.5
_WRAPS_FROM = 10.0  # ems: shorter text stays on one line
_BREAKS_FROM = 25  # characters: no column is widened for so long a word
_SMALLEST_SCALE = 0.42  # points to a drawing's unit, at which its text is five points


def column_widths(table: Table, room: float) -> tuple[list[float], float]:
    """The widths, which fill the room, and the size of the text."""
    size = next((size for size in _SIZES if sum(_width_ranges(table, size)[0]) <= room), _SIZES[-1])
    least, most = _width_ranges(table, size)
    if sum(most) <= room:
        return [width + (room - sum(most)) / len(most) for width in most], size
    if sum(least) >= room:
        return [width * room / sum(least) for width in least], size
    # Columns that lack little are served first, so that only the longest texts wrap.
    widths = list(least)
    by_lack = sorted(range(len(least)), key=lambda column: most[column] - least[column])
    for served, column in enumerate(by_lack):
        fair = (room - sum(widths)) / (len(widths) - served)
        widths[column] = min(most[column], least[column] + fair)
    return widths, size


def split_table(table: Table, room: float) -> list[Table]:
    """As few tables as hold all the columns, each starting with the key columns."""
    least = _width_ranges(table, _SIZES[-1])[0]
    keys = list(range(min(table.key_columns, len(least))))
    groups = [list(keys)]
    for column in range(len(keys), len(least)):
        if groups[-1] != keys and sum(least[i] for i in [*groups[-1], column]) > room:
            groups.append(list(keys))
        groups[-1].append(column)
    if len(groups) == 1:
        return [table]
    each = math.ceil((len(least) - len(keys)) / len(groups))
    even = [
        keys + list(range(len(least))[at : at + each]) for at in range(len(keys), len(least), each)
    ]
    if all(sum(least[column] for column in group) <= room for group in even):
        groups = even
    return [
        replace(
            table.with_columns(group),
            title=type(table.title)(f"{table.title}, part {part} of {len(groups)}"),
            note=table.note if part == len(groups) else "",
        )
        for part, group in enumerate(groups, 1)
    ]


def breakable(text: str, size: float, room: float) -> str:
    """With zero-width spaces, at which a line may break, in each word too wide for its cell."""
    return re.sub(
        r"\S+",
        lambda word: (
            "\u200b".join(word[0]) if text_width(word[0], size) > room - _INSET else word[0]
        ),
        text,
    )


def strips(drawing: Drawing, room: float) -> list[Box]:
    """The parts of a drawing that is too wide to read whole, cut through the fewest symbols."""
    box = drawing.box
    count = math.ceil(box.width * _SMALLEST_SCALE / room)
    solids = [s.box.grown(3) for s in drawing.shapes if not isinstance(s, Line) or s.fill]

    def cut_near(x: float) -> float:
        options = [x + side * step for step in range(0, 120, 2) for side in (1, -1)]
        return min(options, key=lambda at: sum(solid.left < at < solid.right for solid in solids))

    cuts = [cut_near(box.left + box.width * part / count) for part in range(1, count)]
    return [Box(a, box.top, b, box.bottom) for a, b in pairwise([box.left, *cuts, box.right])]


def _width_ranges(table: Table, size: float) -> tuple[list[float], list[float]]:
    """Each column's least width, with its words wrapped, and its width with none wrapped."""
    least, most = [], []
    rows = [table.cells(row) for row in table.rows if row.style != "heading"]
    for index, column in enumerate(table.columns):
        title, texts = typeset(column.title), [cell_text(row[index]) for row in rows]
        longest = max((text_width(text, 1) for text in texts), default=0.0)
        words = {"", column.unit, *title.split(" "), *" ".join(texts).split(" ")}
        word = max(text_width(word, 1) for word in words if len(word) < _BREAKS_FROM)
        narrow = max(min(longest, _WRAPS_FROM), word)
        least.append(size * narrow + _PADDING)
        wide = max(longest, text_width(title, 1), text_width(column.unit, 1))
        most.append(size * wide + _PADDING)
    return least, most
