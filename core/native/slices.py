"""Statements about whole arrays, such as `a[1:] += 2 * b`, with NumPy's meaning.

NumPy works out the right-hand side before it stores any of it. So numbers are read once, ahead of
the loop, and an array that the loop would overwrite before reading it is copied first.
"""

import ast
from collections.abc import Callable

import numpy as np

from core.native.expressions import ELEMENTWISE, Expressions, Value, constant
from core.native.types import ALLOCATE, FREE, element_of

Elements = Callable[[Value], Value]  # the value at an index

# A single element is repeated, as NumPy broadcasts it.
COPY = f"""
declare noalias ptr @{ALLOCATE}(i64) nounwind
declare void @{FREE}(ptr) nounwind
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
define internal ptr @copy(ptr %from, i64 %have, i64 %count, i64 %size) cold noinline nounwind {{
start:
  %bytes = mul i64 %count, %size
  %to = call ptr @{ALLOCATE}(i64 %bytes)
  br label %test
test:
  %i = phi i64 [0, %start], [%next, %body]
  %more = icmp slt i64 %i, %count
  br i1 %more, label %body, label %end
body:
  %offset = mul i64 %i, %size
  %inside = icmp slt i64 %i, %have
  %own = select i1 %inside, i64 %offset, i64 0
  %source = getelementptr i8, ptr %from, i64 %own
  %target = getelementptr i8, ptr %to, i64 %offset
  call void @llvm.memcpy.p0.p0.i64(ptr %target, ptr %source, i64 %size, i1 false)
  %next = add i64 %i, 1
  br label %test
end:
  ret ptr %to
}}"""


class Operands:
    """The right-hand side of a statement whose target is this array."""

    def __init__(self, code: Expressions, target: Value) -> None:
        self._code, self._target = code, _vector(target)
        self._copies: list[tuple[Value, Value]] = []  # whether one was made, and its address

    def read(self, node: ast.expr) -> Elements:
        """Evaluates now all that does not depend on the index."""
        code = self._code
        match node:
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                first, second = self.read(left), self.read(right)
                return lambda index: code.operate(type(op), first(index), second(index))
            case ast.UnaryOp(ast.USub(), operand):
                negated = self.read(operand)
                return lambda index: code.negate(negated(index))
            case ast.Call(name, [argument], []) if (function := code.known(name)) in ELEMENTWISE:
                given = self.read(argument)
                return lambda index: code.apply(function, given(index))
        value = code.value(node)
        if not element_of(value.kind):
            return lambda index: value
        array = self._safe(_vector(value))
        return lambda index: code.load(code.item(array, index))

    def release(self) -> None:
        for is_made, address in self._copies:
            self._code.branch(is_made, end := self._code.label())
            self._code.emit(f"call void @{FREE}(ptr {address.name})")
            self._code.start_block(end)

    def _safe(self, array: Value) -> Value:
        """The array, or a copy if it is of another length or starts just behind the target."""
        code, size = self._code, np.dtype(element_of(array.kind)).itemsize
        have, count = code.length(array), code.length(self._target)
        own, target = (code.emit(f"extractvalue {one}, 0", int) for one in (array, self._target))
        first, second = (code.emit(f"ptrtoint ptr {one.name} to i64", int) for one in (target, own))
        behind = code.operate(ast.Sub, code.operate(ast.Sub, first, second), constant(1))
        extent = code.operate(ast.Mult, count, constant(size))
        overlaps = code.emit(f"icmp ult {behind}, {extent.name}", bool)
        is_unsafe = code.operate(ast.BitOr, overlaps, code.operate(ast.NotEq, have, count))
        code.store(safe := code.variable(array.kind), array)
        code.branch(is_unsafe, end := code.label())
        copy = code.emit(f"call ptr @copy(ptr {own.name}, {have}, {count}, i64 {size})", int)
        code.store(safe, code.emit(f"insertvalue {array}, ptr {copy.name}, 0", array.kind))
        code.start_block(end)
        array = code.load(safe)
        self._copies.append((is_unsafe, code.emit(f"extractvalue {array}, 0", int)))
        return array


def _vector(value: Value) -> Value:
    if element_of(value.kind) not in (np.float64, np.int64, np.int32, np.bool_):
        raise TypeError(f"{value.kind} is used as an array")
    return value
