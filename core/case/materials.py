"""Membrane materials: the library, the user's own, and which of them a stage may use."""

from dataclasses import fields, replace
from typing import Any

from core.case.schema import Case
from core.case.sections.membranes import Material, StageOptions
from core.case.values import match_name
from core.library.estimates import Estimate, estimate
from core.library.materials import entries, library

DEFAULT_MATERIAL = ""  # the name of the one that [membrane] describes


def material_options(case: Case, stage: str) -> tuple[str, ...]:
    """The names of the materials among which this stage's is chosen."""
    own = case.stages.get(stage, StageOptions()).material
    return (own,) if own else case.membrane.choose_from or (DEFAULT_MATERIAL,)


def materials_on_offer(case: Case) -> list[str]:
    own = [options.material for options in case.stages.values() if options.material]
    return list(dict.fromkeys([*(case.membrane.choose_from or [DEFAULT_MATERIAL]), *own]))


def material(case: Case, name: str = DEFAULT_MATERIAL) -> Material:
    """A material with its permeances in GPU and its price filled in. Raises ValueError."""
    found = _as_given(case, name)
    if guessed := _estimates(case, name, found):
        values = {gas: estimate.permeance for gas, estimate in guessed.items()}
        source = f"{found.source}; estimated, not measured: {', '.join(guessed)}"
        found = replace(found, permeance=found.permeance | values, source=source)
    return replace(found, price=case.economics.membrane_price) if found.price is None else found


def estimates(case: Case, name: str = DEFAULT_MATERIAL) -> dict[str, Estimate]:
    """Those of `material(case, name).permeance` that nobody gave, by gas."""
    return _estimates(case, name, _as_given(case, name))


def library_name(case: Case, name: str = DEFAULT_MATERIAL) -> str | None:
    """The library's entry that this material is, or rests on."""
    if not (text := name or case.membrane.material):
        return None
    found = match_name(text, [*case.materials, *entries()], "a known material")
    return None if found in case.materials else found


def temperature_range(case: Case) -> tuple[float, float]:
    """The membrane temperatures, in °C, that the optimiser may choose from."""
    low, high = case.limits("temperature")
    sensitive = any(material(case, name).activation_energy for name in materials_on_offer(case))
    if not case.basis_traits.balances_heat or sensitive or (low, high) != (None, None):
        high = case.membrane.max_temperature if high is None else high
        coldest = case.membrane.min_temperature
        # The feed is cooled no further than the coolant can take it, unless the case insists.
        reachable = max(coldest, min(case.cooled_to(coldest), case.feed.temperature, high))
        return reachable if low is None else low, high
    return case.feed.temperature, case.feed.temperature


def _as_given(case: Case, name: str) -> Material:
    return _named(case, name) if name else _of_the_membrane(case)


def _estimates(case: Case, name: str, given: Material) -> dict[str, Estimate]:
    missing = [gas for gas in case.gases if gas not in given.permeance]
    if case.format < 2 or not missing or not (entry := library_name(case, name)):
        return {}
    rule = library()["rules"][entries()[entry].rule]
    built_in = (gas for gas in missing if case.gases[gas].coolprop)
    return {gas: found for gas in built_in if (found := estimate(gas, given.permeance, rule))}


def _of_the_membrane(case: Case) -> Material:
    membrane = case.membrane
    base = _named(case, membrane.material) if membrane.material else Material()
    given: dict[str, Any] = {
        field.name: value
        for field in fields(Material)
        if (value := getattr(membrane, field.name)) not in (None, "", {})
    }
    given["permeance"] = base.permeance | membrane.permeance
    return replace(base, **given)


def _named(case: Case, text: str) -> Material:
    name = match_name(text, [*case.materials, *entries()], "a known material")
    if name in case.materials:
        return case.materials[name]
    entry, thickness = entries()[name], case.membrane.thickness
    return Material(permeance=entry.permeance(thickness), thickness=thickness, source=entry.source)
