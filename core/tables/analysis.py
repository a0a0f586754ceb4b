"""A gas analysis, as a laboratory or a spreadsheet gives it, read into mole fractions."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from core.errors import InputError, Problem
from core.files import decode, read_bytes
from core.gas.gases import Gas, fold, known_gases
from core.gas.mixtures import (
    AIR,
    MAX_COMPONENTS,
    ROUNDING_IN_A_SUM,
    is_air,
    is_balance,
)
from core.gas.names import unknown_gas
from core.quantities.numbers import split_number
from core.quantities.units import FLOW, FRACTION
from core.tables.analysis_table import Entry, entries, gas_count
from core.tables.cells import Rows, check_whole, is_workbook, text_readings, workbook_sheets
from core.tables.labels import UNCONVERTIBLE_BASES, StatedUnit, plain, unit_in
from core.tables.number_format import NumberFormat, as_percentage, has_number

_NONE_FOUND = re.compile(r"|[-–—]+|n[./]? ?[ad]\.?|nil|none|traces?|bdl|not detected|[<≤].*")
_NO_ANALYSIS = (
    "holds no gas analysis. Give at least two gases, such as CO2 and methane, each with its amount."
)


@dataclass(frozen=True)
class Analysis:
    composition: dict[str, float]  # mole fractions that add up to one
    notes: tuple[str, ...]  # all that was converted, assumed or left out
    flow: float | None = None  # kmol/h, if it gave a flow for each gas


class _Amount(NamedTuple):
    value: float | None  # None for the balance
    scale: float | None
    basis: str  # that of a StatedUnit, or "flow"


_Amounts = list[tuple[str, _Amount]]  # with its gas, which several lines may share


def read_analysis(
    path: str | Path, gases: Mapping[str, Gas] | None = None, normalise: bool = False
) -> Analysis:
    """From a CSV or xlsx file. Without `gases`, those built in. `normalise` accepts any sum.

    Raises InputError.
    """
    data, gases = read_bytes(path), gases or known_gases()
    try:
        if not is_workbook(data):
            return parse_analysis(decode(data), gases, normalise)
        sheets = {
            n: rows for n, rows in workbook_sheets(data).items() if gas_count(rows, gases) > 1
        }
        if not sheets:
            raise ValueError(_NO_ANALYSIS)
        first, *others = sheets
        notes = [f'Read the sheet "{first}", and not "{other}".' for other in others]
        return _analysis(sheets[first], gases, normalise, notes)
    except InputError as error:
        raise InputError(error.problems, str(path)) from None
    except ValueError as error:
        raise InputError([Problem("", str(error))], str(path)) from None


def parse_analysis(
    text: str, gases: Mapping[str, Gas] | None = None, normalise: bool = False
) -> Analysis:
    """From pasted cells or typed lines. Raises InputError."""
    if is_air(text):
        return Analysis(dict(AIR), ("Read as dry air.",))
    gases = gases or known_gases()
    try:
        rows = max(text_readings(text), key=lambda rows: _plausibility(rows, gases))
        if gas_count(rows, gases) < 2:
            raise ValueError(_NO_ANALYSIS)
        return _analysis(rows, gases, normalise, [])
    except InputError:
        raise
    except ValueError as error:
        raise InputError([Problem("", str(error))]) from None


def _plausibility(rows: Rows, gases: Mapping[str, Gas]) -> tuple[bool, int]:
    """Of the ways to divide a text into cells, the best has numbers and names the most gases."""
    return any(map(has_number, rows)), gas_count(rows, gases)


def _analysis(rows: Rows, gases: Mapping[str, Gas], normalise: bool, notes: list[str]) -> Analysis:
    amounts = _amounts(rows, gases, notes)
    bases, flow = {amount.basis for _, amount in amounts}, None
    if unconvertible := bases & set(UNCONVERTIBLE_BASES):
        raise ValueError(
            f"gives its gases by {min(unconvertible)}, which cannot be turned into moles here. Use "
            "the laboratory's column of mol % or of mass %."
        )
    if "flow" in bases:
        if len(bases) > 1:
            raise ValueError("gives some gases as flows and others not. Put all on one basis.")
        flow = sum(amount.value or 0.0 for _, amount in amounts)
        amounts = [(gas, amount._replace(scale=1 / flow)) for gas, amount in amounts]
        notes.append(f"The flows add up to {flow:.6g} kmol/h.")
    composition = _mole_fractions(_shares(amounts, normalise, notes), bases, gases, notes)
    return Analysis(composition, tuple(dict.fromkeys(notes)), flow)


def _amounts(rows: Rows, gases: Mapping[str, Gas], notes: list[str]) -> _Amounts:
    """Those that are not zero. Raises InputError with the faults of all lines."""
    amounts: _Amounts = []
    problems, seen = [], set()
    check_whole(rows)
    found = [_with_plain_percentage(entry) for entry in entries(rows, gases, notes)]
    numbers = NumberFormat.of(rows, [entry.amount for entry in found])
    for entry in found:
        try:
            amount = _amount(entry, numbers, gases, notes)
            if not entry.gas and amount.value != 0:
                raise ValueError(unknown_gas(entry.label, gases))
            gas, note = entry.gas or ("", entry.label)
            # Labels that are only read as a gas, with a note, may share it.
            spelling = fold(entry.label) if note else gas
            if gas and spelling in seen:
                raise ValueError(f"gives {gas} a second time. Keep one of them.")
            seen.add(spelling)
            if amount.value != 0:
                amounts.append((gas, amount))
                if note:
                    notes.append(note)
        except ValueError as error:
            problems.append(Problem(entry.label[:60], str(error)))
    if problems:
        raise InputError(problems[:MAX_COMPONENTS])
    return amounts


def _mole_fractions(
    shares: dict[str, float], bases: set[str], gases: Mapping[str, Gas], notes: list[str]
) -> dict[str, float]:
    """From mass fractions w, x = (w / M) / Σ (w / M)."""
    if "mass" in bases:
        if len(bases) > 1:
            raise ValueError("gives some gases by mass and others not. Put all on one basis.")
        notes.append("Converted from mass to mole fractions.")
        shares = {gas: share / gases[gas].molar_mass for gas, share in shares.items()}
    elif bases == {""}:
        notes.append("No basis is stated: read as mole, not mass.")
    if len(shares) < 2:
        raise ValueError("has nothing to separate. Give at least two gases above zero.")
    if len(shares) > MAX_COMPONENTS:
        raise ValueError(f"has over {MAX_COMPONENTS} components. Lump the minor ones.")
    total = sum(shares.values())
    return {gas: float(f"{share / total:.13g}") for gas, share in shares.items()}


def _with_plain_percentage(entry: Entry) -> Entry:
    """1,250 % is 1.25 %. An amount with no unit counts as percent: if not, the sum shows it."""
    try:
        scale, _, unit = _unit_of(entry)
    except ValueError:
        return entry
    is_percentage = not unit and (scale is None or scale >= 1e-2)
    return entry._replace(amount=as_percentage(entry.amount)) if is_percentage else entry


def _amount(
    entry: Entry, numbers: NumberFormat, gases: Mapping[str, Gas], notes: list[str]
) -> _Amount:
    text = entry.amount
    if _NONE_FOUND.fullmatch(plain(text)):
        given = f'is "{text[:30]}"' if text else "has no amount"
        notes.append(f"{entry.label[:60]} {given}: left out.")
        return _Amount(0.0, None, "")
    if is_balance(text):
        return _Amount(None, *_unit(entry.units)[:2])
    scale, basis, unit = _unit_of(entry)
    value, rest = split_number(numbers.disambiguate(text, notes))
    if rest and not any(unit_in(rest)):
        raise ValueError(f'"{rest}" is not a unit of a share. Use %, ppm, mg/Nm3 or a flow.')
    if value < 0:
        raise ValueError(f"is negative, {text}. Correct it.")
    if not unit or not entry.gas:
        return _Amount(value, scale, basis)
    context = dict.fromkeys(("molar_mass", "gas_molar_mass"), gases[entry.gas.gas].molar_mass)
    dimension, basis = (FLOW, "flow") if FLOW.has(unit) else (FRACTION, "mole")
    return _Amount(dimension.parse(f"{value!r} {unit}", context), 1.0, basis)


def _unit_of(entry: Entry) -> StatedUnit:
    own = re.sub(r"^[-+\d.,' ]+([eE][-+]?\d+)?", "", plain(entry.amount))
    return _unit([own, *entry.units])


def _unit(labels: Iterable[str]) -> StatedUnit:
    """The scale and the basis, each from the first label that states it."""
    scale, basis = None, ""
    for label in labels:
        if scale and basis:
            break
        found = unit_in(label)
        if found.unit and not scale:
            return found
        scale, basis = scale or found.scale, basis or found.basis
    return StatedUnit(scale, basis)


def _shares(amounts: _Amounts, normalise: bool, notes: list[str]) -> dict[str, float]:
    """Fractions of the whole. Numbers with no unit take the one that makes the sum right."""
    stated = sum(a.value * a.scale for _, a in amounts if a.value and a.scale)
    bare = sum(a.value for _, a in amounts if a.value and not a.scale)
    balance = _balance_gas(amounts, has_bare_numbers=bool(bare))
    scale = _scale_of_bare_numbers(stated, bare, notes)
    total = stated + bare * scale
    _check_total(total, balance, normalise, notes)
    shares: dict[str, float] = {}
    for gas, amount in amounts:
        share = 1 - total if amount.value is None else amount.value * (amount.scale or scale)
        shares[gas] = shares.get(gas, 0.0) + share
    return shares


def _balance_gas(amounts: _Amounts, has_bare_numbers: bool) -> str | None:
    """The gas that makes up the rest, if one does."""
    balance = [gas for gas, amount in amounts if amount.value is None]
    if len(balance) > 1 or (balance and has_bare_numbers):
        raise ValueError("has a balance that cannot be worked out. Give every amount, with a unit.")
    return balance[0] if balance else None


def _scale_of_bare_numbers(stated: float, bare: float, notes: list[str]) -> float:
    """The one that brings stated + scale × bare nearest to one, as a ratio."""
    units = {1.0: "fractions", 1e-2: "percent", 1e-6: "ppm"}
    scale = min(units, key=lambda s: max(total := stated + bare * s or 1.0, 1 / total))
    if bare and scale != 1:
        notes.append(f"Amounts with no unit are read as {units[scale]}.")
    return scale


def _check_total(total: float, balance: str | None, normalise: bool, notes: list[str]) -> None:
    if balance and total < 1:
        notes.append(f"{balance} is the balance, {100 * (1 - total):.6g}%.")
    elif balance or (abs(total - 1) > ROUNDING_IN_A_SUM * 1.0001 and not normalise):
        raise ValueError(
            f"adds up to {100 * total:.6g}%, not 100%. Look for a missing gas or a wrong unit."
        )
    elif abs(total - 1) > 1e-9:
        notes.append(f"The amounts added up to {100 * total:.6g}%: normalised.")
