"""A warning for a hot plant: its machines are sized and priced as if for cool gas."""

from collections.abc import Iterator

from core.case.materials import runs_hot
from core.case.schema import Case
from core.result.plant import Caution, Plant, shaft_kw

HOTTEST_DISCHARGE = 250.0  # °C: assumed, for an ordinary compressor


def hot_machine_cautions(case: Case, plant: Plant) -> Iterator[Caution]:
    for machine in plant.machines if runs_hot(case) else ():
        if shaft_kw(machine) > 0 and machine.discharge_temperature_c > HOTTEST_DISCHARGE:
            message = (
                f"{machine.id} discharges at {machine.discharge_temperature_c:.0f} °C, which is "
                "too hot for an ordinary compressor, and its price does not allow for that. Put a "
                f"cooler ahead of it and pin {machine.id}.outlet_temperature, or forbid it."
            )
            yield Caution(code="hot_machine", message=message, unit=machine.id)
