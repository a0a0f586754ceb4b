"""Who and what a design is for."""

from dataclasses import dataclass

from core.case.declare import param
from core.case.values import (
    Text,
)


@dataclass(frozen=True, kw_only=True)
class TitleBlock:
    author: str = param("Author", "For the report's title block.", Text(), "")
    client: str = param("Client", "For the report's title block.", Text(), "")
    revision: str = param("Revision", "For the report's title block.", Text(), "")
    description: str = param("Description", "What the case is about.", Text(), "")
