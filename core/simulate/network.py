"""The steady state of a design: every stream, with the recycles converged."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.case.ids import FEED, PERMEATE, PRODUCTS, RETENTATE, SWEEP, Stream, side_of, unit_of
from core.case.materials import material
from core.case.schema import Case
from core.constants import ZERO_CELSIUS
from core.result.design import Design, MachineSetting
from core.simulate import published
from core.simulate.errors import SimulationError
from core.simulate.fluid import Array, IdealGas, Parcel
from core.simulate.modules.module import Module, Passage
from core.simulate.modules.patterns import PATTERNS
from core.simulate.modules.sizing import run_or_exhaust, size_for_cut
from core.simulate.recycles import settle

Guess = Mapping[Stream, Mapping[str, float]]

_TRACE = 1e-14  # of a gas's feed flow: keeps the logarithm of a recycle finite
_RUNAWAY = 1e5  # times the feed


class Network:
    """Units are solved in the direction of flow. Inlets that a recycle enters are guessed."""

    def __init__(self, case: Case, design: Design, cuts: Mapping[str, float] | None = None) -> None:
        """A stage in `cuts` gets the area that gives that stage cut."""
        self.case, self.design, self.fluid = case, design, _fluid_of(case)
        self.kelvin = design.temperature_c + ZERO_CELSIUS
        flows = np.array(list(case.feed_flows.values()))
        self.feed = Parcel(flows, case.feed.pressure, case.feed.temperature + ZERO_CELSIUS)
        self.shares = _whole_shares(design)
        self.entering: dict[str, list[Stream]] = defaultdict(list)
        for stream in self.shares:
            self.entering[stream.target].append(stream)
        self.modules = {
            id: Module(
                self.fluid,
                material(case, stage.material),
                stage.area_m2,
                stage.feed_pressure_bar,
                stage.permeate_pressure_bar,
            )
            for id, stage in design.stages.items()
        }
        self.passages: dict[str, Passage] = {}
        self.inlets: dict[str, Parcel] = {}
        conditioned = self.feed._replace(kelvin=self.kelvin)
        self.outlets = {FEED: self.feed if case.basis == "published" else conditioned}
        self._cuts = cuts or {}
        self._order = _flow_order(design, list(self.shares))
        place = {unit: index for index, unit in enumerate([FEED, *self._order, *PRODUCTS])}
        returning = (s for s in self.shares if place[s.source_unit] >= place[s.target_unit])
        self._torn = list(dict.fromkeys(stream.target for stream in returning))

    def solve(self, start: Guess | None = None) -> "Network":
        if not self._torn:
            self._pass({})
            return self
        if self.fluid.is_real and not start:
            start = self._as_ideal_gas()
        first = self._guessed(start) if start else None
        if first is None:
            self._pass({})
            first = self._pack([self.mixed(inlet) for inlet in self._torn])
        settle(self._change, first, self._weights)
        return self

    def set_machine(self, id: str, setting: MachineSetting) -> None:
        """Change a stage count or a turbine's outlet. Neither changes any flow."""
        self.design = replace(self.design, machines=self.design.machines | {id: setting})
        self.outlets[id] = self.outlets[id]._replace(pressure=setting.outlet_pressure_bar)

    def carried(self, stream: Stream) -> Parcel:
        """A stream as it leaves its source."""
        flows, pressure, kelvin = self.outlets[stream.source]
        return Parcel(flows * self.shares[stream], pressure, kelvin)

    def mixed(self, inlet: str) -> Parcel:
        """All that enters an inlet, at that inlet's pressure."""
        parcels = [self.carried(s) for s in self.entering[inlet] if s.source in self.outlets]
        if not parcels:
            return Parcel(self.feed.flows * 0, self.inlet_pressure(inlet), self.kelvin)
        return self.fluid.mix(parcels, self.inlet_pressure(inlet))

    def flows_into(self, inlet: str) -> Array:
        known = (self.carried(s).flows for s in self.entering[inlet] if s.source in self.outlets)
        return sum(known, self.feed.flows * 0)

    def inlet_pressure(self, inlet: str) -> float:
        if module := self.modules.get(unit_of(inlet)):
            return module.low if side_of(inlet) == SWEEP else module.high
        return min(self._outlet_pressure(stream.source) for stream in self.entering[inlet])

    def _outlet_pressure(self, outlet: str) -> float:
        if module := self.modules.get(unit_of(outlet)):
            return module.low if side_of(outlet) == PERMEATE else module.high
        machine = self.design.machines.get(outlet)
        return machine.outlet_pressure_bar if machine else self.feed.pressure

    def _pass(self, guesses: Mapping[str, Parcel]) -> None:
        for unit in self._order:
            if unit in self.modules:
                for inlet in (unit, f"{unit}.{SWEEP}"):
                    self.inlets[inlet] = guesses.get(inlet) or self.mixed(inlet)
                try:
                    self._run_stage(unit)
                except SimulationError as error:
                    raise SimulationError(f"{unit}: {error}") from None
            else:  # a machine's work changes no flow, so it is rated afterwards
                flows = guesses[unit].flows if unit in guesses else self.flows_into(unit)
                self.outlets[unit] = Parcel(flows, self._outlet_pressure(unit), self.kelvin)

    def _run_stage(self, id: str) -> None:
        module, feed, sweep = self.modules[id], self.inlets[id], self.inlets[f"{id}.{SWEEP}"]
        is_published = self.case.basis == "published"
        if is_published:
            feed = feed._replace(kelvin=self.kelvin)
        run = published.inlet_driven_stage if is_published else PATTERNS[self.case.flow_pattern(id)]
        if module.low >= module.high:
            raise SimulationError("its permeate pressure is not below its feed pressure. Lower it.")
        if feed.total <= 0 or (module.area <= 0 and id not in self._cuts):
            passage = Passage(feed.flows, sweep.flows, feed.kelvin)
        else:
            if id in self._cuts:
                size_for_cut(module, run, feed, sweep, self._cuts[id])
            passage = run_or_exhaust(run, module, feed, sweep)
        retentate = Parcel(passage.retentate, module.high, passage.kelvin)
        permeate = Parcel(passage.permeate, module.low, feed.kelvin)
        if is_published:
            co2 = float(permeate.fractions[self.fluid.names.index("CO2")])
            kelvin = published.permeate_kelvin(co2, self.kelvin, module.high - module.low)
        else:
            kelvin = self.fluid.adiabatic([feed, sweep], [permeate], [retentate])
        self.passages[id] = passage
        self.outlets[f"{id}.{RETENTATE}"] = retentate
        self.outlets[f"{id}.{PERMEATE}"] = permeate._replace(kelvin=kelvin)

    def _as_ideal_gas(self) -> Guess | None:
        try:
            ideal = Network(replace(self.case, gas="ideal"), self.design, self._cuts).solve()
        except SimulationError:
            return None
        flows = {stream: ideal.carried(stream).flows.tolist() for stream in self.shares}
        return {s: dict(zip(self.fluid.names, f, strict=True)) for s, f in flows.items()}

    def _guessed(self, start: Guess) -> Array | None:
        parcels = []
        for inlet in self._torn:
            known = [start.get(stream, {}) for stream in self.entering[inlet]]
            flows = np.array([sum(f.get(gas, 0.0) for f in known) for gas in self.fluid.names])
            if not 0 < flows.sum() < _RUNAWAY * self.feed.total:
                return None
            parcels.append(Parcel(np.maximum(flows, 0), 0.0, self.kelvin))
        return self._pack(parcels)

    def _pack(self, parcels: list[Parcel]) -> Array:
        """Each torn inlet's logarithms: of its flows over the feed's, and of its temperature."""
        rows = [[*(p.flows / self.feed.flows + _TRACE), p.kelvin] for p in parcels]
        return np.log(rows)[:, : None if self.fluid.cools else -1].ravel()

    def _change(self, state: Array) -> Array:
        guesses, count = {}, len(self.feed.flows)
        for inlet, row in zip(self._torn, np.exp(state).reshape(len(self._torn), -1), strict=True):
            kelvin = float(row[-1]) if self.fluid.cools else self.kelvin
            gas = Parcel(row[:count] * self.feed.flows, self.inlet_pressure(inlet), kelvin)
            if gas.total > _RUNAWAY * self.feed.total:
                raise SimulationError(
                    f"Gas builds up without limit in the recycle into {inlet}. Give it a way "
                    "out, or change the areas of the stages in the loop."
                )
            guesses[inlet] = gas
        self._pass(guesses)
        return self._pack([self.mixed(inlet) for inlet in self._torn]) - state

    def _weights(self, state: Array) -> Array:
        """A recycle larger than the feed must close to a share of the feed, not of itself."""
        weights = np.maximum(np.exp(state), 1).reshape(len(self._torn), -1)
        weights[:, len(self.feed.flows) :] = 1
        return weights.ravel()


def _fluid_of(case: Case) -> IdealGas:
    if case.gas == "ideal":
        return IdealGas(case)
    from core.simulate.real_gas import RealGas  # slow to import

    return RealGas(case)


def _whole_shares(design: Design) -> dict[Stream, float]:
    """The streams in use, with the rounding taken out of each outlet's shares."""
    totals: dict[str, float] = defaultdict(float)
    for stream, share in design.shares.items():
        totals[stream.source] += max(share, 0.0)
    sides = [f"{id}.{side}" for id in design.stages for side in PRODUCTS]
    for outlet in (FEED, *sides, *design.machines):
        if not abs(totals[outlet] - 1) <= 1e-4:
            message = f"The shares of {outlet} add up to {totals[outlet]:g}. Make them add to 1."
            raise SimulationError(message)
    return {s: share / totals[s.source] for s, share in design.shares.items() if share > 0}


def _flow_order(design: Design, streams: list[Stream]) -> list[str]:
    """The units, each after one that feeds it: the reverse of a depth-first walk's way out."""
    units = {*design.stages, *design.machines}
    if strangers := {unit_of(port) for s in streams for port in s} - {*units, FEED, *PRODUCTS}:
        raise SimulationError(f"A stream joins {min(strangers)}, which is not in the design.")
    seen: set[str] = set()
    finished: list[str] = []

    def walk(unit: str) -> None:
        seen.add(unit)
        for stream in streams:
            if stream.source_unit == unit and stream.target in units - seen:
                walk(stream.target)
        finished.append(unit)

    walk(FEED)
    if unfed := units - seen:
        raise SimulationError(f"No gas reaches {min(unfed)}. Feed it, or leave it out.")
    return finished[-2::-1]
