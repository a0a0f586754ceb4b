"""What holds the cost up: each limit is eased by one small step, and the layout solved again."""

from collections.abc import Mapping
from math import floor, log10

from core.case.decisions import decision_type
from core.case.schema import Case
from core.case.specifications import fraction_text, specifications
from core.case.units import pretty
from core.result.plant import Plant, ShadowPrice
from core.search.nlp.presolve import ContradictionError
from core.search.operating_point import EXACT, LayoutProblem, Solution
from core.search.trial import FIRM

_NOTICEABLE = 2e-6
_COLDEST = "machines.turbine_min_temperature"
# Which way eases each limit, and how to say so.
_EASINGS = {
    "membrane.max_pressure": (+1, "Allowing {:g} bar more on the membranes"),
    "membrane.min_permeate_pressure": (-1, "Allowing a permeate pressure {:g} bar lower"),
    "retentate.min_pressure": (-1, "Delivering the retentate at {:g} bar less"),
    "permeate.pressure": (-1, "Delivering the permeate at {:g} bar less"),
    _COLDEST: (-1, "Allowing a turbine outlet {:g} K colder"),
}


def shadow_prices(
    problem: LayoutProblem, solution: Solution, knobs: Mapping[str, float], plant: Plant
) -> tuple[ShadowPrice, ...]:
    program = problem.program
    gdp, case = program.gdp, program.gdp.context.case
    before = program.value(gdp.goal.objective, solution.values)
    slack = {c.key for c in plant.specifications if c.margin > 0.01 * min(c.limit, 1 - c.limit)}
    if case.min_permeate_pressure == case.permeate.pressure:  # neither gives way without the other
        slack |= {"permeate.pressure", "membrane.min_permeate_pressure"}
    found = []
    for key, limit in gdp.context.limits.items():
        if key in slack or not problem.presses_on(program.knobs[key], solution):
            continue
        step, action = _easing(case, key, limit.value)
        try:
            eased = {**knobs, key: limit.to_model(limit.value + step)}
            easier = LayoutProblem(program, problem.layout, problem.tally, eased)
        except (ContradictionError, ValueError):
            continue
        after = easier.solve(solution.values, EXACT, FIRM, solution.held)
        if not after or after.missed or after.merit > solution.merit - _NOTICEABLE:
            continue
        gain = before - program.value(gdp.goal.objective, after.values)
        yearly = [program.value(gdp.model.yearly, s.values) for s in (solution, after)]
        saving = gdp.context.price_usd * (yearly[0] - yearly[1])
        if case.economics.objective in ("gpc", "cost_per_tonne"):
            saving = plant.costs.yearly_usd * gain / before
        amount = {"net_power": f"{_rounded(gain)} kW", "area": f"{_rounded(gain)} m²"}.get(
            case.economics.objective, f"${_rounded(saving)} a year"
        )
        if gain > 0 and before > 0:
            found.append(
                ShadowPrice(
                    key=key,
                    step=step,
                    saving_usd_per_year=saving,
                    objective_change=-gain / before,
                    message=f"{action} saves {amount} ({100 * gain / before:.2g}%).",
                )
            )
    return tuple(sorted(found, key=lambda price: price.objective_change))


def _easing(case: Case, key: str, value: float) -> tuple[float, str]:
    if spec := next((spec for spec in specifications(case) if spec.key == key), None):
        step = _round_step(min(value, 1 - value))
        size = fraction_text(step) if min(value, 1 - value) < 1e-3 else f"{100 * step:g} point"
        if spec.is_upper_limit:
            return step, f"Allowing {size} more {spec.subject}"
        return -step, f"Asking for {size} less {spec.subject}"
    if key in _EASINGS:
        sign, words = _EASINGS[key]
        step = 1.0 if key == _COLDEST else _round_step(value)
        return sign * step, words.format(step)
    decision, _, end = key.removeprefix("bounds.").rpartition(".")
    dimension = decision_type(decision).dimension
    step = _round_step(abs(value) or 1) if dimension else 1.0
    size = f"{step:g} {pretty(dimension.unit) if dimension else ''}".strip()
    if end == "max":
        return step, f"Raising the upper bound on {decision} by {size}"
    return -step, f"Lowering the lower bound on {decision} by {size}"


def _round_step(scale: float) -> float:
    """The power of ten that is 1% to 10% of the scale."""
    return 10.0 ** floor(log10(max(scale, 1e-12) / 10) + 1e-9)


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.10g}"
