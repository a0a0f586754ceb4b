"""What a compiled function can take, and how each value lies in memory, in words of 8 bytes."""

from array import array
from collections.abc import Iterable
from ctypes import addressof, c_char
from dataclasses import fields, is_dataclass
from functools import cache
from operator import index
from struct import Struct
from typing import Any, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
ShortInts = NDArray[np.int32]
Flags = NDArray[np.bool_]

Type = Any  # int, float, bool, one of the arrays above, a dataclass of these, or a list of those

ALLOCATE, FREE = "PyMem_RawMalloc", "PyMem_RawFree"  # Python's own, which need no GIL

_ELEMENTS = {Floats: np.float64, Ints: np.int64, ShortInts: np.int32, Flags: np.bool_}
_DTYPES = {id(kind): np.dtype(element) for kind, element in _ELEMENTS.items()}
_IN_LLVM: dict[Type, str] = {int: "i64", float: "double", bool: "i1", None: "void"}
_IN_LLVM |= {np.int64: "i64", np.float64: "double", np.bool_: "i1", np.int32: "i32"}
_FLOAT, _WORD = Struct("d"), Struct("q")


@cache
def element_of(kind: Type) -> Type:
    """None for what is no array or list."""
    return get_args(kind)[0] if get_origin(kind) is list else _ELEMENTS.get(kind)


@cache
def in_llvm(kind: Type) -> str:
    """An array is its address and its length. A dataclass is the address of its fields."""
    if element_of(kind):
        return "{ptr, i64}"
    if kind in _IN_LLVM:
        return _IN_LLVM[kind]
    if is_dataclass(kind):
        return "ptr"
    raise TypeError(f"{kind} cannot be compiled")


def offsets(kinds: Iterable[Type]) -> list[int]:
    """In words, of values that follow each other, and lastly of their end."""
    found = [0]
    for kind in kinds:
        found.append(found[-1] + (2 if element_of(kind) else 1))
    return found


@cache
def members(record: Type) -> dict[str, tuple[Type, int]]:
    """The type and the offset of each of a dataclass's fields."""
    own = fields(record)
    places = offsets(field.type for field in own)
    return {field.name: (field.type, at) for field, at in zip(own, places, strict=False)}


class Memory:
    """Python's values, laid out for machine code. Arrays are shared, and all else is copied."""

    def __init__(self) -> None:
        self._records: dict[int, int] = {}  # their addresses, by id
        self._changeable: list[tuple[Any, list[tuple[str, Type, int]], array[int]]] = []
        self._kept: list[array[int]] = []

    def lay_out(self, kinds: Iterable[Type], values: Iterable[Any]) -> "array[int]":
        """The caller keeps the values alive."""
        words: list[int] = []
        for kind, value in zip(kinds, values, strict=True):
            if (element := _DTYPES.get(id(kind))) is not None:
                if value.dtype != element or value.ndim != 1:
                    raise TypeError(f"expected a vector of {element}: {value!r}")
                words += _address(value), len(value)
            elif kind is float:
                words += _WORD.unpack(_FLOAT.pack(value))
            elif kind is int:
                words.append(index(value))  # which refuses a float
            elif kind is bool:
                words.append(bool(value))
            elif item := element_of(kind):
                words += self.lay_out([item] * len(value), value).buffer_info()
            else:
                words.append(self._records.get(id(value)) or self._record(kind, value))
        self._kept.append(laid := array("q", words))
        return laid

    def read_back(self) -> None:
        """Give the dataclasses the numbers that the machine code left in their fields."""
        for record, numbers, words in self._changeable:
            for name, kind, at in numbers:
                setattr(record, name, number(kind, words, at))

    def _record(self, kind: Type, value: Any) -> int:
        words = self.lay_out(_kinds(kind), map(vars(value).get, members(kind)))
        if not kind.__dataclass_params__.frozen:
            self._changeable.append((value, _numbers(kind), words))
        return self._records.setdefault(id(value), words.buffer_info()[0])


def number(kind: Type, words: "array[int]", at: int) -> Any:
    if kind is float:
        return _FLOAT.unpack_from(words, 8 * at)[0]
    return bool(words[at] & 1) if kind is bool else words[at]


def _address(vector: np.ndarray) -> int:
    try:
        return addressof(c_char.from_buffer(vector))  # type: ignore[arg-type]
    except (TypeError, ValueError):  # NumPy's own way is slow, but serves an empty or a locked one
        if not vector.flags.c_contiguous:
            raise
        return vector.ctypes.data


@cache
def _kinds(record: Type) -> list[Type]:
    return [kind for kind, _ in members(record).values()]


@cache
def _numbers(record: Type) -> list[tuple[str, Type, int]]:
    own = members(record).items()
    return [(name, kind, at) for name, (kind, at) in own if kind in (int, float, bool)]
