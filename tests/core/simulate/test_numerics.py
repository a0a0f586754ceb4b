import math

import numpy as np
import pytest

from core.simulate.modules.inverse import inverses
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


@pytest.mark.parametrize("size", [1, 2, 7, 30])
def test_matrices_with_rows_of_any_scale_are_inverted(size):
    rng = np.random.default_rng(size)
    plain, scales = rng.normal(size=(3, size, size)), 10 ** rng.uniform(-12, 12, (3, size, 1))
    plain[0, 0, 0] *= size == 1
    found = inverses(plain * scales) * scales.transpose(0, 2, 1)
    np.testing.assert_allclose(found, np.linalg.inv(plain), rtol=1e-6, atol=1e-8)


def test_a_singular_matrix_has_no_inverse():
    with pytest.raises(np.linalg.LinAlgError):
        inverses(np.ones((3, 3)))
