"""The optimiser's costs against the simulator's, and what the prices make of small plants."""

import pytest

LAYOUT = {"superstructure.only": ["E1", "S1", "CE1", "T"], "search.effort": "quick"}
UNUSUAL = {
    "machines.drive_efficiency": 0.85,
    "feed.price": "0.05 USD/Nm3",
    "retentate.value.CH4": "0.3 USD/Nm3",
    "economics": {
        "price_set": "by size",
        "loss_price": {"CH4": "0.02 USD/Nm3"},
        "cost_index": 900,
        "wage": "60 USD/h",
        "plant_factor": 1.5,
        "cooling_price": "2 USD/GJ",
        "discount_rate": 0.04,
        "project_life": 25,
    },
}
QUOTE = {"size": "500 kW", "price": "400 kUSD", "exponent": 0.8}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"machines.coolant": "air", "pin.temperature": "50 C"},
        {"machines.drive": "electric", "economics.quotes.compressor": QUOTE},
        {
            "machines.drive": "electric",
            "feed.pressure": "65 bar",
            "retentate.min_recovery.CH4": 0.9,
        },
        {
            "superstructure.only": ["E1", "S1", "CE1", "VS1"],
            "membrane.min_permeate_pressure": "0.2 bar",
        },
    ],
    ids=["shaft", "air and warm", "quote", "power to spare", "vacuum"],
)
def test_the_models_cost_a_plant_alike_with_no_correction(example, solved, changes):
    plant = solved(example(changes=LAYOUT | UNUSUAL | changes)).best
    assert plant.verification.passed and plant.verification.models_agree
    assert plant.verification.cost_error < 1e-4
    assert plant.verification.largest_correction < 2e-3
    assert plant.costs.electricity_kw > -1e-3


@pytest.mark.parametrize(
    "flows", [{}, {"feed.flow": None, "retentate.flow": "1500 kmol/h"}], ids=["fed", "asked"]
)
def test_each_objective_wins_by_its_own_measure(example, solved, flows):
    cheapest, richest = (
        solved(example(changes=LAYOUT | UNUSUAL | flows | {"economics.objective": name})).best
        for name in ("gpc", "npv")
    )
    assert richest.objective("npv") == -richest.costs.returns.npv_usd < 0
    assert richest.costs.returns.npv_usd > cheapest.costs.returns.npv_usd + 1e4
    assert cheapest.gpc_usd_per_nm3 < richest.gpc_usd_per_nm3
    assert richest.shadow_prices and all(p.objective_change < 0 for p in richest.shadow_prices)


def test_a_small_biogas_plant_has_one_compressor_and_no_doubtful_price(job, solved):
    small = {"superstructure.enriching": 1, "superstructure.stripping": 2, "gas": "ideal"}
    plant = solved(job("small-biogas", small | {"search.effort": "quick"})).best
    assert [machine.machine_type for machine in plant.machines] == ["screw compressor"]
    assert not any(item.doubt for unit in plant.units for item in unit.items)
    assert plant.costs.running_usd_per_year["labour"] < 0.15 * plant.costs.yearly_usd


def test_a_nitrogen_skid_has_no_machine_and_no_operator(job, solved):
    small = {"superstructure.enriching": 0, "superstructure.stripping": 1, "gas": "ideal"}
    plant = solved(job("nitrogen-skid", small | {"search.effort": "quick"})).best
    assert not plant.machines
    assert plant.costs.operators == plant.costs.running_usd_per_year["labour"] == 0
    assert "price_range" not in {caution.code for caution in plant.warnings}


def test_a_present_value_is_not_maximised_until_the_main_product_has_a_value(small, solved):
    changes = {"economics.objective": "npv", "permeate.value": {"CO2": "0.02 USD/Nm3"}}
    (message,) = solved(small("sweetening", changes)).diagnosis.messages
    assert message.startswith("retentate.value: is missing")
    assert solved(small("sweetening", changes | {"retentate.value": {"CH4": "0 USD/Nm3"}})).best
