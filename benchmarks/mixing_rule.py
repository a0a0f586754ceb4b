"""Dew points by the linear rule, less those by fitted pairs: python -m benchmarks.mixing_rule

The rule replaces every pair of the last gas, which forms the liquid. The gases are assumed.
"""

from math import cbrt, sqrt

from CoolProp.CoolProp import PropsSI

from core.gas import dew_curve, multi_fluid
from core.gas.gases import known_gases

_SOUR, _INERT = {"CH4": 0.9, "C2H6": 0.06, "CO2": 0.04}, {"CH4": 0.9, "C2H6": 0.06, "N2": 0.04}
_GASES = (
    (_SOUR, "C3H6", 0.06),
    ({"CH4": 0.96, "CO2": 0.04}, "neoC5H12", 0.01),
    (_SOUR, "iC5H12", 5e-3),
    (_SOUR, "C6H6", 5e-4),
    (_INERT, "cyclohexane", 5e-4),
    ({"N2": 1.0}, "cyclohexane", 5e-3),
    (_SOUR, "nC7H16", 5e-4),
    ({"CO2": 1.0}, "toluene", 1e-3),
    ({"N2": 1.0}, "p-xylene", 5e-4),
    (_SOUR, "nC10H22", 5e-5),
)
_BARS = (5, 25, 50)


def main() -> None:
    print("| Liquid | In | " + " | ".join(f"{bar} bar" for bar in _BARS) + " |")
    print("|---|---|" + "--:|" * len(_BARS))
    for carrier, heavy, share in _GASES:
        gas = {name: x * (1 - share) for name, x in carrier.items()} | {heavy: share}
        fitted = [dew_curve._by_multi_fluid(gas, bar) for bar in _BARS]
        for phase in multi_fluid._phases(tuple(gas)):
            for index, name in enumerate(carrier):
                for key, value in _linear_rule(name, heavy).items():
                    phase.set_binary_interaction_double(index, len(carrier), key, value)
        linear = [dew_curve._by_multi_fluid(gas, bar) for bar in _BARS]
        gaps = (f"{a - b:+.1f} K" if a and b else "" for a, b in zip(linear, fitted, strict=True))
        print("| " + " | ".join([heavy, " ".join(carrier), *gaps]) + " |")


def _linear_rule(*pair: str) -> dict[str, float]:
    """The parameters that make the reducing temperature and volume linear in the fractions."""
    fluids = [known_gases()[name].coolprop for name in pair]
    t1, t2 = (PropsSI("Tcrit", fluid) for fluid in fluids)
    v1, v2 = (1 / PropsSI("rhomolar_critical", fluid) for fluid in fluids)
    return {
        "betaT": 1.0,
        "betaV": 1.0,
        "gammaT": (t1 + t2) / (2 * sqrt(t1 * t2)),
        "gammaV": 4 * (v1 + v2) / (cbrt(v1) + cbrt(v2)) ** 3,
    }


if __name__ == "__main__":
    main()
