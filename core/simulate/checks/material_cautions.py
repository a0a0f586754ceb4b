"""Warnings about the permeances on which a plant rests."""

from collections.abc import Iterator

from core.case.formats import section_for
from core.case.laws import laws_of
from core.case.materials import estimates, library_name, material
from core.case.schema import Case
from core.library.materials import entries
from core.result.plant import Caution, Plant

HIGH_PRESSURE = 10.0  # bar: about where CO2 starts to plasticise cellulose acetate


def material_cautions(case: Case, plant: Plant) -> Iterator[Caution]:
    for name in dict.fromkeys(stage.material for stage in plant.stages):
        yield from _unpriced_metal(case, name)
        if not (title := library_name(case, name)):
            continue
        entry = entries()[title]
        if guessed := estimates(case, name):
            listed = ", ".join(f"{gas} {e.permeance:g} GPU" for gas, e in guessed.items())
            message = (
                f'"{title}" has no permeance for some gases, so these are estimates: {listed}. '
                "Each may be out by a factor of two or more. Where a limit or a loss depends on "
                "one, get it from the supplier and give it under membrane.permeance."
            )
            yield Caution(code="estimated_permeance", message=message)
        overridden = not name and all(gas in case.membrane.permeance for gas in case.gases)
        stages = [stage for stage in plant.stages if stage.material == name]
        worst = max(stages, key=lambda stage: stage.feed_pressure_bar)
        if entry.basis == "pure gas" and worst.feed_pressure_bar > HIGH_PRESSURE and not overridden:
            message = (
                f"{worst.id} runs at {worst.feed_pressure_bar:.3g} bar on the pure-gas values of "
                f'"{title}". In a mixture under pressure the selectivity may be only half of '
                "that, and the losses twice as large. Use design or mixed-gas values, or fit "
                "the permeances to runs of a module."
            )
            yield Caution(code="pure_gas_values", message=message, unit=worst.id)


def _unpriced_metal(case: Case, name: str) -> Iterator[Caution]:
    found, usual = material(case, name), section_for(case).members()["economics"].default
    if any(law.is_for_metals for law in laws_of(found)) and found.price == usual.membrane_price:
        message = (
            "The metal membrane has the default price, which is a polymer's and far too low. Give "
            "the material's price, and economics.replacement_price."
        )
        yield Caution(code="price_range", message=message)
