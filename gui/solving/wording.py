"""A design's cost in a few words."""

from core.case.objectives import OBJECTIVES
from core.quantities import units
from core.report.display import Display
from core.report.text import counted
from core.result.plant import Plant


def objective_text(objective: str, plant: Plant, display: Display) -> str:
    figure = OBJECTIVES[objective].signed(plant.objective(objective))
    return display.text(OBJECTIVES[objective].dimension, figure)


def plant_text(plant: Plant, display: Display) -> str:
    compressors = sum(machine.kind == "compressor" for machine in plant.machines)
    parts = [
        counted(len(plant.stages), "stage"),
        counted(compressors, "compressor"),
        display.text(units.AREA, plant.area_m2, 3),
        f"{display.text(units.POWER, round(plant.net_power_kw, 3), 3)} net",
        display.yearly(plant.costs.yearly_usd),
    ]
    return ", ".join(part.replace(" ", "\u00a0") for part in parts)


def change_text(objective: str, plant: Plant, before: Plant) -> str:
    old, new = (OBJECTIVES[objective].signed(one.objective(objective)) for one in (before, plant))
    if abs(new - old) <= 5e-5 * abs(old) or not old:
        return "As the last result" if old else ""
    return f"{(new - old) / abs(old):+.2%} on the last result".replace("-", "−")
