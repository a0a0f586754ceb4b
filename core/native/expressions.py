"""Python's expressions as LLVM's instructions."""

import ast
import builtins
import math
from collections.abc import Callable, Sequence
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
_BITWISE = (ast.BitAnd, ast.BitOr, ast.BitXor)
ELEMENTWISE = {np.exp: "exp", np.log: "log", np.sqrt: "sqrt", abs: "fabs"}
_AS_READ = {np.float64: float, np.int64: int, np.int32: int, np.bool_: bool}


class Value(NamedTuple):
    name: str
    kind: Type

    def __str__(self) -> str:
        return f"{in_llvm(self.kind)} {self.name}"


class Place(NamedTuple):
    """Where a value is kept. Places of different alias classes never overlap."""

    address: str
    kind: Type
    alias_class: str = ""

    @property
    def tag(self) -> str:
        """For a load or a store, so that LLVM's type-based alias analysis knows the class."""
        return f", !tbaa !<{self.alias_class}>" if self.alias_class else ""


class Expressions:
    """Writes the instructions of one function. `symbol` names another that it calls."""

    def __init__(
        self, scope: dict[str, Any], symbol: Callable[[Any], str], own_names: Sequence[str] = ()
    ) -> None:
        self._scope, self._symbol, self._own_names = scope, symbol, own_names
        self.locals: dict[str, Place] = {}
        self.declarations: list[str] = []
        self.lines: list[str] = []
        self._count = 0

    def emit(self, instruction: str, kind: Type = None) -> Value:
        """Appends the instruction, and names its result if it has one."""
        name = f"%{self.label()}"
        self.lines.append(f"{name} = {instruction}" if kind else instruction)
        return Value(name, kind)

    def label(self) -> str:
        self._count += 1
        return f"n{self._count}"

    def start_block(self, label: str, jump: str = "") -> None:
        """Ends the basic block with a jump, by default to the one that starts here."""
        self.lines += [f"br label %{jump or label}", f"{label}:"]

    def branch(self, condition: Value, otherwise: str) -> None:
        """Goes on here if the condition holds."""
        here = self.label()
        self.emit(f"br {self.truth(condition)}, label %{here}, label %{otherwise}")
        self.lines.append(f"{here}:")

    def variable(self, kind: Type) -> Place:
        """A new slot on the stack."""
        self.declarations.append(f"%{(name := self.label())} = alloca {in_llvm(kind)}")
        return Place(f"%{name}", kind)

    def load(self, place: Place) -> Value:
        kind = place.kind
        found = self.emit(f"load {in_llvm(kind)}, ptr {place.address}{place.tag}", kind)
        if kind is np.int32:
            return self.emit(f"sext {found} to i64", int)
        return Value(found.name, _AS_READ.get(kind, kind))

    def store(self, place: Place, value: Value) -> None:
        if place.kind is np.bool_:
            value = self.truth(value)
        elif place.kind in _AS_READ:
            value = self._number(value)
        value = self.convert(value, _AS_READ.get(place.kind, place.kind))
        if place.kind is np.int32:
            value = self.emit(f"trunc {value} to i32", np.int32)
        self.emit(f"store {value}, ptr {place.address}{place.tag}")

    def convert(self, value: Value, kind: Type) -> Value:
        """Only a whole number may stand for a float. A bool and a number behave differently."""
        if value.kind == kind:
            return value
        if (value.kind, kind) == (int, float):
            return self.emit(f"sitofp {value} to double", float)
        raise TypeError(f"{value.kind} is used as {kind}")

    def truth(self, value: Value) -> Value:
        return value if value.kind is bool else self.operate(ast.NotEq, value, constant(0))

    def _number(self, value: Value) -> Value:
        return self.emit(f"zext {value} to i64", int) if value.kind is bool else value

    def operate(self, operator: type, first: Value, second: Value) -> Value:
        """A binary operator or a comparison, with Python's rules for mixed types."""
        if first.kind is bool and second.kind is bool:
            if operator in _BITWISE:
                return self.emit(f"{_ARITHMETIC[operator][0]} {first}, {second.name}", bool)
            if not issubclass(operator, ast.cmpop):
                raise TypeError("True + True is 2 in Python and True in NumPy, so use int()")
        if operator is ast.Pow:
            return self._power(first, second)
        first, second = self._number(first), self._number(second)
        kind = float if float in (first.kind, second.kind) or operator is ast.Div else int
        first, second = self.convert(first, kind), self.convert(second, kind)
        for_ints, for_floats = _ARITHMETIC[operator]
        instruction = for_floats if kind is float else for_ints
        if not instruction:
            raise TypeError(f"{operator.__name__} takes only whole numbers")
        if operator in (ast.FloorDiv, ast.Mod):
            return self._floor_division(operator, first, second)
        if operator in (ast.LShift, ast.RShift):  # the processor would take the count modulo 64
            second = self._min_or_max(min, second, constant(63))
        return self.emit(
            f"{instruction} {first}, {second.name}", bool if "cmp" in instruction else kind
        )

    def negate(self, value: Value) -> Value:
        if value.kind is bool:
            raise TypeError("NumPy cannot negate a bool")
        return self.operate(ast.Mult, constant(-1), value)

    def apply(self, function: Any, value: Value) -> Value:
        """One of ELEMENTWISE."""
        if function is abs and value.kind is int:
            return self._min_or_max(max, value, self.negate(value))
        value = self.convert(value, float)
        return self.emit(f"call double @llvm.{ELEMENTWISE[function]}.f64({value})", float)

    def _power(self, base: Value, exponent: Value) -> Value:
        if exponent.name in ("2", "3"):
            return reduce(lambda a, b: self.operate(ast.Mult, a, b), [base] * int(exponent.name))
        if float not in (base.kind, exponent.kind):
            raise TypeError("a whole number may only be squared or cubed")
        operands = ", ".join(str(self.convert(one, float)) for one in (base, exponent))
        return self.emit(f"call double @llvm.pow.f64({operands})", float)

    def _floor_division(self, operator: type, dividend: Value, divisor: Value) -> Value:
        """The processor rounds towards zero, and Python rounds down."""
        rest = self.emit(f"srem {dividend}, {divisor.name}", int)
        signs_differ = self.operate(ast.Lt, self.operate(ast.BitXor, rest, divisor), constant(0))
        rounded_up = self.operate(ast.BitAnd, self.truth(rest), signs_differ)
        if operator is ast.Mod:
            return self.operate(ast.Add, rest, self.operate(ast.Mult, rounded_up, divisor))
        return self.operate(ast.Sub, self.emit(f"sdiv {dividend}, {divisor.name}", int), rounded_up)

    def length(self, array: Value) -> Value:
        return self.emit(f"extractvalue {array}, 1", int)

    def item(self, array: Value, index: Value) -> Place:
        kind, start = element_of(array.kind), self.emit(f"extractvalue {array}, 0", int).name
        at = self.emit(
            f"getelementptr inbounds {in_llvm(kind)}, ptr {start}, {self.convert(index, int)}", int
        )
        return Place(at.name, kind, f"item {in_llvm(kind)}")

    def place(self, node: ast.expr) -> Place:
        """The address of a variable, a field or an element."""
        match node:
            case ast.Name(name):
                return self.locals[name]
            case ast.Attribute(owner, name):
                record = self.value(owner)
                kind, offset = members(record.kind)[name]
                at = self.emit(f"getelementptr inbounds i64, {record}, i64 {offset}", int)
                return Place(at.name, kind, f"field {name}")
            case ast.Subscript(array, index):
                return self.item(self.value(array), self._index(index))
        raise SyntaxError(f"{ast.unparse(node)} cannot be assigned to")

    def value(self, node: ast.expr) -> Value:
        """Emits the instructions that evaluate the expression."""
        if (known := self.known(node)) is not None:
            return constant(known)
        match node:
            case ast.Subscript(array, ast.Slice(lower, upper, None)):
                return self._slice(self.value(array), lower, upper)
            case ast.Name() | ast.Attribute() | ast.Subscript():
                return self.load(self.place(node))
            case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
                return self.operate(type(operator), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self.negate(self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return self.operate(ast.BitXor, self.test(operand), constant(True))
            case ast.Compare(left, [operator, *more], [right, *rest]):
                self.refuse_calls(right)  # it is evaluated twice
                pair = ast.Compare(left, [operator], [right]), ast.Compare(right, more, rest)
                return self.value(ast.BoolOp(ast.And(), list(pair)))
            case ast.BoolOp():  # `2 or 3` is 2, so outside a condition it takes only bools
                return self._and_or(node, lambda operand: self.convert(self.value(operand), bool))
            case ast.IfExp(test, body, orelse):
                return self._conditional(
                    self.test(test), lambda: self.value(body), lambda: self.value(orelse)
                )
            case ast.Call(function, arguments, []):
                return self._call(self.known(function), arguments)
        raise SyntaxError(f"{ast.unparse(node)} cannot be compiled")

    def test(self, node: ast.expr) -> Value:
        """As a condition."""
        if isinstance(node, ast.BoolOp):
            return self._and_or(node, self.test)
        return self.truth(self.value(node))

    def known(self, node: ast.expr) -> Any:
        """A constant, a function or a module. None for what is known only as the code runs."""
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name) if name not in self._own_names:
                return self._scope[name] if name in self._scope else getattr(builtins, name)
            case ast.Attribute(owner, name) if (module := self.known(owner)) is not None:
                return getattr(module, name)
        return None

    def refuse_calls(self, node: ast.AST) -> None:
        """Where Python's order is not kept, since a function may change its arguments."""
        for part in ast.walk(node):
            if isinstance(part, ast.Call) and isfunction(self.known(part.func)):
                raise TypeError(f"give {ast.unparse(part)} a statement of its own")

    def _index(self, node: ast.expr) -> Value:
        index = self.value(node)
        if isinstance(node, ast.UnaryOp) or index.name.startswith("-"):
            raise TypeError("an index may not be negative, so count from len()")
        return index

    def _slice(self, array: Value, lower: ast.expr | None, upper: ast.expr | None) -> Value:
        length = self.length(array)
        first = self._bound(lower, length) if lower else constant(0)
        end = self._bound(upper, length) if upper else length
        count = self._min_or_max(max, self.operate(ast.Sub, end, first), constant(0))
        moved = self.emit(
            f"insertvalue {array}, ptr {self.item(array, first).address}, 0", array.kind
        )
        return self.emit(f"insertvalue {moved}, {count}, 1", array.kind)

    def _bound(self, node: ast.expr, length: Value) -> Value:
        """A negative one counts from the end, and none lies outside the array."""
        given = self.convert(self.value(node), int)
        from_end = self._min_or_max(max, self.operate(ast.Add, given, length), constant(0))
        is_negative = self.operate(ast.Lt, given, constant(0))
        from_start = self._min_or_max(min, given, length)
        return self.emit(f"select {is_negative}, {from_end}, {from_start}", int)

    def _and_or(self, node: ast.BoolOp, as_bool: Callable[[ast.expr], Value]) -> Value:
        first, *rest = node.values
        later = ast.BoolOp(node.op, rest) if rest[1:] else rest[0]
        if isinstance(node.op, ast.And):
            return self._conditional(
                as_bool(first), lambda: as_bool(later), lambda: constant(False)
            )
        return self._conditional(as_bool(first), lambda: constant(True), lambda: as_bool(later))

    def _conditional(
        self, test: Value, body: Callable[[], Value], orelse: Callable[[], Value]
    ) -> Value:
        other, end = self.label(), self.label()
        self.branch(test, other)
        first = body()
        self.store(result := self.variable(first.kind), first)
        self.start_block(other, jump=end)
        self.store(result, orelse())
        self.start_block(end)
        return self.load(result)

    def _call(self, function: Any, arguments: list[ast.expr]) -> Value:
        given = list(map(self.value, arguments))
        if isfunction(function):
            *kinds, returned = function.__annotations__.values()
            listed = ", ".join(str(self.convert(*pair)) for pair in zip(given, kinds, strict=True))
            return self.emit(
                f"call {in_llvm(returned)} {self._symbol(function)}({listed})", returned
            )
        if function in (min, max) and given[1:]:
            return reduce(lambda a, b: self._min_or_max(function, a, b), given)
        (first,) = given
        if function is len and element_of(first.kind):
            return self.length(first)
        if function is int.bit_count:
            size = self.apply(abs, self.convert(first, int))
            return self.emit(f"call i64 @llvm.ctpop.i64({size})", int)
        if function is int and first.kind is float:
            return self.emit(f"fptosi {first} to i64", int)
        if function is int:
            return self.convert(self._number(first), int)
        if function is math.isfinite:
            return self.operate(ast.Lt, self.apply(abs, first), constant(math.inf))
        return self.apply(function, first)

    def _min_or_max(self, function: Any, first: Value, second: Value) -> Value:
        """As in Python, a NaN counts only if it comes first."""
        kind = float if float in (first.kind, second.kind) else int
        first, second = self.convert(first, kind), self.convert(second, kind)
        beats = self.operate(ast.Gt if function is max else ast.Lt, second, first)
        return self.emit(f"select {beats}, {second}, {first}", kind)


def constant(number: Any) -> Value:
    """A float is written as its bits, so that nothing is rounded."""
    if isinstance(number, float):
        return Value(f"0x{np.float64(number).view(np.uint64):016X}", float)
    if not isinstance(number, int) or not -(2**63) <= number < 2**63:
        raise TypeError(f"{number!r} is neither a float nor a whole number of 64 bits")
    return Value(str(int(number)), bool if isinstance(number, bool) else int)
