"""Widgets that the browser hears of only while it needs them.

ipywidgets opens a channel (a comm) for each widget when it is made, and keeps the widget alive
until that is closed. These open theirs when something asks for their model id, which happens when
they are displayed or put into a widget that is open. After ``disconnect`` they still work in
Python, can be garbage collected, and open again under a new id when they are next needed.

This needs two private names of ipywidgets, and no other module uses them: ``_model_id`` gives a
widget a new id, and ``_instances`` lists the open widgets. If either is gone, ``_can_sleep`` is
false. The widgets then draw as before, but stay open until they are closed, as plain ones do.
"""

from __future__ import annotations

import sys
from typing import Any
from uuid import uuid4

from ipywidgets import Widget

# The JupyterLab plugin in js/lab knows our outputs by this start of their model id.
ID_PREFIX = "ps12-"


def _new_id() -> str:
    return ID_PREFIX + uuid4().hex


def _registry() -> dict[str, Widget] | None:
    """The open widgets by id. Only ipywidgets 7 has a public name for them."""
    found = getattr(sys.modules[Widget.__module__], "_instances", vars(Widget).get("widgets"))
    return found if isinstance(found, dict) else None


def open_widgets() -> list[Widget]:
    """The open widgets of every library, or none if ipywidgets does not tell."""
    return list((_registry() or {}).values())


class OnDemand(Widget):
    """A mixin, to be listed before the widget's own class."""

    _may_open = False

    def __init__(self, *arguments: Any, **traits: Any) -> None:
        self._latest_id = traits["model_id"] = _new_id()
        super().__init__(*arguments, **traits)
        can_take_new_id = getattr(self, "_model_id", None) == self._latest_id
        self._can_sleep = can_take_new_id and _registry() is not None
        self._may_open = True

    def open(self) -> None:
        """Send the widget, and those that it holds, to the browser."""
        if self._may_open and self.comm is None:
            if self._can_sleep:
                self._latest_id = _new_id()
            self._take_id(self._latest_id)
            super().open()

    def _take_id(self, model_id: str) -> None:
        """Called just before the widget is sent to the browser under this id."""
        self._model_id = model_id

    @property
    def model_id(self) -> str:
        """The id by which the browser knows the widget, which is opened if need be."""
        self.open()
        return self._latest_id if self.comm is None else str(self.comm.comm_id)

    def get_view_spec(self) -> dict[str, Any]:
        """What an output holds to show the widget, which is opened if need be."""
        return {"version_major": 2, "version_minor": 0, "model_id": self.model_id}


def disconnect(widget: Widget) -> None:
    """Close the widget's channel, and leave it fit to be displayed again."""
    Widget.close(widget)
    for blanked_by_close in ("_repr_mimebundle_", "_ipython_display_"):
        vars(widget).pop(blanked_by_close, None)
