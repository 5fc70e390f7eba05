"""All the explorers as tabs of one page, each made when it is first chosen."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import ipywidgets
from ipywidgets import Widget

from ..view.components.projector import Projector
from ..view.components.stock import HBox, VBox
from ..view.components.text import Note
from .shared import controls


class Gallery(ipywidgets.VBox):
    """Tabs, given as name -> (caption, maker of the explorer). An explorer keeps its settings."""

    def __init__(self, tabs: Mapping[str, tuple[str, Callable[[], Widget]]]) -> None:
        self._tabs = tabs
        self._made: dict[str, Widget] = {}
        self._menu = controls.buttons("Explorer", {name: name for name in tabs})
        self._caption, self._status = Note(), Note()
        self._stage = VBox().add_class("ps12-app-stage")
        top = HBox([self._menu, self._caption]).add_class("ps12-app-top")
        super().__init__([Projector(), top, self._stage], _dom_classes=["ps12-app"])
        self._menu.observe(lambda change: self._open(change.new), "value")
        self._open(self._menu.value)

    def _open(self, name: str) -> None:
        caption, make = self._tabs[name]
        self._caption.show(caption)
        if name not in self._made:
            self._status.show("Computing…")
            self._stage.children = [self._status]
            try:
                self._made[name] = make()
            except Exception as error:  # Voilà would show nothing of it.
                self._status.show(f"{name} could not start: {type(error).__name__}: {error}")
                return
        self._stage.children = [self._made[name]]
