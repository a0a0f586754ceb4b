import os

import pytest

from core.case.edit import edit_case
from core.case.examples import example_text
from core.case.reader import parse_case

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def example():
    """example("eor", {"feed.pressure": "30 bar"}) is a bundled case with some edits."""

    def load(name="sweetening", changes=None):
        return edit_case(parse_case(example_text(name)), changes or {})

    return load
