"""What happens on an unexpected error: it is logged, the user is told, and the work stays open."""

import logging
import sys
import threading
import time
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from core.version import VERSION
from gui.folders import log_file
from gui.widgets import tell

_QUIET_SECONDS = 60


class ErrorReporter(QObject):
    _happened = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._telling = False
        self._quiet_until: dict[str, float] = {}
        self._where = ""
        # Queued: the error may come from another thread, or from the middle of a repaint.
        self._happened.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        try:
            log_file().parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(log_file(), "a", 1_000_000, 1, "utf-8")
        except OSError as error:
            self._where = f"No log can be written to {log_file()}: {error.strerror}."
        else:
            self._where = f"The details are in {log_file()}"
            handler.setFormatter(logging.Formatter(f"%(asctime)s memsynth {VERSION} %(message)s"))
            logging.getLogger().addHandler(handler)
        sys.excepthook = self._report
        threading.excepthook = lambda e: self._report(e.exc_type, e.exc_value, e.exc_traceback)

    def _report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        error = error or kind()
        logging.getLogger(__name__).error("Unexpected error", exc_info=(kind, error, trace))
        last_line = "".join(str(error).strip().splitlines()[-1:])[:300]
        self._happened.emit(f"{kind.__name__}: {last_line}")

    def _tell(self, summary: str) -> None:
        # An error that recurs at once, as in a repaint, must not lock the user out of saving.
        if self._telling or time.monotonic() < self._quiet_until.get(summary, 0):
            return
        self._telling = True
        text = "Something went wrong inside memsynth. Your work is still open, and can be saved."
        try:
            tell(self._window, text, f"{summary}\n\n{self._where}")
        finally:
            self._telling = False
            self._quiet_until[summary] = time.monotonic() + _QUIET_SECONDS
