"""A counter-current cooler, whether it follows a compression stage or stands alone."""

import pyomo.core as pyo

from core.model.context import Context
from core.model.rules import Rules
from core.model.scales import DEGREES, Term


class CoolerEnds:
    """The temperature differences at a counter-current cooler's ends, and the area that follows.

        θ1 = gas in − coolant out        θ2 = gas out − coolant in        θ1, θ2 ≥ approach

    Both are variables, in units of 100 K, so that the approach is a bound. `entering` is the gas's
    temperature that θ1 implies: the unit that owns the cooler equates it to its own.
    """

    def __init__(self, context: Context, block: pyo.Block) -> None:
        machines, self._context = context.case.machines, context
        approach = machines.approach / DEGREES
        self._hot = block.hot_end = pyo.Var(bounds=(approach, 30), initialize=approach + 1.2)
        self._cold = block.cold_end = pyo.Var(bounds=(approach, 30), initialize=approach + 0.25)
        self.scale_m2 = context.power_kw * 1000 / machines.heat_transfer / DEGREES
        self.entering = self._hot + context.degrees(machines.water_out)

    def cool_to(self, rules: Rules, temperature: Term) -> None:
        """Adds θ2 = the cooled gas's temperature − the coolant's supply temperature."""
        coolant = self._context.degrees(self._context.case.machines.water_in)
        says = "The cold end's difference is the cooled gas less the coolant's supply"
        rules.add("cold_end", says, self._cold == temperature - coolant)

    def area_m2(self, duty: Term) -> Term:
        """duty / (U θ), for a scaled duty.

        θ = (θ1 θ2 (θ1 + θ2) / 2)^(1/3) is Chen's approximation of the logarithmic mean difference.
        Unlike that, it has no 0 / 0 where θ1 = θ2.
        """
        hot, cold = self._hot, self._cold
        return self.scale_m2 * duty / (hot * cold * (hot + cold) / 2) ** (1 / 3)
