"""The flow diagram is checked as geometry, on seeded random designs."""

import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from benchmarks import sample_designs
from core.case.ids import Stream, renamed_stream
from core.case.kinds import KINDS
from core.case.kinds.machines import Machine
from core.case.kinds.membrane import Stage
from core.case.kinds.records import StaticUnit
from core.report.content.equipment import valve_table
from core.report.display import Display
from core.report.drawing import Box, Circle, Line, Text, enclosing
from core.report.export import export_report
from core.report.flowsheet.diagram import flow_diagram
from core.report.wiring import Wiring
from core.result.plant import FeedExchanger, Flow
from core.superstructure.graph import build_superstructure
from tests.core.report import samples


def random_plant(example, seed):
    """Any wiring that a superstructure offers, drawn units included, with arbitrary sizes."""
    rng = random.Random(seed)
    options = {
        "enriching": rng.randint(0, 4),
        "stripping": rng.randint(1, 5),
        "p": rng.randint(1, 3),
        "q": rng.randint(1, 3),
        "pressure_per_stage": rng.random() < 0.3,
        "product_compressors": rng.random() < 0.3,
    }
    if rng.random() < 0.3:
        options["units"] = {"POLISHER_ONE": "membrane", "K2": "compressor", "T2": "turbine"}
        options["streams"] = [
            "S1.retentate -> POLISHER_ONE",
            "POLISHER_ONE.retentate -> T2",
            "T2 -> retentate",
            "POLISHER_ONE.permeate -> K2",
            "K2 -> S1",
        ]
    options |= {"extended": seed % 2 == 1, "heaters": seed % 6 == 1}
    if seed % 6 == 3 and "units" in options:
        options["units"] |= {"L1": "valve", "W1": "cooler"}
        options["streams"] += ["S1.retentate -> L1", "L1 -> W1", "W1 -> POLISHER_ONE"]
    vacuum = "0.2 bar" if rng.random() < 0.3 else None
    changes = {"superstructure": options, "membrane.min_permeate_pressure": vacuum}
    if seed % 2:
        air = {"flow": "1 kmol/h", "pressure": "2 bar", "temperature": "9 C"}
        air["composition"] = {"CO2": 0.5, "CH4": 0.5}
        changes |= {
            f"feeds.{name}": air for name in rng.sample(("air", "south"), rng.randint(0, 2))
        }
        changes |= {
            f"products.{name}": {} for name in rng.sample(("fuel", "high"), rng.randint(0, 2))
        }
        changes["membrane.flow_pattern"] = "counter-current"
    offer = build_superstructure(example("sweetening", changes | {"feed.pressure": "5 bar"})).usable

    streams, units, waiting = [], {}, list(offer.feeds)
    while waiting:
        unit = waiting.pop()
        for outlet in offer.kinds[unit].outlets(unit):
            choices = offer.leaving[outlet]
            weights = [1 if s.target in (*offer.products, "T") else 4 for s in choices]
            for stream in dict.fromkeys(rng.choices(choices, weights, k=rng.choice((1, 1, 1, 2)))):
                streams.append(stream)
                if stream.target_unit in offer.units and stream.target_unit not in units:
                    units[stream.target_unit] = str(offer.kinds[stream.target_unit])
                    waiting.append(stream.target_unit)

    def size():
        return 10 ** rng.uniform(-3, 6)

    def unit_of(id, kind):
        if kind == "membrane":
            return Stage(id=id, area_m2=size(), feed_pressure_bar=150, permeate_pressure_bar=0.2)
        pressures = {"inlet_pressure_bar": 0.2, "outlet_pressure_bar": 150}
        if not KINDS[kind].shaft:
            ends = {"inlet_temperature_c": -10, "outlet_temperature_c": 100}
            return StaticUnit(id=id, kind=kind, duty_kw=size(), **pressures, **ends)
        return Machine(id=id, kind=kind, power_kw=size(), cooling_kw=1, **pressures)

    wet = [port for port in dict.fromkeys(s.source for s in streams) if "permeate" not in port]
    streams += [Stream(port, "condensate") for port in wet if seed % 3 == 1 and rng.random() < 0.3]
    flows = [
        Flow(
            source=source,
            target=target,
            flows_kmol_h={"CO2": size(), "CH4": size()},
            pressure_bar=rng.choice((0.2, 0.2, 200)),
            temperature_c=40,
        )
        for source, target in streams
    ]
    heater = FeedExchanger(duty_kw=size(), area_m2=1, price_usd=1) if rng.random() < 0.2 else None
    return replace(
        sample_designs.one_stage().best,
        units=tuple(unit_of(id, kind) for id, kind in units.items()),
        streams=tuple(flows),
        feed_exchanger=heater,
    )


def overlap(a, b):
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


def segments(line):
    return [Line(pair).box for pair in pairwise(line.points)]


def parts(plant, drawing):
    """Each stream's line, each unit's symbol, and every label, by element."""
    ids = {str(flow.stream) for flow in plant.streams}
    pipes = {
        s.element: s
        for s in drawing.shapes
        if isinstance(s, Line) and s.element in ids and not s.fill
    }
    symbols = {}
    for shape in drawing.shapes:
        if shape.element and shape.element not in ids and not isinstance(shape, Text):
            owner = "feed" if shape.element == "feed_exchanger" else shape.element
            symbols.setdefault(owner, []).append(shape)
    labels = [s for s in drawing.shapes if isinstance(s, Text)]
    return pipes, {id: enclosing(shapes) for id, shapes in symbols.items()}, labels


@pytest.mark.parametrize("seed", range(120))
def test_any_design_is_readable(example, seed):
    plant = random_plant(example, seed)
    drawing = flow_diagram(plant, Display(("metric", "field")[seed % 2]), compact=seed % 5 == 0)
    pipes, symbols, labels = parts(plant, drawing)
    assert len(pipes) == sum(flow.target != "condensate" for flow in plant.streams)
    assert set(symbols) >= {unit.id for unit in plant.units}

    texts = [(label, label.box) for label in labels]
    for (_, a), (_, b) in combinations([*symbols.items()], 2):
        assert not overlap(a, b)
    for (first, a), (second, b) in combinations(texts, 2):
        assert not overlap(a, b), (first.text, second.text)
    for label, box in texts:
        for id, symbol in symbols.items():
            assert label.text.lower() == id or not overlap(box, symbol), (label.text, id)
    flags = [s for s in drawing.shapes if isinstance(s, Circle) and s.element in pipes]
    obstacles = [(mark, mark.box) for mark in flags] + [t for t in texts if not t[0].text.isdigit()]
    for id, pipe in pipes.items():
        stream = Stream.parse(id)
        for end, unit in ((0, stream.source_unit), (-1, stream.target_unit)):
            assert overlap(Box(*pipe.points[end] * 2).grown(0.1), symbols[unit]), (id, unit)
        for segment in segments(pipe):
            assert not any(overlap(segment, box.grown(-0.5)) for box in symbols.values()), id
            for mark, box in obstacles:
                own_flag = isinstance(mark, Circle) and mark.element == id
                assert own_flag or not overlap(segment.grown(1), box), (id, mark)


@pytest.mark.parametrize("seed", range(40))
def test_streams_share_a_line_only_where_they_share_a_port(example, seed):
    plant = random_plant(example, seed)
    pipes = parts(plant, flow_diagram(plant, Display()))[0]
    straight = {
        Stream.parse(id): [s for s in segments(pipe) if max(s.width, s.height) > 4]
        for id, pipe in pipes.items()
    }
    for (one, first), (other, second) in combinations(straight.items(), 2):
        if one.source != other.source and one.target != other.target:
            for a in first:
                alongside = [b for b in second if (b.width == 0) == (a.width == 0)]
                assert not any(overlap(a.grown(1), b.grown(1)) for b in alongside), (one, other)


def test_it_shows_sizes_pressures_and_numbered_streams():
    plant = sample_designs.three_stages().best
    texts = {s.text for s in flow_diagram(plant, Display()).shapes if isinstance(s, Text)}
    assert {
        "68,500 m²",
        "20.0 / 1.01 bar",
        "20.0 → 4.00 bar",
        "1,743 kmol/h",
        "10.00% CO2",
    } <= texts
    assert {str(number) for number in range(1, 10)} <= texts


def test_a_stream_has_a_valve_exactly_where_it_is_throttled():
    plant = samples.drawn().best
    shapes = flow_diagram(plant, Display()).shapes
    throttled = {s.element: s.text for s in shapes if isinstance(s, Text) and "let down" in s.text}
    assert throttled == {
        "H1 -> S1": "let down to 20.0 bar",
        "feed -> retentate": "let down to 10.0 bar",
        "S1.retentate -> S1.sweep": "let down to 1.20 bar",
    }
    listed = {row.element for row in valve_table(plant, Display()).rows}
    assert listed == {*throttled, "L1"}


def test_the_stages_stand_in_the_order_of_the_gas_whatever_their_names():
    names = {"E1": "Z9", "S1": "M", "S2": "A1"}
    plant = sample_designs.three_stages().best
    units = [replace(unit, id=names.get(unit.id, unit.id)) for unit in reversed(plant.units)]
    ends = [renamed_stream(flow.stream, names)._asdict() for flow in plant.streams]
    flows = [replace(flow, **end) for flow, end in zip(plant.streams, ends, strict=True)]
    assert Wiring.of(replace(plant, units=units, streams=flows)).separator_order() == [
        "Z9",
        "M",
        "A1",
    ]


def test_a_new_kind_of_unit_needs_no_edit_in_the_report(monkeypatch, tmp_path):
    monkeypatch.setitem(KINDS, "boiler", replace(KINDS["heater"], name="boiler", title="Boiler"))
    result = samples.drawn()
    units = [replace(u, kind="boiler") if u.id == "H1" else u for u in result.best.units]
    export_report(replace(result, best=replace(result.best, units=units)), tmp_path / "out.csv")
    text = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert "Boiler H1" in text and "H1: boiler" in text
