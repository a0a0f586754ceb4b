"""Where the optimiser's claims differ from the simulated plant, in what a reader would build on.

That is the yearly cost, the size of a unit or a stream, and the value of a limit. A gas that is a
trace, and on which no limit or price rests, shows in none of them.
"""

from collections.abc import Iterator
from typing import NamedTuple

from core.case.ids import FEED
from core.case.measures import Delivery
from core.case.schema import Case
from core.case.specifications import specifications_by_key
from core.result.design import Prediction
from core.result.plant import Plant
from core.search.extract import Reading
from core.simulate.properties import dew

YEARLY_COST = "the yearly cost"
_SMALL = 0.01  # of the feed, or of all the powers and duties: less is judged against this much
_LEAST_KW = 1e-3
_CLEAR = 0.1  # of a limit's scale: with more margin than this in both models, it decides nothing
_DEW_SCALE = 60.0  # K, so that 0.3 K in a stage's dew-point margin counts as 0.5%


class Difference(NamedTuple):
    size: float  # relative
    subject: str  # "the power of CF"
    found: str  # by the simulator, with its unit
    claimed: str
    condition: str = ""

    @property
    def sentence(self) -> str:
        where = f'In "{self.condition}", ' if self.condition else ""
        text = f"{where}{self.subject} is {self.found}, but the optimiser has {self.claimed}."
        return text[0].upper() + text[1:]


def differences(whole: Reading, plant: Plant) -> list[Difference]:
    """In every condition, the largest first."""
    found: list[Difference] = []
    for reading, simulated in zip(whole.each, plant.conditions or (plant,), strict=True):
        case, claim = reading.case.with_feed_flows(simulated.feeds_kmol_h), reading.prediction()
        own = [
            _cost(claim, simulated),
            *_powers(claim, simulated),
            *_streams(case, claim, simulated),
            *_limits(case, claim, simulated),
            *_dew_margins(reading, simulated),
        ]
        found += [difference._replace(condition=simulated.name) for difference in own]
    return sorted(found, key=lambda difference: -difference.size)


def exchanger_differences(whole: Reading, plant: Plant) -> Iterator[Difference]:
    """The sizes that no claim holds: the machines' coolers, and the feed's exchanger."""
    for reading, one in zip(whole.each, plant.conditions or (plant,), strict=True):
        duties = {machine.id: machine.cooling_kw for machine in one.machines}
        sizes = [(m.id, "cooling", "cooling duty", m.cooling_kw, "kW") for m in one.machines]
        sizes += [(m.id, "cooler", "cooler area", m.cooler_area_m2, "m²") for m in one.machines]
        if one.feed_exchanger:
            duties[FEED] = abs(one.feed_exchanger.duty_kw)
            sizes.append((FEED, "duty", "exchanger duty", duties[FEED], "kW"))
        for id, name, noun, found, unit in sizes:
            claimed = found * _claimed_over_found(reading, one, id, name)
            size = _relative(found - claimed, found) * min(duties[id] / _small_kw(one), 1.0)
            texts = f"{found:.5g} {unit}", f"{claimed:.5g} {unit}"
            yield Difference(size, f"the {noun} of {id}", *texts, one.name)


def _claimed_over_found(reading: Reading, plant: Plant, id: str, name: str) -> float:
    """By the optimiser's own equation, without its correction. One if it has no such figure."""
    gdp = reading.gdp
    if key := gdp.context.corrections.get((id, name)):
        for compared in (gdp.feeds.get(id) or gdp.units[id]).compare(reading, plant):
            if compared.name == name and compared.found:
                factor = reading.value(gdp.model.parameter[key])
                return compared.claimed / factor / compared.found
    return 1.0


def shift_in_cost(corrected: Plant, uncorrected: Plant) -> Difference:
    """What the corrections do to the cost of the best design, for the same yearly product."""
    found = corrected.costs.yearly_usd
    claimed = uncorrected.gpc_usd_per_nm3 * corrected.costs.product_nm3_per_year
    size = _relative(found - claimed, max(found, 1.0))
    return Difference(size, "the cost of the best design", _yearly(found), _yearly(claimed))


def _yearly(usd: float) -> str:
    return f"${usd:,.0f} a year"


def _relative(gap: float, whole: float) -> float:
    size = abs(gap) / max(abs(whole), 1e-300)
    return size if size < 1e100 else 1e100  # NaN too, which no comparison would catch


def _cost(claim: Prediction, plant: Plant) -> Difference:
    found, claimed = plant.costs.yearly_usd, claim.yearly_cost_usd
    size = _relative(found - claimed, max(found, 1.0))
    return Difference(size, YEARLY_COST, _yearly(found), _yearly(claimed))


def _small_kw(plant: Plant) -> float:
    total = sum(machine.power_kw for machine in plant.machines)
    total += sum(abs(unit.duty_kw) for unit in plant.static_units)
    return max(_SMALL * total, _LEAST_KW)


def _powers(claim: Prediction, plant: Plant) -> Iterator[Difference]:
    kinds = [
        ("power", claim.power_kw, {unit.id: unit.power_kw for unit in plant.machines}),
        ("duty", claim.duty_kw, {unit.id: unit.duty_kw for unit in plant.static_units}),
    ]
    for noun, claims, simulated in kinds:
        for id, claimed in claims.items():
            found = simulated[id]
            size = _relative(found - claimed, max(abs(found), _small_kw(plant)))
            yield Difference(size, f"the {noun} of {id}", f"{found:.5g} kW", f"{claimed:.5g} kW")


def _streams(case: Case, claim: Prediction, plant: Plant) -> Iterator[Difference]:
    """Each stream's gas that differs most, as a share of the whole stream."""
    for flow in (flow for flow in plant.streams if not flow.is_drain):
        found, claimed = flow.flows_kmol_h, claim.flows_kmol_h[flow.stream]
        whole = max(flow.total_kmol_h, _SMALL * case.feed_flow)
        size, gas = max((_relative(found[gas] - claimed[gas], whole), gas) for gas in found)
        texts = (f"{flows[gas]:.5g} kmol/h" for flows in (found, claimed))
        yield Difference(size, f"the flow of {gas} in {flow.stream}", *texts)


def _limits(case: Case, claim: Prediction, plant: Plant) -> Iterator[Difference]:
    specs = specifications_by_key(case)
    for check in plant.specifications:
        spec = specs[check.key]
        arriving = [flow for flow in plant.streams if flow.target == spec.product]
        streams = [claim.flows_kmol_h[flow.stream] for flow in arriving]
        flows = {gas: max(sum(one[gas] for one in streams), 0.0) for gas in case.gases}
        bar = max(flow.pressure_bar for flow in arriving)
        celsius = claim.temperatures_c.get(spec.product, check.value)
        claimed = spec.measure(Delivery(flows, case.feed_flows, bar, celsius))
        margins = [min(spec.margin(value), _CLEAR * spec.scale) for value in (claimed, check.value)]
        size = _relative(margins[0] - margins[1], spec.scale)
        yield Difference(size, f"the {spec.subject}", spec.text(check.value), spec.text(claimed))


def _dew_margins(reading: Reading, plant: Plant) -> Iterator[Difference]:
    """The optimiser claims only that each stage keeps its margin."""
    membrane = reading.case.membrane
    for stage in plant.stages if membrane.keep_limits else ():
        found, asked = stage.dew_point_margin_k, membrane.dew_point_margin
        if found is not None and found < asked - dew.TOLERANCE:
            subject = f"the dew-point margin of {stage.id}"
            yield Difference(
                (asked - found) / _DEW_SCALE, subject, f"{found:.3g} K", f"{asked:g} K"
            )
