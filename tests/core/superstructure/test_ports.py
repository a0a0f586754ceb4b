"""What a kind's ports decide."""

from dataclasses import replace

import pytest

from core.case.ids import Stream
from core.case.kinds import KINDS
from core.case.kinds.ports import Phase, Port, Role
from core.superstructure.graph import build_superstructure
from core.superstructure.rules import link_refusal

CONDENSER = replace(
    KINDS["chiller"], outlet_ports=(Port(), Port("liquid", Role.TAKEN, Phase.LIQUID))
)


def test_two_outlets_do_not_make_a_stage():
    assert CONDENSER.separates and not CONDENSER.is_stage
    assert [name for name, kind in KINDS.items() if kind.is_stage] == ["membrane"]


def test_a_liquid_may_not_enter_a_port_for_gas(example):
    kinds = {**build_superstructure(case := example()).kinds, "D1": CONDENSER}
    assert link_refusal(case, kinds, Stream("D1", "S1")) is None
    refusal = link_refusal(case, kinds, Stream("D1.liquid", "S1"))
    assert refusal == "D1.liquid gives liquid, and S1 takes gas."


def test_only_a_stage_has_a_permeate():
    with pytest.raises(ValueError, match='"permeate" is a stage'):
        replace(CONDENSER, outlet_ports=(Port(), Port("permeate", Role.TAKEN)))
