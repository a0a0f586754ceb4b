"""From runs to permeances: what can be fitted, the fit, and what it does not fix."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import exp, log, sqrt
from pathlib import Path

import numpy as np

from core.case.laws import laws_of
from core.case.materials import material, material_options
from core.case.schema import Case
from core.errors import InputError, Problem
from core.fit.balance import imbalance
from core.fit.headings import Quantity
from core.fit.outcome import Fit, Interval, Point
from core.fit.regression import SCATTER, Regression, half_width
from core.fit.rig import STAGE, Rig
from core.fit.runs import Run, Runs, read_runs
from core.simulate.errors import SimulationError
from core.simulate.properties.fluid import Array

LOOSEST = 3.0  # a value is not fixed if its interval reaches past this factor
_MAIN_GAS = 0.1  # of the feed
_UNSETTLED = "The fit did not settle, so do not use its values. Check the runs and their units."


def fit_permeances(case: Case, runs: str | Path) -> Fit:
    """Fit to the runs in a CSV or xlsx file. Raises InputError."""
    _refuse_other_units(case)
    measured = read_runs(runs, case)
    try:
        return fit_runs(case, measured)
    except InputError as error:
        raise InputError(error.problems, str(runs)) from None


def fit_runs(case: Case, given: Runs, should_stop: Callable[[], bool] = lambda: False) -> Fit:
    """Raises InputError, or Stopped."""
    if not case.basis_traits.integrates_modules:
        raise InputError([Problem("basis", 'cannot be fitted. Use basis = "rigorous".')])
    _refuse_other_units(case)
    if not (runs := [run for run in given.runs if run.used]):
        raise InputError([Problem("", 'leaves every run out. Write yes under "use" for some.')])
    try:
        return _fit(case, given, runs, should_stop)
    except SimulationError as error:
        message = f"cannot be fitted: {error} Check the units, and the case's starting permeances."
        raise InputError([Problem("", message)]) from None


def _refuse_other_units(case: Case) -> None:
    for law in laws_of(material(case, material_options(case, STAGE)[0])):
        if law.own_permeance:
            message = (
                f"cannot be fitted: calibration is for permeances in GPU, not for a {law.title}. "
                "Rate a run with simulate, and adjust the value until the two agree."
            )
            raise InputError([Problem(f"membrane.{law.key}", message)])


def _fit(case: Case, given: Runs, runs: list[Run], should_stop: Callable[[], bool]) -> Fit:
    rig = Rig(case)
    before = {gas: rig.material.permeance[gas] for gas in case.gases}
    fitted, balance = _gases_to_fit(runs, before)
    start = before | {gas: before[gas] or 1e-3 * max(before.values()) for gas in fitted}
    reference = _reference_gas(runs, fitted, start)
    has_flow = _measures_a_flow(runs)
    absolute = has_flow and runs[0].area is not None
    leaders = dict.fromkeys(before, balance or reference) | {gas: gas for gas in fitted}
    followers = {gas: own for gas, own in leaders.items() if absolute or own != reference}
    problem = Regression(rig, runs, start, followers, has_flow and not absolute, should_stop)
    unknowns, covariance, chi_square, degrees = problem.solve(absolute)
    interval = partial(
        _interval, problem, unknowns[: problem.shared], covariance, half_width(chi_square, degrees)
    )
    permeance, selectivity = _intervals(interval, list(before), fitted, reference, absolute)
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
    unsettled = () if problem.settled else (_UNSETTLED,)
    warnings = (*_unfixed(fit, runs, leaders, has_flow), *_misfits(fit, runs))
    return replace(fit, warnings=(*unsettled, *warnings, *_unpredicted(fit, given.runs)))


def _measures_a_flow(runs: Sequence[Run]) -> bool:
    return any(quantity.kind == "flow" for run in runs for quantity in run.measured)


def _reference_gas(runs: Sequence[Run], fitted: list[str], start: Mapping[str, float]) -> str:
    """The slowest of the main gases: each selectivity is over it."""
    main = [gas for gas in fitted if max(run.feed[gas] for run in runs) >= _MAIN_GAS]
    return min(main or fitted, key=start.__getitem__)


def _intervals(
    interval: Callable[..., Interval | None],
    gases: list[str],
    fitted: list[str],
    reference: str,
    absolute: bool,
) -> tuple[dict[str, Interval | None], dict[str, Interval | None]]:
    """Of each permeance, if the runs have an area and a flow, and of each selectivity."""
    permeance = {gas: interval(gas) if absolute and gas in fitted else None for gas in gases}
    others = (gas for gas in gases if gas != reference)
    return permeance, {gas: interval(gas, reference) if gas in fitted else None for gas in others}


def _interval(
    problem: Regression, shared: Array, covariance: Array, reach: float, gas: str, over: str = ""
) -> Interval | None:
    """Of a permeance, or of its ratio to another: value × exp(± reach × √(wᵀ covariance w)).

    w picks the gas's logarithm, less the other's. None if the runs leave it too loose.
    """
    values, weights = problem.permeance(shared), np.zeros(problem.shared)
    signs = {gas: 1.0, over: -1.0}
    weights[: len(problem.gases)] = [signs.get(own, 0.0) for own in problem.gases]
    width, value = reach * sqrt(weights @ covariance @ weights), values[gas] / values.get(over, 1)
    if width > log(LOOSEST):
        return None
    return Interval(value, value / exp(width), value * exp(width))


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
        f"Fitted to {count} run{'s' if count > 1 else ''} of a {pattern} module. "
        + (f"95% intervals: {', '.join(parts[:20])}. " if parts else "")
        + (f"Not measured, but assumed: {', '.join(rest)}." if rest else "")
    ).strip()


def _unfixed(
    fit: Fit, runs: Sequence[Run], leaders: Mapping[str, str], has_flow: bool
) -> Iterator[str]:
    """Warnings of what the runs do not fix."""
    given = {"area": runs[0].area is not None, "flow": has_flow}
    lacking = [name for name, is_given in given.items() if not is_given]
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


def _unpredicted(fit: Fit, runs: Sequence[Run]) -> Iterator[str]:
    predicted = {point.run for point in fit.points}
    if lost := [run.name for run in runs if run.name not in predicted]:
        yield f"Nothing could be predicted of run {', '.join(lost)}."


def _misfits(fit: Fit, runs: Sequence[Run]) -> Iterator[str]:
    """Warnings of where the runs and the model disagree, or cannot check each other."""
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
