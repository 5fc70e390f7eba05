"""ipywidgets' controls and boxes as the explorers use them: sent on demand, and styled by CSS.

A stock control comes with a Layout and a Style, each a widget of its own. These have neither, so an
explorer needs a third of the widgets. Give them a class with ``add_class`` instead.
"""

from __future__ import annotations

import ipywidgets
from traitlets import Instance

from .on_demand import OnDemand

_HIDDEN = "ps12-hidden"


def _absent() -> Instance[ipywidgets.Widget | None]:
    return Instance(ipywidgets.Widget, allow_none=True).tag(
        sync=True, **ipywidgets.widget_serialization
    )


class Plain(OnDemand):
    """A mixin for a visible widget with no Layout."""

    layout = _absent()


class _Control(Plain):
    style = _absent()


class Box(Plain, ipywidgets.Box):
    pass


class Button(_Control, ipywidgets.Button):
    pass


class Dropdown(_Control, ipywidgets.Dropdown):
    pass


class FloatRangeSlider(_Control, ipywidgets.FloatRangeSlider):
    pass


class FloatSlider(_Control, ipywidgets.FloatSlider):
    pass


class HBox(Plain, ipywidgets.HBox):
    pass


class HTML(_Control, ipywidgets.HTML):
    pass


class IntSlider(_Control, ipywidgets.IntSlider):
    pass


class Play(_Control, ipywidgets.Play):
    pass


class Text(_Control, ipywidgets.Text):
    pass


class ToggleButton(_Control, ipywidgets.ToggleButton):
    pass


class ToggleButtons(_Control, ipywidgets.ToggleButtons):
    pass


class VBox(Plain, ipywidgets.VBox):
    pass


def set_visible(widget: ipywidgets.DOMWidget, visible: bool) -> None:
    """Show or hide a part of an explorer."""
    if visible:
        widget.remove_class(_HIDDEN)
    else:
        widget.add_class(_HIDDEN)
