"""The kinds of unit, each declared once."""

import os
from pkgutil import resolve_name

from core.case.kinds.chiller import CHILLER
from core.case.kinds.exchangers import COOLER, HEATER
from core.case.kinds.kind import UnitKind
from core.case.kinds.machines import COMPRESSOR, TURBINE, VACUUM_PUMP
from core.case.kinds.membrane import MEMBRANE
from core.case.kinds.valve import VALVE

_BUILT_IN = (MEMBRANE, COMPRESSOR, VACUUM_PUMP, TURBINE, HEATER, COOLER, CHILLER, VALVE)
# Kinds from outside the package, each as "module:NAME". Workers inherit the environment.
_ON_TRIAL = map(resolve_name, os.environ.get("MEMSYNTH_KINDS", "").split())

KINDS: dict[str, UnitKind] = {kind.name: kind for kind in (*_BUILT_IN, *_ON_TRIAL)}
