"""Python's expressions as LLVM's instructions."""

import ast
import builtins
import math
from collections.abc import Callable
from functools import reduce
from inspect import isfunction
from typing import Any, NamedTuple

import numpy as np

from core.native.types import Type, element_of, in_llvm, members

_ARITHMETIC: dict[type, tuple[str, str]] = {  # for whole numbers, and for floats
    ast.Add: ("add nsw", "fadd"),
    ast.Sub: ("sub nsw", "fsub"),
    ast.Mult: ("mul nsw", "fmul"),
    ast.Div: ("", "fdiv"),
    ast.FloorDiv: ("sdiv", ""),
    ast.Mod: ("srem", ""),
    ast.BitAnd: ("and", ""),
    ast.BitOr: ("or", ""),
    ast.BitXor: ("xor", ""),
    ast.LShift: ("shl", ""),
    ast.RShift: ("ashr", ""),
    ast.Lt: ("icmp slt", "fcmp olt"),
    ast.LtE: ("icmp sle", "fcmp ole"),
    ast.Gt: ("icmp sgt", "fcmp ogt"),
    ast.GtE: ("icmp sge", "fcmp oge"),
    ast.Eq: ("icmp eq", "fcmp oeq"),
    ast.NotEq: ("icmp ne", "fcmp une"),
}
_OF_A_FLOAT = {np.exp: "exp", np.log: "log", np.sqrt: "sqrt", abs: "fabs"}
_AS_READ = {np.float64: float, np.int64: int, np.int32: int, np.bool_: bool}


class Value(NamedTuple):
    name: str
    kind: Type

    def __str__(self) -> str:
        return f"{in_llvm(self.kind)} {self.name}"


class Place(NamedTuple):
    """Where a value is kept. Places of different families never overlap, which LLVM is told."""

    address: str
    kind: Type
    family: str = ""


class Expressions:
    """Writes the instructions of one function. `symbol` names another that it calls."""

    def __init__(self, scope: dict[str, Any], symbol: Callable[[Any], str]) -> None:
        self._scope, self._symbol = scope, symbol
        self.locals: dict[str, Place] = {}
        self.declarations: list[str] = []
        self.lines: list[str] = []
        self.element: Value | None = None  # in a statement about whole arrays: the present index
        self._count = 0

    def emit(self, instruction: str, kind: Type = None) -> Value:
        name = f"%{self.label()}"
        self.lines.append(f"{name} = {instruction}" if kind else instruction)
        return Value(name, kind)

    def label(self) -> str:
        self._count += 1
        return f"n{self._count}"

    def go_on_at(self, label: str, jump: str = "") -> None:
        self.lines += [f"br label %{jump or label}", f"{label}:"]

    def branch(self, condition: Value, otherwise: str) -> None:
        """Goes on here if the condition holds."""
        here = self.label()
        self.emit(f"br {self.convert(condition, bool)}, label %{here}, label %{otherwise}")
        self.lines.append(f"{here}:")

    def variable(self, kind: Type) -> Place:
        self.declarations.append(f"%{(name := self.label())} = alloca {in_llvm(kind)}")
        return Place(f"%{name}", kind)

    def load(self, place: Place) -> Value:
        kind, tag = place.kind, f", !tbaa !<{place.family}>" * bool(place.family)
        found = self.emit(f"load {in_llvm(kind)}, ptr {place.address}{tag}", kind)
        if kind is np.int32:
            return self.emit(f"sext {found} to i64", int)
        return Value(found.name, _AS_READ.get(kind, kind))

    def store(self, place: Place, value: Value) -> None:
        value = self.convert(value, _AS_READ.get(place.kind, place.kind))
        if place.kind is np.int32:
            value = self.emit(f"trunc {value} to i32", np.int32)
        self.emit(
            f"store {value}, ptr {place.address}"
            + f", !tbaa !<{place.family}>" * bool(place.family)
        )

    def convert(self, value: Value, kind: Type) -> Value:
        if value.kind == kind:
            return value
        if kind is bool:
            return self.operate(ast.NotEq, value, constant(0))
        if value.kind is bool and kind in (int, float):
            return self.convert(self.emit(f"zext {value} to i64", int), kind)
        if (value.kind, kind) == (int, float):
            return self.emit(f"sitofp {value} to double", float)
        raise TypeError(f"{value.kind} is used as {kind}")

    def operate(self, operator: type, first: Value, second: Value) -> Value:
        if operator is ast.Pow and second.name in ("2", "3"):
            return reduce(lambda a, b: self.operate(ast.Mult, a, b), [first] * int(second.name))
        if operator is ast.Pow:
            operands = ", ".join(str(self.convert(one, float)) for one in (first, second))
            return self.emit(f"call double @llvm.pow.f64({operands})", float)
        kind = float if float in (first.kind, second.kind) or operator is ast.Div else int
        first, second = self.convert(first, kind), self.convert(second, kind)
        instruction = _ARITHMETIC[operator][kind is float]
        return self.emit(
            f"{instruction} {first}, {second.name}", bool if "cmp" in instruction else kind
        )

    def length(self, array: Value) -> Value:
        return self.emit(f"extractvalue {array}, 1", int)

    def item(self, array: Value, index: Value) -> Place:
        kind, start = element_of(array.kind), self.emit(f"extractvalue {array}, 0", int).name
        at = self.emit(
            f"getelementptr inbounds {in_llvm(kind)}, ptr {start}, {self.convert(index, int)}", int
        )
        return Place(at.name, kind, f"item {in_llvm(kind)}")

    def place(self, node: ast.expr) -> Place:
        match node:
            case ast.Name(name):
                return self.locals[name]
            case ast.Attribute(owner, name):
                record = self.whole(owner)
                kind, offset = members(record.kind)[name]
                at = self.emit(f"getelementptr inbounds i64, {record}, i64 {offset}", int)
                return Place(at.name, kind, f"field {name}")
            case ast.Subscript(array, index):
                return self.item(self.whole(array), self.whole(index))
        raise SyntaxError(f"{ast.unparse(node)} cannot be assigned to")

    def value(self, node: ast.expr) -> Value:
        found = self._evaluate(node)
        if self.element and element_of(found.kind):
            return self.load(self.item(found, self.element))
        return found

    def whole(self, node: ast.expr) -> Value:
        """An array stays one, even in a statement that goes through its elements."""
        element, self.element = self.element, None
        found = self._evaluate(node)
        self.element = element
        return found

    def _evaluate(self, node: ast.expr) -> Value:
        if (known := self._global(node)) is not None:
            return constant(known)
        match node:
            case ast.Subscript(array, ast.Slice(lower, upper, None)):
                return self._slice(self.whole(array), lower, upper)
            case ast.Name() | ast.Attribute() | ast.Subscript():
                return self.load(self.place(node))
            case ast.BinOp(left, operator, right):
                return self.operate(type(operator), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self.operate(ast.Mult, constant(-1), self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return self.operate(ast.Eq, self.value(operand), constant(0))
            case ast.Compare(left, [operator], [right]):
                return self.operate(type(operator), self.value(left), self.value(right))
            case ast.Compare(left, [operator, *more], [right, *rest]):
                pair = ast.Compare(left, [operator], [right]), ast.Compare(right, more, rest)
                return self.value(ast.BoolOp(ast.And(), list(pair)))
            case ast.BoolOp(operator, [first, *rest]):
                later = ast.BoolOp(operator, rest) if rest[1:] else rest[0]
                if isinstance(operator, ast.And):
                    return self._either(first, later, ast.Constant(False), bool)
                return self._either(first, ast.Constant(True), later, bool)
            case ast.IfExp(test, body, orelse):
                return self._either(test, body, orelse, None)
            case ast.Call(function, arguments, []):
                return self._call(self._global(function), arguments)
        raise SyntaxError(f"{ast.unparse(node)} cannot be compiled")

    def _global(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name) if name not in self.locals:
                return self._scope[name] if name in self._scope else getattr(builtins, name)
            case ast.Attribute(owner, name) if (module := self._global(owner)) is not None:
                return getattr(module, name)
        return None

    def _slice(self, array: Value, lower: ast.expr | None, upper: ast.expr | None) -> Value:
        first = self.whole(lower) if lower else constant(0)
        count = self.operate(ast.Sub, self.whole(upper) if upper else self.length(array), first)
        moved = self.emit(
            f"insertvalue {array}, ptr {self.item(array, first).address}, 0", array.kind
        )
        return self.emit(f"insertvalue {moved}, {count}, 1", array.kind)

    def _either(self, test: ast.expr, body: ast.expr, orelse: ast.expr, kind: Type) -> Value:
        other, end = self.label(), self.label()
        self.branch(self.value(test), other)
        first = self.value(body)
        self.store(result := self.variable(kind or first.kind), first)
        self.go_on_at(other, jump=end)
        self.store(result, self.value(orelse))
        self.go_on_at(end)
        return self.load(result)

    def _call(self, function: Any, arguments: list[ast.expr]) -> Value:
        if function is len:
            return self.length(self.whole(arguments[0]))
        if isfunction(function):
            *kinds, returned = function.__annotations__.values()
            given = [
                self.whole(a) if element_of(k) else self.value(a)
                for a, k in zip(arguments, kinds, strict=True)
            ]
            listed = ", ".join(map(str, map(self.convert, given, kinds)))
            return self.emit(
                f"call {in_llvm(returned)} {self._symbol(function)}({listed})", returned
            )
        first, *others = map(self.value, arguments)
        if function in (min, max):
            return reduce(lambda a, b: self._extreme(function, a, b), others, first)
        if function is int.bit_count:
            return self.emit(f"call i64 @llvm.ctpop.i64({first})", int)
        if function is int:
            return (
                self.emit(f"fptosi {first} to i64", int)
                if first.kind is float
                else self.convert(first, int)
            )
        first = self.convert(first, float)
        if function is math.isfinite:
            size = self.emit(f"call double @llvm.fabs.f64({first})", float)
            return self.operate(ast.Lt, size, constant(math.inf))
        return self.emit(f"call double @llvm.{_OF_A_FLOAT[function]}.f64({first})", float)

    def _extreme(self, function: Any, first: Value, second: Value) -> Value:
        """As in Python, a NaN counts only if it comes first."""
        kind = float if float in (first.kind, second.kind) else int
        first, second = self.convert(first, kind), self.convert(second, kind)
        beats = self.operate(ast.Gt if function is max else ast.Lt, second, first)
        return self.emit(f"select {beats}, {second}, {first}", kind)


def constant(number: Any) -> Value:
    if isinstance(number, float):
        return Value(f"0x{np.float64(number).view(np.uint64):016X}", float)
    return Value(str(int(number)), bool if isinstance(number, bool) else int)
