"""The user's choices that outlast a session, and the units in which numbers are shown."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication

from core.errors import InputError
from core.project.project import Project
from core.quantities.units import System
from core.report.display import Display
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
        self._usual: System = "field" if self.settings.value("units") == "field" else "metric"
        self._project: Project | None = None
        self.display = Display(self._usual)

    @property
    def system(self) -> System:
        return self.display.system

    def follow(self, project: Project | None) -> None:
        """Show the project's own units, or else the user's usual ones."""
        self._project = project
        display = Display((project and project.system) or self._usual)
        for name, unit in project.units.items() if project else ():
            with suppress(InputError):  # a choice that only another version offers
                display = display.choosing({name: unit})
        display = display.of(project.case) if project else display
        if display != self.display:
            self.display = display
            self.changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.settings.setValue("theme", theme.name)
        self.changed.emit()

    def set_system(self, system: System) -> None:
        """For projects that have none of their own."""
        self._usual = system
        self.settings.setValue("units", system)
        self.follow(self._project)

    @property
    def recent_files(self) -> list[str]:
        stored = self.settings.value("recent") or []
        return [stored] if isinstance(stored, str) else [str(path) for path in stored]

    def remember_file(self, path: Path) -> None:
        recent = dict.fromkeys([str(path), *self.recent_files])
        self.settings.setValue("recent", list(recent)[:MAX_RECENT_FILES])
