"""With real processes, and real kills."""

import inspect
import subprocess
import sys
import time

import psutil
import pytest

from core.search.events import Improvement
from core.search.solver import Solver
from core.search.workers.pool import Task, WorkerError, WorkerPool


def run(tasks, **options):
    pool = WorkerPool(1, **options)
    try:
        return dict(pool.run(tasks, lambda: False))
    finally:
        pool.close()


def test_a_task_that_kills_its_worker_is_lost_alone():
    tasks = [Task("math:sqrt", (4,)), Task("os:_exit", (9,)), Task("math:sqrt", (9,))]
    assert run(tasks) == {0: 2, 1: None, 2: 3}


def test_a_hung_worker_is_replaced():
    assert run([Task("time:sleep", (600,)), Task("math:sqrt", (9,))], patience=0.4) == {
        0: None,
        1: 3,
    }


def test_a_task_that_ends_its_worker_with_1_is_no_broken_install():
    """That is also how Windows reports a process that was killed."""
    assert run([Task("os:_exit", (1,)), Task("math:sqrt", (9,))]) == {0: None, 1: 3}


def test_a_worker_that_cannot_start_is_reported(monkeypatch, tmp_path):
    (tmp_path / "queue.py").write_text("raise ImportError")
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    with pytest.raises(WorkerError, match="could not start"):
        run([Task("math:sqrt", (9,))])


def test_a_task_that_outlasts_the_patience_gets_longer_the_second_time():
    command = [sys.executable, "-c", "import time; time.sleep(1.5)"]
    assert run([Task("subprocess:call", (command,))], patience=1.0) == {0: 0}


def test_a_late_reply_to_an_abandoned_batch_is_not_taken_for_the_next_ones():
    pool = WorkerPool(1)
    try:
        abandoned = pool.run([Task("math:sqrt", (n,)) for n in range(9)], lambda: False)
        assert next(abandoned) == (0, 0)  # the worker has its second task in hand
        assert list(pool.run([Task("math:sqrt", (100,))] * 2, lambda: False)) == [(0, 10), (1, 10)]
    finally:
        pool.close()


def test_a_worker_runs_the_same_code_as_its_parent(monkeypatch, tmp_path):
    """Though the parent found it in its working folder, and another copy is on the path."""
    (tmp_path / "core").mkdir()
    (tmp_path / "core" / "__init__.py").write_text("raise ImportError")
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    assert run([Task("inspect:getfile", (Task,))]) == {0: inspect.getfile(Task)}


def test_an_exception_reaches_the_caller():
    with pytest.raises(WorkerError, match="ValueError"):
        run([Task("math:sqrt", (-1,))])


def test_a_search_survives_the_loss_of_a_worker(small, solved):
    with Solver(1) as solver:
        killed = []

        def kill_once(event):
            if isinstance(event, Improvement) and not killed:
                killed.append(solver._workers.process_ids[0])
                psutil.Process(killed[0]).kill()

        result = solver.solve(small(), on_event=kill_once)
    assert killed
    # Under Wine a worker's last digits differ from this process's.
    unharmed = solved(small()).best
    assert result.best.design.shares.keys() == unharmed.design.shares.keys()
    assert result.best.gpc_usd_per_nm3 == pytest.approx(unharmed.gpc_usd_per_nm3, rel=1e-9)


def test_no_worker_survives_a_hard_kill_of_its_parent():
    script = (
        "from core.search.workers.pool import *\n"
        "pool = WorkerPool(1)\n"
        "for _, pid in pool.run([Task('os:getpid'), Task('time:sleep', (600,))], lambda: False):\n"
        "    print(pid, flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        time.sleep(0.3)
        parent.kill()

    def gone():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert any(gone() or time.sleep(0.1) for _ in range(200))
