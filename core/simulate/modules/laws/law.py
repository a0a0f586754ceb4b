"""What a flux law is given. Arrays have a row for each place, and a column for each gas."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.simulate.properties.fluid import Array


class Side(NamedTuple):
    """The gas at one face of the membrane."""

    fractions: Array
    pressure: Array  # a column, in bar
    coefficients: Array  # of fugacity

    @property
    def fugacities(self) -> Array:
        """In bar."""
        return self.coefficients * self.fractions * self.pressure


class Surroundings(NamedTuple):
    kelvin: Array  # a column
    wall: Side  # the feed side, where it touches the membrane
    permeate: Side


def by_gas(values: Mapping[str, float], gases: Sequence[str]) -> Array:
    """Zero for a gas that has no value."""
    return np.array([values.get(gas, 0.0) for gas in gases])
