"""Finding the gases and their amounts among the cells of a laboratory's table."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from core.gas.gases import Gas, fold
from core.gas.names import Meaning, meaning
from core.quantities.numbers import split_number
from core.quantities.units import FLOW, FRACTION
from core.tables.cells import Rows

_TOTAL = re.compile(r"\W*(sub)?(totals?|totale?|sum|summe|somme|gesamt|σ)\b")
_NOT_AN_AMOUNT = re.compile(
    r"mol\w*\.? ?(mass|weight|wt)|g/k?mol|\bmw\b|uncert|±|error|dev|limit|\blo[dq]\b|retention"
    r"|\bgpm\b|^(no|nr|#|id|index|item|row)\.?$|\bcas\b|^(min|max)\w*$"
)
_OTHER_PROPERTY = re.compile(
    r"pressure|temp|flow|date|time|sample|density|gravity|heating|calorific|wobbe|dew|compressib"
    r"|mol\w*\.? ?(mass|weight)|^(mw|id|no|nr|z|[gnhl][hc]v)\b"
)
_MASS = re.compile(
    r"(?<![a-z])(mass|masa|weight|wt|wgt|w/w|pp[mb]w|[mμu]?g ?/ ?(k|100 ?)?g\b|kg/kg|gew|peso|poids"
    r"|(m ?/ ?m|p/p)\b|(w|ma?)[-. ]*%)|(%|pp[mb]) ?\(?w\b"
)
_MOLE = re.compile(r"(?<![a-z])([kmμu]?mol|vol|v/v|pp[mb]v|vpm|ml/m3)|% ?v\b|\bv ?%")
# Shares that cannot be turned into moles without the laboratory's own factors.
FOREIGN_BASES = {
    "liquid volume": re.compile(
        r"\b(liq|fl(ü|ue)ssig)[a-z]*\W*(vol|%)|vol[a-z]*[\W_]*liq|liq[a-z]*_vol|\bl\.? ?v\b|\bgpm\b"
    ),
    "peak area": re.compile(r"\barea\W*(%|percent)|%\W*area\b|peak area|fl(ä|ae)chen"),
    "energy": re.compile(r"\b(energy|btu)\W*(%|percent|frac)"),
}
_SCALES = dict.fromkeys(("ppb", "μg/kg", "ug/kg", "nmol/mol"), 1e-9)
_SCALES |= dict.fromkeys(("ppm", "vpm", "mg/kg", "ml/m3", "μmol/mol", "umol/mol"), 1e-6)
_SCALES |= dict.fromkeys(("mmol/mol", "‰"), 1e-3)
_SCALES |= dict.fromkeys(("%", "percent", "per cent", "pct"), 1e-2)
_CONCENTRATION = re.compile(r"([mμu]?g|gr|grains?|lbs?) ?/ ?(100 ?)?([ns]?m3|l\b|(mm)?scf)")


class Measure(NamedTuple):
    """What a label says of an amount. Either part may be unsaid."""

    scale: float | None
    basis: str  # "mole", "mass", one of FOREIGN_BASES, or empty
    unit: str = ""  # of a flow or of a mass per volume, which no one scale converts


class Entry(NamedTuple):
    label: str
    gas: Meaning | None
    amount: str
    units: tuple[str, ...]  # what may name its unit, the nearest first


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def measure(label: str) -> Measure:
    """Raises ValueError for a mass in a volume whose conditions are not stated."""
    text = plain(label)
    if found := _CONCENTRATION.search(text):
        if FRACTION.has(unit := found[0].replace("lbs", "lb")):
            return Measure(None, "mole", unit)
        raise ValueError(
            f'"{label[:60]}" is a mass per volume, in no known unit. Write mg/Nm3, mg/Sm3, '
            "lb/MMscf or grain/100scf, or convert it to ppm."
        )
    if flow := next((part for part in re.split(r"[\s,()\[\]]+", label) if FLOW.has(part)), None):
        return Measure(None, "mole", flow)
    scale = next((scale for word, scale in _SCALES.items() if word in text), None)
    for basis, pattern in FOREIGN_BASES.items():
        if pattern.search(text) and not re.search(r"(?<![a-z])(mol|mass|weight|wt)", text):
            return Measure(scale, basis)
    is_mass, is_mole = bool(_MASS.search(text)), bool(_MOLE.search(text))
    return Measure(scale, "" if is_mass == is_mole else "mass" if is_mass else "mole")


def number(cell: str) -> float | None:
    """Roughly, to tell amounts from text."""
    try:
        value, rest = split_number(re.sub(r"^(\d+),(\d{3})\b", r"\1.\2", cell.lstrip("<≤ ")))
    except ValueError:
        return None
    return None if re.match(r"[-/:]", rest) else value


def gas_in(label: str, own: Mapping[str, Gas]) -> Meaning | None:
    """The one gas that "CO₂", "Methane (C1)", "Butane, iso" or "H2S [ppm]" names."""
    if len(label) > 80 or not re.search(r"[^\W\d]", label):
        return None
    bare = re.sub(r"(?i)[ _]*((mole?|vol|wt|mass)?[ .-]*%|ppm[vw]?)$", "", label)
    if whole := meaning(label, own) or meaning(bare, own):
        return whole
    for separators in (r"[()\[\]]", r"[()\[\],/:]| - "):
        parts = [part.strip() for part in re.split(separators, bare)]
        if found := _gas_in_parts(label, [p for p in parts if p and not _is_unit(p)], own):
            return found
    return None


def _gas_in_parts(label: str, parts: list[str], own: Mapping[str, Gas]) -> Meaning | None:
    if len(parts) == 2 and (turned := meaning(parts[1] + parts[0], own)):
        return turned
    found = {part: named for part in parts if (named := meaning(part, own))}
    # A formula or a carbon number beside a name says less than the name: "Isobutane (C4H10)".
    exact = [named for named in found.values() if not named.note] or list(found.values())
    if len({named.gas for named in exact}) != 1:
        return None
    lump = next((named for part, named in found.items() if re.search(r"\+|plus", fold(part))), None)
    if lump or len(found) == len(parts):
        return lump or exact[0]
    if own[exact[0].gas].atoms.get("C", 0) > 2:
        return None  # what is left unread may well name an isomer
    return Meaning(exact[0].gas, f'"{label}" is read as {exact[0].gas}.')


def gas_count(rows: Rows, own: Mapping[str, Gas]) -> int:
    """The most gases that any one row or column names."""
    return max((_count(line, own) for line in (*rows, *_transposed(rows))), default=0)


def entries(rows: Rows, own: Mapping[str, Gas], notes: list[str]) -> list[Entry]:
    """One for each line of the analysis. Raises ValueError."""
    across, down = ([_count(line, own) for line in lines] for lines in (rows, _transposed(rows)))
    if max(across) > max(down):
        names = across.index(max(across))
        titles = [cell for row in rows[:names] for cell in row if cell]
        rows, column = _transposed(rows[names:]), 0
    else:
        titles, column = [], down.index(max(down))
    rows = [row for row in rows if any(row)]
    named = [index for index, row in enumerate(rows) if gas_in(row[column], own)]
    body = [rows[index] for index in named]
    numeric = [
        index
        for index in range(len(rows[0]))
        if index != column and any(number(row[index]) is not None for row in body)
    ]
    if not numeric:
        raise ValueError("names gases, but gives no amounts. Put each amount beside its gas.")
    start = named[0]
    while start and rows[start - 1][column] and _has_number(rows[start - 1], numeric):
        if plain(rows[start - 1][column]).startswith(("comp", "gas", "name", "species")):
            break
        start -= 1
    headings = [" ".join(row[i] for row in rows[max(start - 2, 0) : start]) for i in numeric]
    nearest = [rows[start - 1][index] if start else "" for index in numeric]
    labels = list(map(_column_label, nearest, headings))
    amounts = _amount_column(body, numeric, nearest, labels, notes)
    titles += [cell for row in rows[:start] for cell in row if cell and sum(map(bool, row)) == 1]
    corner = rows[start - 1][column] if start else ""
    general = (labels[numeric.index(amounts)], corner, " ".join(titles))
    unit_columns = [
        index
        for index in (amounts + 1, amounts - 1)
        if 0 <= index < len(rows[0]) and any(_is_unit(row[index]) for row in body)
    ]

    found, ended = [], False
    exact = (i for i in named if (gas := gas_in(rows[i][column], own)) and not gas.note)
    last = max(exact, default=named[-1])
    for index, row in enumerate(rows[start:], start):
        label, gas = row[column], gas_in(row[column], own)
        if _TOTAL.match(plain(label or " ".join(row).strip())):
            ended = ended or (index > last and not gas)
            notes += [f'"{label[:60]}" is taken for a subtotal: left out.'] * bool(gas)
        elif gas and ended:
            notes.append(f'"{label[:60]}" comes after the total: left out.')
        elif gas or (number(row[amounts]) is not None and (label or index < named[-1])):
            if not gas and (ended or _OTHER_PROPERTY.search(plain(label))):
                notes.append(f'"{label[:60]}" is not a gas: left out.')
                continue
            amount, beside = row[amounts], [row[i] for i in unit_columns if i != column]
            units = [cell for cell in beside if _is_unit(cell)]
            if beside and not units and beside[0].strip("-–—") and number(amount) is not None:
                amount = f"{amount} {beside[0]}"  # an unknown unit, which is refused with it
            found.append(Entry(label, gas, amount, (*units, _unit_part(label), *general)))
    return found


def _column_label(nearest: str, both_rows: str) -> str:
    """A heading may take two rows, as "Mass" above "%" does."""
    near, both = measure_or_none(nearest), measure_or_none(both_rows)
    adds_a_basis = both.basis in FOREIGN_BASES or (both.basis and not near.basis)
    if not any(near) or (adds_a_basis and near.scale in (None, both.scale) and not both.unit):
        return both_rows
    return nearest


def measure_or_none(label: str) -> Measure:
    try:
        return measure(label)
    except ValueError:
        return Measure(None, "")


def _amount_column(
    body: Rows, numeric: list[int], nearest: list[str], labels: list[str], notes: list[str]
) -> int:
    """Mole amounts if there are any, else mass, else the one column that adds up."""
    names, units = dict(zip(numeric, nearest, strict=True)), dict(zip(numeric, labels, strict=True))
    left = [i for i in numeric if not _NOT_AN_AMOUNT.search(plain(names[i]))] or numeric
    left = [i for i in left if measure_or_none(units[i]).basis not in FOREIGN_BASES] or left
    for basis in ("mole", "", "mass"):
        kept = [i for i in left if (m := measure_or_none(units[i])).basis == basis and any(m)]
        left = kept or left
    sums = {i: sum(number(row[i]) or 0.0 for row in body) for i in left}
    whole = [i for i in left if any(abs(sums[i] / full - 1) < 0.05 for full in (1, 100, 1e6))]
    flows = {measure_or_none(units[i]).unit for i in left}
    if not whole and all(flows) and len(flows) == len(left):  # one stream, in several units
        whole = left[:1]
    left = whole or left
    if len(left) > 1:
        listed = ", ".join(f'"{names[i][:30]}"' for i in left[:6] if names[i])
        raise ValueError(f"has {len(left)} sets of amounts{listed and f' ({listed})'}. Keep one.")
    if left[0] + 1 in numeric and not names[left[0] + 1]:
        raise ValueError(
            "has a second number, with no heading, beside an amount. If that is a decimal comma, "
            "separate the cells with semicolons."
        )
    if len(numeric) > 1 and names[left[0]]:
        notes.append(f'Read the amounts under "{names[left[0]][:60]}".')
    return left[0]


def _is_unit(cell: str) -> bool:
    says = any(measure_or_none(cell)) or _CONCENTRATION.search(plain(cell))
    return bool(says) and number(cell) is None and len(cell) < 20


def _unit_part(label: str) -> str:
    return label if _is_unit(label[-19:]) else ""


def _has_number(row: list[str], columns: list[int]) -> bool:
    return any(number(row[index]) is not None for index in columns)


def _count(line: list[str], own: Mapping[str, Gas]) -> int:
    return len({named.gas for cell in line if cell and (named := gas_in(cell, own))})


def _transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]
