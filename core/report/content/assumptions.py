"""What the model assumes for a case, and where it comes from."""

from core.case.schema import Case
from core.result.plant import Plant

_PAPER = (
    "A. Aliaga-Vicente, J. A. Caballero and M. J. Fernández-Torres, Synthesis and optimization of "
    "membrane cascade for gas separation via mixed-integer nonlinear programming (MINLP), AIChE "
    "Journal, 2017, doi 10.1002/aic.15631: the superstructure, the cost model and its prices."
)
_PATTERNS = {
    "cross-flow": "In cross-flow the permeate leaves where it forms; a sweep only mixes with it.",
    "counter-current": "In counter-current stages both sides are in plug flow, opposed.",
    "co-current": "In co-current stages both sides are in plug flow, in the same direction.",
    "mixed": "In a mixed stage each side has its outlet's composition throughout.",
}
_PUBLISHED = [
    "This is the published basis, which reproduces the paper's equations and is not fit to build "
    "from. Each stage takes its driving force and selectivity at its inlet, so its area is too "
    "small.",
    "The turbine's work is divided by its efficiency, as printed, so it is overstated.",
    "Lost gas is charged by its mole fraction in the other product, not by its flow.",
    "Compressor stage counts are continuous, and each compressor pays for one cooler.",
]
_ALWAYS = [
    "Pressure drop, concentration polarisation, plasticisation and ageing are left out. Permeances "
    "do not depend on pressure or composition.",
    "Nothing condenses. Pretreatment of the feed is neither modelled nor priced.",
    "Turbine and compressors share one shaft without losses. A motor supplies what the turbine "
    "does not.",
    "Costs are factored estimates for comparing designs, and not a quotation.",
]


def assumptions(case: Case, plant: Plant | None, *, searched: bool) -> list[str]:
    found = list(_PUBLISHED) if case.basis == "published" else _rigorous(case, plant)
    if plant and plant.feed_exchanger:
        found.append(
            "The feed exchanger is sized at the approach temperature, and priced by area alone."
        )
    search = "The design is the best found and verified. There is no proof that none is better."
    return found + _ALWAYS + [search] * searched


def sources(case: Case, plant: Plant | None) -> list[str]:
    found = [_PAPER] + ["Gas properties: the CoolProp library."] * (case.basis == "rigorous")
    if plant and any(machine.kind == "vacuum_pump" for machine in plant.machines):
        found.append(
            "Lee et al., Journal of Membrane Science 563 (2018) 820, second-hand: the default "
            "price of vacuum pumps."
        )
    return [*found, "Membrane permeances: see Materials, in the design basis."]


def _rigorous(case: Case, plant: Plant | None) -> list[str]:
    patterns = [s.flow_pattern for s in plant.stages] if plant else [case.membrane.flow_pattern]
    if case.gas == "real":
        cooling = "included" if case.membrane.joule_thomson else "left out"
        gas = (
            "The gas is real: the driving force is a difference of fugacities, and machine work "
            f"comes from an equation of state. Joule-Thomson cooling is {cooling}."
        )
    else:
        gas = (
            "The gas is ideal and every stage is isothermal. At high pressure this understates "
            "the area that is needed."
        )
    return [
        "Steady state. Each gas's flux is its permeance times its local driving force, integrated "
        "along the module.",
        *(_PATTERNS[pattern] for pattern in dict.fromkeys(patterns) if pattern in _PATTERNS),
        gas,
        "A compressor has whole stages of equal ratio, each followed by a cooler that returns the "
        "gas to the membrane temperature.",
    ]
