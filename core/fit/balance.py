"""Whether what was measured of a run adds up. It needs no model."""

from core.case.ids import FEED, PERMEATE, RETENTATE
from core.fit.headings import Quantity
from core.fit.outcome import Imbalance
from core.fit.runs import CUT, Run

TOLERANCE = 0.05  # of what is fed


def stage_cut(run: Run) -> float | None:
    """θ = permeate / feed: as given, or from two flows, or else by the lever rule.

    The lever rule is z = θ y + (1 − θ) x, with z, y and x a gas's mole fractions in the feed, the
    permeate and the retentate. None if the run gives too little.
    """
    feed, retentate, permeate = _flows(run)
    if CUT in run.measured:
        return run.measured[CUT]
    if permeate and (feed or retentate):
        return permeate / (feed or permeate + (retentate or 0.0))
    if feed and retentate:
        return 1 - retentate / feed
    # Least squares over the gases, with each one's error taken as a share of its feed.
    levers = [((z - x) / z, (y - x) / z) for z, x, y in _compositions(run).values()]
    spread = sum(arm * arm for _, arm in levers)
    return sum(gap * arm for gap, arm in levers) / spread if spread else None


def imbalance(run: Run) -> Imbalance | None:
    """The worst miss of the total or of one gas, if that is past the tolerance."""
    feed, retentate, permeate = _flows(run)
    misses = {"": (retentate + permeate) / feed - 1} if feed and retentate and permeate else {}
    if (cut := stage_cut(run)) is not None:
        if cut > 1:
            misses[""] = cut - 1
        elif cut < 0 and feed and retentate:
            misses[""] = -cut
        cut = min(max(cut, 0.0), 1.0)
        for gas, (z, x, y) in _compositions(run).items():
            misses[gas] = (cut * y + (1 - cut) * x) / z - 1
    worst = max(misses, key=lambda gas: abs(misses[gas]), default="")
    return (
        Imbalance(run.name, worst, misses[worst]) if abs(misses.get(worst, 0)) > TOLERANCE else None
    )


def _flows(run: Run) -> list[float | None]:
    return [run.measured.get(Quantity("flow", stream)) for stream in (FEED, RETENTATE, PERMEATE)]


def _compositions(run: Run) -> dict[str, tuple[float, float, float]]:
    """In the feed, the retentate and the permeate, for the gases that have all three."""
    found = {}
    for gas, fed in run.feed.items():
        x, y = (run.measured.get(Quantity("fraction", side, gas)) for side in (RETENTATE, PERMEATE))
        if fed and x is not None and y is not None:
            found[gas] = fed, x, y
    return found
