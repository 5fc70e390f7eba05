"""The part of each explorer that brings its style sheet, and reports whether it is on a page."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Callable
from typing import Any

from ipywidgets import Widget
from traitlets import Int

from ..scripts import asset
from .scripted import ScriptedWidget


class Skin(ScriptedWidget):
    """Calls ``on_views`` when a browser shows the explorer, or ceases to.

    Attributes
    ----------
    is_abandoned : bool
        Whether the browser has removed the last view, and no new output has been made since.
    actions : dict
        What to call for the keys of "undo" and "redo", and for a "press" that starts a gesture.
    newer_picture : callable
        Gives a PNG for a notebook that is being saved, or no bytes if its last one will do.
    """

    _script = "widgets/skin.js"
    _css = "".join(asset(f"styles/{n}.css") for n in ("style", "editing", "rules", "multilevel"))
    # Counts the outputs, so that a report sent before the newest one is known to be out of date.
    _outputs = Int(0).tag(sync=True)

    def __init__(self, on_views: Callable[[], None]) -> None:
        super().__init__(_dom_classes=["ps12-skin"])
        self._on_views = on_views
        self.actions: dict[str, Callable[[], None]] = {}
        self.newer_picture: Callable[[], bytes] = bytes
        self._views: set[str] = set()
        self.is_abandoned = False
        self.on_msg(self._receive)

    def expect_view(self) -> None:
        """Note that an output is on its way to the browser."""
        self._outputs += 1
        self.is_abandoned = False

    def _take_id(self, model_id: str) -> None:
        super()._take_id(model_id)
        self._views, self.is_abandoned = set(), False

    def _receive(self, _widget: Widget, content: dict[str, Any], _buffers: object) -> None:
        if content["event"] == "picture":
            return self.send({"picture": b64encode(self.newer_picture()).decode()})
        if content["event"] not in ("shown", "removed"):
            return self.actions.get(content["event"], lambda: None)()
        if content["event"] == "shown":
            self._views.add(content["view"])
        else:
            self._views.discard(content["view"])
        self.is_abandoned = not self._views and content["outputs"] == self._outputs
        self._on_views()
