"""Inverting many small matrices, which LAPACK does several times more slowly."""

import numpy as np

from core.native.machine import Compiled
from core.native.types import Floats, Ints


def inverses(matrices: Floats) -> Floats:
    """Of one matrix, or of a stack. It works in the array given. Raises LinAlgError."""
    size, matrices = matrices.shape[-1], np.ascontiguousarray(matrices)
    if not invert(matrices.reshape(-1), np.empty(size), np.empty(size, dtype=np.int64)):
        raise np.linalg.LinAlgError
    return matrices


@Compiled
def invert(cells: Floats, scales: Floats, swaps: Ints) -> bool:
    """By Gauss and Jordan's elimination, with the rows swapped for the largest pivot."""
    size = len(swaps)
    for start in range(len(cells) // (size * size)):
        a = cells[start * size * size :]
        # Rows differ by many decades where little flows, so each counts against its diagonal.
        for i in range(size):
            scales[i] = 1 / abs(a[i * size + i]) if a[i * size + i] else 1.0
        for k in range(size):
            swaps[k], largest = k, 0.0
            for i in range(k, size):
                if abs(a[i * size + k]) * scales[i] > largest:
                    swaps[k], largest = i, abs(a[i * size + k]) * scales[i]
            if not largest:
                return False
            scales[swaps[k]] = scales[k]
            _swap(a[k * size :], a[swaps[k] * size :], size, 1)
            row = a[k * size : (k + 1) * size]
            factor, row[k] = 1 / row[k], 1.0
            row[:] *= factor
            for i in range(size):
                factor = a[i * size + k]
                if factor and i != k:
                    a[i * size + k] = 0.0
                    a[i * size : (i + 1) * size] -= factor * row
        for k in range(size - 1, -1, -1):
            if swaps[k] != k:
                _swap(a[k:], a[swaps[k] :], size, size)
    return True


def _swap(one: Floats, other: Floats, count: int, stride: int) -> None:
    for k in range(count):
        one[k * stride], other[k * stride] = other[k * stride], one[k * stride]
