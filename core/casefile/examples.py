"""The cases that ship with the application."""

from pathlib import Path

from core.case.values import match_name
from core.errors import InputError, Problem
from resources import FOLDER

FIRST_EXAMPLE = "sweetening-real-gas"


def example_names() -> list[str]:
    return sorted(path.stem for path in (FOLDER / "examples").glob("*.toml"))


def example_text(name: str) -> str:
    return example_path(name).read_text(encoding="utf-8")


def example_path(name: str) -> Path:
    try:
        found = match_name(name.removesuffix(".toml"), example_names(), "an example")
    except ValueError as error:
        raise InputError([Problem("", str(error))]) from None
    return FOLDER / "examples" / f"{found}.toml"
