import io
import sys

import pytest

from core.cli.command import run_command


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "-8 °C, CO2 <= 2%, 5 €/m³, Dvorák, \\u6c17"),
        ("ascii", "-8 degC, CO2 <= 2%, 5 EUR/m3, Dvorak, \\u6c17"),
        ("utf-8", "−8 °C, CO₂ ≤ 2%, 5 €/m³, Dvořák, 気"),
    ],
)
def test_redirected_output_spells_out_what_its_encoding_lacks(encoding, expected, monkeypatch):
    streams = {name: io.TextIOWrapper(io.BytesIO(), encoding) for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)

    def window(path):
        for stream in streams.values():
            print("−8 °C, CO₂ ≤ 2%, 5 €/m³, Dvořák, 気", end="", file=stream, flush=True)
        return 0

    assert run_command([], window) == 0
    assert [stream.buffer.getvalue().decode(encoding) for stream in streams.values()] == [
        expected
    ] * 2
