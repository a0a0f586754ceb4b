"""Garbage is collected in the window's thread only.

Python collects in whichever thread happens to allocate. In the search's or the autosave's, that
could destroy a widget off its own thread, which crashes Qt.
"""

import gc
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_EVERY_MS = 500
_ROUNDS_TO_A_FULL_ONE = 120


class GarbageCollector(QObject):
    def __init__(self, parent: QObject, busy: Callable[[], bool]) -> None:
        """A full collection is a noticeable pause, so it waits while `busy`."""
        super().__init__(parent)
        self._busy = busy
        gc.disable()
        timer = QTimer(self, interval=_EVERY_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        young, _, rounds = gc.get_count()
        if rounds > _ROUNDS_TO_A_FULL_ONE and not self._busy():
            gc.collect()
        elif young > gc.get_threshold()[0]:
            gc.collect(1)
