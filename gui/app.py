"""Starting the desktop application."""

import signal
import sys

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from core.casefile.examples import FIRST_EXAMPLE, example_text
from core.project.file import parse_project
from gui.icons import application_icon
from gui.startup import show_without_qt
from gui.window.errors import ErrorReporter
from gui.window.garbage import GarbageCollector
from gui.window.main_window import MainWindow


def run(path: str | None) -> int:
    """Open the window on a file, or on the first example. Returns the exit code."""
    qInstallMessageHandler(_report_qt_message)
    application = QApplication(sys.argv[:1])
    # Qt would swallow Ctrl+C. Unsaved work is in the recovery file, and the workers follow us.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = open_window(path)
    code = application.exec()
    window.session.shut_down()
    return code


def open_window(path: str | None) -> MainWindow:
    QApplication.setApplicationName("memsynth")
    QApplication.setWindowIcon(application_icon())
    sys.setswitchinterval(0.001)  # the window need not wait long for the search's thread
    window = MainWindow(parse_project(example_text(FIRST_EXAMPLE)))
    ErrorReporter(window).install()
    session, view = window.session, window.canvas.view
    GarbageCollector(window, busy=lambda: bool(session.job or session.pricing or view.gesture))
    window.show()

    def finish_starting() -> None:
        if path:
            window.files.open(path)
        window.files.offer_recovery()
        QTimer.singleShot(150, window, window.warm_up)

    QTimer.singleShot(0, window, finish_starting)
    return window


def _report_qt_message(kind: QtMsgType, context: QMessageLogContext, text: str) -> None:
    """After a fatal one Qt aborts, so there is no later chance to show it."""
    if sys.__stderr__:
        print(text, file=sys.__stderr__, flush=True)
    if kind == QtMsgType.QtFatalMsg and sys.stderr is not sys.__stderr__:
        show_without_qt(f"memsynth has to end.\n\n{text}")
