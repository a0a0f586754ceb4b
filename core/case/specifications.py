"""The product specifications of a case, as one list."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.case.ids import PRODUCTS
from core.case.schema import Case

_KINDS = ("max_fraction", "min_fraction", "min_recovery")


@dataclass(frozen=True)
class Specification:
    product: str
    kind: str  # max_fraction, min_fraction or min_recovery
    gases: tuple[str, ...]
    limit: float

    @property
    def key(self) -> str:
        return f"{self.product}.{self.kind}.{'+'.join(self.gases)}"

    @property
    def is_upper_limit(self) -> bool:
        return self.kind == "max_fraction"

    @property
    def subject(self) -> str:
        """ "CO2 in the retentate" """
        recovery = " recovery" if self.kind == "min_recovery" else ""
        return f"{' + '.join(self.gases)}{recovery} in the {self.product}"

    @property
    def demand(self) -> str:
        """ "at most 2% CO2 in the retentate" """
        side = "at most" if self.is_upper_limit else "at least"
        return f"{side} {fraction_text(self.limit)} {self.subject}"

    def measure(self, product: Mapping[str, float], feed: Mapping[str, float]) -> float:
        """The fraction or recovery that a product with these flows has."""
        held = sum(product.get(gas, 0.0) for gas in self.gases)
        if self.kind == "min_recovery":
            return held / sum(feed.get(gas, 0.0) for gas in self.gases)
        return held / total if (total := sum(product.values())) else 0.0


def specifications(case: Case) -> list[Specification]:
    return [
        Specification(product, kind, tuple(gases.split("+")), limit)
        for product in PRODUCTS
        for kind in _KINDS
        for gases, limit in getattr(getattr(case, product), kind).items()
    ]


def fraction_text(value: float) -> str:
    """ "2%", "99.95%" or "4 ppm" """
    if 0 < value < 1e-3:
        return f"{value * 1e6:.4g} ppm"
    return f"{value * 100:.{6 if value > 0.999 else 4}g}%"
