"""The design that a case's pins describe."""

from core.case.ids import FEED, PERMEATE, RETENTATE, SWEEP, Stream, side_of, unit_of
from core.case.materials import material_options, temperature_range
from core.case.schema import Case
from core.errors import InputError, Problem
from core.result.design import Design, MachineSetting, StageSetting
from core.simulate.wiring import pinned_wiring
from core.superstructure.cascade import FEED_COMPRESSOR
from core.superstructure.graph import build_superstructure
from core.superstructure.kinds import Kind
from core.superstructure.rules import dead_ends


class PinnedDesign:
    """Reads the pins. Raises InputError with every one that is missing.

    A stage in `cuts` has no area yet. Free stage counts and turbine outlets hold placeholders.
    """

    def __init__(self, case: Case) -> None:
        whole = build_superstructure(case)
        if problems := dead_ends(case, whole):
            raise InputError(problems)
        self.case = case
        self.notes: list[str] = []
        self.cuts: dict[str, float] = {}
        self._missing: list[Problem] = []
        try:
            shares = pinned_wiring(case, whole.usable, self.notes)
        except InputError as error:
            self._missing += error.problems
            for unit, kind in whole.units.items():
                if kind is Kind.MEMBRANE and unit in whole.required:
                    self._area(unit)
            raise InputError(self._missing) from None
        self._layout = whole.restricted_to(shares)
        units = self._layout.units
        self._stages = [id for id, kind in units.items() if kind is Kind.MEMBRANE]
        stages = {id: self._stage(id) for id in self._stages}
        machines = {id: self._machine(id, stages) for id in units if id not in stages}
        self.design = Design(stages, machines, shares, self._temperature())
        self.notes = list(dict.fromkeys(self.notes))
        if self._missing:
            raise InputError(dict.fromkeys(self._missing))

    def _lacks(self, key: str, cure: str) -> float:
        self._missing.append(Problem(f"pin.{key}", f"is missing. {cure}"))
        return 1.0

    def _assumes(self, what: str, key: str) -> None:
        self.notes.append(f'{what}. Pin "{key}" to change it.')

    def _temperature(self) -> float:
        low, high = temperature_range(self.case)
        value = min(max(self.case.feed.temperature, low), high)
        if low < high:
            self._assumes(f"The membranes are taken to be at {value:g} °C", "temperature")
        return value

    def _stage(self, id: str) -> StageSetting:
        materials = material_options(self.case, id)
        if len(materials) > 1:
            cure = f"is missing. Choose one of: {', '.join(materials)}."
            self._missing.append(Problem(f"stages.{id}.material", cure))
        return StageSetting(self._area(id), self._high(id), self._low(id), materials[0])

    def _area(self, id: str) -> float:
        pin = self.case.pin
        if f"{id}.area" in pin:
            return pin[f"{id}.area"]
        if f"{id}.stage_cut" in pin:
            self.cuts[id] = pin[f"{id}.stage_cut"]
            return 0.0
        return self._lacks(f"{id}.area", f'Pin it, or "{id}.stage_cut", or use `memsynth solve`.')

    def _high(self, id: str) -> float:
        case, per_stage = self.case, self.case.superstructure.pressure_per_stage
        own = f"{id}.feed_pressure"
        sources = [stream.source for stream in self._layout.entering[id]]
        if per_stage and own not in case.pin and all(side_of(s) == PERMEATE for s in sources):
            keys = [f"{unit_of(source)}.permeate_pressure" for source in sources]
            if not all(key in case.pin for key in keys):
                return self._lacks(own, "Pin the pressure at which this stage takes its feed.")
            value = min(case.pin[key] for key in keys)
            self._assumes(f"{id} is taken to be at the {value:g} bar of its feed", own)
            return value
        others = [] if per_stage else [f"{stage}.feed_pressure" for stage in self._stages]
        for key in (own, "pressure", *others, f"{FEED_COMPRESSOR}.outlet_pressure"):
            if key in case.pin:
                return case.pin[key]
        if any(stream.target not in self._stages for stream in self._layout.leaving[FEED]):
            return self._lacks("pressure", "Pin the pressure to which the feed is compressed.")
        value = min(case.feed.pressure, case.max_pressure)
        self._assumes(f"With no feed compressor, the stages are at {value:g} bar", "pressure")
        return value

    def _low(self, id: str) -> float:
        case, key = self.case, f"{id}.permeate_pressure"
        if key in case.pin:
            return case.pin[key]
        needs = []
        for stream in self._layout.leaving[f"{id}.{PERMEATE}"]:
            onward = [s.target for s in self._layout.leaving.get(stream.target, [])]
            if self._layout.kinds[stream.target_unit] is Kind.VACUUM_PUMP or PERMEATE in onward:
                return self._lacks(key, f"Pin the pressure at which {stream.target} draws.")
            if stream.target in self._stages:
                if not (value := case.pin.get(f"{stream.target}.feed_pressure")):
                    return self._lacks(key, f"Pin the pressure at which it feeds {stream.target}.")
                needs.append(value)
            elif side_of(stream.target) == SWEEP:
                swept = f"{stream.target_unit}.permeate_pressure"
                needs.append(case.pin.get(swept, case.permeate.pressure))
            else:
                joins_feed = Stream(FEED, stream.target) in self._layout.streams
                needs.append(case.feed.pressure if joins_feed else case.permeate.pressure)
        self._assumes(f"{id}'s permeate is taken to be at {max(needs):g} bar", key)
        return max(needs)

    def _machine(self, id: str, stages: dict[str, StageSetting]) -> MachineSetting:
        case, kind, key = self.case, self._layout.kinds[id], f"{id}.outlet_pressure"
        needs = {RETENTATE: case.min_retentate_pressure, PERMEATE: case.permeate.pressure}
        for name, stage in stages.items():
            needs |= {name: stage.feed_pressure_bar, f"{name}.{SWEEP}": stage.permeate_pressure_bar}
        targets = [stream.target for stream in self._layout.leaving[id]]
        if key in case.pin:
            outlet = case.pin[key]
        elif all(target in needs for target in targets):
            outlet = max(needs[target] for target in targets)
        elif kind is Kind.VACUUM_PUMP:
            outlet = max([case.min_suction_pressure, *(needs.get(t, 0.0) for t in targets)])
        else:
            outlet = self._lacks(key, "Pin the pressure between the two machines.")
        return MachineSetting(str(kind), outlet, case.pin.get(f"{id}.stages", 1))
