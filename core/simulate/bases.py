"""A basis is a set of raters, with its own gas and its own way to charge for lost gas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pkgutil import resolve_name

from core.case.kinds.kind import UnitKind
from core.case.kinds.machines import COMPRESSOR, TURBINE
from core.case.kinds.membrane import MEMBRANE
from core.case.schema import Case
from core.result.plant import Caution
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
class Basis:
    raters: Mapping[UnitKind, type[Rater]] = field(default_factory=dict)  # if not the kind's own
    fluid: Callable[[Case], IdealGas] = _fluid_of
    charged_flows: Callable[[Case, ByGas], ByGas] = lambda case, flows: flows
    conditions_feed: bool = True  # an exchanger brings the main feed to the plant's temperature
    cautions: tuple[Caution, ...] = ()  # that every plant on it gets

    def rater(self, kind: UnitKind) -> type[Rater]:
        return self.raters.get(kind) or resolve_name(f"core.simulate.units.{kind.rater}")


_TOO_SMALL = Caution(
    code="published_basis",
    message="The published basis reproduces a paper, and its areas are far too small to "
    'build from. Use basis = "rigorous" to size equipment.',
)
BASES = {
    "rigorous": Basis(),
    "published": Basis(
        {
            MEMBRANE: published.PublishedStage,
            COMPRESSOR: published.PublishedCompressor,
            TURBINE: published.PublishedTurbine,
        },
        published.PublishedGas,
        published.charged_flows,
        conditions_feed=False,
        cautions=(_TOO_SMALL,),
    ),
}
