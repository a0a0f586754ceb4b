"""The flux laws: J_j = Q_j (high_j f_j,wall − low_j f_j,permeate), with fugacities f in bar.

Each law that `core/case/laws.py` declares has a file of its name here. One that follows the
composition has `factors(material, gases, around)`, which gives `high` and `low`. One that follows
the temperature alone has `factor(material, gases, kelvin)`, which multiplies Q.
"""

from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def equation_of(name: str) -> ModuleType:
    return import_module(f"{__name__}.{name}")
