"""Tells whether stored machine code still belongs to a function."""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from inspect import iscode, isfunction, ismodule
from pathlib import Path
from typing import Any

import numpy as np

from core.native.types import Type, element_of, members


def fingerprint(function: Callable[..., Any]) -> list[Any]:
    """It changes with the function, with all that it calls or reads, and with the compiler."""
    called, facts = [function], list[Any]([_compiler()])
    for one in called:  # the list grows while it is read
        code, own = one.__code__, one.__globals__
        facts += code.co_code, code.co_names, *map(_shape, one.__annotations__.values())
        facts += [value for value in code.co_consts if not iscode(value)]
        # Names of fields are among these too, which may add a function needlessly.
        modules = [own[name] for name in code.co_names if ismodule(own.get(name))]
        scopes = [own, *(vars(module) for module in modules if module is not np)]
        for value in (scope.get(name) for scope in scopes for name in code.co_names):
            if isfunction(value):
                if value not in called:
                    called.append(value)
                facts.append(called.index(value))
            elif isinstance(value, int | float):
                facts.append(value)
    return facts


@cache
def _shape(kind: Type) -> str:
    if hasattr(kind, "__dataclass_fields__"):
        described = [(name, _shape(member)) for name, (member, _) in members(kind).items()]
        return sha256(repr(described).encode()).hexdigest()
    return f"[{_shape(item)}]" if (item := element_of(kind)) else repr(kind)


@cache
def _compiler() -> str:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
