"""Price tags against searches from cold: python -m benchmarks.price_tags [CASE ...]

A case is an example's name, or a file.
"""

import argparse
import time
from math import isinf
from pathlib import Path

from benchmarks.best_known import BEST_KNOWN
from core.case.schema import Case
from core.casefile.edit import edit_case
from core.casefile.examples import example_path
from core.casefile.reader import load_case
from core.result.result import Result, WhatIf
from core.search.solver import Solver
from core.what_ifs.pricing import priced

_CLOSE = 0.01


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(BEST_KNOWN))
    print("| Case | Tags | Within 1% | Dearer | Cheaper | Search | Tags and ladder | Ratio |")
    print("|---|--:|--:|---|---|--:|--:|--:|")
    for name in parser.parse_args().cases:
        case = load_case(name if Path(name).is_file() else example_path(name))
        print("| " + " | ".join([Path(name).stem, *_row(case)]) + " |", flush=True)


def _row(case: Case) -> list[str]:
    with Solver(2) as solver:
        solver.solve(edit_case(case, {"search.time_limit": "3 s"}))  # the workers start
        started = time.monotonic()
        result = solver.solve(case)
        solved = time.monotonic()
        *_, result = priced(solver, result)
        searching, pricing = solved - started, time.monotonic() - solved
        gaps = {
            f"{tag.change} {tag.element}": _gap(tag, solver.solve(edit_case(case, tag.edits)))
            for tag in result.what_ifs
        }
    dearer, cheaper = (
        ", ".join(_in_words(name, gap) for name, gap in gaps.items() if sign * gap > _CLOSE)
        for sign in (1, -1)
    )
    close = sum(abs(gap) <= _CLOSE for gap in gaps.values())
    times = f"{searching:.1f} s", f"{pricing:.1f} s", f"{pricing / searching:.2f}"
    return [str(len(gaps)), str(close), dearer, cheaper, *times]


def _in_words(name: str, gap: float) -> str:
    return f"{name} (only one has a design)" if isinf(gap) else f"{name} {gap:+.1%}"


def _gap(tag: WhatIf, cold: Result) -> float:
    """Infinite where only one of the two has a design."""
    if not cold.best:
        return 0.0 if tag.objective is None else -float("inf")
    objective = cold.best.objective(cold.case.economics.objective)
    return float("inf") if tag.objective is None else (tag.objective - objective) / abs(objective)


if __name__ == "__main__":
    main()
