"""Whether a window can open at all. Imports no Qt, since Qt aborts instead of explaining."""

import contextlib
import ctypes
import importlib.util
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

_ERROR_ICON = 0x10
_MOST_CHARACTERS = 1500
_DEBIAN = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}
_ARCH = {
    "libxcb-cursor": "xcb-util-cursor",
    "libxcb-icccm": "xcb-util-wm",
    "libxcb-image": "xcb-util-image",
    "libxcb-keysyms": "xcb-util-keysyms",
    "libxcb-render-util": "xcb-util-renderutil",
    "libxcb-util": "xcb-util",
    "libxkbcommon-x11": "libxkbcommon-x11",
}


def no_display() -> bool:
    """True on a system that needs an X or Wayland display and has neither."""
    if sys.platform in ("win32", "darwin") or _platform_plugin() not in ("xcb", "wayland"):
        return False
    return not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def missing_qt_libraries() -> str | None:
    """A message that names the system libraries that Qt lacks, and how to install them."""
    if not sys.platform.startswith("linux"):
        return None
    missing = [name for file in _qt_files() for name in unresolved(file)]
    return describe_missing(list(dict.fromkeys(missing)), _distributions()) if missing else None


def unresolved(file: Path) -> list[str]:
    """The libraries that this one needs and that the system does not have."""
    if not (ldd := shutil.which("ldd")):
        try:
            ctypes.CDLL(str(file))
        except OSError as error:
            return re.findall(r"(lib[\w.+-]+): cannot open", str(error))
        return []
    environment = os.environ | {"LC_ALL": "C"}
    listing = subprocess.run([ldd, file], capture_output=True, text=True, env=environment).stdout
    return re.findall(r"(\S+) => not found", listing)


def describe_missing(libraries: list[str], distributions: list[str]) -> str:
    names = ", ".join(libraries)
    problem = f"The window cannot open: Qt needs {names}, which this system lacks."
    provides = " ".join(f"'{library}()(64bit)'" for library in libraries)
    stems = [library.partition(".so")[0] for library in libraries]
    if {"debian", "ubuntu"} & set(distributions):
        command = "sudo apt install " + " ".join(dict.fromkeys(map(_debian_package, libraries)))
    elif {"fedora", "rhel"} & set(distributions):
        command = f"sudo dnf install {provides}"
    elif {"suse", "opensuse"} & set(distributions):
        command = f"sudo zypper install {provides}"
    elif "arch" in distributions and set(stems) <= set(_ARCH):
        command = "sudo pacman -S " + " ".join(_ARCH[stem] for stem in stems)
    else:
        return f"{problem} Install the packages that hold them, with the system's package manager."
    return f"{problem} To install, run:\n\n    {command}"


def _debian_package(library: str) -> str:
    """By Debian's naming policy: libxcb-icccm.so.4 is in libxcb-icccm4."""
    stem, _, version = library.lower().partition(".so.")
    if known := _DEBIAN.get(library):
        return known
    return f"{stem}-{version}" if stem[-1].isdigit() else stem + version


def _platform_plugin() -> str:
    chosen = re.split("[:;]", os.environ.get("QT_QPA_PLATFORM", ""))[0]
    only_wayland = os.environ.get("WAYLAND_DISPLAY") and not os.environ.get("DISPLAY")
    return chosen or ("wayland" if only_wayland else "xcb")


def _qt_files() -> list[Path]:
    """The platform plug-in, which needs all that the window does."""
    spec = importlib.util.find_spec("PySide6")
    plugins = Path(spec.origin).parent / "Qt" / "plugins" if spec and spec.origin else None
    return sorted(plugins.glob(f"platforms/libq{_platform_plugin()}.so")) if plugins else []


def _distributions() -> list[str]:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        return []
    return [release["ID"], *release.get("ID_LIKE", "").split()]


def show_without_qt(message: str) -> bool:
    """Whether the message could be put on the screen, by the system's own means."""
    if sys.platform == "win32":
        return bool(ctypes.windll.user32.MessageBoxW(None, message, "memsynth", _ERROR_ICON))
    script = ["-e", "on run argv", "-e", "display alert (item 1 of argv)", "-e", "end run"]
    for program, *arguments in (
        ["osascript", *script, "--", message],
        ["zenity", "--error", "--no-markup", "--title=memsynth", f"--text={message}"],
        ["kdialog", "--title", "memsynth", "--error", message],
        ["xmessage", "-center", message],
    ):
        if path := shutil.which(program):
            subprocess.run([path, *arguments], capture_output=True)
            return True
    return False


def run_without_console(main: Callable[[], int]) -> int:
    """Run a program whose error stream nobody sees. If it fails, show what it wrote there."""
    said, code = io.StringIO(), 1
    try:
        with contextlib.redirect_stderr(said):
            code = main()
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else int(bool(stop.code))
    except Exception:
        said.write(traceback.format_exc())
    if sys.stderr:
        sys.stderr.write(said.getvalue())
    if code:
        reason = said.getvalue().strip()[-_MOST_CHARACTERS:] or f"It ended with code {code}."
        show_without_qt(f"memsynth could not start.\n\n{reason}")
    return code
