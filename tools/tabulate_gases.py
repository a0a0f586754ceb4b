"""Write resources/gases.json from CoolProp, so that ideal-gas work need not import it."""

import json
from importlib.metadata import version

import numpy as np
from CoolProp.CoolProp import PropsSI

from resources import FOLDER

LOWEST, HIGHEST = 200.0, 600.0  # K
# Our name: CoolProp's name, then what else people call the gas.
GASES = {
    "H2": ["Hydrogen"],
    "He": ["Helium"],
    "Ne": ["Neon"],
    "Ar": ["Argon"],
    "Kr": ["Krypton"],
    "Xe": ["Xenon"],
    "N2": ["Nitrogen"],
    "O2": ["Oxygen"],
    "CO": ["CarbonMonoxide"],
    "CO2": ["CarbonDioxide"],
    "H2O": ["Water", "water vapour", "water vapor"],
    "H2S": ["HydrogenSulfide", "hydrogen sulphide"],
    "NH3": ["Ammonia"],
    "SO2": ["SulfurDioxide", "sulphur dioxide"],
    "N2O": ["NitrousOxide"],
    "COS": ["CarbonylSulfide", "carbonyl sulphide"],
    "SF6": ["SulfurHexafluoride", "sulphur hexafluoride"],
    "CH4": ["Methane", "C1"],
    "C2H6": ["Ethane", "C2"],
    "C2H4": ["Ethylene", "ethene"],
    "C3H8": ["Propane", "C3"],
    "C3H6": ["Propylene", "propene"],
    "nC4H10": ["n-Butane", "butane", "C4H10", "nC4", "C4"],
    "iC4H10": ["IsoButane", "i-butane", "iC4"],
    "nC5H12": ["n-Pentane", "pentane", "C5H12", "nC5", "C5"],
    "iC5H12": ["Isopentane", "i-pentane", "iC5"],
    "nC6H14": ["n-Hexane", "hexane", "C6H14", "nC6", "C6"],
    "nC7H16": ["n-Heptane", "heptane", "C7H16", "nC7", "C7"],
    "nC8H18": ["n-Octane", "octane", "C8H18", "nC8", "C8"],
    "C6H6": ["Benzene"],
    "CH3OH": ["Methanol"],
}


def entry(fluid: str, aliases: list[str]) -> dict[str, object]:
    kelvin = np.linspace(LOWEST, HIGHEST, 81)
    exact = np.array([PropsSI("Cp0molar", "T|gas", t, "Dmolar", 1e-6, fluid) for t in kelvin])
    fit = np.polynomial.polynomial.polyfit(kelvin / 1000, exact, 6)
    return {
        "coolprop": fluid,
        "aliases": aliases,
        "molar_mass": round(PropsSI("molar_mass", fluid) * 1000, 5),
        "cp": [float(f"{c:.10g}") for c in fit],
    }


if __name__ == "__main__":
    table = {
        "source": f"CoolProp {version('CoolProp')} (Bell et al., Ind. Eng. Chem. Res. 2014)",
        "cp": f"ideal gas, kJ/(kmol K): powers 0 to 6 of T / 1000 K, {LOWEST:g} to {HIGHEST:g} K",
        "gases": {name: entry(names[0], names[1:]) for name, names in GASES.items()},
    }
    (FOLDER / "gases.json").write_text(json.dumps(table, indent=1) + "\n", encoding="utf-8")
