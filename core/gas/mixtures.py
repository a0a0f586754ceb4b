"""What holds for any mixture, whether a case or a table states it."""

from core.gas.gases import fold

MAX_COMPONENTS = 40
ROUNDING_IN_A_SUM = 0.01
# Dry air. Its 0.04% of CO2 and the rare gases are counted with the nitrogen.
AIR = {"N2": 0.7812, "O2": 0.2095, "Ar": 0.0093}


def is_balance(text: str) -> bool:
    return fold(text) in ("balance", "bal", "bal.", "rest", "remainder")


def is_air(text: str) -> bool:
    return fold(text) in ("air", "dryair")
