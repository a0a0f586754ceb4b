"""The bases, each declared once: what its equations can do, and what a reader must be told.

Each model lists the equations by which a basis departs from the kinds' own, in its `bases.py`.
"""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Basis:
    integrates_modules: bool = True  # the driving force is followed along each module
    balances_heat: bool = True  # otherwise the plant is at one temperature, freely chosen
    whole_compression_stages: bool = True
    only_papers_plant: bool = False  # its gases and its units, with CF and S1 in every design
    only_papers_prices: bool = False
    warning: str = ""  # that every plant on it gets
    caution: str = ""  # on every page
    flaws: tuple[str, ...] = ()  # they stand in place of the usual assumptions
    profile_note: str = ""
    idle_inputs: tuple[str, ...] = ()  # the starts of the keys that it does not use
    sources: tuple[str, ...] = ()


RIGOROUS, PUBLISHED = "rigorous", "published"
BASES = {
    RIGOROUS: Basis(
        idle_inputs=("machines.gamma",), sources=("Gas properties: the CoolProp library.",)
    ),
    PUBLISHED: Basis(
        integrates_modules=False,
        balances_heat=False,
        whole_compression_stages=False,
        only_papers_plant=True,
        only_papers_prices=True,
        warning="The published basis reproduces a paper, and its areas are far too small to "
        'build from. Use basis = "rigorous" to size equipment.',
        caution="Published basis: not for construction",
        flaws=(
            "This is the published basis, which reproduces the paper's equations and is not fit "
            "to build from. Each stage takes its driving force and selectivity at its inlet, so "
            "its area is too small.",
            "The turbine's work is divided by its efficiency, as printed, so it is overstated.",
            "Lost gas is charged by its mole fraction in the other product, not by its flow.",
            "Compressor stage counts are continuous, and each compressor pays for one cooler.",
            "Nothing condenses.",
        ),
        profile_note="The published basis holds each at its inlet value.",
        idle_inputs=("economics.prices.", "machines.turbine_min_temperature"),
    ),
}
