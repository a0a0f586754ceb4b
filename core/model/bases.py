"""The optimiser's equations for each basis: its builders, and its charge for lost gas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name

from core.case.bases import PUBLISHED, RIGOROUS
from core.case.kinds.kind import UnitKind
from core.case.kinds.machines import COMPRESSOR, TURBINE
from core.case.kinds.membrane import MEMBRANE
from core.model import published
from core.model.context import Context
from core.model.scales import Flows
from core.model.units.unit import UnitModel


@dataclass(frozen=True)
class Equations:
    builders: Mapping[UnitKind, type[UnitModel]] = field(default_factory=dict)  # if not the kind's
    charged_flows: Callable[[Context, Flows], Flows] = lambda context, flows: flows

    def builder(self, kind: UnitKind) -> type[UnitModel]:
        return self.builders.get(kind) or resolve_name(kind.builder)


EQUATIONS = {
    RIGOROUS: Equations(),
    PUBLISHED: Equations(
        {
            MEMBRANE: published.PublishedStage,
            COMPRESSOR: published.PublishedCompressor,
            TURBINE: published.PublishedTurbine,
        },
        published.charged_flows,
    ),
}
