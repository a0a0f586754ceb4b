"""A membrane stage."""

from collections.abc import Iterator

from core.case.decisions import AREA_VALUE, PRESSURE_VALUE
from core.case.ids import PERMEATE, RETENTATE, SWEEP
from core.case.kinds.kind import Link, Symbol, UnitKind
from core.case.values import Number
from core.quantities.units import FRACTION


def _refuses_outflow(link: Link) -> Iterator[str]:
    if link.source_side == PERMEATE and link.enters_a_stage and link.shared_pressure:
        yield (
            "A permeate is below the stages' shared pressure. Send it through a compressor, or "
            "give each stage its own pressure."
        )


MEMBRANE = UnitKind(
    name="membrane",
    title="Membrane stage",
    prefix="M",
    symbol=Symbol(((0, 0), (1, 0), (1, 1), (0, 1)), (((0, 1), (1, 0)),), "membrane", 1.7),
    inlet_sides=("", SWEEP),
    outlet_sides=(RETENTATE, PERMEATE),
    decisions={
        "area": AREA_VALUE,
        "stage_cut": Number(1e-6, 0.999999, FRACTION),
        "feed_pressure": PRESSURE_VALUE,
        "permeate_pressure": PRESSURE_VALUE,
    },
    sizes={"area": AREA_VALUE},
    cost_key="membranes",
    builder="stage:RigorousStage",
    rater="stage:StageRater",
    refuses_outflow=_refuses_outflow,
)
