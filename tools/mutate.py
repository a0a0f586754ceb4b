"""Puts one fault at a time into a copy of the code, and says whether the tests catch it."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.mutations import GROUPS, Mutation

ROOT = Path(__file__).parents[1]
_PYTEST_EXITS = {0: "MISSED", 1: "caught"} | dict.fromkeys(range(2, 6), "BROKEN")
_CAUGHT = ("caught", "crashed", "hung")  # each of these fails a run of the tests
_SLOWER, _GRACE_SECONDS = 5, 30  # than the sound code, after which a mutant counts as hung


def outcome(tests: list[str], mutation: Mutation | None, seconds: float | None = None) -> str:
    """Of these tests, on a copy of the code with this mutation or with none."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("core", "resources", "tests", "benchmarks"):
            shutil.copytree(ROOT / name, Path(folder, name))
        shutil.copy(ROOT / "pyproject.toml", folder)
        if mutation:
            file, old, new = mutation
            text = (path := Path(folder, "core", file)).read_text(encoding="utf-8")
            if text.count(old) != 1:
                return "STALE"
            path.write_text(text.replace(old, new), encoding="utf-8")
        named = [f"tests/core/{word}" if word.endswith(".py") else word for word in tests]
        try:
            done = subprocess.run(
                [sys.executable, "-m", "pytest", "-x", "-q", *named],
                cwd=folder,
                env=os.environ | {"XDG_CACHE_HOME": folder},  # for the mutant's machine code
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                timeout=seconds,
            )
        except subprocess.TimeoutExpired:
            return "hung"
    return _PYTEST_EXITS.get(done.returncode, "crashed")


def count_caught(tests: list[str], mutations: list[Mutation], jobs: int) -> int:
    """Prints each mutation's outcome."""
    started = time.monotonic()
    if outcome(tests, None) != "MISSED":
        sys.exit(f"These tests fail with no mutation, so mend them first: {' '.join(tests)}")
    seconds, caught = _SLOWER * (time.monotonic() - started) + _GRACE_SECONDS, 0
    with ThreadPoolExecutor(jobs) as threads:
        outcomes = threads.map(lambda one: outcome(tests, one, seconds), mutations)
        for (file, old, new), found in zip(mutations, outcomes, strict=True):
            print(f"{found:7} {file}: {old} -> {new}", flush=True)
            if found in _CAUGHT:
                caught += 1
    return caught


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.mutate", description=__doc__)
    parser.add_argument("words", nargs="*", help="only mutations whose file or text holds one")
    parser.add_argument("--jobs", type=int, default=2, help="how many to run at once")
    options = parser.parse_args()
    caught = planted = 0
    for tests, group in GROUPS:
        chosen = [one for one in group if any(w in " ".join(one) for w in options.words or [""])]
        if chosen:
            caught += count_caught(tests, chosen, options.jobs)
            planted += len(chosen)
    print(f"{caught} of {planted} caught")
    return 0 if 0 < caught == planted else 1


if __name__ == "__main__":
    sys.exit(main())
