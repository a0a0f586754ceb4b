"""Machine code must do what Python does with the same function."""

import math
import sys
from dataclasses import dataclass, make_dataclass, replace

import numpy as np
import pytest

from core.native import machine
from core.native.fingerprint import fingerprint
from core.native.machine import Compiled
from core.native.types import Flags, Floats, Ints, ShortInts

pytestmark = pytest.mark.quick

SCALE = 3.0


@dataclass
class Tally:
    values: Floats
    total: float = 0.0
    count: int = 0
    is_odd: bool = False


def scaled(value: float) -> float:
    return SCALE * value if value > 0 else -(value**2) / 3


@Compiled
def everything(tallies: list[Tally], whole: Ints, short: ShortInts, flags: Flags, n: int) -> float:
    best = -math.inf
    for k in range(len(tallies)):
        tally = tallies[k]
        for i in range(len(tally.values) - 1, -1, -2):
            if not flags[i] or (0 < i < 3 and whole[i] % 2):
                continue
            tally.total += scaled(tally.values[i]) + np.exp(-abs(tally.values[i])) ** 1.5
            tally.count += int.bit_count(int(whole[i] >> 1 | 1 << n)) + (whole[i] // 3 > short[i])
            best = max(best, tally.total, min(i, np.sqrt(np.log(2 + whole[i]))))
        tally.is_odd = tally.count & 1 == 1 and math.isfinite(best)
        tally.values[1:n] -= 2 * whole[: n - 1] + tally.values[0]
    while True:
        n -= 1
        short[n], short[0] = short[0], int(whole[n] / 2)
        flags[n] = flags[0] = short[n] != 4
        if n < 2:
            break
    return best


@pytest.fixture
def new_process(tmp_path, monkeypatch):
    """Each call loads its code anew, from the folder that is returned."""
    monkeypatch.setattr(machine.platformdirs, "user_cache_path", lambda *_: tmp_path / "cache")
    monkeypatch.setattr(machine, "_loaded", machine._loaded.__wrapped__)
    return tmp_path / "cache"


def arguments(seed):
    rng = np.random.default_rng(seed)
    tallies = [Tally(rng.normal(size=9), count=k) for k in range(3)]
    return (
        tallies,
        rng.integers(50, size=9),
        rng.integers(9, size=9, dtype=np.int32),
        rng.random(9) < 0.7,
    )


@pytest.mark.parametrize("seed", range(10))
def test_every_construct_gives_what_python_gives(seed):
    ours, pythons = arguments(seed), arguments(seed)
    assert everything(*ours, 5) == pytest.approx(everything.function(*pythons, 5), rel=1e-14)
    for one, other in zip(ours[0], pythons[0], strict=True):
        assert (one.count, one.is_odd) == (other.count, other.is_odd)
        assert one.total == pytest.approx(other.total, rel=1e-14)
        np.testing.assert_array_equal(one.values, other.values)
    np.testing.assert_array_equal(ours[1:], pythons[1:])


@pytest.mark.parametrize("wrong", [np.ones(9, np.float32), np.ones(18)[::2], np.ones((3, 3))])
def test_an_array_that_lies_otherwise_in_memory_is_refused(wrong):
    tallies, *rest = arguments(0)
    with pytest.raises((TypeError, ValueError)):
        everything([replace(tallies[0], values=wrong)], *rest, 5)


@Compiled
def widened(short: ShortInts) -> int:
    return int(short[0])


def test_a_short_integer_keeps_its_sign():
    assert widened(np.array([-1], dtype=np.int32)) == -1


def changes_type(n: int) -> float:
    total = 0
    total += n / 2
    return total


def allocates(n: int) -> int:
    return len([n, n])


@pytest.mark.parametrize(("function", "cause"), [(changes_type, "line"), (allocates, "n, n")])
def test_what_would_mean_something_else_is_refused(function, cause):
    with pytest.raises(SyntaxError, match=cause):
        Compiled(function)(1)


def test_stored_code_is_used_again_unless_it_is_damaged(new_process, monkeypatch):
    compiled, compile_ = [], machine._compile
    monkeypatch.setattr(machine, "_compile", lambda f: compiled.append(f) or compile_(f))
    assert [Compiled(scaled)(2.0), Compiled(scaled)(-3.0), len(compiled)] == [6.0, -3.0, 1]
    (stored,) = new_process.iterdir()
    stored.write_bytes(stored.read_bytes()[:-9])
    assert [Compiled(scaled)(2.0), len(compiled)] == [6.0, 2]


def test_it_runs_where_nothing_can_be_stored(new_process):
    new_process.write_text("a file, where the folder would be")
    assert Compiled(scaled)(2.0) == 6.0


def test_a_change_in_the_order_of_a_records_fields_is_noticed():
    def reading(*fields):
        def total(record: make_dataclass("Record", fields)) -> float:
            return record.total

        return fingerprint(total)

    total, count = ("total", float), ("count", int)
    assert reading(total, count) == reading(total, count) != reading(count, total)


def test_a_change_in_what_it_calls_is_noticed(monkeypatch):
    before = fingerprint(everything.function)
    assert fingerprint(everything.function) == before and " at 0x" not in repr(before)
    monkeypatch.setattr(sys.modules[__name__], "SCALE", 4.0)
    assert fingerprint(everything.function) != before
