"""How quickly the window starts, drags and answers during a solve: python -m benchmarks.window

It opens a real window if there is a display, and draws off screen otherwise.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.app import open_window
from gui.startup import no_display
from gui.window.main_window import MainWindow

# The real entry point, made to report the canvas's first complete paint and leave.
_UNTIL_PAINTED = """
import os, main
from gui.canvas.view import CanvasView
from PySide6.QtCore import QTimer

def painted(*_):
    QTimer.singleShot(0, lambda: (print(flush=True), os._exit(0)))

CanvasView.drawForeground = painted
main.main()
"""


def start_up_seconds() -> float:
    started, root = time.perf_counter(), Path(__file__).parents[1]
    command = [sys.executable, "-c", _UNTIL_PAINTED]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE) as child:
        if not (child.stdout and child.stdout.readline()):
            raise RuntimeError("The window did not open.")
        return time.perf_counter() - started


def drag_frames(window: MainWindow, unit: str) -> list[float]:
    """Seconds from each move of the mouse to the end of its repaint, with the streams rerouted."""
    view, button, keys = (
        window.canvas.view,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    start, handle = (
        view.viewport().mapTo(window, view.mapFromScene(view.point_of(unit))),
        window.windowHandle(),
    )
    QTest.mouseMove(handle, start)
    QTest.mousePress(handle, button, keys, start)
    frames = []
    for step in range(1, 51):
        before, started = window.canvas.scene.places[unit], time.perf_counter()
        QTest.mouseMove(handle, start + QPoint(6 * step, 3 * step))
        QApplication.processEvents()
        if window.canvas.scene.places[unit] != before:
            frames.append(time.perf_counter() - started)
    view.begin(None)
    QTest.mouseRelease(handle, button, keys, start)
    return frames


def longest_pause(done: Callable[[], bool]) -> float:
    """The longest time for which the event loop did not turn."""
    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(interval=2)

    def tick() -> None:
        ticks.append(time.perf_counter())
        if done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    return max(b - a for a, b in pairwise(ticks))


def wait(seconds: float) -> None:
    end = time.perf_counter() + seconds
    longest_pause(lambda: time.perf_counter() > end)


def solve_pause(window: MainWindow, tab: int) -> float:
    window.tabs.setCurrentIndex(tab)
    window.session.clear()
    QApplication.processEvents()
    QTimer.singleShot(0, window.commands.solve.trigger)
    return longest_pause(lambda: bool(window.session.result) and not window.session.job)


def tag_seconds(window: MainWindow) -> tuple[float, float]:
    """The longest pause while the tags fill in, and the longest that one takes to apply."""
    session = window.session
    pause, applying = longest_pause(lambda: not session.pricing), []
    assert session.result
    for tag in (tag for tag in session.result.what_ifs if tag.verified):
        started = time.perf_counter()
        window.canvas.tag_chosen.emit(tag.element)
        window.repaint()
        applying.append(time.perf_counter() - started)
        assert session.plant is tag.design
        window.document.history.undo()
        longest_pause(lambda: True)
    return pause, max(applying)


def stop_seconds(window: MainWindow) -> float:
    window.commands.solve.trigger()
    longest_pause(lambda: bool(window.session.history) or not window.session.job)
    started = time.perf_counter()
    window.commands.stop.trigger()
    longest_pause(lambda: not window.session.job)
    return time.perf_counter() - started


def live_edit_seconds(window: MainWindow, percent: float) -> float:
    started = time.perf_counter()
    window.editor.submit(("retentate", "max_fraction", "CO2"), f"{percent} %")
    longest_pause(lambda: not window.session.job)
    return time.perf_counter() - started


def measure() -> list[tuple[str, float, float]]:
    """What was measured, its seconds and its target."""
    rows = [
        ("Window up, median of 5", statistics.median(start_up_seconds() for _ in range(5)), 2.0)
    ]
    application = QApplication([])
    window = open_window(None)
    window.resize(1366, 740)
    wait(4)  # as a user, who looks first: the workers start meanwhile
    window.canvas.unfold.trigger()
    frames = [frame for unit in ("S1", "S3", "E2", "CS2") for frame in drag_frames(window, unit)]
    rows.append(("Drag frame, median", statistics.median(frames), 0.016))
    rows.append(("Drag frame, 95th percentile", statistics.quantiles(frames, n=20)[-1], 0.016))
    rows.append(("Longest pause in a solve, canvas", solve_pause(window, 0), 0.1))
    rows.append(("Longest pause in a solve, results", solve_pause(window, 1), 0.1))
    window.session.stop_pricing()
    window.tabs.setCurrentIndex(0)
    window.canvas.unfold.trigger()
    wait(1)  # the change of view is not the tags' pause
    window.session.price()
    pause, applying = tag_seconds(window)
    rows.append(("Longest pause while the tags fill in", pause, 0.1))
    rows.append(("Applying a tag, the slowest", applying, 0.2))
    rows.append(("Stop", stop_seconds(window), 1.0))
    window.commands.live.trigger()
    edits = [live_edit_seconds(window, 2 + step / 10) for step in range(1, 8)]
    rows.append(("Live edit, median of 7", statistics.median(edits), 0.3))
    window.session.shut_down()
    window.files.close()
    print(f"Qt platform: {application.platformName()}")
    return rows


def main() -> None:
    if no_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["MEMSYNTH_HOME"] = home
        rows = measure()
    print("| Measure | ms | Target | |\n|---|---:|---:|---|")
    for name, seconds, target in rows:
        verdict = "met" if seconds <= target else "missed"
        print(f"| {name} | {1000 * seconds:.1f} | {1000 * target:.0f} | {verdict} |")


if __name__ == "__main__":
    main()
