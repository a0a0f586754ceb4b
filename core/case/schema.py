"""The case: an immutable value that holds everything the user decides.

Numbers are stored in each dimension's own unit: kmol/h, bar, °C, m², kW, GPU, USD.
"""

from dataclasses import dataclass
from typing import Any

from core.case import units
from core.case.decisions import AREA_VALUE, PRESSURE_VALUE, TEMPERATURE_VALUE, Bounds, Pins, Range
from core.case.declare import Section, param, section
from core.case.economics import Economics, Machines
from core.case.gases import Gas, gas_name, known_gases
from core.case.ids import element_id, stream_id, unit_id
from core.case.values import (
    ByGas,
    ByName,
    Choice,
    Composition,
    Flag,
    Integer,
    Names,
    Number,
    Reading,
    Text,
)
from core.constants import ATMOSPHERE

FLOW_PATTERNS = ("cross-flow", "counter-current", "co-current", "mixed")
UNIT_KINDS = ("membrane", "compressor", "turbine", "vacuum_pump")
EFFORTS = ("quick", "normal", "thorough")
MAX_STAGES_A_SECTION = 30
DEFAULT_MAX_PRESSURE = 70.0

_LIMITS = ByGas(Number(0, 1, units.FRACTION), sums=True)


@dataclass(frozen=True, kw_only=True)
class Project:
    author: str = param("Author", "For the report's title block.", Text(), "")
    client: str = param("Client", "For the report's title block.", Text(), "")
    revision: str = param("Revision", "For the report's title block.", Text(), "")
    description: str = param("Description", "What the case is about.", Text(), "")


@dataclass(frozen=True, kw_only=True)
class Component:
    heat_capacity: float = param(
        "Heat capacity", "The ideal gas's cp.", Number(15, 1000, units.HEAT_CAPACITY)
    )
    molar_mass: float = param("Molar mass", "Its molar mass.", Number(1, 1000, units.MOLAR_MASS))

    def as_gas(self) -> Gas:
        return Gas(self.molar_mass, (self.heat_capacity,))


@dataclass(frozen=True)
class _Components(ByName):
    """Makes the user's own gases known to the rest of the reading."""

    def name(self, text: str, reading: Reading) -> str:
        if not text.strip() or set(text) & set("+."):
            raise ValueError('is not a usable name. Give one without "+" or ".".')
        return gas_name(text) or text.strip()

    def read_item(self, name: str, raw: Any, reading: Reading) -> Component:
        component = self.item.read(raw, reading)
        if component:
            reading.gases[name] = component.as_gas()
        return component


@dataclass(frozen=True, kw_only=True)
class Feed:
    flow: float = param("Flow", "The feed's molar or mass flow.", Number(1e-6, 1e7, units.FLOW))
    pressure: float = param("Pressure", "Absolute, unless in barg or psig.", PRESSURE_VALUE)
    temperature: float = param("Temperature", "The feed's temperature.", TEMPERATURE_VALUE)
    composition: dict[str, float] = param(
        "Composition", "The mole fraction of each gas.", Composition(), early=True
    )


@dataclass(frozen=True, kw_only=True)
class Material:
    permeance: dict[str, float] = param(
        "Permeance",
        "For each gas: in GPU, or in Barrer with a thickness. Overrides a named material's.",
        ByGas(Number(1e-9, 1e7, units.PERMEANCE)),
        {},
    )
    thickness: float | None = param(
        "Thickness",
        "Of the selective layer. Needed for values in Barrer.",
        Number(1e-4, 1e4, units.THICKNESS),
        None,
        early=True,
    )
    activation_energy: dict[str, float] = param(
        "Activation energy",
        "Of permeation, for each gas. With it, the membrane temperature is a decision.",
        ByGas(Number(-100, 200, units.MOLAR_ENERGY)),
        {},
    )
    reference_temperature: float | None = param(
        "Reference temperature",
        "At which the permeances hold. Needed with activation energies.",
        TEMPERATURE_VALUE,
        None,
    )
    max_co2_pressure: float | None = param(
        "CO2 limit", "A higher CO2 partial pressure gets a warning.", PRESSURE_VALUE, None
    )
    price: float | None = param(
        "Price",
        "Installed modules of this material. Unset: economics.membrane_price.",
        Number(0, 1e6, units.AREA_PRICE),
        None,
    )
    source: str = param("Source", "Where the values come from, and their conditions.", Text(), "")


@dataclass(frozen=True, kw_only=True)
class Membrane(Material):
    material: str | None = param(
        "Material", "From the library or from [materials]. Unset: the values here.", Text(), None
    )
    choose_from: tuple[str, ...] = param(
        "Choose from", "Materials among which the optimiser chooses for each stage.", Names(), ()
    )
    flow_pattern: str = param(
        "Flow pattern", "Of every stage without its own.", Choice(FLOW_PATTERNS), "cross-flow"
    )
    max_pressure: float | None = param(
        "Highest pressure",
        "On the feed side. Unset: the larger of 70 bar and the feed's.",
        PRESSURE_VALUE,
        None,
    )
    min_permeate_pressure: float | None = param(
        "Lowest permeate pressure",
        "Set it below one atmosphere to offer vacuum pumps. "
        "Unset: the smaller of one atmosphere and the permeate's delivery pressure.",
        PRESSURE_VALUE,
        None,
    )
    min_temperature: float = param(
        "Lowest temperature", "Where the temperature is a decision.", TEMPERATURE_VALUE, 15.0
    )
    max_temperature: float = param(
        "Highest temperature", "Where the temperature is a decision.", TEMPERATURE_VALUE, 100.0
    )
    module_area: float | None = param(
        "Module area", "Each stage is then a whole number of modules.", AREA_VALUE, None
    )
    joule_thomson: bool = param(
        "Joule-Thomson cooling", "Through stages and valves. Real gas only.", Flag(), True
    )


@dataclass(frozen=True, kw_only=True)
class StageOptions:
    flow_pattern: str | None = param(
        "Flow pattern", "Unset: the membrane's.", Choice(FLOW_PATTERNS), None
    )
    material: str | None = param("Material", "Unset: the membrane's.", Text(), None)


@dataclass(frozen=True, kw_only=True)
class Product:
    max_fraction: dict[str, float] = param(
        "At most", 'Mole fraction of a gas, or of a sum such as "CO2+H2S".', _LIMITS, {}
    )
    min_fraction: dict[str, float] = param(
        "At least", "Mole fraction of a gas, or of a sum.", _LIMITS, {}
    )
    min_recovery: dict[str, float] = param(
        "Recovery", "The least share of the feed's gas that this product holds.", _LIMITS, {}
    )


@dataclass(frozen=True, kw_only=True)
class Retentate(Product):
    min_pressure: float | None = param(
        "Lowest pressure",
        "At which the retentate may be delivered. Unset: the smaller of one atmosphere and the "
        "feed's.",
        PRESSURE_VALUE,
        None,
    )


@dataclass(frozen=True, kw_only=True)
class Permeate(Product):
    pressure: float = param(
        "Pressure", "At which the permeate is delivered.", PRESSURE_VALUE, ATMOSPHERE
    )


@dataclass(frozen=True, kw_only=True)
class SuperstructureOptions:
    enriching: int = param(
        "Enriching stages", "E1 and up, before the feed.", Integer(0, MAX_STAGES_A_SECTION), 7
    )
    stripping: int = param(
        "Stripping stages", "S1 and up, from the feed on.", Integer(1, MAX_STAGES_A_SECTION), 7
    )
    p: int = param("Permeate reach p", "How many stages back a permeate may go.", Integer(1, 60), 2)
    q: int = param("Retentate reach q", "How many stages on a retentate may go.", Integer(1, 60), 2)
    max_stages: int | None = param("Most stages", "Membrane stages in use.", Integer(1, 100), None)
    max_compressors: int | None = param(
        "Most compressors", "In use, the feed compressor included.", Integer(0, 100), None
    )
    pressure_per_stage: bool = param(
        "Pressure per stage",
        "Each stage has its own feed pressure, so a permeate can feed a stage with no compressor.",
        Flag(),
        False,
    )
    product_compressors: bool | None = param(
        "Product compressors",
        "Offer CR and CP on the products. Unset: only where a delivery pressure needs one.",
        Flag(),
        None,
    )
    equal_area_per_feed: bool = param(
        "Equal area per feed", "Every stage has the same area per unit of feed.", Flag(), False
    )
    units: dict[str, str] = param(
        "Drawn units", "Added to the template: id = kind.", ByName(Choice(UNIT_KINDS), unit_id), {}
    )
    streams: tuple[str, ...] = param(
        "Drawn streams", "Candidates added to the template.", Names(stream_id), ()
    )
    require: tuple[str, ...] = param(
        "Required", "Units and streams that the design must use.", Names(element_id), ()
    )
    forbid: tuple[str, ...] = param(
        "Forbidden", "Units and streams that it must not use.", Names(element_id), ()
    )
    only: tuple[str, ...] | None = param("Only", "Exactly these units.", Names(unit_id), None)


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    effort: str = param("Effort", "How widely to search.", Choice(EFFORTS), "normal")
    time_limit: float | None = param(
        "Time limit", "Then keep the best design so far.", Number(0.01, 1e7, units.DURATION), None
    )
    workers: int | None = param(
        "Workers", "Solver processes. Unset: one for each core, up to 8.", Integer(1, 256), None
    )
    seed: int = param("Seed", "The same seed gives the same design.", Integer(0, 2**32 - 1), 0)


@dataclass(frozen=True, kw_only=True)
class Case:
    name: str = param("Name", "The title of the case.", Text(), "Untitled")
    basis: str = param(
        "Basis",
        "rigorous is fit to build from. published reproduces the paper's equations.",
        Choice(("rigorous", "published")),
        "rigorous",
    )
    gas: str = param(
        "Gas model",
        "real adds fugacity, Joule-Thomson cooling and real machine work.",
        Choice(("ideal", "real")),
        "ideal",
    )
    project: Project = section("Project", "Who and what the design is for.", Project())
    components: dict[str, Component] = param(
        "Own gases", "Gases not built in.", _Components(Section(Component)), {}, early=True
    )
    feed: Feed = section("Feed", "A [feed] table with the gas to separate.", Feed)
    membrane: Membrane = section("Membrane", "A [membrane] table with its permeances.", Membrane)
    materials: dict[str, Material] = param(
        "Own materials", "Membrane materials by name.", ByName(Section(Material)), {}
    )
    stages: dict[str, StageOptions] = param(
        "Single stages", "Settings of one stage.", ByName(Section(StageOptions), unit_id), {}
    )
    retentate: Retentate = section("Retentate", "The product that stays behind.", Retentate())
    permeate: Permeate = section("Permeate", "The product that passes through.", Permeate())
    machines: Machines = section("Machines", "Compressors, turbine and coolers.", Machines())
    economics: Economics = section("Economics", "The objective and the prices.", Economics())
    superstructure: SuperstructureOptions = section(
        "Superstructure", "The units and streams on offer.", SuperstructureOptions()
    )
    pin: dict[str, float] = param(
        "Pins", "Fixed decisions. A pinned unit or stream is required.", Pins(), {}
    )
    bounds: dict[str, Range] = param(
        "Bounds", "Limits on decisions, which hold if the unit or stream is used.", Bounds(), {}
    )
    search: SearchOptions = section("Search", "How hard to look.", SearchOptions())

    @property
    def gases(self) -> dict[str, Gas]:
        """The gases that the feed really holds, in its order."""
        return {
            name: own.as_gas() if (own := self.components.get(name)) else known_gases()[name]
            for name, fraction in self.feed.composition.items()
            if fraction > 0
        }

    @property
    def feed_flows(self) -> dict[str, float]:
        """kmol/h of each of `gases`."""
        return {name: self.feed.flow * x for name, x in self.feed.composition.items() if x > 0}

    @property
    def max_pressure(self) -> float:
        return self.membrane.max_pressure or max(DEFAULT_MAX_PRESSURE, self.feed.pressure)

    @property
    def min_retentate_pressure(self) -> float:
        return self.retentate.min_pressure or min(ATMOSPHERE, self.feed.pressure)

    @property
    def min_suction_pressure(self) -> float:
        """Below this a compressor cannot draw, and it takes a vacuum pump."""
        return min(ATMOSPHERE, self.permeate.pressure, self.feed.pressure)

    @property
    def min_permeate_pressure(self) -> float:
        pinned = [p for key, p in self.pin.items() if key.endswith(".permeate_pressure")]
        return self.membrane.min_permeate_pressure or min(
            ATMOSPHERE, self.permeate.pressure, *pinned
        )

    def flow_pattern(self, stage: str) -> str:
        return self.stages.get(stage, StageOptions()).flow_pattern or self.membrane.flow_pattern

    def efficiency(self, kind: str) -> float:
        machines = self.machines
        own = {"turbine": machines.turbine_efficiency, "vacuum_pump": machines.vacuum_efficiency}
        return own.get(kind) or machines.efficiency

    def limits(self, decision: str) -> Range:
        """What [pin] and [bounds] leave of a decision."""
        if decision in self.pin:
            return self.pin[decision], self.pin[decision]
        return self.bounds.get(decision, (None, None))


CASE = Section(Case)
