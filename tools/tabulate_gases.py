"""Write resources/gases.json from CoolProp, so that ideal-gas work need not import it."""

import json
from importlib.metadata import version

import numpy as np
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI, iphase_gas

from resources import FOLDER

LOWEST, HIGHEST = 200.0, 600.0  # K
FIT_KELVIN, FIT_PASCAL = 313.15, 30e5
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


def interactions(light: str) -> dict[str, float]:
    """Peng-Robinson's k_ij with each heavier gas, for a gas that cannot condense at 40 °C.

    Each is fitted so that a trace of the heavier gas has the fugacity coefficient that CoolProp's
    multi-parameter mixture model gives it. Pairs without such a model are left out.
    """
    found = {}
    for name, (heavy, *_) in GASES.items():
        if not PropsSI("Tcrit", light) < min(FIT_KELVIN, PropsSI("Tcrit", heavy)):
            continue
        try:
            wanted = log_fugacity("HEOS", heavy, light)
        except ValueError:
            continue
        low, high = (log_fugacity("PR", heavy, light, kij) for kij in (0.0, 0.1))
        kij = 0.1 * (wanted - low) / (high - low)  # a trace's ln φ is linear in k_ij
        found[name] = round(float(np.clip(kij, -0.5, 0.7)), 4)
    return found


def log_fugacity(backend: str, trace: str, carrier: str, kij: float = 0.0) -> float:
    state = AbstractState(backend, f"{trace}&{carrier}")
    if kij:
        state.set_binary_interaction_double(0, 1, "kij", kij)
    state.specify_phase(iphase_gas)
    state.set_mole_fractions([1e-6, 1 - 1e-6])
    state.update(PT_INPUTS, FIT_PASCAL, FIT_KELVIN)
    return float(np.log(state.fugacity_coefficient(0)))


def entry(fluid: str, aliases: list[str]) -> dict[str, object]:
    kelvin = np.linspace(LOWEST, HIGHEST, 81)
    exact = np.array([PropsSI("Cp0molar", "T|gas", t, "Dmolar", 1e-6, fluid) for t in kelvin])
    fit = np.polynomial.polynomial.polyfit(kelvin / 1000, exact, 6)
    return {
        "coolprop": fluid,
        "aliases": aliases,
        "molar_mass": round(PropsSI("molar_mass", fluid) * 1000, 5),
        "cp": [float(f"{c:.10g}") for c in fit],
        "critical": [
            round(PropsSI("Tcrit", fluid), 3),
            round(PropsSI("pcrit", fluid) / 1e5, 4),
            round(PropsSI("acentric", fluid), 5),
        ],
        "kij": interactions(fluid),
    }


if __name__ == "__main__":
    table = {
        "source": f"CoolProp {version('CoolProp')} (Bell et al., Ind. Eng. Chem. Res. 2014)",
        "cp": f"ideal gas, kJ/(kmol K): powers 0 to 6 of T / 1000 K, {LOWEST:g} to {HIGHEST:g} K",
        "critical": "temperature in K, pressure in bar, acentric factor",
        "kij": "Peng-Robinson, fitted to CoolProp's mixture models at 40 °C and 30 bar",
        "gases": {name: entry(names[0], names[1:]) for name, names in GASES.items()},
    }
    (FOLDER / "gases.json").write_text(json.dumps(table, indent=1) + "\n", encoding="utf-8")
