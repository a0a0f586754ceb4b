import math

import pytest

from core.simulate.roots import root_between


@pytest.mark.parametrize(
    ("function", "root", "most_calls"),
    [
        (lambda x: x * x - 2, math.sqrt(2), 12),
        (lambda x: 1e-9 - math.exp(-9 * x), math.log(1e9) / 9, 20),
        (lambda x: math.copysign(1, x - 1.1), 1.1, 50),
        (lambda x: x, 0.0, 2),
    ],
)
def test_a_root_is_found_in_few_calls(function, root, most_calls):
    calls = []
    found = root_between(lambda x: calls.append(x) or function(x), 0.0, 3.0, 1e-12)
    assert found == pytest.approx(root, abs=2e-12)
    assert len(calls) <= most_calls
