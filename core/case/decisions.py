"""The ranges of the quantities that a design decides."""

from core.case.values import Number
from core.quantities.units import AREA, FRACTION, POWER, PRESSURE, TEMPERATURE

PRESSURE_VALUE = Number(1e-3, 1000, PRESSURE)
TEMPERATURE_VALUE = Number(-73, 600, TEMPERATURE)  # the heat capacity data start at 200 K
AREA_VALUE = Number(1e-6, 1e9, AREA)
POWER_VALUE = Number(1e-6, 1e7, POWER)
SHARE = Number(0, 1, FRACTION)

PLANT_DECISIONS = {"pressure": PRESSURE_VALUE, "temperature": TEMPERATURE_VALUE}
