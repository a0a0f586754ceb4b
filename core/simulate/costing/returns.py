"""What an investment earns: net present value, payback and the internal rate of return."""

from collections.abc import Callable

from core.case.sections.economics import Economics
from core.result.costs import Returns


def returns(economics: Economics, investment: float, revenue: float, spending: float) -> Returns:
    """NPV = −investment + Σ cash flow / (1 + rate)^year, over the years 1 to the project's life."""
    cash, years = revenue - spending, range(1, economics.project_life + 1)

    def present_value(rate: float) -> float:
        return sum(cash * (1 + rate) ** -year for year in years) - investment

    pays = cash > 0 and investment > 0
    lowest = -0.99
    has_rate = pays and present_value(lowest) > 0
    return Returns(
        revenue_usd_per_year=revenue,
        cash_flow_usd_per_year=cash,
        npv_usd=present_value(economics.discount_rate),
        payback_years=investment / cash if pays else None,
        rate_of_return=_zero(present_value, lowest, 2 * cash / investment) if has_rate else None,
    )


def _zero(falling: Callable[[float], float], low: float, high: float) -> float:
    """By bisection: importing SciPy for it would slow the window's start."""
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low
