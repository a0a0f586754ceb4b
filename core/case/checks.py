"""Faults that lie between the parameters of a case, each of which is valid alone."""

from collections.abc import Iterator
from dataclasses import replace

from core.case.materials import estimates, material, materials_on_offer, temperature_range
from core.case.measures import HeatingValue, Ratio, Recovery
from core.case.price_sets import price_problems
from core.case.schema import LATEST_FORMAT, Case
from core.case.sections.pins import decision_of
from core.case.specifications import Specification, specifications
from core.case.stages import module_problems
from core.errors import Problem
from core.gas.heating import gross_heat
from core.gas.water import WATER


def case_problems(case: Case) -> list[Problem]:
    if found := list(_flow_problems(case)):
        return found
    found = list(_material_problems(case))
    if not found:
        found += [*_temperature_problems(case), *module_problems(case)]
    found += price_problems(case)
    return [*found, *_gas_problems(case), *_basis_problems(case), *_limit_problems(case)]


def _flow_problems(case: Case) -> Iterator[Problem]:
    asked = {name: product.flow for name, product in case.all_products.items() if product.flow}
    for name, feed in case.all_feeds.items():
        key = case.key_of(name)
        if not feed.flow and not asked:
            yield Problem(f"{key}.flow", "is missing. Add it, or give a product its flow.")
        if feed.flow and feed.max_flow and feed.flow > feed.max_flow:
            yield Problem(f"{key}.flow", f"is above {key}.max_flow. Remove one of the two.")
    most = sum(feed.flow or feed.max_flow or float("inf") for feed in case.all_feeds.values())
    if sum(asked.values()) >= most:
        message = "leaves nothing of the feed for the other products. Lower it, or feed more."
        yield Problem(f"{case.key_of(max(asked, key=asked.__getitem__))}.flow", message)
    if case.economics.product not in case.all_products:
        known = ", ".join(case.all_products)
        yield Problem("economics.product", f"is a feed. Name one of the products: {known}.")


def _material_problems(case: Case) -> Iterator[Problem]:
    for name in materials_on_offer(case):
        stage = next((s for s, options in case.stages.items() if options.material == name), "")
        key = f"stages.{stage}.material" if stage else "membrane.choose_from"
        try:
            found = material(case, name)
        except ValueError as error:
            yield Problem(key if name else "membrane.material", str(error))
            continue
        home = f"materials.{name}" if name in case.materials else "" if name else "membrane"
        if missing := ", ".join(gas for gas in case.gases if gas not in found.permeance):
            could = estimates(replace(case, format=LATEST_FORMAT), name) and case.format == 1
            other = " Or upgrade the case to format 2, which estimates it." if could else ""
            if home:
                yield Problem(f"{home}.permeance", f"has no value for {missing}. Add it.{other}")
            else:
                cure = "Copy it to [materials] under a name of your own, and add the value."
                yield Problem(key, f'"{name}" has no permeance for {missing}. {cure}{other}')
        elif not any(found.permeance[gas] for gas in case.gases):
            message = "is zero for every gas, so nothing permeates. Give one a value."
            yield Problem(f"{home}.permeance" if home else key, message)
        if not found.activation_energy:
            continue
        if missing := ", ".join(gas for gas in case.gases if gas not in found.activation_energy):
            yield Problem(f"{home}.activation_energy", f"has no value for {missing}. Add it.")
        if found.reference_temperature is None:
            message = "is missing. Give the temperature at which the permeances hold."
            yield Problem(f"{home}.reference_temperature", message)


def _temperature_problems(case: Case) -> Iterator[Problem]:
    low, high = temperature_range(case)
    if low > high:
        message = f"leaves no temperature: from {low:g} up to {high:g} °C. Widen the limits."
        yield Problem("membrane.min_temperature", message)
    if case.machines.water_out < case.machines.water_in:
        yield Problem("machines.water_out", "is below machines.water_in. Swap them.")


def _gas_problems(case: Case) -> Iterator[Problem]:
    economics = case.economics
    if len(case.gases) < 2:
        yield Problem("feed.composition", "has nothing to separate. Give at least two components.")
    named = [(spec.key, gas) for spec in specifications(case) for gas in spec.gases]
    named += [(f"economics.loss_price.{gas}", gas) for gas in economics.loss_price]
    named += [
        (f"{case.key_of(name)}.value.{gas}", gas)
        for name, product in case.all_products.items()
        for gas in product.value
    ]
    fed = {gas for feed in case.all_feeds.values() for gas in feed.fractions}
    for key, gas in named:
        if gas not in fed:
            yield Problem(key, f"{gas} is not in the feed. Add it there, or remove this.")
    for spec in specifications(case):
        listed = set(spec.gases) <= fed
        if listed and isinstance(spec, Recovery) and not set(spec.gases) & set(case.gases):
            yield Problem(spec.key, "asks to recover a gas of which the feed has none. Remove it.")
        yield from _unmeasurable(spec, case)
    if economics.per_tonne_of and economics.per_tonne_of not in case.gases:
        yield Problem("economics.per_tonne_of", "is not in the feed. Name a gas that is.")
    if case.objective.needs_costed_gas and not economics.per_tonne_of:
        yield Problem("economics.per_tonne_of", "is missing. Name the gas that is costed.")
    if case.gas == "real":
        for name in (name for name, gas in case.gases.items() if not gas.coolprop):
            yield Problem(f"components.{name}", 'has no equation of state. Use gas = "ideal".')


def _unmeasurable(spec: Specification, case: Case) -> Iterator[Problem]:
    if isinstance(spec, HeatingValue) and not any(map(gross_heat, set(case.gases) - {WATER})):
        yield Problem(spec.key, "cannot be met or missed: no built-in gas here burns. Remove it.")
    if isinstance(spec, Ratio) and not all(set(side) & set(case.gases) for side in spec.sides):
        yield Problem(spec.key, "names a gas of which the feed has none. Remove it.")


def _basis_problems(case: Case) -> Iterator[Problem]:
    if not case.basis_traits.only_papers_plant:
        return
    patterns = {case.membrane.flow_pattern, *map(case.flow_pattern, case.stages)}
    beyond = {
        "feed.composition": set(case.gases) != {"CO2", "CH4"} and "gases other than CO2 with CH4",
        "feeds": case.feeds and "further feeds",
        "products": case.products and "further products",
        "feed.flow": not case.feed.flow and "feed of open flow",
        "superstructure.template": case.superstructure.template == "none" and "empty sheet",
        "superstructure.names": case.superstructure.names and "renamed units",
        "superstructure.heaters": case.superstructure.heaters and "heaters",
        "gas": case.gas == "real" and "real gas",
        "membrane.flow_pattern": patterns != {"cross-flow"} and "pattern but cross-flow",
        "membrane.activation_energy": case.membrane.activation_energy and "activation energies",
        "membrane.langmuir_ratio": case.membrane.langmuir_ratio and "dual-mode sorption",
        "membrane.plasticisation": case.membrane.plasticisation and "plasticisation",
        "membrane.min_permeate_pressure": (
            case.min_permeate_pressure < case.min_suction_pressure and "vacuum pumps"
        ),
        "superstructure.pressure_per_stage": (
            case.superstructure.pressure_per_stage and "pressure per stage"
        ),
        "superstructure.product_compressors": (
            case.superstructure.product_compressors and "product compressors"
        ),
    }
    for key, feature in beyond.items():
        if feature:
            yield Problem(key, f'the published basis has no {feature}. Use basis = "rigorous".')


def _limit_problems(case: Case) -> Iterator[Problem]:
    if case.min_permeate_pressure >= case.max_pressure:
        message = "is not above the lowest permeate pressure, so nothing permeates. Raise it."
        yield Problem("membrane.max_pressure", message)
    for key, value in case.pin.items():
        low, high = case.bounds.get(key, (None, None))
        if (low is not None and value < low) or (high is not None and value > high):
            yield Problem(f"pin.{key}", "lies outside its own [bounds]. Remove one of the two.")
    for table, keys in (("pin", case.pin), ("bounds", case.bounds)):
        for key in keys:
            if message := _contradiction(case, key):
                yield Problem(f"{table}.{key}", message)


def _contradiction(case: Case, key: str) -> str:
    unit, name = decision_of(key)
    low, high = case.limits(key)
    low, high = low or 0.0, float("inf") if high is None else high
    if name in ("pressure", "feed_pressure"):
        shared_low, shared_high = case.limits("pressure")
        if low > case.max_pressure:
            return f"is above membrane.max_pressure, {case.max_pressure:g} bar. Raise that."
        if high <= case.min_permeate_pressure:
            return "is not above the lowest permeate pressure, so nothing permeates. Raise it."
        apart = low > (shared_high or low) or high < (shared_low or high)
        if apart and not case.pressure_per_stage:
            return 'disagrees with "pressure". Set superstructure.pressure_per_stage, or drop one.'
    if name == "permeate_pressure":
        above = case.limits(f"{unit}.feed_pressure")[1] or case.limits("pressure")[1]
        if low >= (above or case.max_pressure):
            return "is not below the stage's feed pressure, so nothing permeates. Lower it."
        if high < case.min_permeate_pressure:
            return "is below membrane.min_permeate_pressure. Lower that, or raise this."
    if name == "stages":
        if low > case.machines.max_stages:
            return f"is above machines.max_stages, {case.machines.max_stages}. Raise that."
        if case.basis_traits.whole_compression_stages and key in case.pin and low != int(low):
            return "is not a whole number. Round it."
    module = case.membrane.module_area
    if name == "area" and module and high / module + 1e-6 < -(-(low / module - 1e-6) // 1):
        return f"is not a whole number of modules of {module:g} m². Round it."
    return ""
