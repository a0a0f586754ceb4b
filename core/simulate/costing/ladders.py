"""A price from published curves. Each kind of equipment hands over smoothly to the next."""

from math import ceil, hypot, log, tanh
from typing import NamedTuple

from core.case.price_list import CORNER_WIDTH, HANDOVER_WIDTH, STAGE_EXPONENT
from core.library.price_curves import Curve, Rung, ladder


class Offer(NamedTuple):
    """Equipment of one size, at a cost index of one and at low pressure."""

    log_usd: float  # to buy it
    installation: float
    curve: Curve  # of the kind that weighs most in the price
    trains: int
    undersize: float  # the smallest of its kind, over the size that is needed

    def between(self, other: "Offer", share: float) -> "Offer":
        """With this share of the other's price."""
        return (other if share > 0.5 else self)._replace(
            log_usd=self.log_usd + share * (other.log_usd - self.log_usd),
            installation=self.installation + share * (other.installation - self.installation),
        )

    def in_stages(self, count: float) -> "Offer":
        return self._replace(log_usd=self.log_usd + STAGE_EXPONENT * log(count))


def offer(name: str, size: float) -> Offer:
    """Nothing smaller than the first curve's smallest is sold."""
    first, *others = ladder(name)
    bought = first.curve.smallest * rounded_max(size / first.curve.smallest, 1.0)
    found = _on(first, bought)
    for rung in others:
        found = found.between(_on(rung, bought), handover(bought, rung.start))
    return found._replace(undersize=first.curve.smallest / max(size, 1e-30))


def handover(size: float, start: float) -> float:
    """From 0 well below `start` to 1 well above it."""
    return (1 + tanh(log(size / start) / HANDOVER_WIDTH / 2)) / 2


def rounded_max(one: float, other: float) -> float:
    """The larger of two numbers of the order of one, with the corner rounded off."""
    return (one + other + hypot(one - other, CORNER_WIDTH)) / 2


def _on(rung: Rung, size: float) -> Offer:
    """Past its largest size a kind runs in parallel, at that size's price for each unit of size."""
    curve = rung.curve
    log_trains = rounded_max(log(size / curve.largest), 0.0) if rung.in_trains else 0.0
    each = sum(k * (log(size) - log_trains) ** power for power, k in enumerate(curve.terms))
    trains = ceil(size / curve.largest) if rung.in_trains else 1
    return Offer(each + log_trains, curve.installation, curve, trains, 0.0)
