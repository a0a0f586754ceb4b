"""What the parts of a module's equations share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pyomo.core as pyo

from core.case.sections.membranes import Material
from core.constants import GPU_IN_KMOL_H_M2_BAR
from core.model.context import Context
from core.model.ports import Port
from core.model.rules import Rules
from core.model.scales import TINY, Flows, Term

CROSS_FLOW, MIXED = "cross-flow", "mixed"
COUNTER_CURRENT, CO_CURRENT = "counter-current", "co-current"


@dataclass(frozen=True)
class Module:
    """One stage, built of one material."""

    context: Context
    unit: str
    block: pyo.Block
    rules: Rules
    pattern: str
    material: Material  # in service, with the stage's own geometry
    inlet: Port
    retentate: Port
    permeate: Port
    sweep: Flows
    closed_end: Term  # the permeate side's pressure where a sweep enters

    @cached_property
    def fastest(self) -> str:
        return max(self.context.gases, key=self.material.permeance.__getitem__)

    @cached_property
    def permeating(self) -> list[str]:
        return [gas for gas in self.context.gases if self.material.permeance[gas]]

    @cached_property
    def bar(self) -> Term:
        """At the inlet."""
        return pyo.exp(self.inlet.pressure)

    @cached_property
    def fed(self) -> Term:
        return self.context.total(self.inlet.flows) + TINY

    def area_to_pass(self, flow: Term, permeance: Term) -> Term:
        """The scaled area through which this flow passes, at so many GPU, from the inlet's
        pressure into a vacuum."""
        scale = self.context.case.feed_flow / self.context.area_m2 / GPU_IN_KMOL_H_M2_BAR
        return scale * flow / (permeance * self.bar)


class Side(NamedTuple):
    """The gas on one side of the membrane."""

    fractions: Flows
    pressure: Term
    log_fugacity: Flows  # ln φ; empty for an ideal gas


class Place(NamedTuple):
    """The conditions at one point of a module, or their mean over it."""

    high: Side
    low: Side
    temperature: Term
    flux: Flows  # in mol/(m² s); empty unless there is a film


class Transport(NamedTuple):
    """The flux of gas j is inlet pressure × permeance[j] × (x_j − back[j] × y_j)."""

    permeance: Mapping[str, Term]  # GPU
    back: Mapping[str, Term]
