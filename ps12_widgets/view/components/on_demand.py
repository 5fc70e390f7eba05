"""Widgets that the browser hears of only while it needs them.

ipywidgets opens a channel (a comm) for each widget when it is made, and keeps the widget alive
until that is closed. These open theirs when something asks for their model id, which happens when
they are displayed or put into a widget that is open. After ``disconnect`` they still work in
Python, can be garbage collected, and open again under a new id when they are next needed.
"""

from __future__ import annotations

from typing import Any
from uuid import uuid4

from ipywidgets import Widget

# The JupyterLab plugin in js/lab knows our outputs by this start of their model id.
ID_PREFIX = "ps12-"


class OnDemand(Widget):
    """A mixin, to be listed before the widget's own class."""

    _may_open = False

    def __init__(self, *arguments: Any, **traits: Any) -> None:
        super().__init__(*arguments, **traits)
        self._may_open = True

    def open(self) -> None:
        """Send the widget, and those that it holds, to the browser."""
        if self._may_open and self.comm is None:
            self._take_id(ID_PREFIX + uuid4().hex)
            super().open()

    def _take_id(self, model_id: str) -> None:
        self._model_id = model_id

    @property
    def model_id(self) -> str:
        """The id by which the browser knows the widget, which is opened if need be."""
        self.open()
        return str(self._model_id)

    def get_view_spec(self) -> dict[str, Any]:
        """What an output holds to show the widget, which is opened if need be."""
        return {"version_major": 2, "version_minor": 0, "model_id": self.model_id}


def disconnect(widget: Widget) -> None:
    """Close the widget's channel, and leave it fit to be displayed again."""
    Widget.close(widget)
    for blanked_by_close in ("_repr_mimebundle_", "_ipython_display_"):
        vars(widget).pop(blanked_by_close, None)
