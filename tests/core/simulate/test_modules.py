from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_bvp

from core.case.sections.membranes import Material
from core.simulate.modules.module import Module
from core.simulate.modules.patterns import PATTERNS
from core.simulate.properties.fluid import Parcel


def run(pattern, gpu, flows, ratio, used, sweep=0.0):
    """`used` is the area over that through which all the feed permeates."""
    names = [str(index) for index in range(len(gpu))]
    material = Material(permeance=dict(zip(names, gpu, strict=True)))
    module = Module(
        SimpleNamespace(names=names, is_real=False, cools=False), material, 1, 50, 50 * ratio
    )
    feed = Parcel(np.array(flows, float), 50, 300)
    module.area = used * module.exhausting_area(feed)
    return module, PATTERNS[pattern](module, feed, Parcel(0 * feed.flows + sweep, module.low, 300))


def assert_sound(pattern, gpu, flows, ratio, used, sweep=0.0):
    _, passage = run(pattern, gpu, flows, ratio, used, sweep)
    assert min(*passage.retentate, *passage.permeate) >= 0
    assert passage.retentate + passage.permeate == pytest.approx(np.add(flows, sweep), rel=1e-9)
    # Summing flux / permeance over the gases leaves only the pressure difference.
    left = (passage.retentate / gpu).sum() / np.divide(flows, gpu).sum()
    assert left == pytest.approx(1 - used, abs=1e-8)
    points = passage.points()
    assert points[-1].feed_side == pytest.approx(passage.retentate / passage.retentate.sum())
    assert [sum(point.permeate_side) for point in points] == pytest.approx([1] * len(points))
    return passage


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize(
    ("gpu", "flows", "ratio", "used", "sweep"),
    [
        pytest.param([100, 4], [10, 90], 0.05, 0.9999, 0, id="cut near one"),
        pytest.param([100, 4], [10, 90], 0.05, 1e-7, 0, id="tiny area"),
        pytest.param([5000, 1], [50, 50], 0.02, 0.3, 0, id="selectivity 5000"),
        pytest.param([2000, 1], [5, 95], 0.5, 0.2, 0, id="pressure-ratio limit"),
        pytest.param([30, 1], [40, 60], 0.98, 0.5, 0, id="almost no pressure drop"),
        pytest.param([1000, 50, 2, 0.1], [1e-7, 10, 90, 1e-7], 0.05, 0.4, 0, id="traces"),
        pytest.param([1000, 20], [13, 87], 0.9, 0.02, [0, 60], id="air sweep"),
        pytest.param([100, 4], [1e-9, 90], 0.3, 0.1, [20, 1], id="sweep soaks back"),
        pytest.param([300, 10, 1], [30, 40, 30], 0.3, 0.9, [0.01, 0.01, 0], id="faint sweep"),
    ],
)
def test_hard_modules_converge(pattern, gpu, flows, ratio, used, sweep):
    assert_sound(pattern, gpu, flows, ratio, used, sweep)


@pytest.mark.parametrize("seed", range(25))
def test_random_binaries_rank_the_patterns_as_theory_does(seed):
    rng = np.random.default_rng(seed)
    gpu, x = [10 ** rng.uniform(0.3, 3.3), 1], rng.uniform(0.01, 0.9)
    ratio, used = 10 ** rng.uniform(-2.5, -0.1), rng.uniform(0.01, 0.95)
    kept = [
        assert_sound(pattern, gpu, [x, 1 - x], ratio, used).retentate[0]
        for pattern in ("counter-current", "cross-flow", "co-current", "mixed")
    ]
    assert np.diff(kept).min() > -1e-12


@pytest.mark.parametrize("pattern", ["cross-flow", "counter-current", "co-current"])
def test_into_a_vacuum_each_gas_decays_as_a_power_of_the_others(pattern):
    _, passage = run(pattern, [40, 8, 1], [1e-6, 30, 70], 1e-13, 0.2)
    logs = np.log(passage.retentate / [1e-6, 30, 70])
    assert logs / logs[-1] == pytest.approx([40, 8, 1], rel=1e-6)


@pytest.mark.parametrize("pattern", ["counter-current", "co-current"])
def test_a_sweep_acts_as_scipys_boundary_value_solver_says(pattern):
    flows, sweep = np.array([20.0, 30, 50]), np.array([0.5, 0, 15])
    module, passage = run(pattern, [60, 10, 2], flows, 0.3, 0.15, sweep)
    permeance = np.array(module.permeance(300))[:, None] * module.area
    sign = -1 if pattern == "counter-current" else 1

    def slopes(_, state):
        x, y = (side / side.sum(axis=0) for side in np.split(state, 2))
        flux = permeance * (module.high * x - module.low * y)
        return np.vstack([-flux, sign * flux])

    def ends(first, last):
        return np.append(first[:3] - flows, (first if sign > 0 else last)[3:] - sweep)

    start = np.tile(np.append(flows, sweep + 5)[:, None], 50)
    exact = solve_bvp(slopes, ends, np.linspace(0, 1, 50), start, tol=1e-8, max_nodes=9999)
    assert exact.success
    assert passage.retentate == pytest.approx(exact.y[:3, -1], rel=1e-7)


def test_in_cross_flow_a_sweep_only_mixes():
    plain, swept = (run("cross-flow", [30, 1], [20, 80], 0.2, 0.1, s)[1] for s in (0, [0, 50]))
    assert swept.retentate == pytest.approx(plain.retentate)


@pytest.mark.parametrize("pattern", PATTERNS)
def test_too_much_area_is_flagged(pattern):
    assert run(pattern, [30, 1], [20, 80], 0.2, 1.001)[1].exhausted
