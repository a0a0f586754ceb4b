"""What a compiled function can take, and how each value lies in memory, in words of 8 bytes."""

from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from functools import cache
from struct import Struct
from typing import Any, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
ShortInts = NDArray[np.int32]
Flags = NDArray[np.bool_]

Type = Any  # int, float, bool, one of the arrays above, a dataclass of these, or a list of those

_ELEMENTS = {Floats: np.float64, Ints: np.int64, ShortInts: np.int32, Flags: np.bool_}
_IN_LLVM = {int: "i64", float: "double", bool: "i1", None: "void"}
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
        self._records: dict[int, tuple[Any, Ints]] = {}
        self._kept: list[Any] = []

    def lay_out(self, kinds: Iterable[Type], values: Iterable[Any]) -> Ints:
        words: list[int] = []
        for kind, value in zip(kinds, values, strict=True):
            words += _packer(kind)(self, value)
        self._kept.append(laid := np.array(words, dtype=np.int64))
        return laid

    def read_back(self) -> None:
        """Give the dataclasses the numbers that the machine code left in their fields."""
        for record, words in self._records.values():
            for name, kind, at in _changeable(type(record)):
                setattr(record, name, number(kind, words, at))

    def array(self, kind: Type, value: np.ndarray) -> tuple[int, int]:
        if value.dtype != _ELEMENTS[kind] or value.ndim != 1 or not value.flags.c_contiguous:
            raise TypeError(f"expected a plain vector of {_ELEMENTS[kind].__name__}: {value!r}")
        self._kept.append(value)
        return value.ctypes.data, len(value)

    def record(self, kind: Type, value: Any) -> int:
        if id(value) not in self._records:
            own = members(kind)
            words = self.lay_out([one[0] for one in own.values()], map(vars(value).get, own))
            self._records[id(value)] = value, words
        return self._records[id(value)][1].ctypes.data


def number(kind: Type, words: Ints, at: int) -> Any:
    if kind is float:
        return _FLOAT.unpack_from(words.data, 8 * at)[0]
    return bool(words[at] & 1) if kind is bool else int(words[at])


@cache
def _packer(kind: Type) -> Callable[[Memory, Any], Iterable[int]]:
    if kind is float:
        return lambda _, value: _WORD.unpack(_FLOAT.pack(value))
    if kind in (int, bool):
        return lambda _, value: (int(value),)
    if kind in _ELEMENTS:
        return lambda memory, value: memory.array(kind, value)
    if item := element_of(kind):
        return lambda memory, value: memory.array(Ints, memory.lay_out([item] * len(value), value))
    return lambda memory, value: (memory.record(kind, value),)


@cache
def _changeable(record: Type) -> list[tuple[str, Type, int]]:
    own = {} if record.__dataclass_params__.frozen else members(record)
    return [(name, kind, at) for name, (kind, at) in own.items() if kind in (int, float, bool)]
