"""The GDP, ready to give the NLP of any layout: its chosen disjuncts, and nothing else."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import identify_variables

from core.case.ids import PRODUCTS
from core.model.gdp import Gdp
from core.search.layouts.layout import PLANT, Layout, Point
from core.search.nlp.assemble import Nlp
from core.search.nlp.presolve import presolve
from core.search.nlp.translate import Piece, Row, Rules

Slot = tuple[str, str, str]


class Program:
    """Each disjunct is translated when a layout first needs it, and then kept."""

    def __init__(self, gdp: Gdp) -> None:
        self.gdp = gdp
        model = gdp.model
        model.penalty = pyo.Var(bounds=(0, None), initialize=1.0)
        self._variables: list[Any] = []
        self._column: dict[int, int] = {}
        self.slots: dict[str, dict[Slot, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._register_variables()
        self.pressures = [
            columns[0]
            for owned in self.slots.values()
            for (_, name, _), columns in owned.items()
            if name.endswith("pressure")
        ]
        self._shares = {stream: self.column(share) for stream, share in model.share.items()}
        self.knobs = {key: self._add(knob) for key, knob in model.knob.items()}
        self._absent = {id: self._add(d.binary_indicator_var) for id, d in model.absent.items()}
        self.penalty = self._add(model.penalty)
        self.shortfalls = {key: self.column(v) for key, v in model.shortfall.items()}
        self.defaults = np.array([v.value or 0.0 for v in self._variables], dtype=float)
        self._low = [
            v.value if v.fixed else -inf if v.lb is None else v.lb for v in self._variables
        ]
        self._high = [
            v.value if v.fixed else inf if v.ub is None else v.ub for v in self._variables
        ]
        merit = pyo.log(gdp.goal.positive) + model.penalty * sum(model.shortfall.values())
        self._merit = Piece([(merit, -inf, inf)], self.column)
        self._translated: dict[int, Rules] = {}
        self._vanishing: dict[str, list[int]] = {}
        self._all_absent = self._take_everything_out()

    def column(self, variable: Any) -> int:
        return self._column[id(variable)]

    def value(self, term: Any, values: np.ndarray) -> float:
        """Of a number, a variable or any expression of the model."""
        if isinstance(term, float | int):
            return term
        if term.is_variable_type():
            return float(values[self.column(term)])
        for variable in identify_variables(term):
            variable.set_value(float(values[self.column(variable)]), skip_validation=True)
        return pyo.value(term)

    def integers(self, layout: Layout, *names: str) -> list[int]:
        """The columns of the units' variables of these names that must be whole."""
        blocks = [self.gdp.model.unit[unit] for unit in layout.units]
        found = [block.component(name) for name in names for block in blocks]
        return [self.column(v) for v in found if v is not None and v.is_integer()]

    def nlp(self, layout: Layout, knobs: Mapping[str, float] | None = None) -> Nlp:
        """Raises ContradictionError if the layout's pressures or pins cannot agree."""
        model, materials = self.gdp.model, dict(layout.materials)
        low, high = self._all_absent[0].copy(), self._all_absent[1].copy()
        for key, value in (knobs or {}).items():
            low[self.knobs[key]] = high[self.knobs[key]] = value
        chosen = layout.elements
        for id in chosen:
            for column in self._vanishing[id]:
                low[column], high[column] = self._low[column], self._high[column]
            low[self._absent[id]] = high[self._absent[id]] = 0.0
        blocks = [*(model.used[id, materials.get(id, "")] for id in chosen), model]
        branches = Counter(stream.source for stream in layout.streams)
        whole = {self._shares[str(s)] for s in layout.streams if branches[s.source] == 1}
        split = {self._shares[str(s)] for s in layout.streams} - whole
        parts = [self._translate(block).given(whole, split) for block in blocks]
        rows = [row for linear, _ in parts for row in linear]
        pieces = [piece for _, nonlinear in parts for piece in nonlinear]
        return Nlp(self._merit, pieces, presolve(rows, low, high))

    def translated_rows(self) -> list[Row]:
        return [row for rules in self._translated.values() for row in rules.linear]

    def vector(self, point: Point) -> np.ndarray:
        values = self.defaults.copy()
        for slot, given in point.items():
            columns = self.slots.get(slot[0], {}).get(slot, ())
            if len(columns) == 1:
                values[columns[0]] = given[-1]
            elif columns:
                along = np.arange(len(columns)) * (len(given) - 1) / (len(columns) - 1)
                values[columns] = np.interp(along, np.arange(len(given)), given)
        return values

    def load(self, layout: Layout, values: np.ndarray) -> None:
        """Give the Pyomo model these values, as a starting point for another solver."""
        for variable, value in zip(self._variables, values.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)
        chosen = dict.fromkeys(layout.elements, "") | dict(layout.materials)
        for (id, option), disjunct in self.gdp.model.used.items():
            disjunct.binary_indicator_var.set_value(int(chosen.get(id) == option))

    def point(self, layout: Layout, values: np.ndarray) -> Point:
        listed = values.tolist()
        return {
            slot: tuple(listed[column] for column in columns)
            for owner in (PLANT, *PRODUCTS, *layout.elements)
            for slot, columns in self.slots[owner].items()
        }

    def _take_everything_out(self) -> tuple[list[float], list[float]]:
        """The bounds with every element absent. A layout puts its few back, which is quicker."""
        low, high = self._low.copy(), self._high.copy()
        for id, disjunct in self.gdp.model.absent.items():
            rows = Rules(disjunct.rules.values(), self.column, ()).linear
            self._vanishing[id] = [row.terms[0][0] for row in rows]  # each says: variable == 0
            for column in self._vanishing[id]:
                low[column] = high[column] = 0.0
            low[self._absent[id]] = high[self._absent[id]] = 1.0
        return low, high

    def _translate(self, block: pyo.Block) -> Rules:
        if id(block) not in self._translated:
            shares = set(self._shares.values())
            self._translated[id(block)] = Rules(block.rules.values(), self.column, shares)
        return self._translated[id(block)]

    def _add(self, variable: Any) -> int:
        self._column[id(variable)] = len(self._variables)
        self._variables.append(variable)
        return len(self._variables) - 1

    def _register_variables(self) -> None:
        model = self.gdp.model
        blocks = {PLANT: model, **dict(model.product.items()), **dict(model.unit.items())}
        for owner, block in blocks.items():
            for variable in block.component_objects(pyo.Var, descend_into=False):
                if variable.local_name in ("knob", "penalty", "share"):
                    continue
                for index, item in variable.items():
                    label = index[0] if isinstance(index, tuple) else index
                    slot = owner, variable.local_name, label if isinstance(label, str) else ""
                    self.slots[owner][slot].append(self._add(item))
        for stream, share in model.share.items():
            self.slots[stream][stream, "share", ""].append(self._add(share))
