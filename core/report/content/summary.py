"""The headline: what the design costs, whether it meets its specifications, and what to heed."""

from core.case.schema import Case
from core.quantities.units import AREA, GAS_PRICE, POWER
from core.report.content.energy import Shaft
from core.report.content.prices import estimate_class, return_figures
from core.report.content.requirements import limits
from core.report.content.verdicts import verdict
from core.report.display import Display
from core.report.quantities import Number, figures
from core.report.section import Card
from core.report.table import Row, Table, columns
from core.report.text import counted
from core.report.unit_choices import COST, COST_PER_TONNE, YEARLY_COST
from core.result.plant import Plant
from core.result.result import Result

OBJECTIVE_NAMES = {
    "gpc": "Gas processing cost",
    "yearly_cost": "Yearly cost",
    "net_power": "Net power",
    "area": "Membrane area",
    "cost_per_tonne": "Cost per tonne",
    "npv": "Net present value",
}
OBJECTIVE_DIMENSIONS = {
    "gpc": GAS_PRICE,
    "yearly_cost": YEARLY_COST,
    "net_power": POWER,
    "area": AREA,
    "cost_per_tonne": COST_PER_TONNE,
    "npv": COST,
}
MAXIMISED = ("npv",)  # for these, Plant.objective is the figure with its sign turned
STATUS_NAMES = {
    "feasible": "Feasible",
    "optimal": "Proved optimal",
    "no_design": "No design",
    "cancelled": "Stopped early",
    "misses_specification": "Misses its specification",
}


def objective_figure(objective: str, value: float) -> float:
    """What a reader means by a value of Plant.objective, in OBJECTIVE_DIMENSIONS[objective]."""
    return -value if objective in MAXIMISED else value


def main_plant(result: Result) -> Plant | None:
    """The best design, or else the nearest one, which misses its specification."""
    return result.best or (result.diagnosis.nearest if result.diagnosis else None)


def headline(result: Result, plant: Plant, display: Display) -> list[Card]:
    case, costs = result.case, plant.costs
    cards = {
        "gpc": (display.text(GAS_PRICE, plant.gpc_usd_per_nm3), display.yearly(costs.yearly_usd)),
        "investment": (
            display.cost(costs.investment_usd),
            estimate_class(costs) or counted(len(plant.machines), "machine"),
        ),
        "area": (display.text(AREA, plant.area_m2), counted(len(plant.stages), "stage")),
        "net_power": (display.text(POWER, plant.net_power_kw), _about_power(plant)),
    }
    objective = case.economics.objective
    if objective == "yearly_cost":
        cards = {objective: cards.pop("gpc")[::-1]} | cards
    if costs.usd_per_tonne is not None:
        per_tonne = (
            display.text(COST_PER_TONNE, costs.usd_per_tonne),
            f"of {case.economics.per_tonne_of}",
        )
        cards = {"cost_per_tonne": per_tonne} | cards
    if earned := costs.returns:
        years = earned.payback_years
        payback = "never pays back" if years is None else f"pays back in {figures(years, 2)} y"
        cards["npv"] = display.cost(earned.npv_usd), payback
    names = OBJECTIVE_NAMES | {"investment": "Investment"}
    aim = "maximised; " if objective in MAXIMISED else "minimised; "
    searched = result.search is not None and objective != "gpc"
    return [
        Card(names[key], value, aim * (searched and key == objective) + detail)
        for key, (value, detail) in sorted(cards.items(), key=lambda card: card[0] != objective)
    ] + [verdict(result, plant)]


def _about_power(plant: Plant) -> str:
    if plant.conditions:
        return "bought, yearly mean"
    if share := Shaft.of(plant).share_recovered:
        return f"{share:.0%} recovered"
    return "electricity bought" if plant.net_power_kw else "no load"


def key_figures(case: Case, plant: Plant, display: Display) -> list[tuple[str, Number, str]]:
    """The headline's numbers: name, value and unit."""
    costs = plant.costs
    found = [("Gas processing cost", *display.quantity(GAS_PRICE, plant.gpc_usd_per_nm3))]
    if costs.usd_per_tonne is not None:
        name = f"Cost per tonne of {case.economics.per_tonne_of}"
        found.append((name, *display.quantity(COST_PER_TONNE, costs.usd_per_tonne)))
    return [
        *found,
        ("Yearly cost", *display.quantity(YEARLY_COST, costs.yearly_usd)),
        ("Investment", *display.quantity(COST, costs.investment_usd)),
        ("Membrane area", *display.quantity(AREA, plant.area_m2)),
        ("Net power", *display.quantity(POWER, plant.net_power_kw)),
        *return_figures(costs, display),
    ]


def rigorous_table(result: Result, display: Display) -> Table | None:
    """A published-basis design beside what its equipment really delivers."""
    if not (result.best and result.rigorous):
        return None
    rows = []
    claimed = limits(result.case, result.best, display)
    for claim, real in zip(claimed, limits(result.case, result.rigorous, display), strict=True):
        cells = [f"{real.subject}, {real.demand}", real.unit, claim.value, real.value]
        rows.append(Row([*cells, "Met" if real.met else "MISSED"], "" if real.met else "bad"))
    both = (key_figures(result.case, plant, display) for plant in (result.best, result.rigorous))
    for (name, published, unit), (_, rated, _) in zip(*both, strict=False):
        rows.append(Row([name, unit, published, rated]))
    head = columns("Quantity", "Unit", "Published basis", "Rigorous basis", "Verdict")
    note = "The same equipment, rated with the driving force integrated along each module."
    return Table("What this equipment really delivers", head, rows, note)
