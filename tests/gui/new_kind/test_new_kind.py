"""A kind of unit that is declared outside the package needs no other change."""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def test_a_scrubber_is_drawn_optimised_rated_saved_reopened_and_reported():
    """In a process of its own, since the kinds are read once, at the start."""
    paths = os.pathsep.join(filter(None, [str(HERE), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"MEMSYNTH_KINDS": "scrubber:SCRUBBER", "PYTHONPATH": paths}
    command = [sys.executable, "-m", "pytest", "-q", str(HERE / "with_a_scrubber.py")]
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
