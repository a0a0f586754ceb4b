"""What a what-if rules out, in words."""

from collections import defaultdict
from collections.abc import Sequence

from core.case.ids import FEED, SWEEP, is_stream, side_of, the_product, unit_of
from core.case.schema import Case
from core.case.sections.duties import (
    OTHER_UNITS,
    STAGE_OUTLETS,
    STAGES,
    STREAM,
    Allowance,
    allowance,
)
from core.report.text import listed
from core.superstructure.duties import Duties


def ruled_out(rule: Allowance, plant: Duties | None = None, element: str = "") -> str:
    """ "no compressor on S1's permeate for an enriching stage"

    The stage is named if the rule was made of this element of the plant, and leaves none.
    """
    what, origin, destination = rule.duty
    if what in STAGES:
        return rule.how_many
    source = _origin(origin)
    if plant and not rule.most and origin in STAGE_OUTLETS:
        outlet = element.partition(" ")[0] if is_stream(element) else plant.nearest_source(element)
        source = f"{unit_of(outlet)}'s {side_of(outlet)}"
    if what == STREAM:
        return f"{rule.how_many} from {source} to {_destination(destination)}"
    bound_for = f" for {_destination(destination)}" if destination else ""
    return f"{rule.how_many} on {source}{bound_for}"


def unlike_texts(case: Case, elements: Sequence[str]) -> list[str]:
    """For the required ones among these, and for the forbidden ones."""
    names: dict[str, list[str]] = defaultdict(list)
    for element in elements:
        change = "without" if element in case.superstructure.forbid else "with"
        names[change].append(element.replace("->", "→"))
    return [f"{c} {listed(own)}, and not the old plant in disguise" for c, own in names.items()]


def what_ifs_in_force(case: Case) -> list[str]:
    options = case.superstructure
    said = dict.fromkeys(ruled_out(allowance(rule)) for rule in options.rule_out.values())
    return [*said, *unlike_texts(case, [e for e in options.unlike if e not in options.rule_out])]


def _origin(place: str) -> str:
    if place in STAGE_OUTLETS:
        section, side = place.split()
        return f"{_a(section)} stage's {side}"
    if place in OTHER_UNITS:
        return _a(place)
    return "the feed" if place == FEED else f"the feed {place}"


def _destination(place: str) -> str:
    return _a(place) if place in (*STAGES, SWEEP, *OTHER_UNITS) else the_product(place)


def _a(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
