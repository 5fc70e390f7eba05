"""Put js/ and examples/, which sit beside the package, inside it in a wheel."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ASSETS = {"js": (".js", ".css", ".html"), "examples": (".ipynb",)}


class BuildWithAssets(build_py):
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


setup(cmdclass={"build_py": BuildWithAssets})
