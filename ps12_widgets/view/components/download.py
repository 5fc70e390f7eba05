"""Files for the user's machine, which need not be the kernel's."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ipywidgets import Widget
from traitlets import Dict

from .scripted import ScriptedWidget


class Download(ScriptedWidget):
    """A menu of formats, given as suffix -> name.

    ``write`` gets an empty folder and the chosen suffix. The browser saves the file that it leaves
    there, if it leaves one.
    """

    _script = "widgets/download.js"
    _formats = Dict().tag(sync=True)

    def __init__(self, formats: dict[str, str], write: Callable[[Path, str], None]) -> None:
        super().__init__(_formats=formats, _dom_classes=["ps12-download"])
        self._write = write
        self.on_msg(self._receive)

    def _receive(self, _widget: Widget, asked: dict[str, Any], _buffers: object) -> None:
        with TemporaryDirectory() as folder:
            self._write(Path(folder), asked["suffix"])
            path = next(Path(folder).iterdir(), None)
            self.send(asked | {"name": path and path.name}, [path.read_bytes()] if path else [])
