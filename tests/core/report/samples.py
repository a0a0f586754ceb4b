"""Results in every state, made from simulated designs."""

from dataclasses import replace
from functools import cache

from benchmarks import sample_designs
from core.case.kinds.chiller import ChillerSetting
from core.case.kinds.exchangers import ExchangerSetting
from core.case.kinds.machines import CompressorSetting
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import PressureSetting
from core.casefile.edit import edit_case
from core.report.figures.bars import Bar, Segment, draw_bars
from core.report.figures.chart import Axis, Chart, Rule, Series, Tile
from core.report.section import Section
from core.report.table import Row, Table, columns
from core.result.plant import Caution, ShadowPrice
from core.result.result import Diagnosis, SearchRecord
from core.simulate.rating.rate import rate

TITLE = "=1+1 #panic() <b>Süd</b> $x$"
FINDING = "With 2% CO2, recovery reaches 91.3%; 98% was asked."


def edited(result, changes):
    return replace(result, case=edit_case(result.case, changes))


def searched():
    """As a search returns it: with a runner-up, a shadow price, a warning and a record."""
    result = sample_designs.three_stages()
    price = ShadowPrice(
        key="retentate.max_fraction.CO2",
        step=0.001,
        saving_usd_per_year=118_000,
        objective_change=-0.027,
        message="Allowing 0.1 point more CO2 saves $118,000 a year.",
    )
    warning = Caution(code="cold", message="T discharges cold. Dry the gas.", unit="T")
    record = SearchRecord(
        effort="quick",
        seed=4711,
        workers=1,
        seconds=2.5,
        layouts_tried=12,
        nlps_solved=30,
        nlps_failed=1,
        stop_reason="nothing was left to try",
    )
    return replace(
        result,
        best=replace(result.best, shadow_prices=(price,), warnings=(warning,)),
        runners_up=(sample_designs.one_stage().best,),
        search=record,
    )


def too_small():
    return sample_designs.simulated(
        {},
        {"S1": StageSetting(20_000, 20, 1.01325)},
        {},
        "feed -> S1, S1.retentate -> retentate, S1.permeate -> permeate",
    )


def no_design(nearest=True):
    result = too_small()
    diagnosis = Diagnosis(messages=(FINDING,), nearest=result.best if nearest else None)
    return replace(result, status="no_design", best=None, diagnosis=diagnosis)


def by_objective(objective):
    return edited(searched(), {"economics.objective": objective})


@cache
def drawn():
    """Two feeds and three products, with a heater, a valve, a cooler, a bypass and own motors."""
    south = {"flow": "300 kmol/h", "pressure": "30 bar", "temperature": "20 C"}
    south |= {"composition": {"CO2": 0.3, "CH4": 0.7}, "price": "0.01 USD/Nm3"}
    return sample_designs.simulated(
        {
            "feeds.south": south,
            "products.fuel": {"pressure": "3 bar"},
            "products.spare": {},
            "machines.drive": "electric",
            "superstructure.pressure_per_stage": True,
            "membrane.flow_pattern": "counter-current",
            "retentate": {},
        },
        {"S1": StageSetting(20_000, 20, 1.2), "M1": StageSetting(3000, 15, 1.01325)},
        {
            "K1": CompressorSetting("compressor", 15, 3),
            "H1": ExchangerSetting("heater", outlet_temperature_c=60),
            "L1": PressureSetting("valve", 3),
            "W1": ExchangerSetting("cooler", outlet_temperature_c=30),
            "T": PressureSetting("turbine", 10),
        },
        "feed -> S1 @0.9, feed -> retentate @0.1, south -> H1, H1 -> S1, S1.retentate -> T @0.98, "
        "S1.retentate -> S1.sweep @0.02, T -> retentate, S1.permeate -> K1, K1 -> M1, "
        "M1.retentate -> L1, L1 -> W1, W1 -> fuel, M1.permeate -> permeate",
    )


@cache
def wet():
    """Saturated real gas, which loses water after its compressor and in a chiller."""
    feed = {
        "flow": "500 Nm3/h",
        "pressure": "1.05 bar",
        "temperature": "35 C",
        "water": "saturated",
    }
    permeances = {"CO2": "80 GPU", "CH4": "2 GPU", "H2O": "800 GPU"}
    return sample_designs.simulated(
        {
            "format": 2,
            "feed": feed | {"composition": {"CO2": 0.4, "CH4": 0.6}},
            "membrane": {"permeance": permeances},
            "retentate": {"min_wobbe": "1100 Btu/scf", "max_water_dew_point": "-8 C"},
        },
        {"S1": StageSetting(800, 15, 1.01325)},
        {
            "CF": CompressorSetting("compressor", 15, 3),
            "DF": ChillerSetting("chiller", drum_temperature_c=4),
        },
        "feed -> CF, CF -> DF, DF -> S1, S1.retentate -> retentate, S1.permeate -> permeate",
        temperature_c=35,
    )


def one_stage_rated(changes):
    one = {"superstructure.only": ["S1"], "pin": {"S1.area": "75000 m2", "pressure": "20 bar"}}
    return rate(edit_case(sample_designs.one_stage().case, one | changes))


@cache
def two_conditions():
    """Its second condition, for a quarter of the year, has more feed and misses its limit."""
    peak = {"share": 0.25, "changes": {"feed.flow": "2600 kmol/h"}}
    result = one_stage_rated({"conditions": {"peak": peak}})
    return replace(result, base_only=too_small().best)


STATES = {
    "searched": searched,
    "no machine": sample_designs.one_stage,
    "published": sample_designs.paper_figure_5,
    "large": sample_designs.large,
    "drawn": drawn,
    "wet": wet,
    "conditions": two_conditions,
    "misses": too_small,
    "nearest": no_design,
    "nothing": lambda: no_design(nearest=False),
    "cancelled": lambda: replace(searched(), status="cancelled"),
    "cancelled at once": lambda: replace(searched(), status="cancelled", best=None, runners_up=()),
    "least power": lambda: by_objective("net_power"),
    "least yearly cost": lambda: by_objective("yearly_cost"),
}


def study_chart():
    nan = float("nan")
    curve = Series(TITLE, [1, 2, 3, 4], [5, 3, nan, 4], markers=True, elements=list("abcd"))
    return Chart(
        "Cost against x", Axis("x", "bar"), Axis("Cost", "$"), [curve], [Rule(1.5, "{new}")]
    )


def study():
    tiles = [
        Tile((x, x + 1), (y, y + 1), f"series{x + y}", f"Layout {x + y}")
        for x in range(3)
        for y in range(2)
    ]
    swings = [Bar("Membrane price", [Segment(4, 5, name="Low"), Segment(5, 7, "series1", "High")])]
    return Section(
        "Study: a/b?",
        [
            "A paragraph of the study.",
            study_chart(),
            Chart("Map", Axis("x"), Axis("y"), tiles=tiles),
            draw_bars("Tornado", swings, "Cost ($)", base=5),
            Table("Points", columns("Point", ("Cost", "$")), [Row([1, 12.3456]), Row([2, None])]),
        ],
    )
