"""A titled part of a report. Studies and scripts add their own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from core.report.display import Display
from core.report.drawing import Drawing
from core.report.figures.chart import Chart
from core.report.table import Row, Table, columns

Tone = Literal["text", "good", "warning", "error"]  # also the name of its colour


@dataclass(frozen=True)
class Notice:
    """A paragraph that must not be missed."""

    title: str
    text: str
    tone: Tone


@dataclass(frozen=True)
class Card:
    """A headline figure."""

    label: str
    value: str
    detail: str = ""
    tone: Tone = "text"

    @property
    def sentence(self) -> str:
        figure = f"{self.label} {self.value}"
        return f"{figure} ({self.detail})" if self.detail else figure


@dataclass(frozen=True)
class Cards:
    cards: Sequence[Card]


@dataclass(frozen=True)
class SideBySide:
    """Figures that share the width of the page, two to a row."""

    figures: Sequence[Drawing | Chart]


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class SheetOnly:
    """A table too long for a page: it goes to the workbook and the CSV file alone."""

    table: Table


@dataclass(frozen=True)
class NewPage:
    """What follows can be sent on by itself."""


Block = str | Notice | Cards | Bullets | Table | SheetOnly | Drawing | Chart | SideBySide | NewPage


@dataclass(frozen=True)
class Section:
    """A chapter of the PDF, and a sheet of the workbook if it has tables. A str is a paragraph."""

    title: str
    blocks: Sequence[Block]
    landscape: bool = False
    together: bool = False  # on one page, if one can hold it
    own_page: bool = False  # it starts a page, and so does the next
    front: bool = False  # first, beneath the title, and shrunk to fit that page

    @property
    def tables(self) -> list[Table]:
        """What a spreadsheet gets of it, the notices first."""
        blocks = [block.table if isinstance(block, SheetOnly) else block for block in self.blocks]
        if rows := [Row([b.title, b.text], "bad") for b in blocks if isinstance(b, Notice)]:
            blocks.insert(0, Table("Notices", columns("Notice", "Detail"), rows))
        return [block for block in blocks if isinstance(block, Table)]


@dataclass(frozen=True)
class LaterSection:
    """One that is made while the report is written, and so off the window's thread."""

    title: str
    make: Callable[[Display], Section]


ExtraSection = Section | LaterSection
