"""Write resources/gases.json from CoolProp, so that the product need not import it."""

import json
import re
from functools import cache
from importlib.metadata import version

import numpy as np
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI, get_fluid_param_string, iphase_gas
from scipy.optimize import least_squares

from core.constants import GAS_CONSTANT
from core.gas.gases import CP_SPAN, WIDE_CP_SPAN
from core.simulate.properties.peng_robinson import PengRobinson
from resources import FOLDER

FIT_KELVIN, FIT_PASCAL = 313.15, 30e5
WATER_WITH_HYDROCARBONS = 0.5
# CoolProp's cp of these is a polynomial that runs away above about this temperature, in K.
RUNS_AWAY = {"R14": 600.0, "n-Undecane": 700.0} | dict.fromkeys(
    ("CycloPropane", "R13", "R21", "R114", "R123", "R124", "R134a", "R152A", "R236FA"), 500.0
)
QUANTUM_FLUIDS = ("Hydrogen", "Deuterium", "Helium")  # with their ortho and para forms
# Where CoolProp has no formula.
FORMULAS = {
    "OrthoHydrogen": "H2",
    "ParaHydrogen": "H2",
    "OrthoDeuterium": "D2",
    "ParaDeuterium": "D2",
}
# Our name: CoolProp's name, then what else people call the gas. These were in the first release.
# Leave them as they are: they decide what a gas under [components] is called in a saved file.
FIRST_GASES = {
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
LATER_GASES = {
    "neoC5H12": ["Neopentane", "neoC5", "2,2-dimethylpropane"],
    "iC6H14": ["Isohexane", "iC6", "2-methylpentane"],
    "nC9H20": ["n-Nonane", "nonane", "C9H20", "nC9", "C9"],
    "nC10H22": ["n-Decane", "decane", "C10H22", "nC10", "C10"],
    "nC11H24": ["n-Undecane", "undecane", "C11H24", "nC11", "C11"],
    "nC12H26": ["n-Dodecane", "dodecane", "C12H26", "nC12", "C12"],
    "cyclopentane": ["Cyclopentane", "cC5", "cyclo-C5"],
    "cyclohexane": ["CycloHexane", "cC6", "cyclo-C6"],
    "toluene": ["Toluene", "C7H8", "methylbenzene"],
    "ethylbenzene": ["EthylBenzene", "e-benzene"],
    "o-xylene": ["o-Xylene", "ortho-xylene"],
    "m-xylene": ["m-Xylene", "meta-xylene"],
    "p-xylene": ["p-Xylene", "para-xylene"],
    "nC4H8": ["1-Butene", "but-1-ene", "butene-1"],
    "iC4H8": ["IsoButene", "i-butene", "isobutylene", "2-methylpropene"],
    "cis-butene": ["cis-2-Butene", "c-2-butene"],
    "trans-butene": ["trans-2-Butene", "t-2-butene"],
    "HCl": ["HydrogenChloride"],
    "CF4": ["R14", "tetrafluoromethane"],
}
GASES = FIRST_GASES | LATER_GASES


@cache
def constants(fluid: str) -> tuple[float, ...]:
    """Peng-Robinson's critical temperature in K, critical pressure in bar and acentric factor.

    Those of a quantum fluid say little of the warm gas: with them, hydrogen cools as it expands.
    Its constants are effective ones, fitted to its fugacity and enthalpy from -40 to 160 °C and
    up to 140 bar.
    """
    found = [PropsSI("Tcrit", fluid), PropsSI("pcrit", fluid) / 1e5, PropsSI("acentric", fluid)]
    if fluid.endswith(QUANTUM_FLUIDS):
        grid = np.meshgrid(np.linspace(20, 140, 7), np.linspace(233.15, 433.15, 9))
        bar, kelvin = (axis.ravel() for axis in grid)
        reference, wanted = AbstractState("HEOS", fluid), []
        for p, t in zip(bar, kelvin, strict=True):
            reference.update(PT_INPUTS, p * 1e5, t)
            wanted.append([np.log(reference.fugacity_coefficient(0)), reference.hmolar_residual()])

        def errors(trial: list[float]) -> np.ndarray:
            state = PengRobinson([trial], np.zeros((1, 1))).at(np.ones((len(bar), 1)), bar, kelvin)
            log_fugacity, enthalpy = np.transpose(wanted)
            heat = (state.enthalpy - enthalpy) / (reference.gas_constant() * kelvin)
            return np.append(state.log_fugacity[:, 0] - log_fugacity, heat)

        found = least_squares(errors, found, bounds=([1, 0.1, -0.6], [60, 30, 0.3])).x.tolist()
    return tuple(round(value, digits) for value, digits in zip(found, (3, 4, 5), strict=True))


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
            wanted = reference_log_fugacity(heavy, light)
        except ValueError:
            continue
        low, high = (cubic_log_fugacity(heavy, light, kij) for kij in (0.0, 0.1))
        kij = 0.1 * (wanted - low) / (high - low)  # a trace's ln φ is linear in k_ij
        found[name] = round(float(np.clip(kij, -0.5, 0.7)), 4)
    return found


def cubic_log_fugacity(trace: str, carrier: str, kij: float) -> float:
    equation = PengRobinson([constants(trace), constants(carrier)], kij * (1 - np.eye(2)))
    state = equation.at(np.array([1e-6, 1 - 1e-6]), FIT_PASCAL / 1e5, FIT_KELVIN)
    return float(state.log_fugacity[0])


def reference_log_fugacity(trace: str, carrier: str) -> float:
    state = AbstractState("HEOS", f"{trace}&{carrier}")
    state.specify_phase(iphase_gas)
    state.set_mole_fractions([1e-6, 1 - 1e-6])
    state.update(PT_INPUTS, FIT_PASCAL, FIT_KELVIN)
    return float(np.log(state.fugacity_coefficient(0)))


def assumed_interactions(name: str, fitted: dict[str, float]) -> dict[str, float]:
    """For hydrocarbons with no mixture model. Zero would read their dew points too low.

    Water's is near the one fitted with methane. A later gas takes that of the hydrocarbon whose
    critical temperature is nearest to its own.
    """
    hydrocarbons = {gas: PropsSI("Tcrit", GASES[gas][0]) for gas in GASES if is_hydrocarbon(gas)}
    condensable = {gas: kelvin for gas, kelvin in hydrocarbons.items() if kelvin > FIT_KELVIN}
    if name == "H2O":
        return dict.fromkeys(condensable, WATER_WITH_HYDROCARBONS)
    models = [gas for gas in condensable if gas in fitted]
    return {
        gas: fitted[min(models, key=lambda model: abs(condensable[model] - kelvin))]
        for gas, kelvin in condensable.items()
        if models and gas in LATER_GASES
    }


def atoms(fluid: str) -> dict[str, int]:
    """Empty for a blend."""
    formula = FORMULAS.get(fluid) or get_fluid_param_string(fluid, "formula")
    found: dict[str, int] = {}
    for atom, count in re.findall(r"([A-Z][a-z]?)(?:_\{)?(\d*)", formula.replace("N/A", "")):
        found[atom] = found.get(atom, 0) + int(count or 1)
    return found


def is_hydrocarbon(name: str) -> bool:
    return set(atoms(GASES[name][0])) == {"C", "H"}


def ideal_cp(fluid: str, kelvin: float) -> float:
    """In kJ/(kmol K). Where CoolProp's runs away, an assumed continuation with the same slope:
    its gap to the classical limit, (3 × atoms − 2) R, closes as a power of the temperature."""
    if kelvin <= (last := RUNS_AWAY.get(fluid, np.inf)):
        return PropsSI("Cp0molar", "T|gas", kelvin, "Dmolar", 1e-6, fluid)
    limit = (3 * sum(atoms(fluid).values()) - 2) * GAS_CONSTANT
    gap, slope = limit - ideal_cp(fluid, last), ideal_cp(fluid, last) - ideal_cp(fluid, last - 1)
    return limit - gap * (kelvin / last) ** (-slope * last / gap)


def cp_terms(fluid: str, span: tuple[float, float], degree: int) -> list[float]:
    kelvins = np.linspace(*span, round((span[1] - span[0]) / 5) + 1)
    fit = np.polynomial.polynomial.polyfit(
        kelvins / 1000, [ideal_cp(fluid, t) for t in kelvins], degree
    )
    return [float(f"{c:.10g}") for c in fit]


def pure_properties(fluid: str) -> dict[str, object]:
    return {
        "atoms": atoms(fluid),
        "molar_mass": round(PropsSI("molar_mass", fluid) * 1000, 5),
        "cp": cp_terms(fluid, CP_SPAN, 6),
        "wide_cp": cp_terms(fluid, WIDE_CP_SPAN, 9),
        "critical": constants(fluid),
        "triple": round(PropsSI("Ttriple", fluid), 2),
    }


def entry(name: str) -> dict[str, object]:
    fluid, *aliases = GASES[name]
    fitted = interactions(fluid)
    return {
        "coolprop": fluid,
        "aliases": aliases,
        "format": 1 if name in FIRST_GASES else 2,
        **pure_properties(fluid),
        "kij": assumed_interactions(name, fitted) | fitted,
    }


if __name__ == "__main__":
    table = {
        "source": f"CoolProp {version('CoolProp')} (Bell et al., Ind. Eng. Chem. Res. 2014)",
        "cp": "ideal gas, kJ/(kmol K): powers 0 to 6 of T / 1000 K, {:g} to {:g} K".format(
            *CP_SPAN
        ),
        "wide_cp": "the same with powers 0 to 9, {:g} to {:g} K".format(*WIDE_CP_SPAN),
        "critical": "temperature in K, pressure in bar, acentric factor; effective for H2, He",
        "triple": "temperature in K. For a few fluids it is where CoolProp's equation ends",
        "kij": "Peng-Robinson, fitted to CoolProp's mixture models at 40 °C and 30 bar",
        "assumed": "k_ij of hydrocarbons that have no such model: see tools/tabulate_gases.py",
        "gases": {name: entry(name) for name in GASES},
    }
    (FOLDER / "gases.json").write_text(json.dumps(table, indent=1) + "\n", encoding="utf-8")
