"""A plant may have no stage, and leave a product empty."""

import pytest

import core
from core.case.specifications import needed_products

PASSES = {"retentate.max_fraction.CO2": 0.2, "search.effort": "quick"}
BOOSTER = {
    "template": "none",
    "units": {"K1": "compressor"},
    "streams": ["feed -> K1", "K1 -> retentate"],
}


def test_a_feed_that_meets_its_limits_needs_no_equipment(example, tmp_path):
    result = core.solve(example("sweetening-real-gas", PASSES))
    assert result.best.units == () and result.best.gpc_usd_per_nm3 == 0
    core.save_result(result, tmp_path / "result.json")
    assert core.load_result(tmp_path / "result.json") == result
    core.export_report(result, tmp_path / "report.pdf")


def test_a_feed_that_only_lacks_pressure_gets_a_compressor_alone(example):
    case = example("sweetening-real-gas", PASSES | {"retentate.min_pressure": "50 bar"})
    best = core.solve(case).best
    assert [unit.kind for unit in best.units] == ["compressor"]
    assert best.verification.models_agree
    assert best.flows_into("retentate") == pytest.approx(case.feed_flows)


def test_a_plant_that_separates_nothing_is_rated_but_not_searched_in_vain(example):
    case = example("sweetening", {"superstructure": BOOSTER, "retentate.min_pressure": "50 bar"})
    rated = core.rate(case)
    assert rated.status == "misses_specification"
    assert rated.best.specifications[0].value == pytest.approx(0.1)
    assert "leaves no membrane stage" in core.solve(case).diagnosis.messages[0]


@pytest.mark.parametrize(
    ("changes", "needed"),
    [
        ({}, ("retentate", "permeate")),
        (PASSES, ("retentate",)),
        (PASSES | {"permeate.min_fraction.CO2": 0.3}, ("retentate", "permeate")),
        (PASSES | {"retentate.min_temperature": "90 C"}, ("retentate",)),
    ],
)
def test_a_product_is_needed_if_it_is_asked_for_or_if_something_must_leave(
    example, changes, needed
):
    assert needed_products(example("sweetening", changes)) == needed
