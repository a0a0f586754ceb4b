"""The pressures that a rating's pins leave open, where stages lose pressure on the way."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from core.case.ids import PERMEATE, Stream, side_of, unit_of
from core.case.schema import Case
from core.result.design import Design
from core.simulate.network.steady_state import Network
from core.simulate.tolerances import TIGHT

_MOST_ROUNDS = 30


class Setting(NamedTuple):
    unit: str
    name: Literal["feed_pressure", "permeate_pressure", "outlet_pressure"]

    @property
    def key(self) -> str:
        return f"{self.unit}.{self.name}"

    def value(self, design: Design) -> float:
        return getattr({**design.stages, **design.inline}[self.unit], f"{self.name}_bar")

    def moved(self, design: Design, bar: float) -> Design:
        table = "stages" if self.unit in design.stages else "inline"
        units = getattr(design, table)
        changed = replace(units[self.unit], **{f"{self.name}_bar": self.value(design) + bar})
        return replace(design, **{table: units | {self.unit: changed}})


def with_open_pressures(
    case: Case, design: Design, cuts: Mapping[str, float], solve: Callable[..., Network]
) -> tuple[Network, dict[Setting, float]]:
    """The solved network, and each open pressure that had to move so that every stream can flow.

    What sends a stream is raised if that is open. Otherwise the stage that takes it is lowered.
    """
    first, network = design, solve(Network(case, design, cuts))
    passages = [stage.passage for stage in network.stages.values() if stage.passage]
    if not any(passage.feed_drop or passage.permeate_drop for passage in passages):
        return network, {}
    # The streams that each setting serves, and whether it rises (1) or falls (-1) for them.
    ties: dict[Setting, tuple[int, set[Stream]]] = {}
    for _ in range(_MOST_ROUNDS):
        lacks = {
            stream: network.needed_pressure(stream.target) - network.carried(stream).pressure
            for stream in network.shares
        }
        for stream, lack in lacks.items():
            if lack > TIGHT * network.carried(stream).pressure:
                for setting, way in _cures(network, stream, lack, ties):
                    ties.setdefault(setting, (way, set()))[1].add(stream)
        moves = {s: way * max(map(lacks.__getitem__, own)) for s, (way, own) in ties.items()}
        if all(abs(bar) < TIGHT / 10 * s.value(design) for s, bar in moves.items()):
            break
        for setting, bar in moves.items():
            design = setting.moved(design, bar)
        network = solve(Network(case, design, cuts), network.flows())
    return network, {s: s.value(design) for s in ties if s.value(design) != s.value(first)}


def _cures(
    network: Network, stream: Stream, lack: float, ties: Mapping[Setting, tuple[int, set[Stream]]]
) -> list[tuple[Setting, int]]:
    taker = Setting(stream.target, "feed_pressure")
    senders = _senders(network, stream.source, lack, frozenset())
    if senders and ties.get(taker, (1,))[0] > 0 and all(ties.get(s, (1,))[0] > 0 for s in senders):
        return [(sender, 1) for sender in senders]
    is_open = stream.target in network.stages and taker.key not in network.case.pin
    return [(taker, -1)] if is_open and ties.get(taker, (-1,))[0] < 0 else []


def _senders(network: Network, outlet: str, lack: float, passed: frozenset[str]) -> list[Setting]:
    """The open settings that would raise an outlet's pressure. Empty if anything holds it."""
    case, unit = network.case, unit_of(outlet)
    if unit not in network.kinds or unit in passed:
        return []
    kind = network.kinds[unit]
    if kind.pressure_change or side_of(outlet) == PERMEATE:
        own = Setting(unit, "outlet_pressure" if kind.pressure_change else "permeate_pressure")
        return [] if own.key in case.pin else [own]
    upstream = [_senders(network, s.source, lack, passed | {unit}) for s in network.entering[unit]]
    if not all(upstream):
        return []
    if not kind.separates:
        return [setting for each in upstream for setting in each]
    own = Setting(unit, "feed_pressure")
    is_held = own.key in case.pin or "pressure" in case.pin
    return [] if is_held or own.value(network.design) + lack > case.max_pressure else [own]
