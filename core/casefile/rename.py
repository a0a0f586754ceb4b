"""Giving a unit, a further feed or a further product another name."""

from dataclasses import replace
from typing import TypeVar

from core.case.ids import Stream, is_stream, renamed_port, renamed_stream, terminal_id, unit_id
from core.case.schema import Case
from core.case.sections.duties import Allowance, Duty, allowance
from core.casefile.reader import case_from_data
from core.casefile.writer import case_to_data
from core.errors import InputError, Problem
from core.superstructure.graph import build_superstructure

T = TypeVar("T")


def rename(case: Case, old: str, text: str) -> Case:
    """The same case, with `old` under its new name wherever it is mentioned. Raises InputError."""
    options, whole = case.superstructure, build_superstructure(case)
    if old not in (*whole.units, *case.feeds, *case.products):
        raise InputError([Problem("", f"{old} cannot be renamed. Choose a unit.")])
    try:
        new = unit_id(text) if old in whole.units else terminal_id(text)
    except ValueError as error:
        raise InputError([Problem("", str(error))]) from None
    if new != old and new.lower() in map(str.lower, whole.kinds):
        raise InputError([Problem("", f"{new} is taken. Choose another name.")])

    def key(text: str) -> str:
        if is_stream(text):
            return str(renamed_stream(Stream.parse(text), {old: new}))
        return renamed_port(text, {old: new})

    def table(entries: dict[str, T]) -> dict[str, T]:
        return {key(name): value for name, value in entries.items()}

    def changed(text: str) -> str:
        home, _, rest = text.partition(".")
        return f"{home}.{key(rest)}" if home in ("feeds", "products", "pin", "stages") else text

    def reworded(rule: str) -> str:
        (what, *places), most = allowance(rule)
        return str(Allowance(Duty(what, *map(key, places)), most))

    conditions = {
        name: replace(one, changes={changed(text): raw for text, raw in one.changes.items()})
        for name, one in case.conditions.items()
    }
    names = dict(options.names)
    if old in whole.units and old not in options.units:
        names[next((own for own, name in names.items() if name == old), old)] = new
    options = replace(
        options,
        names={own: name for own, name in names.items() if own != name},
        units=table(options.units),
        streams=tuple(map(key, options.streams)),
        require=tuple(map(key, options.require)),
        forbid=tuple(map(key, options.forbid)),
        only=None if options.only is None else tuple(map(key, options.only)),
        rule_out={key(element): reworded(rule) for element, rule in options.rule_out.items()},
        unlike={key(e): tuple(map(key, plant)) for e, plant in options.unlike.items()},
    )
    renamed = replace(
        case,
        superstructure=options,
        feeds=table(case.feeds),
        products=table(case.products),
        stages=table(case.stages),
        pin=table(case.pin),
        existing=table(case.existing),
        conditions=conditions,
        bounds=table(case.bounds),
        economics=replace(case.economics, product=key(case.economics.product)),
    )
    return case_from_data(case_to_data(renamed))
