"""Simulated designs, small and large, for timing and testing the views and the report."""

from dataclasses import replace
from functools import cache
from typing import Any

from core.case.ids import Stream
from core.case.kinds.machines import CompressorSetting
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import PressureSetting, Setting
from core.casefile.edit import edit_case
from core.casefile.examples import example_text
from core.casefile.reader import parse_case
from core.result.design import Design
from core.result.result import Result, Status
from core.simulate.flowsheet import simulate
from core.simulate.rating.rate import rate

_AIR = 1.01325  # bar
# Made-up values, chosen only to give a large flowsheet with a trace gas.
_EIGHT_GASES = {
    "CO2": (0.2, 90), "H2S": (0.00005, 70), "N2": (0.02, 3.5), "CH4": (0.68, 4.4),
    "C2H6": (0.06, 1.8), "C3H8": (0.025, 0.9), "nC4H10": (0.00995, 0.5), "He": (0.005, 120),
}  # fmt: skip


def simulated(
    changes: dict[str, Any],
    stages: dict[str, StageSetting],
    machines: dict[str, Setting],
    streams: str,
    temperature_c: float = 40.0,
) -> Result:
    """The sweetening case, changed. `streams` reads "feed -> S1, S1.permeate -> E1 @0.4"."""
    case = edit_case(parse_case(example_text("sweetening")), changes)
    parts = [text.partition("@") for text in streams.split(",")]
    shares = {Stream.parse(stream): float(share or 1) for stream, _, share in parts}
    plant = simulate(case, Design(stages, machines, shares, temperature_c))
    status: Status = "feasible" if plant.verification.passed else "misses_specification"
    return Result(status=status, case=case, best=plant)


@cache
def one_stage() -> Result:
    return simulated(
        {"name": "One stage, no machine", "retentate.min_recovery": None},
        {"S1": StageSetting(75_000, 20, _AIR)},
        {},
        "feed -> S1, S1.retentate -> retentate, S1.permeate -> permeate",
    )


@cache
def three_stages() -> Result:
    areas = {"E1": 8158.6, "S1": 826.13, "S2": 68_500}
    return simulated(
        {},
        {id: StageSetting(area, 20, _AIR) for id, area in areas.items()},
        {"CE1": CompressorSetting("compressor", 20, 3), "T": PressureSetting("turbine", 4)},
        "feed -> S1, E1.retentate -> S1, E1.permeate -> permeate, S1.retentate -> S2, "
        "S1.permeate -> permeate, S2.permeate -> CE1, S2.retentate -> T, CE1 -> E1, T -> retentate",
    )


@cache
def paper_figure_5() -> Result:
    return rate(parse_case(example_text("paper-figure-5")))


@cache
def large() -> Result:
    """Seven stages and eight gases, with a split, a sweep, a vacuum pump and a feed heater."""
    areas = {"E2": 350, "E1": 900, "S1": 2200, "S2": 2000, "S3": 2500, "S4": 3000, "S5": 3000}
    stages = {id: StageSetting(area, 45, _AIR) for id, area in areas.items()}
    stages["S5"] = replace(stages["S5"], permeate_pressure_bar=0.4)
    machines = {id: CompressorSetting("compressor", 45, 3) for id in ("CE2", "CE1", "CS3")}
    return simulated(
        {
            "name": "Seven stages, eight components",
            "feed.composition": {gas: share for gas, (share, _) in _EIGHT_GASES.items()},
            "membrane.permeance": {gas: f"{gpu} GPU" for gas, (_, gpu) in _EIGHT_GASES.items()},
            "membrane.min_permeate_pressure": "0.2 bar",
            "membrane.module_area": "50 m2",
            "membrane.thickness": "0.1 um",
            "retentate.max_fraction": {"CO2": 0.02, "H2S": "10 ppm"},
            "permeate.min_fraction": {"CO2+H2S": 0.7},
            "economics.per_tonne_of": "CH4",
            "pin": {"temperature": "50 degC"},
            "superstructure.forbid": ["E7", "CE5", "S6.permeate -> CS4"],
        },
        stages,
        {"CF": CompressorSetting("compressor", 45)}
        | machines
        | {"VS5": CompressorSetting("vacuum_pump", _AIR), "T": PressureSetting("turbine", 12)},
        "feed -> CF, CF -> S1, E2.retentate -> E1, E1.retentate -> S1, S1.retentate -> S2 @0.8, "
        "S1.retentate -> S3 @0.2, S2.retentate -> S3, S3.retentate -> S4, S4.retentate -> S5, "
        "S5.retentate -> T, T -> retentate, E2.permeate -> permeate, E1.permeate -> permeate, "
        "S1.permeate -> CE2, S2.permeate -> CE1, S3.permeate -> S2.sweep, S4.permeate -> CS3, "
        "S5.permeate -> VS5, VS5 -> CS3, CE2 -> E2, CE1 -> E1, CS3 -> S3",
        temperature_c=50.0,
    )
