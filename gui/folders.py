"""Where the application keeps its own files. MEMSYNTH_HOME moves them all into one folder."""

import os
from pathlib import Path

import platformdirs


def settings_file() -> Path:
    return _folder(platformdirs.user_config_dir("memsynth", appauthor=False)) / "settings.ini"


def recovery_folder() -> Path:
    return _state_folder() / "recovery"


def log_file() -> Path:
    return _state_folder() / "memsynth.log"


def _state_folder() -> Path:
    return _folder(platformdirs.user_state_dir("memsynth", appauthor=False))


def _folder(usual: str) -> Path:
    return Path(os.environ.get("MEMSYNTH_HOME") or usual)
