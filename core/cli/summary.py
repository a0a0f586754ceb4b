"""A result as text: the summary on standard output, its warnings on standard error."""

import sys
from collections.abc import Iterator, Sequence

from core.case.specifications import fraction_text
from core.result.plant import Plant, SpecificationCheck, Stage
from core.result.result import Result, SearchRecord

_VERDICTS = {
    "feasible": "feasible, as verified by the independent simulator",
    "cancelled": "cancelled before the search was done",
    "no_design": "no design",
    "misses_specification": "this design MISSES its specifications or limits",
}


def print_summary(result: Result) -> None:
    print("\n".join(summary_lines(result)))
    for warning in result.best.warnings if result.best else ():
        print(f"Warning: {warning.message}", file=sys.stderr)


def summary_lines(result: Result) -> Iterator[str]:
    case = result.case
    yield f"{case.name} ({case.basis} basis, {case.gas} gas)"
    yield f"Status: {_VERDICTS.get(result.status, result.status)}"
    if best := result.best:
        yield from _headline(best)
        yield from _plant(best)
        yield from _section("Not met", best.verification.failures)
        yield from _section("What holds the cost up", [p.message for p in best.shadow_prices])
    if rigorous := result.rigorous:
        title = "The same equipment on the rigorous basis"
        yield from _section(title, _columns([_check(c) for c in rigorous.specifications]))
        yield f"  Gas processing cost {rigorous.gpc_usd_per_nm3:.5g} $/Nm³"
    others = [
        [f"{plant.gpc_usd_per_nm3:.5g} $/Nm³", " ".join(unit.id for unit in plant.units)]
        for plant in result.runners_up
    ]
    yield from _section("Runners-up", _columns(others))
    if diagnosis := result.diagnosis:
        yield from _section("Why", diagnosis.messages)
        if diagnosis.nearest:
            yield from ("", "The nearest design, which does NOT meet the case:")
            yield from _plant(diagnosis.nearest)
    if result.search:
        yield from _search(result.search)


def _headline(plant: Plant) -> Iterator[str]:
    costs = plant.costs
    rows = [
        ["Gas processing cost", f"{plant.gpc_usd_per_nm3:.5g} $/Nm³"],
        ["Yearly cost", f"{_figure(costs.yearly_usd)} $"],
        ["Investment", f"{_figure(costs.investment_usd)} $"],
        ["Membrane area", f"{_figure(plant.area_m2)} m²"],
        ["Net power", f"{_figure(round(plant.net_power_kw, 1) + 0.0)} kW"],
        ["Membrane temperature", f"{plant.temperature_c:.1f} °C"],
    ]
    if costs.usd_per_tonne is not None:
        rows.insert(1, ["Cost per tonne", f"{_figure(costs.usd_per_tonne)} $/t"])
    yield ""
    yield from _columns(rows)


def _plant(plant: Plant) -> Iterator[str]:
    yield from _section("Specifications", _columns([_check(c) for c in plant.specifications]))
    units = []
    for unit in plant.units:
        if isinstance(unit, Stage):
            size, bar = (
                f"{_figure(unit.area_m2)} m²",
                (unit.feed_pressure_bar, unit.permeate_pressure_bar),
            )
            modules = f", {unit.modules} modules" if unit.modules else ""
            detail = f"cut {unit.stage_cut:.3f}{modules} {unit.material}"
        else:
            size, bar = (
                f"{_figure(unit.power_kw)} kW",
                (unit.inlet_pressure_bar, unit.outlet_pressure_bar),
            )
            detail = f"{unit.stages:.3g}-stage" if unit.kind != "turbine" else ""
        kind = unit.kind.replace("_", " ")
        units.append([unit.id, kind, size, f"{bar[0]:.4g} to {bar[1]:.4g} bar", detail])
    yield from _section("Units", _columns(units))
    gases = list(plant.streams[0].flows_kmol_h)
    streams = [["", "kmol/h", "bar", "°C", *gases]] + [
        [
            str(flow.stream),
            _figure(flow.total_kmol_h),
            f"{flow.pressure_bar:.4g}",
            f"{flow.temperature_c:.1f}",
            *(fraction_text(flow.flows_kmol_h[g] / (flow.total_kmol_h or 1)) for g in gases),
        ]
        for flow in plant.streams
    ]
    yield from _section("Streams", _columns(streams))


def _check(check: SpecificationCheck) -> list[str]:
    side = "at most" if ".max_fraction." in check.key else "at least"
    gap = -check.margin
    missed = f"MISSED by {fraction_text(gap) if gap < 1e-3 else f'{100 * gap:.3g} points'}"
    limit = f"{side} {fraction_text(check.limit)}"
    return [check.subject, fraction_text(check.value), limit, "met" if check.met else missed]


def _search(search: SearchRecord) -> Iterator[str]:
    yield from _section(
        "Search",
        [
            f"{search.effort.capitalize()} effort, seed {search.seed}, {search.seconds:.1f} s: "
            f"{search.layouts_tried} layouts tried, {search.nlps_solved} NLPs solved and "
            f"{search.nlps_failed} failed.",
            *filter(None, [search.coverage]),
            f"It ended because {search.stop_reason}. It is not a proof that nothing is better.",
        ],
    )


def _section(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield from ("", title, *(f"  {line}" for line in lines))


def _columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _figure(value: float) -> str:
    return f"{float(f'{value:.4g}'):,.12g}"
