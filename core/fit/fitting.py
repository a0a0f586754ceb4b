"""From runs to permeances: what can be fitted, the fit, and what it does not fix."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import exp, log, sqrt
from pathlib import Path

import numpy as np

from core.case.laws import laws_of
from core.case.schema import Case
from core.errors import InputError, Problem
from core.fit.balance import imbalance
from core.fit.headings import Quantity
from core.fit.outcome import Fit, Interval, Point
from core.fit.regression import SCATTER, Regression, half_width
from core.fit.rig import Rig
from core.fit.runs import Run, Runs, read_runs
from core.simulate.errors import SimulationError
from core.simulate.properties.fluid import Array

LOOSEST = 3.0  # a value is not fixed if its interval reaches past this factor
_MAIN_GAS = 0.1  # of the feed
_UNSETTLED = "The fit did not settle, so do not use its values. Check the runs and their units."


def fit_permeances(case: Case, runs: str | Path) -> Fit:
    """Fit to the runs in a CSV or xlsx file. Raises InputError."""
    measured = read_runs(runs, case)
    try:
        return fit_runs(case, measured)
    except InputError as error:
        raise InputError(error.problems, str(runs)) from None


def fit_runs(case: Case, given: Runs, should_stop: Callable[[], bool] = lambda: False) -> Fit:
    """Raises InputError, or Stopped."""
    if not case.basis_traits.integrates_modules:
        raise InputError([Problem("basis", 'cannot be fitted. Use basis = "rigorous".')])
    for law in laws_of(Rig(case).material):
        if law.own_permeance:
            message = (
                f"cannot be fitted: the material has a {law.title}, and only GPU can be. "
                "Rate a run with simulate, and adjust the value until they agree."
            )
            raise InputError([Problem(f"membrane.{law.key}", message)])
    if not (runs := [run for run in given.runs if run.used]):
        raise InputError([Problem("", 'leaves every run out. Write yes under "use" for some.')])
    try:
        return _fit(case, given, runs, should_stop)
    except SimulationError as error:
        message = f"cannot be fitted: {error} Check the units, and the case's starting permeances."
        raise InputError([Problem("", message)]) from None


def _fit(case: Case, given: Runs, runs: list[Run], should_stop: Callable[[], bool]) -> Fit:
    rig = Rig(case)
    before = {gas: rig.material.permeance[gas] for gas in case.gases}
    fitted, balance = _gases_to_fit(runs, before)
    start = before | {gas: before[gas] or 1e-3 * max(before.values()) for gas in fitted}
    main = [gas for gas in fitted if max(run.feed[gas] for run in runs) >= _MAIN_GAS]
    reference = min(main or fitted, key=start.__getitem__)
    has_flow = any(quantity.kind == "flow" for run in runs for quantity in run.measured)
    absolute = has_flow and runs[0].area is not None
    leaders = {gas: gas if gas in fitted else balance or reference for gas in before}
    followers = {gas: own for gas, own in leaders.items() if absolute or own != reference}
    problem = Regression(rig, runs, start, followers, has_flow and not absolute, should_stop)
    unknowns, covariance, chi_square, degrees = problem.solve(absolute)
    shared, reach = unknowns[: problem.shared], half_width(chi_square, degrees)
    values = problem.permeance(shared)

    def interval(gas: str, over: str = "") -> Interval | None:
        weights = np.zeros(problem.shared)
        weights[: len(problem.gases)] = [(own == gas) - (own == over) for own in problem.gases]
        width, value = (
            reach * sqrt(weights @ covariance @ weights),
            values[gas] / values.get(over, 1),
        )
        if gas not in fitted or width > log(LOOSEST):
            return None
        return Interval(value, value / exp(width), value * exp(width))

    permeance = {gas: interval(gas) if absolute else None for gas in before}
    selectivity = {gas: interval(gas, reference) for gas in before if gas != reference}
    scatter = SCATTER * sqrt(chi_square / degrees) if degrees else None
    saved = _saved(start, permeance, selectivity, leaders, reference)
    source = _source(len(runs), rig.pattern, permeance, selectivity, reference)
    price = None if rig.material.price == case.economics.membrane_price else rig.material.price
    fit = Fit(
        permeance=permeance,
        selectivity=selectivity,
        reference=reference,
        scatter=scatter,
        points=tuple(_points(problem, given.runs, unknowns)),
        unbalanced=tuple(filter(None, map(imbalance, given.runs))),
        warnings=(),
        notes=(f"The module is {rig.pattern}, with {case.gas} gas.", *given.notes),
        material=replace(rig.material, permeance=saved, source=source, price=price, thickness=None),
    )
    lost = [run.name for run in given.runs if run.name not in {point.run for point in fit.points}]
    unpredicted = [f"Nothing could be predicted of run {', '.join(lost)}."] * bool(lost)
    unsettled = [_UNSETTLED] * (not problem.settled)
    warnings = (*unsettled, *_warnings(fit, runs, leaders, has_flow), *unpredicted)
    return replace(fit, warnings=warnings)


def _gases_to_fit(runs: Sequence[Run], before: Mapping[str, float]) -> tuple[list[str], str]:
    """Those measured at an outlet, and the main one of the rest, which the others then follow."""
    fitted, balances = set[str](), []
    for run in runs:
        measured = {quantity.gas for quantity in run.measured if quantity.gas}
        rest = [gas for gas, x in run.feed.items() if x and gas not in measured and before[gas]]
        balances += sorted(rest, key=run.feed.__getitem__)[-1:]
        fitted |= measured
    if not (fitted := fitted | set(balances)):
        raise SimulationError("no gas of these runs permeates.")
    return [gas for gas in before if gas in fitted], max(balances, key=balances.count, default="")


def _points(problem: Regression, runs: Sequence[Run], unknowns: Array) -> Iterator[Point]:
    shared, flows = unknowns[: problem.shared], iter(unknowns[problem.shared :])
    for run in runs:
        if run.used:
            model, anchors = problem.outcome(run, shared, next(flows)), list[Quantity]()
        else:
            try:
                model, anchors = problem.predict(run, shared)
            except SimulationError:
                continue
        for quantity, value in run.measured.items():
            if quantity not in anchors:
                yield Point(run.name, quantity, value, model[quantity], run.used)


def _saved(
    start: Mapping[str, float],
    permeance: Mapping[str, Interval | None],
    selectivity: Mapping[str, Interval | None],
    leaders: Mapping[str, str],
    reference: str,
) -> dict[str, float]:
    """What is fixed, and otherwise the case's own ratios."""
    base = found.value if (found := permeance[reference]) else start[reference]
    values = {gas: value * base / start[reference] for gas, value in start.items()}
    values |= {gas: base * found.value for gas, found in selectivity.items() if found}
    values |= {gas: found.value for gas, found in permeance.items() if found}
    led = {gas: start[gas] * values[own] / start[own] for gas, own in leaders.items()}
    return {gas: float(f"{value:.5g}") for gas, value in led.items()}


def _source(
    count: int,
    pattern: str,
    permeance: Mapping[str, Interval | None],
    selectivity: Mapping[str, Interval | None],
    reference: str,
) -> str:
    parts = [f"{gas} {i.low:.3g} to {i.high:.3g} GPU" for gas, i in permeance.items() if i]
    parts += [
        f"{gas}/{reference} {i.low:.3g} to {i.high:.3g}"
        for gas, i in selectivity.items()
        if i and not (permeance[gas] and permeance[reference])
    ]
    rest = [gas for gas, found in permeance.items() if not found and not selectivity.get(gas)]
    return (
        f"Fitted to {count} run{'s' * (count > 1)} of a {pattern} module. "
        + (f"95% intervals: {', '.join(parts[:20])}. " if parts else "")
        + (f"Not measured, but assumed: {', '.join(rest)}." if rest else "")
    ).strip()


def _warnings(
    fit: Fit, runs: Sequence[Run], leaders: Mapping[str, str], has_flow: bool
) -> Iterator[str]:
    lacking = ["area"] * (runs[0].area is None) + ["flow"] * (not has_flow)
    if lacking:
        yield (
            f"With no {' and no '.join(lacking)}, the runs give only selectivities. The material "
            f"keeps the case's permeance for {fit.reference}, so no area can be sized from it."
        )
    if led := [gas for gas, own in leaders.items() if gas != own]:
        yield (
            f"No run measures {', '.join(led)} at an outlet. Each keeps the ratio to "
            f"{leaders[led[0]]} that it has in the case."
        )
    found = fit.selectivity if lacking else fit.permeance
    if loose := [gas for gas, interval in found.items() if not interval and gas not in led]:
        yield (
            f"The runs do not fix {', '.join(loose)} to within a factor of {LOOSEST:g}. Measure "
            "both outlets, and add runs at other flows or at a higher pressure ratio."
        )
    if fit.unbalanced and {one.run for one in fit.unbalanced} & {run.name for run in runs}:
        yield (
            "Runs that do not balance are in the fit. Look for a leak or a wrong unit, or leave "
            'them out with "no" in a column headed "use".'
        )
    if fit.scatter is None:
        yield (
            "No reading is to spare, so nothing checks the model. The intervals rest on an "
            f"assumed error of {SCATTER:.0%} in each reading."
        )
    elif fit.scatter > 2.5 * SCATTER:
        yield (
            f"The readings scatter by {fit.scatter:.0%} about the model, more than instruments "
            "should. Try another flow pattern, or give the module's geometry."
        )
    span = max(run.celsius for run in runs) - min(run.celsius for run in runs)
    if span > 10 and not fit.material.activation_energy:
        yield (
            f"The runs span {span:.0f} K, but the material has no activation energies. The "
            "permeances are a mean: fit each temperature apart."
        )
