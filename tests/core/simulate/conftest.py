import pytest

from core.case.ids import Stream
from core.case.kinds.machines import CompressorSetting
from core.case.kinds.membrane import StageSetting
from core.case.kinds.records import PressureSetting
from core.result.design import Design


@pytest.fixture(scope="session")
def wire():
    """wire("feed -> S1", ("S1.permeate -> CE1", 0.5)) is a design's shares."""

    def shares(*streams):
        pairs = [(stream, 1.0) if isinstance(stream, str) else stream for stream in streams]
        return {Stream.parse(stream): share for stream, share in pairs}

    return shares


@pytest.fixture(scope="session")
def three_stages(wire):
    """The best design known for the sweetening example. Both its specifications nearly bind."""
    areas = {"E1": 8158.6, "S1": 826.13, "S2": 67976.43}
    return Design(
        {id: StageSetting(area, 20, 1.01325) for id, area in areas.items()},
        {"CE1": CompressorSetting("compressor", 20, 3), "T": PressureSetting("turbine", 3.83532)},
        wire("feed -> S1", "S1.retentate -> S2", "S1.permeate -> permeate", "S2.permeate -> CE1")
        | wire("CE1 -> E1", "E1.retentate -> S1", "E1.permeate -> permeate")
        | wire("S2.retentate -> T", "T -> retentate"),
        40,
    )
