"""What a flux law is given, and what it gives."""

from typing import NamedTuple

from core.model.scales import Flows, Term


class Surroundings(NamedTuple):
    """The temperature, and the fugacities in bar at the membrane's two faces."""

    temperature: Term
    high: Flows
    low: Flows


class Factor(NamedTuple):
    """On a gas's permeance: for what enters from the feed side, and from the permeate side."""

    high: Term
    low: Term


def on_both_sides(factor: Term) -> Factor:
    return Factor(factor, factor)
