"""The simulator's equations for each basis: its raters, its gas and its charge for lost gas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name

from core.case.bases import PUBLISHED, RIGOROUS
from core.case.kinds.kind import UnitKind
from core.case.kinds.machines import COMPRESSOR, TURBINE
from core.case.kinds.membrane import MEMBRANE
from core.case.schema import Case
from core.simulate import published
from core.simulate.properties.fluid import IdealGas
from core.simulate.units.rater import Rater

ByGas = Mapping[str, float]


def _fluid_of(case: Case) -> IdealGas:
    if case.gas == "ideal":
        return IdealGas(case)
    from core.simulate.properties.real_gas import RealGas  # slow to import

    return RealGas(case)


@dataclass(frozen=True)
class Equations:
    raters: Mapping[UnitKind, type[Rater]] = field(default_factory=dict)  # if not the kind's own
    fluid: Callable[[Case], IdealGas] = _fluid_of
    charged_flows: Callable[[Case, ByGas], ByGas] = lambda case, flows: flows

    def rater(self, kind: UnitKind) -> type[Rater]:
        return self.raters.get(kind) or resolve_name(kind.rater)


EQUATIONS = {
    RIGOROUS: Equations(),
    PUBLISHED: Equations(
        {
            MEMBRANE: published.PublishedStage,
            COMPRESSOR: published.PublishedCompressor,
            TURBINE: published.PublishedTurbine,
        },
        published.PublishedGas,
        published.charged_flows,
    ),
}
