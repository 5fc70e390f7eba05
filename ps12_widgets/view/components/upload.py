"""Files from the user's machine, by a button or by dropping them.

ipywidgets' FileUpload sends a file as one message, which is lost without a word past 10 MiB.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ipywidgets import Widget
from matplotlib.figure import FigureBase
from traitlets import Int

from ..scripts import asset
from .scripted import ScriptedWidget

MAX_UPLOAD_BYTES = 50_000_000


class Upload(ScriptedWidget):
    """Calls ``on_files`` with names and contents, or ``on_error`` with a message."""

    _script = "widgets/upload.js"
    _css = asset("styles/upload.css")
    _max_bytes = Int(MAX_UPLOAD_BYTES).tag(sync=True)

    def __init__(
        self, on_files: Callable[[Mapping[str, bytes]], None], on_error: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._on_files, self._on_error = on_files, on_error
        self._pieces: dict[str, list[bytes]] = {}
        self._size = 0
        self.on_msg(self._receive)

    def _receive(self, _widget: Widget, content: dict[str, Any], buffers: list[memoryview]) -> None:
        if content.get("event") == "piece":
            self._pieces.setdefault(content["name"], []).extend(map(bytes, buffers))
            return
        files = {name: b"".join(pieces) for name, pieces in self._pieces.items()}
        self._pieces = {}
        if content.get("event") == "start":
            self._size = content["size"]
            if self._size > self._max_bytes:
                self._on_error(
                    f"An upload can be {self._max_bytes / 1e6:g} MB at most, and this is "
                    f"{self._size / 1e6:,.1f} MB. Pass the file's path to the explorer instead."
                )
        elif content.get("event") == "end" and sum(map(len, files.values())) == self._size:
            self._on_files(files)
        else:
            self._on_error("The file could not be read in full. Choose it again.")


class Placard:
    """What a still picture shows while there is no surface."""

    inches = (6.4, 1.0)

    def __init__(self, text: str) -> None:
        self._text = text

    def paint(self, figure: FigureBase) -> None:
        figure.text(0.5, 0.5, self._text, ha="center", va="center", color="0.3", wrap=True)
