"""How long exports take, and how long the result views hold up the window.

python -m benchmarks.export
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks import sample_designs
from core.report.export import FORMATS
from core.result.file import save_result
from core.result.result import Result
from gui.export.dialog import export_result
from gui.results.panel import PAGES, ResultsPanel

EXPORT_SECONDS, PAUSE_SECONDS = 3.0, 0.1
_SETTLING_BEATS = 10  # enough for the layout and the painting that follow a step
DESIGNS: dict[str, Callable[[], Result]] = {
    "one stage": sample_designs.one_stage,
    "Figure 5": sample_designs.paper_figure_5,
    "7 stages, 8 gases": sample_designs.large,
}


def command_seconds(result: Result, path: Path) -> float:
    """`memsynth report`, from starting Python to its exit."""
    save_result(result, saved := path.with_suffix(".json"))
    program = Path(__file__).parents[1] / "main.py"
    start = time.perf_counter()
    words = [sys.executable, str(program), "report", str(saved), "-o", str(path)]
    subprocess.run(words, check=True, capture_output=True)
    return time.perf_counter() - start


def watch(step: Callable[[], object], finished: Callable[[], bool]) -> tuple[float, float]:
    """Take a step inside the event loop: the time until it has finished, and the longest pause."""
    loop, pulse, beats = QEventLoop(), QTimer(interval=2), [time.perf_counter()]

    def beat() -> None:
        beats.append(time.perf_counter())
        if len(beats) == 2:
            step()
        elif len(beats) > _SETTLING_BEATS and finished():
            loop.quit()

    pulse.timeout.connect(beat)
    pulse.start()
    loop.exec()
    pulse.stop()
    return beats[-1] - beats[1], max(after - before for before, after in pairwise(beats))


def window_seconds(result: Result, path: Path) -> tuple[float, float]:
    """The export dialog's time, and the longest pause meanwhile."""
    dialog, written = export_result(None, result), list[str]()
    dialog.file.setText(str(path))
    dialog.exported.connect(written.append)
    times = watch(dialog.export.click, lambda: bool(written or dialog.message.text()))
    if not written:
        raise SystemExit(dialog.message.text())
    return times


def view_seconds(result: Result) -> float:
    """The longest pause in opening each tab for the first time and showing a result in it."""
    panel = ResultsPanel()
    panel.resize(950, 600)
    panel.show()
    QApplication.processEvents()
    pauses = [
        watch(step, lambda: True)[1]
        for name in PAGES
        for step in (partial(panel.open_page, name), partial(panel.show_result, result))
    ]
    panel.close()
    return max(pauses)


def main() -> int:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    application.setQuitOnLastWindowClosed(False)
    exports, pauses = [], []
    print(
        "| Design | What | Command (s) | Window (s) | Longest pause (ms) |\n|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, design in DESIGNS.items():
            pauses.append(view_seconds(design()))
            print(f"| {name} | views | | | {1000 * pauses[-1]:.0f} |")
            for ending in FORMATS:
                command = command_seconds(design(), Path(folder, f"command {name}{ending}"))
                window, pause = window_seconds(design(), Path(folder, f"window {name}{ending}"))
                exports += [command, window]
                pauses.append(pause)
                print(f"| {name} | {ending} | {command:.2f} | {window:.2f} | {1000 * pause:.0f} |")
    met = max(exports) <= EXPORT_SECONDS and max(pauses) <= PAUSE_SECONDS
    targets = f"{EXPORT_SECONDS:g} s an export, {1000 * PAUSE_SECONDS:g} ms a pause"
    print(f"\nTargets ({targets}): {'met' if met else 'MISSED'}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
