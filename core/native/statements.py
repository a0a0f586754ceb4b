"""Python's functions as a module of LLVM's assembly language."""

import ast
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from core.native.expressions import Expressions, Place, Value, constant
from core.native.slices import COPY, Operands
from core.native.types import in_llvm, offsets

Function = Callable[..., Any]

_INTRINSICS = [
    *(f"declare double @llvm.{name}.f64(double)" for name in ("exp", "log", "sqrt", "fabs")),
    "declare double @llvm.pow.f64(double, double)",
    "declare i64 @llvm.ctpop.i64(i64)",
]


def assembly(function: Function, entry: str) -> str:
    """Of the function and all that it calls.

    The `entry` takes the address of the arguments, and puts the result after them.
    """
    called = [function]

    def symbol(other: Function) -> str:
        if other not in called:
            called.append(other)
        return f"@{other.__name__}.{called.index(other)}"

    # The list grows while it is read.
    parts = [
        _entry(function, symbol(function), entry),
        *(_Body(one, symbol).text() for one in called),
    ]
    return _with_alias_classes("\n".join([*_INTRINSICS, COPY, *parts]))


def _entry(function: Function, symbol: str, name: str) -> str:
    *kinds, returned = function.__annotations__.values()
    if returned not in (None, int, float, bool):
        raise SyntaxError(f"{function.__name__} can return only a number to Python")
    code, places = Expressions({}, str), []
    for kind, offset in zip([*kinds, returned], offsets(kinds), strict=True):
        places.append(
            Place(code.emit(f"getelementptr i64, ptr %words, i64 {offset}", int).name, kind)
        )
    given = ", ".join(str(code.load(place)) for place in places[:-1])
    result = code.emit(f"call {in_llvm(returned)} {symbol}({given})", returned)
    if returned:
        code.store(places[-1], result)
    return "\n".join([f"define void @{name}(ptr %words) nounwind {{", *code.lines, "ret void", "}"])


def _with_alias_classes(text: str) -> str:
    """Numbers the alias classes, and declares them as types that never alias."""
    numbers: dict[str, int] = {}
    text = re.sub(r"!<(.*?)>", lambda m: f"!{numbers.setdefault(m[1], 2 * len(numbers) + 1)}", text)
    tags = (
        f'!{n} = !{{!{n + 1}, !{n + 1}, i64 0}}\n!{n + 1} = !{{!"{alias_class}", !0, i64 0}}'
        for alias_class, n in numbers.items()
    )
    return "\n".join([text, '!0 = !{!"all"}', *tags])


@cache
def _definitions(path: str) -> dict[str, ast.FunctionDef]:
    tree = ast.parse(Path(path).read_bytes())
    return {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}


def _always_returns(body: Sequence[ast.stmt]) -> bool:
    match body[-1:]:
        case [ast.Return()]:
            return True
        case [ast.If(_, then, orelse)]:
            return _always_returns(then) and _always_returns(orelse)
        case [ast.While(ast.Constant(True)) as loop]:
            return not any(isinstance(node, ast.Break) for node in ast.walk(loop))
    return False


class _Body:
    """Translates one function."""

    def __init__(self, function: Function, symbol: Callable[[Function], str]) -> None:
        self._function, self._name = function, symbol(function)
        self._code = Expressions(function.__globals__, symbol, function.__code__.co_varnames)
        self._loops: list[tuple[str, str]] = []  # where `continue` and `break` go

    def text(self) -> str:
        code, function = self._code, self._function
        *named, (_, returned) = function.__annotations__.items()
        arguments = {name: Value(f"%given.{name}", kind) for name, kind in named}
        for name, argument in arguments.items():
            self._assign(ast.Name(name), argument)
        body = _definitions(function.__code__.co_filename)[function.__qualname__].body
        if returned and not _always_returns(body):
            raise SyntaxError(f"{function.__name__} may end without returning a value")
        self._block(body)
        listed = ", ".join(map(str, arguments.values()))
        head = f"define internal {in_llvm(returned)} {self._name}({listed}) nounwind {{"
        end = "unreachable" if returned else "ret void"
        return "\n".join([head, *code.declarations, *code.lines, end, "}"])

    def _block(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            try:
                self._statement(statement)
            except (TypeError, KeyError, AttributeError, ValueError) as error:
                where = f"{self._function.__name__}, line {statement.lineno}"
                raise SyntaxError(f"{where} cannot be compiled: {error}") from error

    def _statement(self, node: ast.stmt) -> None:
        code = self._code
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Expr(call):
                code.value(call)
            case ast.Assign() | ast.AugAssign():
                self._assignment(node)
            case ast.If(test, body, orelse):
                other, end = code.label(), code.label()
                code.branch(code.test(test), other)
                self._block(body)
                code.start_block(other, jump=end)
                self._block(orelse)
                code.start_block(end)
            case ast.While(test, body, []):
                self._loop(lambda: code.test(test), lambda: self._block(body))
            case ast.For(counter, ast.Call(ast.Name("range"), limits), body, []):
                self._for_in_range(counter, limits, body)
            case ast.Continue() | ast.Break():
                again, end = self._loops[-1]
                code.start_block(code.label(), jump=end if isinstance(node, ast.Break) else again)
            case ast.Return(result):
                kind = self._function.__annotations__["return"]
                value = code.convert(code.value(result) if result else Value("", None), kind)
                code.emit(f"ret {value if kind else 'void'}")
                code.lines.append(f"{code.label()}:")
            case _:
                raise TypeError(ast.unparse(node))

    def _assignment(self, node: ast.Assign | ast.AugAssign) -> None:
        code = self._code
        match node:
            case ast.Assign([ast.Subscript(_, ast.Slice()) as target], source):
                self._for_each_element(target, source, None)
            case ast.AugAssign(ast.Subscript(_, ast.Slice()) as target, operator, source):
                self._for_each_element(target, source, operator)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(sources)):
                for one, value in zip(targets, list(map(code.value, sources)), strict=True):
                    self._assign(one, value)
            case ast.Assign(targets, source):
                value = code.value(source)
                for one in targets:
                    self._assign(one, value)
            case ast.AugAssign(changed, operator, source):
                self._update(self._target(changed), operator, lambda: code.value(source))

    def _assign(self, target: ast.expr, value: Value) -> None:
        code = self._code
        if isinstance(target, ast.Name) and target.id not in code.locals:
            code.locals[target.id] = code.variable(value.kind)
        code.store(self._target(target), value)

    def _target(self, node: ast.expr) -> Place:
        place = self._code.place(node)
        in_record = isinstance(node, ast.Attribute) and place.kind in (int, float, bool)
        in_array = isinstance(node, ast.Subscript) and issubclass(place.kind, np.generic)
        if not (isinstance(node, ast.Name) or in_record or in_array):
            raise TypeError(f"Python would not see a change to {ast.unparse(node)}")
        return place

    def _update(self, place: Place, operator: ast.operator, operand: Callable[[], Value]) -> None:
        """As in Python, the old value is read first."""
        code = self._code
        code.store(place, code.operate(type(operator), code.load(place), operand()))

    def _for_each_element(
        self, target: ast.expr, source: ast.expr, operator: ast.operator | None
    ) -> None:
        """As `a[:] += 2 * b`, which NumPy would do."""
        code = self._code
        code.refuse_calls(ast.Tuple([target, source]))
        array = code.value(target)
        operands = Operands(code, array)
        elements = operands.read(source)

        def body(index: Value) -> None:
            if operator:
                self._update(code.item(array, index), operator, lambda: elements(index))
            else:
                code.store(code.item(array, index), elements(index))

        self._count(constant(0), code.length(array), 1, body)
        operands.release()

    def _for_in_range(
        self, counter: ast.expr, limits: Sequence[ast.expr], statements: Sequence[ast.stmt]
    ) -> None:
        def body(index: Value) -> None:
            self._assign(counter, index)
            self._block(statements)

        code = self._code
        *_, first, end = constant(0), *(code.convert(code.value(one), int) for one in limits[:2])
        self._count(first, end, ast.literal_eval(limits[2]) if limits[2:] else 1, body)

    def _count(self, first: Value, end: Value, step: int, body: Callable[[Value], None]) -> None:
        code, coming = self._code, self._code.variable(int)
        code.store(coming, first)

        def counted() -> None:
            index = code.load(coming)
            code.store(coming, code.operate(ast.Add, index, constant(step)))
            body(index)

        before = ast.Lt if step > 0 else ast.Gt
        self._loop(lambda: code.operate(before, code.load(coming), end), counted)

    def _loop(self, test: Callable[[], Value], body: Callable[[], None]) -> None:
        code = self._code
        self._loops.append((code.label(), code.label()))
        again, end = self._loops[-1]
        code.start_block(again)
        code.branch(test(), end)
        body()
        code.start_block(end, jump=again)
        self._loops.pop()
