"""A Dask cluster as a pool of workers. Needs the `cluster` extra."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any, Self

from core.errors import InputError, Problem
from core.search.pool import Task, WorkerError

_CONNECT_SECONDS = 10.0
_POLL_SECONDS, _FETCH_SECONDS = 0.05, 5.0
_CUT_OFF = "The connection to the scheduler was lost."


class ClusterPool:
    """The scheduler gives a lost worker's tasks to the others."""

    def __init__(self, address: str, timeout: float = _CONNECT_SECONDS) -> None:
        try:
            import distributed
        except ImportError:
            raise _refusal(
                'needs Dask. Install it with: pip install ".[cluster]" in the checkout'
            ) from None
        if not address.strip():  # Dask would start a cluster of its own
            raise _refusal("is empty. Give the scheduler's address, as tcp://HOST:PORT.")
        try:
            self._client = distributed.Client(address, timeout=timeout, set_as_default=False)
        except (OSError, ValueError) as error:
            cure = "Check that the scheduler runs, and give its address as tcp://HOST:PORT."
            raise _refusal(f"{address} cannot be reached ({error}). {cure}") from None
        self.size = len(self._client.nthreads())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def run(
        self, tasks: Sequence[Task], interrupted: Callable[[], bool]
    ) -> Iterator[tuple[int, Any]]:
        import distributed

        submit = self._client.submit
        waiting = {submit(task, pure=False): index for index, task in enumerate(tasks)}
        # Leaving drops the futures, and so the scheduler forgets the tasks that have not begun.
        while waiting and not interrupted():
            if self._client.status != "running":
                raise WorkerError(_CUT_OFF)
            time.sleep(_POLL_SECONDS)
            for future in [future for future in waiting if future.done()]:
                try:
                    value = future.result(_FETCH_SECONDS)
                except TimeoutError:  # its worker was lost with the answer, so it runs again
                    continue
                except distributed.KilledWorker:
                    value = None
                except CancelledError:
                    raise WorkerError(_CUT_OFF) from None
                except Exception as error:
                    cure = "Every worker needs this version of memsynth."
                    raise WorkerError(f"A worker failed ({error!r}). {cure}") from error
                yield waiting.pop(future), value


def _refusal(message: str) -> InputError:
    return InputError([Problem("--scheduler", message)])
