import pytest

from core.search.workers.pool import InlinePool
from core.study.define import new_study, parse_variation
from core.study.runner import run_study


@pytest.fixture(scope="session")
def ask():
    """ask(case, "feed.flow=…", kind="tornado") is a study that has not begun."""

    def make(case, *texts, kind="sweep", **options):
        return new_study(case, [parse_variation(case, t, kind) for t in texts], kind, **options)

    return make


@pytest.fixture(scope="session")
def run():
    return lambda study, **options: run_study(study, pool=InlinePool(), **options)


@pytest.fixture(scope="session")
def base(small, solved):
    return solved(small())


@pytest.fixture(scope="session")
def methane(small, ask, run):
    """A sweep along which the layout changes. Its last point, pure methane, is no valid case."""
    return run(ask(small(), "feed.composition.CH4=0.8:1:6"))
