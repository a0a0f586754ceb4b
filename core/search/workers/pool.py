"""Worker processes. A solver call can hold the GIL, and only a process can be stopped at once."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any, Protocol

MAX_DEFAULT_WORKERS = 8
_POLL_SECONDS = 0.05
_SECOND_CHANCE = 15.0  # times as long as the first
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True)
class Task:
    """A call by name, so that the caller need not import the solver's libraries."""

    function: str  # "module:name"
    arguments: tuple[Any, ...] = ()
    slowness: float = 1.0  # how many times the pool's patience it may take

    def __call__(self) -> Any:
        module, _, name = self.function.partition(":")
        return getattr(import_module(module), name)(*self.arguments)


class WorkerError(RuntimeError):
    """A task raised an exception, or no worker can start. The message holds the details."""


class Pool(Protocol):
    size: int

    def run(
        self, tasks: Sequence[Task], interrupted: Callable[[], bool]
    ) -> Iterator[tuple[int, Any]]:
        """Each task's index and value as it ends; None if it killed or hung its worker twice."""
        ...


class InlinePool:
    """Runs the tasks in this process: for a search that is itself in a worker."""

    size = 1

    def run(
        self, tasks: Sequence[Task], interrupted: Callable[[], bool]
    ) -> Iterator[tuple[int, Any]]:
        for index, task in enumerate(tasks):
            if interrupted():
                return
            yield index, task()


def default_workers() -> int:
    """One for each core that this process may use, up to a limit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_DEFAULT_WORKERS)


class WorkerPool:
    """A worker that dies, or is silent on a task for `patience` seconds, is replaced.

    The task may just be a big one, so it gets far longer the second time, and patience grows.
    """

    def __init__(self, size: int, patience: float = 20.0, warm_up: Task | None = None) -> None:
        self.size, self._patience, self._warm_up = size, patience, warm_up
        self._replies: queue.SimpleQueue[tuple[_Worker, Any]] = queue.SimpleQueue()
        self._workers: list[_Worker] = []
        self._batch = self._false_starts = 0
        self._lock = threading.Lock()

    @property
    def process_ids(self) -> list[int]:
        return [worker.process.pid for worker in self._workers]

    def start(self) -> None:
        with self._lock:
            while len(self._workers) < self.size:
                self._workers.append(_Worker(self._replies, self._warm_up))

    def close(self) -> None:
        with self._lock:
            workers, self._workers = self._workers, []
            self._batch += 1
        for worker in workers:
            worker.kill()

    def run(
        self, tasks: Sequence[Task], interrupted: Callable[[], bool]
    ) -> Iterator[tuple[int, Any]]:
        if not tasks or interrupted():
            return
        self.start()
        for worker in self._workers:
            worker.since = time.monotonic()  # a reply may have waited for this batch to read it
        self._batch += 1
        batch, left = _Batch(self._batch, list(tasks), deque(range(len(tasks)))), len(tasks)
        while left and batch.number == self._batch and not interrupted():
            self._hand_out(batch)
            self._time_out_the_silent()
            try:
                worker, reply = self._replies.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if worker not in self._workers:
                continue
            if reply is None:
                if (lost := batch.take_back(self._replace(worker))) is not None:
                    left -= 1
                    yield lost, None
                continue
            job, seconds = worker.finished()
            self._false_starts = 0
            if job.batch == batch.number:
                self._patience = max(self._patience, 4 * seconds / tasks[job.index].slowness)
                left -= 1
                succeeded, value = reply
                if not succeeded:
                    raise WorkerError(value)
                yield job.index, value

    def _hand_out(self, batch: "_Batch") -> None:
        # A second task in hand hides the hand-over, but would unbalance the end of a batch.
        for depth in (1, 2):
            for worker in self._workers:
                if len(worker.jobs) < depth and len(batch.waiting) > (depth - 1) * 2 * self.size:
                    index = batch.waiting.popleft()
                    worker.send(batch.number, index, batch.tasks[index])

    def _time_out_the_silent(self) -> None:
        for worker in self._workers:
            silence = time.monotonic() - worker.since
            hung = worker.jobs and silence > self._patience * worker.jobs[0].slowness
            if hung and not worker.timed_out:
                worker.timed_out = True
                self._replies.put((worker, None))  # not left to its pipe, which may stay open

    def _replace(self, worker: "_Worker") -> list["_Assignment"]:
        worker.kill()
        # Exit codes do not tell: on Windows a killed process ends with 1, as a broken one does.
        if not (worker.has_started or worker.timed_out):
            self._false_starts += 1
        if self._false_starts > self.size:
            self.close()
            raise WorkerError("A solver process could not start. Reinstall memsynth.")
        with self._lock:
            if worker in self._workers:
                self._workers[self._workers.index(worker)] = _Worker(self._replies, self._warm_up)
        return list(worker.jobs)


@dataclass(frozen=True)
class _Assignment:
    batch: int
    index: int
    slowness: float


@dataclass
class _Batch:
    number: int
    tasks: list[Task]
    waiting: deque[int]  # the indices of those that no worker has
    lost_once: set[int] = field(default_factory=set)

    def take_back(self, jobs: Sequence[_Assignment]) -> int | None:
        """Queues a lost worker's jobs again. Returns the one at fault, if it was so before."""
        unfinished, given_up = [job.index for job in jobs if job.batch == self.number], None
        if unfinished and unfinished[0] in self.lost_once:
            given_up = unfinished.pop(0)
        elif unfinished:
            self.lost_once.add(first := unfinished[0])
            task = self.tasks[first]
            self.tasks[first] = replace(task, slowness=_SECOND_CHANCE * task.slowness)
        self.waiting.extendleft(unfinished)
        return given_up


class _Worker:
    def __init__(self, replies: queue.SimpleQueue[Any], warm_up: Task | None) -> None:
        paths = [str(Path(__file__).parents[3]), *filter(None, sys.path)]
        environment = dict(os.environ) | dict.fromkeys(_THREAD_SETTINGS, "1")
        environment |= {"PYTHONPATH": os.pathsep.join(paths), "PYTHONHASHSEED": "0"}
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "core.search.workers.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            start_new_session=True,  # Ctrl+C is for the parent
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.jobs: deque[_Assignment] = deque()
        self.since, self.has_started, self.timed_out = time.monotonic(), False, False
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._write, daemon=True).start()
        threading.Thread(target=self._read, args=(replies,), daemon=True).start()
        if warm_up:
            self.send(-1, 0, replace(warm_up, slowness=_SECOND_CHANCE))

    def send(self, batch: int, index: int, task: Task) -> None:
        if not self.jobs:
            self.since = time.monotonic()
        self.jobs.append(_Assignment(batch, index, task.slowness))
        self._outbox.put(pickle.dumps(pickle.dumps(task)))

    def finished(self) -> tuple[_Assignment, float]:
        """The job that a reply belongs to, and how long we have been waiting for it."""
        before, self.since = self.since, time.monotonic()
        return self.jobs.popleft(), self.since - before

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self._outbox.put(None)

    def _write(self) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError), self.process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pipe.write(message)
                pipe.flush()

    def _read(self, replies: queue.SimpleQueue[Any]) -> None:
        assert self.process.stdout
        try:
            with (
                contextlib.suppress(EOFError, OSError, pickle.PickleError),
                self.process.stdout as pipe,
            ):
                self.has_started = pickle.load(pipe)
                while True:
                    replies.put((self, pickle.load(pipe)))
        finally:
            replies.put((self, None))
