"""The cost roll-up of the paper's Table 1, and the objective."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import pyomo.core as pyo

from core.case import price_list
from core.case.ids import CONDENSATE
from core.constants import HOURS_PER_YEAR, NM3_PER_KMOL
from core.model.bases import Basis
from core.model.context import Context
from core.model.feeds import FeedModel
from core.model.rules import Rules
from core.model.scales import TINY, Term, size_variable
from core.model.units.unit import UnitModel

# Among designs of equal power or area, the cheaper wins.
_TIE_BREAK = 1e-4
_LEAST_SHARE = 2e-3


@dataclass(frozen=True)
class Goal:
    objective: Term  # in the case's own units
    positive: Term  # rises with the objective, is near one, and stays above zero
    yearly_usd: Term
    scale: float  # of the objective, for a change of one in `positive`
    amount: Term = 1.0  # the yearly Nm³ or tonnes that the objective is a cost of


def add_costs(
    context: Context, basis: Basis, feeds: Collection[FeedModel], units: Collection[UnitModel]
) -> Goal:
    model, case, economics = context.model, context.case, context.case.economics
    rules = Rules(model.rules)
    area, shaft = sum(unit.area for unit in units), sum(unit.shaft for unit in units)
    if case.machines.drive == "shaft" and any(unit.kind.shaft < 0 for unit in units):
        rules.add("shaft", "Turbines give at most what the shaft takes", shaft >= 0)
    electricity = _electricity(context, rules, units)
    heating = sum(unit.heating for unit in units) + sum(feed.heating for feed in feeds)
    cooling = sum(unit.cooling for unit in units) + sum(feed.cooling for feed in feeds)
    exchanger_usd = sum(feed.exchanger_usd for feed in feeds)
    bought = sum(feed.feed.price * case.flow_of(feed.name) * feed.scale for feed in feeds)

    hours = HOURS_PER_YEAR * economics.on_stream
    gigajoules = context.power_kw * hours * 3600 / 1e6
    equipment = context.price_usd * sum(unit.price for unit in units) + exchanger_usd
    facilities = economics.plant_factor * (1 + economics.contingency) * equipment
    paid_hours = _operators(context, rules, units) * economics.shift_hours * hours / 24
    heating_price = economics.heating_price
    running = (
        (economics.maintenance + economics.taxes) * facilities
        + (1 + economics.labour_overhead) * economics.wage * paid_hours
        + economics.replacement_price / economics.membrane_life * context.area_m2 * area
        + gigajoules * economics.electricity_price * electricity
        + gigajoules * economics.cooling_price * cooling
        + bought * NM3_PER_KMOL * hours
        + gigajoules
        * (economics.electricity_price if heating_price is None else heating_price)
        * heating
    )
    investment = facilities + economics.start_up * running
    feed_nm3 = context.case.feed_flow * NM3_PER_KMOL * hours
    model.yearly = pyo.Var(bounds=(0, None), initialize=1.0)
    model.losses = pyo.Var(initialize=0.1)
    lost = feed_nm3 / context.price_usd * _lost_value(context, basis)
    rules.add("losses", "The yearly worth of gas in the wrong product", model.losses == lost)
    spent = (economics.capital_charge * investment + running) / context.price_usd
    says = "The yearly cost is the capital charge, the running costs and the losses"
    rules.add("yearly_cost", says, model.yearly == spent + model.losses)

    main = model.product[economics.product].flows
    yearly = context.price_usd * model.yearly
    if economics.objective == "net_power":
        net_power = electricity + heating if heating_price is None else electricity
        positive = 1 + net_power + _TIE_BREAK * model.yearly
        return Goal(context.power_kw * net_power, positive, yearly, context.power_kw)
    if economics.objective == "area":
        positive = area + _TIE_BREAK * model.yearly + TINY
        return Goal(context.area_m2 * area, positive, yearly, context.area_m2)
    if economics.objective == "npv":
        return _present_value(context, rules, feeds, investment, running)
    amount, per_unit = 1.0, 1.0
    if economics.objective == "gpc":
        amount, per_unit = context.total(main) + TINY, feed_nm3
    elif economics.objective == "cost_per_tonne" and (gas := economics.per_tonne_of):
        kilograms = context.case.feed_flows[gas] * context.case.gases[gas].molar_mass * hours
        amount, per_unit = main[gas] + TINY, kilograms / 1000
    scale, positive = context.price_usd / per_unit, (model.yearly + 1e-6) / amount
    return Goal(scale * model.yearly / amount, positive, yearly, scale, per_unit * amount)


def over_the_year(goals: Sequence[tuple[float, Goal]]) -> Goal:
    """Each condition counts by its share of the year and, for a cost per amount, by its amount.

    One that is not costed counts a little in `positive`, so that it has one best operating point.
    """
    first = goals[0][1]
    if len(goals) == 1:
        return first

    def mean(term: Callable[[Goal], Term], least: float = 0.0) -> Term:
        weights = [max(share, least) * goal.amount for share, goal in goals]
        return sum(w * term(g) for w, (_, g) in zip(weights, goals, strict=True)) / sum(weights)

    return Goal(
        mean(lambda goal: goal.objective),
        mean(lambda goal: goal.scale / first.scale * goal.positive, _LEAST_SHARE),
        sum(share * goal.yearly_usd for share, goal in goals),
        first.scale,
    )


def _electricity(context: Context, rules: Rules, units: Collection[UnitModel]) -> Term:
    """What is bought for the chillers, and for the motors with their losses. Heat is apart."""
    machines, model = context.case.machines, context.model
    efficiency, others = machines.drive_efficiency, sum(unit.electricity for unit in units)
    givers = [unit for unit in units if unit.kind.shaft < 0]
    taken = sum(unit.shaft for unit in units if unit not in givers) / efficiency + others
    given = sum(unit.shaft for unit in givers)
    if machines.drive == "shaft" or not givers:
        return taken + given / efficiency
    model.electricity = size_variable(1.0)
    says = "The plant buys what its generators do not supply, and sells none"
    rules.add("electricity", says, model.electricity >= taken + efficiency * given)
    return model.electricity


def _operators(context: Context, rules: Rules, units: Collection[UnitModel]) -> Term:
    if (workers := context.case.economics.workers) is not None:
        return workers
    # In two steps, so that the yearly cost stays a linear row.
    model = context.model
    model.machine_power = pyo.Var(bounds=(-0.5 * price_list.OPERATED_KW / context.power_kw, None))
    model.machine_power.value, model.operators = 1.0, pyo.Var(initialize=0.3)
    power = sum(unit.kind.shaft * unit.shaft for unit in units if unit.kind.shaft)
    rules.add("machine_power", "The power of all the machines", model.machine_power == power)
    growth = pyo.sqrt(1 + context.power_kw / price_list.OPERATED_KW * model.machine_power)
    says = "The staff grows with the root of the machines' power"
    rules.add("operators", says, model.operators == price_list.OPERATORS * (growth - 1))
    return model.operators


def _present_value(
    context: Context, rules: Rules, feeds: Collection[FeedModel], investment: Term, running: Term
) -> Goal:
    """NPV = annuity × (the feeds' best value − losses − running) − investment."""
    model, case, economics = context.model, context.case, context.case.economics
    rate, life = economics.discount_rate, economics.project_life
    annuity = (1 - (1 + rate) ** -life) / rate if rate > 1e-9 else life
    per_kmol_h = NM3_PER_KMOL * HOURS_PER_YEAR * economics.on_stream / context.price_usd
    best = {
        gas: max(product.value.get(gas, 0.0) for product in case.all_products.values())
        for gas in context.gases
    }
    worth = [
        per_kmol_h * sum(best[gas] * flow for gas, flow in case.flows_of(feed.name).items())
        for feed in feeds
    ]
    model.outlay = pyo.Var(bounds=(0, None), initialize=1.0)
    says = "The losses, the running costs and the investment's share of each year"
    spent = (investment / annuity + running) / context.price_usd
    rules.add("outlay", says, model.outlay == spent + model.losses)
    best_value = sum(usd * feed.scale for usd, feed in zip(worth, feeds, strict=True))
    objective = context.price_usd * annuity * (model.outlay - best_value)
    outlay = context.price_usd * model.outlay
    if all(feed.feed.flow for feed in feeds):
        return Goal(objective, model.outlay + 1e-6, outlay, context.price_usd)
    # More feed is worth more, without a bound that could keep a difference above zero.
    gap = (model.outlay - best_value + sum(worth)) / (sum(worth) + 0.1)
    return Goal(objective, pyo.exp(gap), outlay, context.price_usd * (sum(worth) + 0.1))


def _lost_value(context: Context, basis: Basis) -> Term:
    """Dollars per Nm³ of feed."""
    value = 0.0
    for name, product in context.model.product.items():
        flows = basis.charged_flows(context, product.flows)
        for gas, charge in context.case.charges(name).items():
            value += charge * context.fraction[gas] * flows[gas]
    for gas, charge in context.case.charges(CONDENSATE).items() if context.condensate else ():
        value += charge * context.fraction[gas] * context.drained(gas)
    return value
