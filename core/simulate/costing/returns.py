"""What an investment earns: net present value, payback and the internal rate of return."""

from collections.abc import Callable

from core.case.sections.economics import Economics
from core.result.costs import Returns


def returns(economics: Economics, investment: float, revenue: float, spending: float) -> Returns:
    """Before tax and at constant prices. `investment` is in dollars, the others in dollars a year.

        cash flow = revenue − spending
        NPV = −investment + Σ cash flow / (1 + rate)^year, over the years 1 to the project's life
        payback = investment / cash flow

    The rate of return is the rate at which the NPV is zero. So 100 $ that bring 110 $ a year later
    earn 10%:

    >>> earned = returns(Economics(project_life=1, discount_rate=0.0), 100, 150, 40)
    >>> earned.npv_usd, round(earned.rate_of_return, 6)
    (10.0, 0.1)
    """
    cash, years = revenue - spending, range(1, economics.project_life + 1)

    def present_value(rate: float) -> float:
        return sum(cash * (1 + rate) ** -year for year in years) - investment

    pays = cash > 0 and investment > 0
    lowest_rate = -0.99
    has_rate = pays and present_value(lowest_rate) > 0
    return Returns(
        revenue_usd_per_year=revenue,
        cash_flow_usd_per_year=cash,
        npv_usd=present_value(economics.discount_rate),
        payback_years=investment / cash if pays else None,
        rate_of_return=_root(present_value, lowest_rate, 2 * cash / investment)
        if has_rate
        else None,
    )


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    """By bisection: importing SciPy for it would slow the window's start."""
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low
