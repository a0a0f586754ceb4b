"""The main loop of a worker process: tasks on standard input, replies on standard output."""

import gc
import os
import pickle
import queue
import threading
import traceback

from core.native.errors import MachineCodeError

_MANY_OBJECTS, _FULL_EVERY = 30_000, 40


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a library prints is no reply
    messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(messages,), daemon=True).start()
    pickle.dump(True, replies)  # we have started
    replies.flush()
    while True:
        try:
            reply = pickle.dumps((True, pickle.loads(messages.get())()))
        except MachineCodeError as error:
            reply = pickle.dumps((False, str(error)))
        except Exception:
            reply = pickle.dumps((False, traceback.format_exc()))
        replies.write(reply)
        replies.flush()
        _collect_garbage()


def _collect_garbage() -> None:
    """Between tasks, when a task's models are garbage. During one it would walk them many times."""
    new, since_the_last_full, _ = gc.get_count()
    if new > _MANY_OBJECTS:
        gc.collect(0 if since_the_last_full < _FULL_EVERY else 2)


def _listen(messages: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, and then so do we, even in the midst of a task."""
    try:
        # A private copy: on Windows, a blocked read of descriptor 0 stalls the loading of DLLs.
        with os.fdopen(os.dup(0), "rb") as pipe:
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            while True:
                messages.put(pickle.load(pipe))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
