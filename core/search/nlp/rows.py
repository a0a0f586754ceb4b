"""Linear rows, as vectors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.native.types import Floats, Ints

ALWAYS = -1  # in place of a term's share


class Term(NamedTuple):
    column: int
    coefficient: float
    share: int = ALWAYS  # the column of a variable that is known to be 0 or 1, and multiplies it


@dataclass(frozen=True)
class Rows:
    """low ≤ Σ coefficient × variable ≤ high. The terms come row by row."""

    lengths: Ints
    low: Floats
    high: Floats
    columns: Ints
    coefficients: Floats
    shares: Ints

    @classmethod
    def of(cls, rows: Sequence[tuple[Sequence[Term], float, float]]) -> "Rows":
        def part(items: Iterable[Sequence], index: int, kind: type) -> np.ndarray:
            return np.array([item[index] for item in items], dtype=kind)

        terms = [term for row in rows for term in row[0]]
        lengths = np.array([len(row[0]) for row in rows], dtype=np.int64)
        ends = part(rows, 1, float), part(rows, 2, float)
        return cls(
            lengths,
            *ends,
            part(terms, 0, np.int64),
            part(terms, 1, float),
            part(terms, 2, np.int64),
        )

    @classmethod
    def joined(cls, parts: Iterable["Rows"]) -> "Rows":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    @property
    def owners(self) -> Ints:
        """The row of each term."""
        return np.repeat(np.arange(len(self.lengths)), self.lengths)
