"""Write resources/viscosities.json from CoolProp: python -m tools.tabulate_viscosities"""

import json
from importlib.metadata import version

import numpy as np
from CoolProp.CoolProp import PropsSI

from core.gas.gases import known_gases
from core.gas.viscosity import FITTED_KELVIN, REFERENCE_KELVIN
from resources import FOLDER


def power_law(fluid: str) -> list[float]:
    """Raises ValueError where CoolProp has no viscosity for the fluid."""

    def dilute(kelvin: float) -> float:
        return PropsSI("viscosity", "T|gas", kelvin, "Dmolar", 1e-3, fluid)

    kelvins = np.linspace(*FITTED_KELVIN, 11)
    exponent = np.polyfit(np.log(kelvins), np.log([dilute(t) for t in kelvins]), 1)[0]
    return [float(f"{dilute(REFERENCE_KELVIN):.5g}"), round(float(exponent), 4)]


if __name__ == "__main__":
    gases = {}
    for name, gas in known_gases().items():
        try:
            gases[name] = power_law(gas.coolprop)
        except ValueError:
            print(f"{name} is left to the estimate")
    head = {
        "source": f"CoolProp {version('CoolProp')} (Bell et al., Ind. Eng. Chem. Res. 2014)",
        "values": "the dilute gas's viscosity in Pa s at 40 C, and its exponent in temperature",
    }
    text = json.dumps(head | {"gases": gases}, indent=1)
    (FOLDER / "viscosities.json").write_text(text + "\n", encoding="utf-8")
