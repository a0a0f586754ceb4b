"""Which builder models each kind of unit on each basis."""

from core.model.machines import (
    CompressorModel,
    RigorousCompressor,
    RigorousTurbine,
    TurbineModel,
    VacuumPump,
)
from core.model.published import PublishedCompressor, PublishedStage, PublishedTurbine
from core.model.stage import RigorousStage, StageModel
from core.superstructure.kinds import Kind

UnitModel = StageModel | CompressorModel | TurbineModel

UNIT_MODELS: dict[str, dict[Kind, type[UnitModel]]] = {
    "rigorous": {
        Kind.MEMBRANE: RigorousStage,
        Kind.COMPRESSOR: RigorousCompressor,
        Kind.VACUUM_PUMP: VacuumPump,
        Kind.TURBINE: RigorousTurbine,
    },
    "published": {
        Kind.MEMBRANE: PublishedStage,
        Kind.COMPRESSOR: PublishedCompressor,
        Kind.TURBINE: PublishedTurbine,
    },
}
