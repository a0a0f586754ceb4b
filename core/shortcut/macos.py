"""A small application bundle in the user's Applications folder, which Launchpad lists."""

import platform
import plistlib
import shlex
import struct
from pathlib import Path

from core.files import write_atomically


def paths() -> list[Path]:
    return [Path.home() / "Applications" / "memsynth.app"]


def add(program: Path, png: bytes, purpose: str) -> None:
    contents = paths()[0] / "Contents"
    launcher = contents / "MacOS" / "memsynth"
    info = {
        "CFBundleName": "memsynth",
        "CFBundleIdentifier": "memsynth.window",
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": launcher.name,
        "CFBundleIconFile": "memsynth.icns",
        "CFBundleGetInfoString": purpose,
        # A script shows no processor's kind, so without these macOS takes it for an Intel program.
        "LSArchitecturePriority": _architectures(),
        "LSRequiresNativeExecution": platform.machine() == "arm64",
    }
    # An .icns file is a list of tagged images, and ic08 is a PNG of 256 pixels.
    icon = struct.pack(">4sI4sI", b"icns", len(png) + 16, b"ic08", len(png) + 8) + png
    files = {
        contents / "Info.plist": plistlib.dumps(info),
        contents / "Resources" / "memsynth.icns": icon,
        launcher: f'#!/bin/sh\nexec {shlex.quote(str(program))} "$@"\n'.encode(),
    }
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, data)
    launcher.chmod(0o755)


def _architectures() -> list[str]:
    """That of this Python first, since its packages were installed for it."""
    return ["arm64", "x86_64"] if platform.machine() == "arm64" else ["x86_64", "arm64"]
