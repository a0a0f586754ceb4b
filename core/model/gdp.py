"""The generalized disjunctive program: each unit and each stream is either in use or absent."""

from dataclasses import dataclass
from math import log

import pyomo.core as pyo
from pyomo.gdp import Disjunct, Disjunction

from core.case.ids import FEED, PERMEATE, PRODUCTS, RETENTATE, Stream
from core.case.schema import Case
from core.model.context import MAX_SIZE, Context, Fidelity, Outlet, Term
from core.model.costs import Goal, add_costs
from core.model.specifications import add_specifications
from core.model.stage import Inflow
from core.model.units import UNIT_MODELS, UnitModel
from core.superstructure.graph import Superstructure
from core.superstructure.kinds import RAISES_PRESSURE, Kind

LEAST_REQUIRED_SHARE = 0.01
_LEAST_PRODUCT = 1e-5


@dataclass(frozen=True)
class Gdp:
    """The disjuncts are `model.used[element, material]` and `model.absent[element]`."""

    model: pyo.ConcreteModel
    context: Context
    superstructure: Superstructure
    units: dict[str, UnitModel]
    outlets: dict[str, Outlet]
    inlet_pressures: dict[str, Term]
    goal: Goal

    def in_use(self, element: str) -> Term:
        """The binary that says whether a unit or a stream exists."""
        return _in_use(self.model, element)


def build_gdp(case: Case, superstructure: Superstructure, fidelity: Fidelity) -> Gdp:
    """The model of a superstructure in which every element is usable. It has no logic yet."""
    model = pyo.ConcreteModel()
    context = Context(case, fidelity, model)
    model.rules = pyo.ConstraintList()
    model.pressure = context.pressure_variable(0.9 * case.max_pressure)
    if case.superstructure.equal_area_per_feed:
        model.area_per_feed = pyo.Var(bounds=(0, MAX_SIZE), initialize=0.2)
    model.unit = pyo.Block(list(superstructure.units))
    builders = UNIT_MODELS[case.basis]
    units = {
        unit: builders[kind](context, unit, model.unit[unit])
        for unit, kind in superstructure.units.items()
    }
    feed = Outlet(
        dict.fromkeys(context.gases, 1.0),
        log(case.feed.pressure),
        context.degrees(case.feed.temperature),
    )
    outlets = {FEED: feed} | {port: o for u in units.values() for port, o in u.outlets.items()}

    streams = [str(stream) for stream in superstructure.streams]
    options = {id: unit.options for id, unit in units.items()} | dict.fromkeys(streams, ("",))
    model.share = pyo.Var(streams, bounds=(0, 1), initialize=0.3)
    model.used = Disjunct([(id, option) for id in options for option in options[id]])
    model.absent = Disjunct(list(options))
    for disjunct in (*model.used.values(), *model.absent.values()):
        disjunct.rules = pyo.ConstraintList()
    model.either = Disjunction(
        list(options), rule=lambda m, id: [*(m.used[id, o] for o in options[id]), m.absent[id]]
    )

    pressures = {
        RETENTATE: context.limit("retentate.min_pressure", case.min_retentate_pressure, log),
        PERMEATE: context.limit("permeate.pressure", case.permeate.pressure, log),
    } | {port: p for unit in units.values() for port, p in unit.inlet_pressures.items()}
    _Wiring(context, superstructure, units, outlets).connect(pressures)
    add_specifications(context)
    goal = add_costs(context, units.values())
    return Gdp(model, context, superstructure, units, outlets, pressures, goal)


def add_logic(gdp: Gdp) -> None:
    """Which units and streams can exist together, as linear rules on the indicators."""
    superstructure, in_use = gdp.superstructure, gdp.in_use
    logic = gdp.model.logic = pyo.ConstraintList()
    for stream in superstructure.streams:
        for unit in {stream.source_unit, stream.target_unit} & set(gdp.units):
            logic.add(in_use(str(stream)) <= in_use(unit))
    for unit, built in gdp.units.items():
        ports = [superstructure.entering[unit], *(superstructure.leaving[o] for o in built.outlets)]
        for streams in ports:
            logic.add(in_use(unit) <= sum(in_use(str(stream)) for stream in streams))
    for element in sorted(superstructure.required):
        logic.add(in_use(element) == 1)
    options = gdp.context.case.superstructure
    for kind, most in (
        (Kind.MEMBRANE, options.max_stages),
        (Kind.COMPRESSOR, options.max_compressors),
    ):
        counted = [in_use(unit) for unit in gdp.units if superstructure.kinds[unit] is kind]
        if most is not None and counted:
            logic.add(sum(counted) <= most)


def _in_use(model: pyo.ConcreteModel, element: str) -> Term:
    return 1 - model.absent[element].binary_indicator_var


@dataclass(frozen=True)
class _Wiring:
    """Fills the disjuncts: mixers at the inlets, splitters at the outlets, pressures between."""

    context: Context
    superstructure: Superstructure
    units: dict[str, UnitModel]
    outlets: dict[str, Outlet]

    def connect(self, pressures: dict[str, Term]) -> None:
        context, model = self.context, self.context.model
        for id, unit in self.units.items():
            inflows = {inlet: self._inflow(inlet) for inlet in unit.inlet_pressures}
            for option in unit.options:
                rules = model.used[id, option].rules
                unit.constrain(rules, inflows, option)
                for outlet in unit.outlets:
                    rules.add(self._shares(outlet) == 1)
            for variable in unit.vanishing:
                model.absent[id].rules.add(variable == 0)
        model.rules.add(self._shares(FEED) == 1)
        for stream in self.superstructure.streams:
            self._add_stream(stream, pressures[stream.target])
        model.product = pyo.Block(PRODUCTS)
        for product in PRODUCTS:
            flows = model.product[product].flows = context.flow_variable(0.5)
            for gas, arriving in self._inflow(product).flows.items():
                model.rules.add(flows[gas] == arriving)
            model.rules.add(sum(flows.values()) >= _LEAST_PRODUCT)

    def _shares(self, outlet: str) -> Term:
        return sum(self.context.model.share[str(s)] for s in self.superstructure.leaving[outlet])

    def _inflow(self, inlet: str) -> Inflow:
        context = self.context
        sources = [
            (context.model.share[str(stream)], self.outlets[stream.source])
            for stream in self.superstructure.entering[inlet]
        ]
        flows = {g: sum(share * o.flows[g] for share, o in sources) for g in context.gases}
        heat = None
        if context.case.basis == "published":
            heat = sum(share * context.total(o.flows) * o.temperature for share, o in sources)
        return Inflow(flows, heat)

    def _add_stream(self, stream: Stream, arrival: Term) -> None:
        context, model, id = self.context, self.context.model, str(stream)
        rules, share = model.used[id, ""].rules, model.share[id]
        model.absent[id].rules.add(share == 0)
        context.restrict(rules, id, share, float)
        if id in self.superstructure.required and context.case.limits(id)[0] is None:
            rules.add(share >= min(LEAST_REQUIRED_SHARE, context.case.limits(id)[1] or 1))
        departure = self.outlets[stream.source].pressure
        if departure is arrival:
            return
        rules.add(departure >= arrival)
        # A machine has a valve only where it meets several streams.
        kinds, span = (
            self.superstructure.kinds,
            context.pressure_range[1] - context.pressure_range[0],
        )
        beside = []
        if kinds[stream.target_unit] in (*RAISES_PRESSURE, Kind.TURBINE):
            beside.append(self.superstructure.entering[stream.target])
        pinned = context.case.limits(f"{stream.source}.outlet_pressure") != (None, None)
        if kinds[stream.source_unit] is Kind.COMPRESSOR and not pinned:
            beside.append(self.superstructure.leaving[stream.source])
        for streams in beside:
            others = sum(_in_use(model, str(other)) for other in streams if other != stream)
            rules.add(departure - arrival <= span * others)
