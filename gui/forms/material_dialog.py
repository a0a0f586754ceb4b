"""The materials library: values, source and conditions, and the place on a Robeson plot."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from core.case.laws import stated_permeance
from core.case.materials import material, materials_on_offer
from core.case.schema import Case
from core.errors import InputError
from core.library.materials import THICKNESS_HINT, entries, entries_for
from core.project import gas_edits
from core.project.changes import Edit
from core.quantities.units import pretty
from core.report import robeson
from gui.forms.editor import Editor
from gui.forms.own_entries import copy_material
from gui.forms.questions import apply_asking, completed
from gui.forms.robeson_plot import RobesonPlot
from gui.messages import plain
from gui.text import basis_text, listed
from gui.widgets import Label, button

_OWN_VALUES = "The membrane's own values"


class MaterialDialog(QDialog):
    def __init__(self, parent: QWidget, editor: Editor) -> None:
        super().__init__(parent)
        self.setWindowTitle("Materials")
        self.resize(1000, 620)
        self._editor = editor
        self.names: list[str] = []
        self.list = QListWidget()
        self.list.setAlternatingRowColors(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAccessibleName("Materials")
        self.title = Label().sized(1.2, bold=True)
        self.details = Label(wrap=True)
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.pair = QComboBox()
        self.pair.addItems(robeson.pairs())
        self.pair.setAccessibleName("Pair of gases")
        self.plot = RobesonPlot(editor.preferences.theme)
        self.error = Label(colour="error", wrap=True)
        self.use = button("Use this material", self._use, "In every stage without its own.")
        help = "The optimiser picks one of the ticked materials for each stage."
        self.choose = button("Choose among the ticked", self._choose, help)
        self.copy = button("Copy as my own…", self._copy)
        self._arrange()
        self._fill()
        case = self._case
        fed = case.feed_flows
        fitting = [pair for pair in robeson.pairs() if set(pair.split("/")) <= set(fed)]
        fitting.sort(key=lambda pair: -min(fed[gas] for gas in pair.split("/")))
        self.pair.setCurrentText(fitting[0] if fitting else "CO2/CH4")
        self.list.currentRowChanged.connect(self._show)
        self.list.itemChanged.connect(self._show)
        self.pair.currentIndexChanged.connect(self._show)
        self.plot.picked.connect(self.pick)
        self.pick(case.membrane.material or materials_on_offer(case)[0])

    @property
    def _case(self) -> Case:
        return self._editor.draft().case

    def pick(self, name: str) -> None:
        self.list.setCurrentRow(self.names.index(name) if name in self.names else 0)

    def _arrange(self) -> None:
        top, right, middle, bottom = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.title, 1)
        top.addWidget(self.pair)
        right.addLayout(top)
        right.addWidget(self.plot, 1)
        right.addWidget(self.details)
        self.details.setMinimumHeight(9 * self.fontMetrics().lineSpacing())
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        middle.addWidget(self.list, 3)
        middle.addLayout(right, 5)
        bottom.addWidget(self.choose)
        bottom.addWidget(self.error, 1)
        for one in (self.copy, self.use, button("Close", self.reject)):
            bottom.addWidget(one)
        layout = QVBoxLayout(self)
        layout.addLayout(middle, 1)
        layout.addLayout(bottom)
        self.use.setDefault(True)

    def _fill(self) -> None:
        case = self._case
        library = [entry.name for entry in entries_for(case.feed.composition)]
        self.names = list(dict.fromkeys(["", *case.materials, *library]))
        self.list.clear()
        self.list.addItems(
            [f"{name or _OWN_VALUES}\n{marks(case, name)}".strip() for name in self.names]
        )
        for row, name in enumerate(self.names[1:], 1):
            ticked = name in case.membrane.choose_from
            self.list.item(row).setCheckState(
                Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
            )

    def _current(self) -> str:
        return self.names[max(self.list.currentRow(), 0)]

    def _ticked(self) -> tuple[str, ...]:
        states = (self.list.item(row).checkState() for row in range(self.list.count()))
        return tuple(
            n for n, s in zip(self.names, states, strict=False) if s == Qt.CheckState.Checked
        )

    def _show(self) -> None:
        name = self._current()
        self.title.setText(name or _OWN_VALUES)
        self.details.setText(describe(self._case, name))
        self.plot.show_material(self._case, self.names, name, self.pair.currentText())
        self.choose.setEnabled(len(self._ticked()) > 1)

    def _use(self) -> None:
        self._apply(gas_edits.with_material(self._case, self._current()))

    def _choose(self) -> None:
        membrane = replace(self._case.membrane, choose_from=self._ticked())
        self._apply(replace(self._case, membrane=membrane))

    def _apply(self, draft: Case) -> None:
        try:
            edit = Edit(draft, self._editor.draft().dropped)
            if apply_asking(self, self._editor, "Change the material", edit):
                self.accept()
        except InputError as error:
            self.error.say(plain(error, self._editor.preferences.display))

    def _copy(self) -> None:
        # As the membrane's material it has a thickness and a value for every gas of the feed.
        if draft := completed(self, gas_edits.with_material(self._case, self._current())):
            before = set(self._case.materials)
            copy_material(self, self._editor, draft)
            if added := set(self._case.materials) - before:
                self._fill()
                self.pick(added.pop())


def marks(case: Case, name: str) -> str:
    """How a library's entry was measured, and whether it covers the case's gases."""
    if name in case.materials or not (entry := entries().get(name)):
        return ""
    lacks = entry.lacks(case.gases)
    coverage = f"lacks {listed(lacks, 3)}" if lacks else "✓ all your gases"
    return f"    {basis_text(entry)} · {coverage}"


def describe(case: Case, name: str) -> str:
    """A material's values, each under its unit, and where they come from."""
    entry = None if name in case.materials else entries().get(name)
    by_unit: dict[str, dict[str, float]] = {}
    if entry:
        by_unit[entry.unit] = dict(entry.values)
        origin = entry.original and f"{entry.original}, second-hand from "
        notes = {"Basis": basis_text(entry), "Conditions": entry.conditions}
        notes |= {"Source": origin + entry.seen_at, "Note": entry.note}
        notes["Thickness"] = THICKNESS_HINT if entry.needs_thickness else ""
    else:
        found = material(case, name)
        notes = {"Source": found.source}
        for gas in found.permeance:
            dimension, value = stated_permeance(found, gas)
            by_unit.setdefault(dimension.unit, {})[gas] = value
    lacks = ", ".join(gas for gas in case.gases if not any(gas in v for v in by_unit.values()))
    if entry and lacks and name in gas_edits.covering_materials(case):
        notes["Will be estimated"] = f"{lacks}. {entry.rule_text}"
    else:
        notes["You will be asked for"] = lacks
    lines = {f"In {pretty(unit)}": _values_text(values) for unit, values in by_unit.items()}
    return "\n".join(f"{label}: {text}" for label, text in (lines | notes).items() if text)


def _values_text(values: dict[str, float]) -> str:
    return ",  ".join(f"{gas} {value:.4g}" for gas, value in values.items())
