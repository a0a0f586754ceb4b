"""Known plants with a condenser in a loop. The membranes are invented."""

import random
from math import exp, log
from typing import Any

from core.case.schema import Case
from core.casefile.reader import case_from_data

_VAPOURS = {"C3H6": "N2", "C3H8": "CH4", "nC4H10": "N2"}  # each with the gas that carries it


def condenser_plant(seed: int) -> Case:
    """A case that pins one plant, and has no specifications. Its first gas is the one condensed."""
    rng = random.Random(seed)
    name, (composition, membrane, streams, pins) = (
        ("liquid CO2", _capture(rng)) if seed % 2 else ("vapour recovery", _recovery(rng))
    )
    feed = {
        "flow": f"{exp(rng.uniform(log(20), log(20_000))):.4g} kmol/h",
        "pressure": "1.1 bar",
        "temperature": f"{rng.uniform(38, 50):.0f} degC",
        "composition": composition,
    }
    pattern = rng.choice(("cross-flow", "counter-current"))
    return case_from_data(
        {
            "format": 2,
            "name": f"Known plant {seed}: {name}",
            "gas": rng.choice(("ideal", "real")),
            "feed": feed,
            "membrane": membrane | {"flow_pattern": pattern, "dew_point_margin": "0 K"},
            "products": {"liquid": {"phase": "liquid"}},
            "economics": {"product": "liquid"},
            "pin": dict.fromkeys(streams, 1.0) | pins,
        }
    )


Parts = tuple[dict[str, float], dict[str, Any], list[str], dict[str, Any]]


def _recovery(rng: random.Random) -> Parts:
    """Compress, condense, and return the vent's permeate to the suction."""
    vapour, share, bar = rng.choice(list(_VAPOURS)), rng.uniform(0.15, 0.3), rng.uniform(10, 15)
    fast = rng.uniform(600, 1500)
    permeance = {
        vapour: f"{fast:.4g} GPU",
        _VAPOURS[vapour]: f"{fast / rng.uniform(6, 15):.4g} GPU",
    }
    streams = ["feed -> CF", "CF -> DF", "DF -> S1", "DF.liquid -> liquid", "S1.permeate -> CF"]
    pins = {
        "S1.feed_pressure": f"{bar:.4g} bar",
        "S1.permeate_pressure": "1.1 bar",
        "S1.stage_cut": round(rng.uniform(0.2, 0.45), 3),
        "DF.drum_temperature": f"{rng.uniform(-50, -30):.0f} degC",
    }
    membrane = {"permeance": permeance, "max_pressure": f"{1.05 * bar:.4g} bar"}
    composition = {vapour: share, _VAPOURS[vapour]: 1 - share}
    return composition, membrane, [*streams, "S1.retentate -> retentate"], pins


def _capture(rng: random.Random) -> Parts:
    """Enrich, compress and condense, and return the vent to the first stage or through a second."""
    share, bar = rng.uniform(0.2, 0.45), rng.uniform(22, 34)
    slow = 1000 / rng.uniform(30, 60)
    permeance = {"CO2": "1000 GPU", "N2": f"{slow:.4g} GPU", "O2": f"{2.5 * slow:.4g} GPU"}
    streams = ["feed -> CF", "CF -> S1", "S1.retentate -> retentate", "S1.permeate -> CL"]
    streams += ["CL -> DL", "DL.liquid -> liquid"]
    pins: dict[str, Any] = {
        "S1.feed_pressure": f"{rng.uniform(7, 12):.4g} bar",
        "S1.permeate_pressure": "1.1 bar",
        "S1.stage_cut": round(share * rng.uniform(0.8, 1.1), 3),
        "CL.outlet_pressure": f"{bar:.4g} bar",
        "DL.drum_temperature": f"{rng.uniform(-52, -35):.0f} degC",
    }
    if rng.random() < 0.5:
        streams.append("DL -> S1")
    else:
        streams += ["DL -> E1", "E1.permeate -> CL", "E1.retentate -> S1"]
        pins |= {"E1.feed_pressure": f"{bar:.4g} bar", "E1.permeate_pressure": "1.1 bar"}
        pins["E1.stage_cut"] = round(rng.uniform(0.15, 0.3), 3)
    composition = {"CO2": share, "N2": 0.92 * (1 - share), "O2": 0.08 * (1 - share)}
    return composition, {"permeance": permeance, "max_pressure": "35 bar"}, streams, pins
