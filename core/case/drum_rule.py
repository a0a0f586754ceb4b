"""The one rule by which both models buy a knock-out drum. Each writes its own equation for it.

A trace of liquid leaves by a trap in the pipe, which is part of the base plant. More takes a drum.
So that the cost has no step between the two, the share of the drum's price that is paid is

    share = 1 − exp(−load²)
    load  = water drained / (WATER_LOAD × water left in the gas)
          + hydrocarbons drained / (HYDROCARBON_LOAD × dry gas left)

with every amount in moles. That is 1% at a load of 0.1, 63% at 1, and all of it from 3 on.
"""

from core.case.ids import PERMEATE, side_of

# Assumptions.
WATER_LOAD = 0.1  # about what a gas loses when it is cooled 1.7 K below its water dew point
HYDROCARBON_LOAD = 1e-3


def has_only_a_trap(outlet: str) -> bool:
    """A stage's permeate never has a drum.

    Each gas's fugacity in it is below that on the feed side, so it can form liquid only by the
    chill of its expansion.
    """
    return side_of(outlet) == PERMEATE
