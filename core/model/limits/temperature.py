"""A product's temperature, for a limit on it."""

from collections.abc import Iterator

import pyomo.core as pyo

from core.case.measures import Temperature
from core.case.specifications import specifications_by_key
from core.constants import ZERO_CELSIUS
from core.model.rules import Rules
from core.model.scales import DEGREES, Term
from core.model.units.unit import Comparison, Reader
from core.model.wiring import Wiring
from core.result.plant import Plant


class ProductTemperature:
    """Its streams mix with no heat added: H(flows, p, T) = Σ share × H of each stream's outlet.

    Any unit carries the correction, since only units have them.
    """

    def __init__(self, wiring: Wiring, rules: Rules, product: str) -> None:
        self._context = context = wiring.context
        self._product, self._name = product, f"temperature of {product}"
        block, factor = context.model.product[product], 1.0
        block.mixed_temperature = context.temperature_variable()
        if context.fluid.cools and product not in context.case.liquid_products:
            pressure = wiring.mixing_pressure(product)
            heat = context.fluid.heat(block.flows, pressure, block.mixed_temperature)
        else:
            heat = context.fluid.ideal_heat(block.flows, block.mixed_temperature)
        says = "Mixing keeps a product's enthalpy"
        rules.add("product_heat", says, heat == wiring.inflow(product).heat, product)
        if carrier := next(iter(wiring.units.values()), None):
            carrier.fittings.append(self)
            factor = context.correction(carrier.unit, self._name)
        self.term = factor * block.mixed_temperature
        block.temperature = pyo.Expression(expr=self.term)

    def constrain(self, rules: Rules) -> None:
        """The product's rules hold the limit."""

    def compare(self, read: Reader, plant: Plant) -> Iterator[Comparison]:
        specs = specifications_by_key(self._context.case)
        for check in plant.specifications:
            if isinstance(spec := specs[check.key], Temperature) and spec.product == self._product:
                found = (check.value + ZERO_CELSIUS) / DEGREES
                yield Comparison(self._name, found, read.value(self.term))
                return


def product_temperatures(model: pyo.Block) -> dict[str, Term]:
    """Of the products that have a limit on it."""
    limited = {n: block.component("temperature") for n, block in model.product.items()}
    return {name: found.expr for name, found in limited.items() if found is not None}
