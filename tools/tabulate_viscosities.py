"""Write resources/viscosities.json from CoolProp: python -m tools.tabulate_viscosities"""

import json
from functools import partial
from importlib.metadata import version

import numpy as np
from CoolProp.CoolProp import PropsSI

from core.gas.gases import known_gases
from core.gas.viscosity import FITTED_KELVIN, REFERENCE_KELVIN, hot_fit
from resources import FOLDER


def dilute(fluid: str, kelvin: float) -> float:
    """Raises ValueError where CoolProp has no viscosity for the fluid."""
    return PropsSI("viscosity", "T|gas", kelvin, "Dmolar", 1e-3, fluid)


def power_law(fluid: str) -> list[float]:
    kelvins = np.linspace(*FITTED_KELVIN, 11)
    exponent = np.polyfit(np.log(kelvins), np.log([dilute(fluid, t) for t in kelvins]), 1)[0]
    return [float(f"{dilute(fluid, REFERENCE_KELVIN):.5g}"), round(float(exponent), 4)]


if __name__ == "__main__":
    gases, hot_gases = {}, {}
    for name, gas in known_gases().items():
        try:
            gases[name] = power_law(gas.coolprop)
            hot_gases[name] = [float(f"{c:.5g}") for c in hot_fit(partial(dilute, gas.coolprop))]
        except ValueError:
            print(f"{name} is left to the estimate")
    table = {
        "source": f"CoolProp {version('CoolProp')} (Bell et al., Ind. Eng. Chem. Res. 2014)",
        "values": "the dilute gas's viscosity in Pa s at 40 C, and its exponent in temperature",
        "hot_values": "the same from 0 to 600 C, and the exponent's slope in ln T",
        "gases": gases,
        "hot_gases": hot_gases,
    }
    (FOLDER / "viscosities.json").write_text(json.dumps(table, indent=1) + "\n", encoding="utf-8")
