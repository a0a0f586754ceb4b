"""How a dry mixture parts into vapour and liquid at one pressure and temperature.

A tangent-plane test (Michelsen, Fluid Phase Equilib. 1982) finds whether it splits, and successive
substitution on the Peng-Robinson equation how. Pressures are in bar and temperatures in K.
"""

from collections.abc import Mapping, Sequence
from math import exp, log
from operator import mul

from core.gas.cubic import Cubic, Isotherm
from core.gas.hydrocarbons import dry_part, is_far_from_dew, is_liquid, wilson_ratios

_UNSTABLE = 1 + 1e-7  # the least ΣW of a trial phase that counts as forming
_TRIVIAL = 0.02  # in ln φ: a trial phase this like the mixture is the mixture
_STEPS = 500


def forms_liquid(gas: Mapping[str, float], bar: float, kelvin: float) -> bool:
    """Whether a drum would drain anything but water. `gas` is fractions or flows."""
    equation, fractions = dry_part(gas)
    return bool(fractions and liquid_of(equation, fractions, bar, kelvin))


def liquid_of(
    equation: Cubic, fractions: Sequence[float], bar: float, kelvin: float
) -> list[float] | None:
    """The moles of each gas that are liquid, for one mole of the mixture. None if there is none.

    One dense phase above its pseudo-critical pressure, Σ z p_c, has no surface and is no liquid.
    CO2 boils at 19.7 bar at −20 °C, and its critical pressure is 73.8 bar:

    >>> from core.gas.two_phase import two_phase_cubic
    >>> [liquid_of(two_phase_cubic(("CO2",)), [1.0], p, 253.15) for p in (19.5, 19.9, 110.0)]
    [None, [1.0], None]
    """
    if is_far_from_dew(equation, fractions, bar, kelvin):
        return None
    state = equation.at(bar, kelvin)
    as_gas, as_liquid = (state.phase(fractions, liquid).log_fugacity for liquid in (False, True))
    is_dense = is_liquid(equation, fractions, bar, kelvin) or (
        sum(map(mul, fractions, as_liquid)) < sum(map(mul, fractions, as_gas))  # less Gibbs energy
    )
    guess = wilson_ratios(equation, bar, kelvin)
    ratios = _splitting_ratios(state, fractions, as_liquid if is_dense else as_gas, guess)
    if ratios is None:
        return _all_or_none(equation, fractions, bar) if is_dense else None
    share, vapour, liquid = _split(state, fractions, ratios)
    if share >= 1 or is_liquid(equation, vapour, bar, kelvin):  # two liquids drain as one
        return _all_or_none(equation, fractions, bar)
    return [share * x for x in liquid] if share > 0 else None


def _all_or_none(equation: Cubic, fractions: Sequence[float], bar: float) -> list[float] | None:
    critical = sum(z * pc for z, (_, pc, _) in zip(fractions, equation.critical, strict=True))
    return list(fractions) if bar < critical else None


def _splitting_ratios(
    state: Isotherm, fractions: Sequence[float], in_mixture: Sequence[float], guess: Sequence[float]
) -> list[float] | None:
    """A first x / y of each gas, from a trial drop or bubble that is stable. None if neither is."""
    for liquid in (True, False):
        start = guess if liquid else [1 / ratio for ratio in guess]
        if factors := _trial_phase(state, fractions, in_mixture, start, liquid):
            # The trial may end on the other side of the mixture, so its density says which it is.
            trial = _normalised(list(map(mul, fractions, factors)))
            is_drop = (
                state.phase(trial, liquid).packing < state.phase(fractions, not liquid).packing
            )
            return factors if is_drop else [1 / factor for factor in factors]
    return None


def _trial_phase(
    state: Isotherm,
    fractions: Sequence[float],
    in_mixture: Sequence[float],
    factors: Sequence[float],
    liquid: bool,
) -> list[float] | None:
    """W_i / z_i = φ_i(mixture) / φ_i(W) where the tangent-plane distance is least, if ΣW > 1."""
    total = sum(map(mul, fractions, factors))
    for _ in range(_STEPS):
        trial = [z * factor / total for z, factor in zip(fractions, factors, strict=True)]
        in_trial = state.phase(trial, liquid).log_fugacity
        gaps = [own - other for own, other in zip(in_mixture, in_trial, strict=True)]
        if max(map(abs, gaps)) < _TRIVIAL:
            return None
        factors = [exp(min(max(gap, -200.0), 200.0)) for gap in gaps]
        last, total = total, sum(map(mul, fractions, factors))
        if abs(log(total / last)) < 1e-10 + 1e-3 * abs(log(total)):
            break
    return list(factors) if total > _UNSTABLE else None


def _split(
    state: Isotherm, fractions: Sequence[float], ratios: Sequence[float]
) -> tuple[float, list[float], list[float]]:
    """The liquid's share, y and x, for which x_i / y_i = φ_i(vapour) / φ_i(liquid)."""
    for _ in range(_STEPS):
        share = liquid_share(fractions, ratios)
        amounts = [z / (1 - share + share * k) for z, k in zip(fractions, ratios, strict=True)]
        vapour, liquid = _normalised(amounts), _normalised(list(map(mul, amounts, ratios)))
        pairs = zip(
            state.phase(vapour).log_fugacity,
            state.phase(liquid, liquid=True).log_fugacity,
            strict=True,
        )
        last, ratios = ratios, [exp(min(max(gas - drop, -200.0), 200.0)) for gas, drop in pairs]
        if max(abs(new / old - 1) for new, old in zip(ratios, last, strict=True)) < 1e-12:
            break
    return share, vapour, liquid


def liquid_share(fractions: Sequence[float], ratios: Sequence[float]) -> float:
    """The β of Rachford and Rice's Σ z (K − 1) / (1 + β (K − 1)) = 0, held from 0 to 1. K is x / y.

    >>> round(liquid_share([0.5, 0.5], [2.0, 0.5]), 9)
    0.5
    """

    def excess(share: float) -> tuple[float, float]:
        terms = [(k - 1) / (1 - share + share * k) for k in ratios]
        weighted = list(map(mul, fractions, terms))
        return sum(weighted), -sum(map(mul, weighted, terms))

    if sum(map(mul, fractions, ratios)) <= 1:
        return 0.0
    if sum(z / k for z, k in zip(fractions, ratios, strict=True)) <= 1:
        return 1.0
    low, share, high = 0.0, 0.5, 1.0
    for _ in range(200):  # Newton's method, or bisection where it leaves the bracket
        value, slope = excess(share)
        low, high = (share, high) if value > 0 else (low, share)
        step = -value / slope
        if abs(step) < 1e-14 * share or high - low < 1e-16:
            break
        share = share + step if low < share + step < high else (low + high) / 2
    return share


def _normalised(amounts: Sequence[float]) -> list[float]:
    total = sum(amounts)
    return [amount / total for amount in amounts]
