"""The one step of the build that `pyproject.toml` cannot state."""

import runpy
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithTemplatesAndTranslations(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            site = Path(self.build_lib) / "labsite"
            shutil.copytree("templates", site / "templates", dirs_exist_ok=True)
            shutil.copytree("docs/guide", site / "guide" / "text", dirs_exist_ok=True)
            # Now, as the account that runs an installed package may not be able to write to it.
            runpy.run_path(str(site / "catalogues.py"))["compile_if_stale"]()


setup(cmdclass={"build_py": BuildWithTemplatesAndTranslations})
