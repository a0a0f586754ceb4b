"""The cross-check: whether the simulator finds what the optimiser claims of a design."""

from collections.abc import Sequence
from dataclasses import replace

from core.case.schema import Case
from core.casefile.conditions import Operation, operations
from core.result.design import Design, Prediction
from core.result.plant import Plant
from core.simulate.conditions import in_each_condition, over_the_year
from core.simulate.flowsheet import steady
from core.simulate.network import Network

AGREEMENT = 1e-4
_FLOOR = 1e-3  # of a gas's own feed flow: a smaller flow is judged against this
_LEAST_KW = 1e-3


def verify(
    case: Case,
    claims: Sequence[tuple[Design, Prediction]],
    earlier: dict[str, Network] | None = None,
) -> Plant:
    """The simulated plant, from a design and a prediction for each condition, in their order.

    Whether it passes does not depend on the predictions. Raises SimulationError where the design
    has no steady state. `earlier` keeps each condition's solution, as a start for the next call
    on the same layout.
    """
    every, known = operations(case), {} if earlier is None else earlier
    by_name = {operation.name: claim for operation, claim in zip(every, claims, strict=True)}

    def solved(operation: Operation) -> Network:
        design, prediction = by_name[operation.name]
        network = Network(operation.case, design)
        if last := known.pop(operation.name, None):
            network.start_like(last)
        return known.setdefault(operation.name, steady(network, prediction.flows_kmol_h))

    plants = zip(every, in_each_condition(case, solved), claims, strict=True)
    return over_the_year(case, [_compared(one.case, plant, *claim) for one, plant, claim in plants])


def _compared(case: Case, plant: Plant, design: Design, prediction: Prediction) -> Plant:
    feed = case.with_feed_flows(design.feeds_kmol_h).feed_flows
    flows = [
        _gap(
            f"{gas} in {flow.stream}",
            "kmol/h",
            prediction.flows_kmol_h.get(flow.stream, {}).get(gas, 0.0),
            found,
            _FLOOR * feed[gas],
        )
        for flow in plant.streams
        if not flow.is_liquid  # it is the difference of two flows that are compared
        for gas, found in flow.flows_kmol_h.items()
    ]
    powers = [
        _gap(f"The power of {m.id}", "kW", prediction.power_kw[m.id], m.power_kw, _LEAST_KW)
        for m in plant.machines
        if m.id in prediction.power_kw
    ]
    powers += [
        _gap(f"The duty of {id}", "kW", prediction.duty_kw[id], unit.duty_kw, _LEAST_KW)
        for unit in plant.conditioners
        if (id := unit.id) in prediction.duty_kw
    ]
    claimed = prediction.yearly_cost_usd
    costs = [_gap("The yearly cost", "$", claimed, plant.costs.yearly_usd, 1.0)] if claimed else []
    worst = [max(gaps, default=None) for gaps in (flows, powers, costs)]
    flow_error, power_error, cost_error = (gap[0] if gap else None for gap in worst)
    differences = tuple(gap[1] for gap in worst if gap and gap[0] > AGREEMENT)
    verification = replace(
        plant.verification,
        models_agree=not differences,
        flow_error=flow_error,
        power_error=power_error,
        cost_error=cost_error,
        differences=differences,
    )
    return replace(plant, verification=verification)


def _gap(what: str, unit: str, claimed: float, found: float, floor: float) -> tuple[float, str]:
    error = float(abs(claimed - found) / max(abs(found), floor))
    if not error < 1e100:  # NaN too, which no comparison would catch
        error = 1e100
    return error, f"{what} is {found:.7g} {unit}, but the optimiser has {claimed:.7g} {unit}."
