"""The user's choices that outlast a session and belong to no project."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication

from core.case.units import System
from gui.folders import settings_file
from gui.theme import DARK, LIGHT, THEMES, Theme

MAX_RECENT_FILES = 8


class Preferences(QObject):
    changed = Signal()  # the theme or the display units

    def __init__(self) -> None:
        super().__init__()
        self.settings = QSettings(str(settings_file()), QSettings.Format.IniFormat)
        dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.theme = THEMES.get(str(self.settings.value("theme")), DARK if dark else LIGHT)
        self.system: System = "field" if self.settings.value("units") == "field" else "metric"

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.settings.setValue("theme", theme.name)
        self.changed.emit()

    def set_system(self, system: System) -> None:
        self.system = system
        self.settings.setValue("units", system)
        self.changed.emit()

    @property
    def recent_files(self) -> list[str]:
        stored = self.settings.value("recent") or []
        return [stored] if isinstance(stored, str) else [str(path) for path in stored]

    def remember_file(self, path: Path) -> None:
        recent = dict.fromkeys([str(path), *self.recent_files])
        self.settings.setValue("recent", list(recent)[:MAX_RECENT_FILES])
