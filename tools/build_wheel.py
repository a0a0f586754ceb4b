"""The wheel carries docs/ as resources/manual, which Help opens."""

import shutil
from pathlib import Path

from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            shutil.copytree("docs", Path(self.build_lib, "resources", "manual"), dirs_exist_ok=True)
