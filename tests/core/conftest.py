import pytest

from core.search.solver import Solver

SMALL = {"superstructure.enriching": 1, "superstructure.stripping": 2, "search.effort": "quick"}


@pytest.fixture(scope="session")
def small(example):
    """An example on a three-stage superstructure, at quick effort."""
    return lambda name="sweetening", changes=None: example(name, SMALL | (changes or {}))


@pytest.fixture(scope="session")
def solved():
    """Solves in this process."""
    return lambda case, **options: Solver(0).solve(case, **options)
