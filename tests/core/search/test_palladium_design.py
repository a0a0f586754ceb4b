"""The search designs with Sieverts' law."""

from math import sqrt

import pytest
from scipy.integrate import quad

DUTY = {"pin": None, "feed.flow": "100 kmol/h", "feed.temperature": "550 degC"}
DUTY |= {"membrane.max_pressure": "10 bar", "permeate.min_recovery.H2": "80 %"}
DUTY |= {"economics.product": "permeate", "search.effort": "quick"}


@pytest.mark.parametrize("pattern", ["cross-flow", "counter-current"])
def test_one_stage_has_the_least_area_that_meets_the_recovery(job, solved, pattern):
    plant = solved(job("palladium", DUTY | {"membrane.flow_pattern": pattern})).best
    half = 100 / 3.6 / 2  # mol/s

    def slowness(left):
        return 1 / (5.98e-5 * (sqrt(1e6 * left / (left + half)) - sqrt(1e5)))

    assert plant.stages[0].area_m2 == pytest.approx(quad(slowness, 0.2 * half, half)[0], rel=1e-3)


def test_a_recovery_past_the_equilibrium_has_no_design(job, solved):
    assert (
        solved(job("palladium", DUTY | {"permeate.min_recovery.H2": "90 %"})).status == "no_design"
    )
