"""The local flux law. Whatever it holds, it takes the form

    J_j = forward_j P x_j − backward_j p y_j        kmol/(h m²)

with P and x of the bulk feed side, and p and y of the permeate side. The two factors may depend
on the local state: the solver repeats until they agree with it. Arrays have a row for each place.
"""

import numpy as np

from core.simulate.modules.laws import equation_of
from core.simulate.modules.laws.law import Side, Surroundings
from core.simulate.modules.module import Module
from core.simulate.properties.fluid import Array

_STRONG_FILM = 1.0  # Pe
_MOST_PECLET = 30.0  # past this the film alone sets the flux's composition


class MembraneFlux:
    """Solution and diffusion, J_j = Q_j(T) (f_j,wall − f_j,permeate), under the material's laws."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._equations = [equation_of(law.name) for law in module.laws if law.follows_composition]
        self.varies = bool(self._equations)  # with the composition

    def factors(self, wall: Side, permeate: Side, kelvin: Array) -> tuple[Array, Array]:
        """`forward` and `backward`, for the gas that touches the membrane."""
        module, around = self._module, Surroundings(kelvin, wall, permeate)
        permeance = module.permeance(kelvin)
        forward, backward = permeance * wall.coefficients, permeance * permeate.coefficients
        for equation in self._equations:
            high, low = equation.factors(module.material, module.fluid.names, around)
            forward, backward = forward * high, backward * low
        return forward, backward


class Film:
    """Concentration polarisation on the feed side, with one coefficient for all gases:

        x_wall = x exp(Pe) − J_j E,    E = (exp(Pe) − 1) / J,    Pe = J / (c k)

    J is the total flux, and `transfer` is c k in the same unit.
    """

    def __init__(
        self, law: MembraneFlux, bulk: Side, permeate: Side, kelvin: Array, transfer: Array
    ) -> None:
        self._law, self._bulk, self._permeate = law, bulk, permeate
        self._kelvin, self._transfer = kelvin, transfer

    def factors(self, fluxes: Array) -> tuple[Array, Array]:
        """Of the film and the membrane in series, given the last `fluxes`."""
        peclet = fluxes.sum(axis=1, keepdims=True) / self._transfer
        if np.abs(peclet).max() > _STRONG_FILM:
            peclet, wall = self._settled(peclet)
        else:
            growth, resistance = self._terms(peclet)
            wall = self._bulk.fractions * growth - fluxes * resistance
        (forward, backward), (growth, resistance) = self._at(wall), self._terms(peclet)
        hindrance = 1 + forward * self._bulk.pressure * resistance
        return forward * growth / hindrance, backward / hindrance

    def _settled(self, peclet: Array) -> tuple[Array, Array]:
        """Pe and x_wall from the two sides alone. A strong film passes on whatever flux it is told
        of, so the last one is no guide. With the membrane's J_j = f x_wall − b, the sum gives

            J = Σ ω (f x − b) / Σ ω x,    ω = 1 / (1 + f E)
        """
        x = wall = self._bulk.fractions

        def excess(peclet: Array, outward: Array, backflow: Array) -> Array:
            weights = 1 / (1 + outward * self._terms(peclet)[1])
            flux = (np.vecdot(weights, outward * x - backflow) / np.vecdot(weights, x))[:, None]
            return np.arcsinh(flux / self._transfer) - np.arcsinh(peclet)  # nearly straight

        for _ in range(60):
            forward, backward = self._at(wall)
            outward = forward * self._bulk.pressure
            backflow = backward * self._permeate.pressure * self._permeate.fractions
            miss, nudge = excess(peclet, outward, backflow), 1e-6 * np.hypot(peclet, 1)
            slope = (excess(peclet + nudge, outward, backflow) - miss) / 1e-6
            step = np.clip(miss / np.maximum(-slope, 1.0), -1, 1)
            peclet = np.sinh(np.arcsinh(peclet) + step)
            growth, resistance = self._terms(peclet)
            change = (x * growth + backflow * resistance) / (1 + outward * resistance) - wall
            wall = wall + change * (0.7 if self._law.varies else 1.0)
            if max(np.abs(step).max(), np.abs(change).max()) < 1e-12:
                break
        return peclet, wall

    def _terms(self, peclet: Array) -> tuple[Array, Array]:
        """exp(Pe) and E."""
        peclet = np.where(peclet == 0, 1e-30, peclet)
        gain = np.expm1(np.clip(peclet, -_MOST_PECLET, _MOST_PECLET))
        return 1 + gain, gain / (peclet * self._transfer)

    def _at(self, wall: Array) -> tuple[Array, Array]:
        x = np.maximum(wall, 1e-100)
        touching = self._bulk._replace(fractions=x / x.sum(axis=1, keepdims=True))
        return self._law.factors(touching, self._permeate, self._kelvin)
