"""Programs that were not written with the compiler in mind: it matches Python, or refuses them."""

import os
import random
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

from core.native import machine
from core.native.machine import Compiled

HEAD = """
from dataclasses import dataclass
import numpy as np
from core.native.types import Floats, Ints

@dataclass
class Record:
    values: Floats
    count: int = 0

def bump(r: Record) -> int:
    r.count += 1
    return r.count

def program(a: Floats, b: Floats, k: Ints, r: Record, n: int, m: int, x: float, t: bool) -> float:
"""
SIZE = 8


@pytest.fixture
def build(tmp_path, monkeypatch):
    monkeypatch.setattr(machine.platformdirs, "user_cache_path", lambda *_: tmp_path / "cache")

    def compiled(body):
        path = tmp_path / f"program_{len(list(tmp_path.iterdir()))}.py"
        path.write_text(HEAD + textwrap.indent(body, "    "), encoding="utf-8")
        scope = {"__name__": "builtins"}
        exec(compile(path.read_text(encoding="utf-8"), path, "exec"), scope)
        program = Compiled(scope["program"])
        program.load()
        return program, scope["Record"]

    return compiled


def outcome(function, record, seed):
    """All that a call returns or changes. `a` and `b` overlap in two calls of three."""
    rng = np.random.default_rng(seed)
    memory, k = rng.normal(size=2 * SIZE).round(2) + 0.005, rng.integers(-9, 10, SIZE)
    a, b = memory[2 : 2 + SIZE], memory[[0, 3, SIZE][seed % 3] :][:SIZE]
    n, m = rng.integers(-9, 10, 2).tolist()
    returned = function(a, b, k, r := record(b), n, m, float(rng.normal()), bool(seed % 2))
    return [returned, r.count, *memory.tolist(), *k.tolist()]


class Writer:
    """Of random programs. Whole numbers are kept small, and indices within their arrays."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *forms, depth=0):
        """I, F and B in a form stand for a whole number, a float and a bool."""
        parts = {"I": self.whole, "F": self.real, "B": self.truth}
        form = self.random.choice(forms)
        return "".join(parts[c](depth + 1) if c in parts else c for c in form)

    def whole(self, depth):
        if depth > 2 or self.random.random() < 0.2:
            return self.pick("n", "m", "r.count", "k[m % 8]", str(self.random.randint(-9, 9)))
        return self.pick(
            *("(I + I)", "(I - I)", "(I * I)", "(I & I)", "(I ^ I)", "(-I)", "abs(I)", "(I + B)"),
            *("(I // (I | 1))", "(I % (I | 1))", "(I // 4)", "(I % -3)", "(I >> abs(int(I)) * 9)"),
            *("min(I, I)", "max(I, I, I)", "(I if B else I)", "len(a[I:I])", "int(B)"),
            "int.bit_count(int(I))",
            depth=depth,
        )

    def real(self, depth):
        if depth > 2 or self.random.random() < 0.2:
            return self.pick("x", "a[n % 8]", "b[0]", "r.values[7]", "0.5", "(-1.25)")
        return self.pick(
            *("(F + F)", "(F - I)", "(F * F)", "(F / (abs(F) + 1))", "(I / (I | 1))", "(F * B)"),
            *("np.sqrt(abs(F))", "min(F, I)", "max(F, F)", "(F if I else I)", "(-F)"),
            depth=depth,
        )

    def truth(self, depth):
        if depth > 2:
            return self.pick("t", "(n < m)", "(a[1] > 0)")
        return self.pick(
            *("(I < I)", "(F >= I)", "(I == I)", "(I <= I < F)", "(not I)", "(not (F and I))"),
            *("(B and B)", "(B or B)", "(B ^ B)", "(B != B)"),
            depth=depth,
        )

    def statement(self, nested=False):
        length = self.random.randint(1, 6)
        one, two, three = (self.random.randint(0, SIZE - length) for _ in range(3))
        to, source, other = (f"[{at}:{at + length}]" for at in (one, two, three))
        simple = [
            *("n = I % 19 - 9", "n, m = m, I % 11", "x = F", "t = B", "k[I % 8] = I % 50 - 25"),
            *("a[I % 8] -= F", "r.count += bump(r) - r.count", "b[I:I] = F", "a[:] /= a[3]"),
            f"a{to} = a{source}",
            f"a{to} += b{source} * F - a{other}",
            f"b{to} = np.sqrt(abs(a{source})) - k{other} / 4 + b[{one}]",
            f"k{to} = (k{source} - k{other} * I) % 17 - 8",
            f"k{to} //= k{source} | 1",
            f"a{to} -= b[{two}:{two + 1}]",
        ]
        if nested or self.random.random() < 0.7:
            return self.pick(*simple)
        head = self.pick(
            "if B:", "if I and F:", "for m in range(I % 4):", "for n in range(3, I % 3, -2):"
        )
        return "\n    ".join([head, self.statement(nested=True), self.statement(nested=True)])

    def program(self):
        return "\n".join([*(self.statement() for _ in range(8)), self.pick("return F + I + B")])


@pytest.mark.parametrize("seed", range(int(os.environ.get("MEMSYNTH_RANDOM_PROGRAMS", 12))))
def test_a_random_program_gives_what_python_gives(build, seed):
    text, compared = Writer(seed).program(), 0
    program, record = build(text)
    for inputs in range(30):
        try:
            with np.errstate(all="raise"):
                expected = outcome(program.function, record, inputs)
        except ArithmeticError:
            continue
        assert outcome(program, record, inputs) == expected, text
        compared += 1
    assert compared


@pytest.mark.parametrize(
    "body",
    [
        "k[0], k[1], k[2], k[3] = -7 // 2, -1 % 4, 7 // -2, 1 % -4",
        "n = len(a)\na[1:] = a[: n - 1]",
        "a[:] /= a[0]",
        "k[0], k[1] = int(np.nan != x), int(np.nan == x)",
        "a[1:-1] = a[:-2] + a[2:]",
    ],
)
def test_a_known_trap_gives_what_python_gives(build, body):
    program, record = build(f"{body}\nreturn x")
    assert outcome(program, record, 0) == outcome(program.function, record, 0)


@pytest.mark.parametrize(
    "body",
    [
        "return a[-1]",
        "return a[-n]",
        "return n or 2",
        "return x // 2",
        "return n ** m",
        "return (a[0] > 0) + (a[1] > 0)",
        "t = 5\nreturn x * t",
        "return 0 < bump(r) < 2",
        "a[:] = b * 2 + bump(r)\nreturn x",
        "r.values = a\nreturn x",
        "return '3'",
        "if t:\n    return x",
    ],
)
def test_what_would_differ_is_refused(build, body):
    with pytest.raises(SyntaxError, match="program"):
        build(body)


@pytest.mark.skipif(sys.platform != "linux", reason="asks Linux to forbid machine code")
def test_a_system_that_forbids_machine_code_is_named_as_the_cause(tmp_path):
    set_mdwe = 65  # "memory: deny write and execute", for this process and its children
    forbid = f"import ctypes, sys; ctypes.CDLL(None).prctl({set_mdwe}, 1, 0, 0, 0) and sys.exit(77)"
    case = Path(__file__).parents[2] / "resources" / "examples" / "sweetening.toml"
    done = subprocess.run(
        [
            sys.executable,
            "-c",
            f"{forbid}; import main; sys.exit(main.main())",
            "solve",
            case,
            "--workers",
            "1",
        ],
        cwd=case.parents[2],
        env=os.environ | {"XDG_STATE_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    if done.returncode == 77:
        pytest.skip("this kernel cannot forbid it")
    assert done.returncode == 1
    assert done.stderr.startswith("memsynth failed: This system forbids running newly compiled")
