"""Factors that match the optimiser's equations to the simulator.

They let a design land on its limits where the two models differ a little. They prove nothing:
cross_check.py judges what they hide.
"""

from collections.abc import Iterator, Mapping

from core.model.context import Correction
from core.model.units.stage import RigorousStage
from core.model.units.unit import Comparison
from core.result.plant import Plant
from core.search.extract import Reading
from core.search.nlp.program import Parameter, Program
from core.simulate.network.steady_state import Network
from core.simulate.verify import retentates_of_claimed_feeds

_LARGEST_STEP = 1.6

Factors = Mapping[tuple[str, Correction], float]  # each for one condition


def corrected(
    whole: Reading, plant: Plant, networks: Mapping[str, Network], factors: Factors
) -> Factors:
    """The factors with which each unit's equations give what the simulator found.

    `networks` are the simulator's solutions behind the plant, by condition.
    """
    better = dict(factors)
    for reading, simulated in zip(whole.each, plant.conditions or (plant,), strict=True):
        network = networks[reading.gdp.name]
        for id, (name, found, claimed) in _comparisons(reading, simulated, network):
            if (id, name) in reading.gdp.context.corrections and found * claimed > 0:
                step = min(max(found / claimed, 1 / _LARGEST_STEP), _LARGEST_STEP)
                key = reading.gdp.name, (id, name)
                better[key] = step * factors.get(key, 1.0)
    return better


def damped(earlier: Factors, now: Factors, proposed: Factors) -> Factors:
    """A factor that swings back most of the way, as a pinched gas's may, goes only half as far."""
    kept = dict(proposed)
    for name, factor in now.items():
        last, step = factor - earlier.get(name, 1.0), proposed[name] - factor
        if step * last < -(last**2) / 2:
            kept[name] = factor + step / 2
    return kept


def _comparisons(
    reading: Reading, plant: Plant, network: Network
) -> Iterator[tuple[str, Comparison]]:
    for id, left in retentates_of_claimed_feeds(network, reading.prediction()).items():
        if isinstance(stage := reading.gdp.units[id], RigorousStage):
            yield from ((id, comparison) for comparison in stage.compare_retentate(reading, left))
    for id, feed in reading.gdp.feeds.items():
        yield from ((id, comparison) for comparison in feed.compare(reading, plant))
    for id in reading.layout.units:
        unit = reading.gdp.units[id]
        for compare in (unit.compare, *(fitting.compare for fitting in unit.fittings)):
            yield from ((id, comparison) for comparison in compare(reading, plant))


def as_parameters(program: Program, factors: Factors) -> dict[Parameter, float]:
    """The factors, by the program's parameters that take them."""
    return {
        (condition, program.conditions[condition].context.corrections[name]): factor
        for (condition, name), factor in factors.items()
    }
