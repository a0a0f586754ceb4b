"""Starting values for a module's variables. They are plain numbers, and no part of the model."""

from collections.abc import Mapping
from math import exp, hypot, log
from typing import NamedTuple

import numpy as np

from core.model.collocation import RESOLUTIONS, Grid, gauss, radau
from core.model.membrane.profile import arc_weight
from core.model.scales import TINY, Known


class Start(NamedTuple):
    rates: dict[str, float]
    log_pace: float


def at_flux(flux: float, q: Mapping[str, float], ratio: float) -> Start:
    """The rates and the pace of a cross-flow profile at this scaled flux, as in `free_flux`."""
    enrichment = {gas: value / (flux + value * ratio) for gas, value in q.items()}
    size = hypot(*enrichment.values())
    return Start({gas: e / size for gas, e in enrichment.items()}, -log(size * flux))


def on_another_grid(known: Known, grid: Grid) -> Known:
    """A profile, with each gas's local rate interpolated and not its mean one."""
    count = len(known["log_pace", ""])
    old = next((g for r in RESOLUTIONS if len((g := radau(r)).at) == count), grid)
    if old is grid:
        return {}
    moved: dict[tuple[str, str], tuple[float, ...]] = {}
    moved |= {("log_pace", ""): tuple(np.interp(grid.at, old.at, known["log_pace", ""]))}
    for (name, gas), means in known.items():
        if name == "rate":
            local = old.slopes_of([t * mean for t, mean in zip(old.at, means, strict=True)])
            moved[name, gas] = _means(grid, np.interp(grid.at, old.at, local))
    return moved


def from_cross_flow(
    known: Known, grid: Grid, fractions: Mapping[str, float], q: Mapping[str, float], ratio: float
) -> Known:
    """A profile from the fluxes of `cross_flow`, stretched to end at the same retentate."""
    logs = known["log_flux", ""]
    old = next(g for r in RESOLUTIONS if len((g := gauss(r)).at) == len(logs))
    starts = [at_flux(exp(value), q, ratio) for value in np.interp(grid.at, old.at, logs)]
    fed = {gas: known["inlet", gas][0] + TINY for gas in q}
    depleted = {gas: log(fed[gas] / (known["retentate", gas][0] + TINY * fed[gas])) for gas in q}
    means = {gas: np.array(_means(grid, [s.rates[gas] for s in starts])) for gas in q if q[gas]}
    length = known["depletion", ""][0] / means[max(q, key=q.__getitem__)][-1]
    left = {gas: fractions[gas] * flow * np.ones(len(starts)) for gas, flow in fed.items()}
    for gas, mean in means.items():
        mean *= min(max(depleted[gas] / (length * mean[-1]), 0.5), 2.0)
        left[gas] *= np.exp(-length * mean * grid.at)
    shrunk = sum(left.values()) / sum(fractions[gas] * flow for gas, flow in fed.items())
    arc = sum(arc_weight(length * mean[-1]) * mean[-1] ** 2 for mean in means.values()) ** 0.5
    paces = [start.log_pace for start in starts] + np.log(shrunk / arc + TINY)
    found = {("rate", gas): tuple(mean / arc) for gas, mean in means.items()}
    return found | {("depletion", ""): (length * arc,), ("log_pace", ""): tuple(paces)}


def _means(grid: Grid, local: "np.ndarray | list[float]") -> tuple[float, ...]:
    rows = zip(grid.partial, grid.at, strict=True)
    return tuple(float(np.dot(row, local[: len(row)])) / t for row, t in rows)
