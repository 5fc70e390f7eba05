"""Find and close the widgets that a widget is made of."""

from __future__ import annotations

from collections.abc import Iterator

from ipywidgets import Widget

from .on_demand import disconnect


def widgets_in(value: object, seen: set[int] | None = None) -> Iterator[Widget]:
    """Each widget reachable through traits, attributes, lists and dictionaries, once."""
    seen = set() if seen is None else seen
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from widgets_in(item, seen)
    elif isinstance(value, Widget) and id(value) not in seen:
        seen.add(id(value))
        yield value
        yield from widgets_in(vars(value), seen)


def close_all(value: object) -> None:
    """Close every widget in ``widgets_in(value)``, holders before what they hold."""
    for widget in list(widgets_in(value)):
        disconnect(widget)
