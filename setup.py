"""What pyproject.toml cannot say: where assets go in a wheel, and in an editable install."""

import shutil
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ASSETS = {"js": (".js", ".css", ".html"), "examples": (".ipynb",)}


class BuildWithAssets(build_py):
    """Puts js/ and examples/, which sit beside the package, inside it."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        for folder, suffixes in ASSETS.items():
            for source in Path(folder).rglob("*"):
                private = any(p == "node_modules" or p.startswith(".") for p in source.parts)
                if source.suffix in suffixes and not private:
                    target = Path(self.build_lib, "ps12_widgets", source)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(source, target)


class WithEditableData(Distribution):
    """Gets the JupyterLab plugin into editable installs too."""

    def has_data(self) -> bool:
        """Their builder asks for data files by this name, which setuptools itself lacks."""
        return bool(self.has_data_files())


setup(cmdclass={"build_py": BuildWithAssets}, distclass=WithEditableData)
