"""A search that is asked for what a known plant delivers does no worse than that plant."""

import pytest

from benchmarks.known_plants import asking_for, known_plant
from core.casefile.edit import edit_case
from core.simulate.rating.rate import rate


@pytest.mark.parametrize("seed", [*range(16), 138])  # in 138, hydrogen builds up in a loop
def test_a_seeded_plant_can_be_rated(seed):
    assert rate(known_plant(seed)).best.verification.failures == ()


@pytest.mark.parametrize("seed", [0, 2])
def test_the_search_matches_it(solved, seed):
    plant = rate(case := known_plant(seed)).best
    small = {"superstructure.enriching": 2, "superstructure.stripping": 2}
    found = solved(edit_case(asking_for(case, plant, "quick"), small)).best
    assert found.verification.models_agree
    assert found.gpc_usd_per_nm3 <= 1.001 * plant.gpc_usd_per_nm3
