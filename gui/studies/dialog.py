"""Setting a study up. Each kind opens ready to run."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import prod

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from core.case.schema import Case
from core.case.specifications import specifications
from core.errors import InputError
from core.report.display import Display
from core.report.text import counted
from core.result.plant import Plant
from core.study import define
from core.study.parameters import COMPRESSORS, MEMBRANE_COST, Parameter, offered, parameter
from core.study.study import MAX_POINTS, Kind, Study, Variation
from gui.messages import plain
from gui.studies.rows import VariationRow
from gui.widgets import Label, button, clear_layout, dialog_buttons, scrolling


@dataclass(frozen=True)
class Preset:
    title: str
    help: str
    kind: Kind
    variations: Callable[[Case], list[Variation]]
    only: Callable[[Case], list[str]] | None = None  # the keys on offer, if not all


def _first_of(keys: Callable[[Case], list[str]]) -> Callable[[Case], list[Variation]]:
    return lambda case: [define.suggested(parameter(case, key), case) for key in keys(case)[:1]]


def _limited(title: str, help: str, kind: Kind, keys: Callable[[Case], list[str]]) -> Preset:
    return Preset(title, help, kind, _first_of(keys), keys)


PRESETS = (
    Preset(
        "Sweep",
        "The best design at each value. One parameter gives a curve, and two give a map.",
        "sweep",
        _first_of(lambda case: [offered(case)[0].key]),
    ),
    _limited(
        "Cost against a purity or a recovery",
        "What a tighter specification costs, and what a looser one saves.",
        "sweep",
        lambda case: [specification.key for specification in specifications(case)],
    ),
    _limited(
        "Power against area",
        "The best designs from cheap membrane to dear, which trade area for power.",
        "power_area",
        lambda case: [MEMBRANE_COST],
    ),
    _limited(
        "Cost by number of compressors",
        "The best design with at most so many compressors. Each point is a full search.",
        "sweep",
        lambda case: [COMPRESSORS],
    ),
    Preset(
        "Tornado chart",
        "Each parameter in turn goes to its two values, while the others stay.",
        "tornado",
        define.tornado_variations,
    ),
    Preset(
        "Off-design",
        "The equipment is frozen, and only pressures and splits may move. Up to three parameters.",
        "off_design",
        define.off_design_variations,
    ),
)
_ROWS_IN_SIGHT = 9
_HEADINGS = ("Parameter", "Now", "From", "To", "Points", "Log")


class StudyDialog(QDialog):
    """`design` is the one to hold or freeze; without it the study solves the case first."""

    def __init__(
        self, parent: QWidget | None, case: Case, design: Plant | None, display: Display
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("New study")
        self.study: Study | None = None
        self.rows: list[VariationRow] = []
        self._case, self._design, self._display = case, design, display
        self._offered = offered(case)
        self.kind = QComboBox()
        self.kind.addItems([preset.title for preset in PRESETS])
        self.name = QLineEdit(placeholderText="After what is varied", maxLength=120)
        self.hold = QCheckBox("&Hold the layout, and re-optimise only its sizes and pressures")
        self.add = button("&Add a parameter", self._add_another)
        self.help, self.source = Label("", "muted", wrap=True), Label("", "muted", wrap=True)
        self.count, self.message = Label(), Label("", "error", wrap=True)
        self.buttons = dialog_buttons(self, "Run")
        self._grid = QGridLayout(table := QWidget())
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._area = scrolling(table)
        self._lay_out()
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.hold.toggled.connect(self._refresh)
        self.kind.setFocus()
        self._follow_kind()

    @property
    def preset(self) -> Preset:
        return PRESETS[self.kind.currentIndex()]

    def show_study(self, study: Study) -> None:
        """Start from an earlier study's settings, as far as this case has its parameters."""
        self.kind.setCurrentIndex([preset.kind for preset in PRESETS].index(study.kind))
        self.hold.setChecked(study.hold_layout)
        self._show(study.variations)

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("&Study", self.kind)
        form.addRow("", self.help)
        form.addRow("&Name", self.name)
        beneath = QHBoxLayout()
        beneath.addWidget(self.add)
        beneath.addStretch()
        beneath.addWidget(self.count)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        layout.addStrut(self.fontMetrics().horizontalAdvance("0") * 112)
        layout.addLayout(form)
        layout.addWidget(self._area)
        layout.addLayout(beneath)
        for widget in (self.hold, self.source, self.message, self.buttons):
            layout.addWidget(widget)

    def _choices(self) -> list[Parameter]:
        if only := self.preset.only:
            return [parameter(self._case, key) for key in only(self._case)]
        return [one for one in self._offered if define.may_vary(one.key, self.preset.kind)]

    def _follow_kind(self) -> None:
        self.help.say(self.preset.help)
        self._show(self.preset.variations(self._case))

    def _show(self, variations: Sequence[Variation]) -> None:
        clear_layout(self._grid)
        self.rows = []
        for column, heading in enumerate(_HEADINGS[: 4 if self.preset.kind == "tornado" else None]):
            self._grid.addWidget(Label(heading).sized(bold=True), 0, column)
        self._grid.setColumnStretch(0, 1)
        for variation in variations:
            with suppress(InputError):
                self._add_row(variation)
        self._refresh()

    def _add_row(self, variation: Variation) -> None:
        row = VariationRow(self._case, self._choices(), self.preset.kind, self._display)
        row.show_variation(variation)
        row.changed.connect(self._refresh)
        row.removed.connect(self._remove_row)
        line = self._grid.rowCount()
        before: QWidget = self.rows[-1].remove if self.rows else self.name
        for column, widget in enumerate(row.widgets):
            self._grid.addWidget(widget, line, column)
            self.setTabOrder(before, before := widget)
        for counting in (row.points, row.log):
            counting.setVisible(self.preset.kind != "tornado")
        self.rows.append(row)

    def _unused(self) -> list[Parameter]:
        used = [row.key for row in self.rows]
        # Two gases of a binary feed cannot both vary, so another table's key comes first.
        tables = {key.rpartition(".")[0] for key in used if key.count(".") > 1}
        free = [one for one in self._choices() if one.key not in used]
        return sorted(free, key=lambda one: one.key.rpartition(".")[0] in tables)

    def _add_another(self) -> None:
        self._add_row(define.suggested(self._unused()[0], self._case, self.preset.kind))
        self.rows[-1].parameter.setFocus()
        self._refresh()

    def _remove_row(self, row: VariationRow) -> None:
        self.rows.remove(row)
        for widget in row.widgets:
            widget.hide()
            widget.deleteLater()
        self._refresh()

    def _refresh(self) -> None:
        kind, rows = self.preset.kind, self.rows
        line = self.kind.sizeHint().height() + self._grid.verticalSpacing() + 2
        self._area.setFixedHeight(line * (1 + min(len(rows), _ROWS_IN_SIGHT)))
        count = 1 + 2 * len(rows) if kind == "tornado" else prod(r.points.value() for r in rows)
        over = count > MAX_POINTS
        words = counted(count, "point")
        if over:
            words += f", over the limit of {MAX_POINTS}"
        self.count.say(words if rows else "", "error" if over else "muted")
        self.add.setEnabled(len(rows) < define.MOST_VARIATIONS[kind] and bool(self._unused()))
        for row in rows:
            row.remove.setEnabled(len(rows) > 1)
        self.hold.setVisible(kind != "off_design")
        source = "The design is the one on show." if self._design else "The case is solved first."
        self.source.say(source if kind == "off_design" or self.hold.isChecked() else "")
        self.message.say("" if rows else "There is nothing to vary. Give the case a specification.")

    def accept(self) -> None:
        try:
            self.study = define.new_study(
                self._case,
                [row.variation() for row in self.rows],
                self.preset.kind,
                hold_layout=self.hold.isChecked(),
                design=self._design,
                name=self.name.text().strip(),
            )
        except InputError as error:
            self.message.say(plain(error, self._display))
        else:
            super().accept()
