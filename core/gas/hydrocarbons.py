"""The hydrocarbon dew point: where a liquid other than water first forms.

A first drop has the amounts W_i = y_i φ_i(gas) / φ_i(drop), and it is stable if ΣW > 1 (Michelsen,
Fluid Phase Equilib. 1982). Water is left out, as contracts leave it. Pressures are in bar and
temperatures in K.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import exp, log
from operator import mul

from core.gas.cubic import Cubic
from core.gas.two_phase import two_phase_cubic
from core.gas.water import COLDEST_DEW_POINT, WATER

_CRITICAL_PACKING = 3.95
_STRIDE = 8.0  # K
_STEEPEST = 0.05  # of ln ΣW, for each K: a stride by this seldom passes the dew point by much


def first_drop(
    equation: Cubic,
    fractions: Sequence[float],
    bar: float,
    kelvin: float,
    start: Sequence[float] | None = None,
    rough: bool = False,
) -> list[float] | None:
    """The amounts W. None where no liquid differs from the gas.

    If `rough`, it stops once it is plain which side of one their sum lies.
    """
    state = equation.at(bar, kelvin)
    in_gas = state.phase(fractions).log_fugacity
    drop = list(start or _by_wilson(equation, fractions, bar, kelvin))
    for _ in range(200):
        last = sum(drop)
        in_drop = state.phase([amount / last for amount in drop], liquid=True).log_fugacity
        gaps = [gas - liquid for gas, liquid in zip(in_gas, in_drop, strict=True)]
        if max(map(abs, gaps)) < 0.02:
            return None
        drop = [y * exp(min(gap, 200.0)) for y, gap in zip(fractions, gaps, strict=True)]
        slack = 0.01 * abs(log(last)) if rough else 0.0
        if abs(log(sum(drop) / last)) < 1e-9 + slack:
            break
    return drop


def condenses(gas: Mapping[str, float], bar: float, kelvin: float) -> bool:
    """Whether any liquid but water is stable, or all of it is liquid."""
    equation, fractions = dry_part(gas)
    if not fractions or is_far_from_dew(equation, fractions, bar, kelvin):
        return False
    drop = first_drop(equation, fractions, bar, kelvin, rough=True)
    if drop is None:
        return is_liquid(equation, fractions, bar, kelvin)
    return sum(drop) > 1 + 1e-7


def hydrocarbon_dew_point(gas: Mapping[str, float], bar: float) -> float | None:
    """In K. None if the gas stays one phase down to 150 K, as it does above its cricondenbar.

    Propane boils at −42 °C:

    >>> round(hydrocarbon_dew_point({"C3H8": 0.9999, "CH4": 0.0001}, 1.01325))
    231
    """
    equation, fractions = dry_part(gas)
    return _dew_point(equation, tuple(fractions), bar) if fractions else None


@lru_cache(maxsize=256)
def _dew_point(equation: Cubic, fractions: tuple[float, ...], bar: float) -> float | None:
    """Down from the heaviest gas's critical temperature, until there is liquid."""
    kelvin = max(tc for (tc, _, _), y in zip(equation.critical, fractions, strict=True) if y)
    dry, drop = kelvin + _STRIDE, None
    while kelvin >= COLDEST_DEW_POINT:
        # Wilson's ratios are crude, but not by a factor of ten.
        lacking = -log(10 * sum(_by_wilson(equation, fractions, bar, kelvin)))
        if lacking < 0:
            drop = first_drop(equation, fractions, bar, kelvin, drop, rough=True)
            if drop and sum(drop) > 1:
                return _between(equation, fractions, bar, kelvin, dry, drop)
            if drop is None and is_liquid(equation, fractions, bar, kelvin):
                return _boiling_point(equation, fractions, bar, kelvin, dry)
            lacking = -log(sum(drop)) if drop else 0.0
        dry, kelvin = kelvin, kelvin - min(max(lacking / _STEEPEST, _STRIDE), 5 * _STRIDE)
    return None


def _between(
    equation: Cubic,
    fractions: Sequence[float],
    bar: float,
    wet: float,
    dry: float,
    drop: list[float],
) -> float:
    """Secant steps on ln ΣW, kept inside the bracket."""
    last, before = wet, log(sum(drop))
    kelvin = (wet + dry) / 2
    while dry - wet > 1e-6:
        found = first_drop(equation, fractions, bar, kelvin, drop)
        excess = log(sum(found)) if found else None
        if excess is not None and abs(excess) < 1e-7:
            break
        if found and sum(found) > 1:
            wet, drop = kelvin, found
        else:
            dry = kelvin
        guess = dry
        if excess is not None and excess != before:
            guess = kelvin - excess * (kelvin - last) / (excess - before)
            last, before = kelvin, excess
        kelvin = guess if wet < guess < dry else (wet + dry) / 2
    return kelvin


def _boiling_point(
    equation: Cubic, fractions: Sequence[float], bar: float, wet: float, dry: float
) -> float | None:
    """For a nearly pure gas, whose two phases lie within one stride."""
    while dry - wet > 1e-4:
        kelvin = (wet + dry) / 2
        drop = first_drop(equation, fractions, bar, kelvin)
        if drop and sum(drop) > 1:
            return _between(equation, fractions, bar, kelvin, dry, drop)
        if drop is None and is_liquid(equation, fractions, bar, kelvin):
            wet = kelvin
        else:
            dry = kelvin
    return None


def is_liquid(equation: Cubic, fractions: Sequence[float], bar: float, kelvin: float) -> bool:
    """Whether even as a gas it is denser than at a critical point, and colder than Σ y Tc."""
    critical = sum(y * tc for y, (tc, _, _) in zip(fractions, equation.critical, strict=True))
    dense = equation.at(bar, kelvin).phase(fractions).packing < _CRITICAL_PACKING
    return dense and kelvin < critical


def is_far_from_dew(equation: Cubic, fractions: Sequence[float], bar: float, kelvin: float) -> bool:
    """A quick test: every gas is above its critical temperature, or Wilson's ΣW is below 0.1."""
    if all(kelvin >= tc for tc, _, _ in equation.critical):
        return True
    return sum(_by_wilson(equation, fractions, bar, kelvin)) < 0.1


def wilson_ratios(equation: Cubic, bar: float, kelvin: float) -> list[float]:
    """Wilson's estimate of each gas's x / y = (p / pc) exp(5.373 (1 + ω) (Tc / T − 1))."""
    return [
        bar / pc * exp(5.373 * (1 + acentric) * (tc / kelvin - 1))
        for tc, pc, acentric in equation.critical
    ]


def _by_wilson(
    equation: Cubic, fractions: Sequence[float], bar: float, kelvin: float
) -> list[float]:
    return list(map(mul, fractions, wilson_ratios(equation, bar, kelvin)))


def dry_part(gas: Mapping[str, float]) -> tuple[Cubic, list[float]]:
    """The equation and the mole fractions of all but the water. No fractions if that is all."""
    dry = {name: max(amount, 0.0) for name, amount in gas.items() if name != WATER}
    total = sum(dry.values())
    fractions = [amount / total for amount in dry.values()] if total else []
    return two_phase_cubic(tuple(dry)), fractions
