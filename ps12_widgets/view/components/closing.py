"""Find and close the widgets that a widget is made of."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ipywidgets import Widget

from .on_demand import disconnect

_HOLDERS = (Widget, dict, list, tuple)


def widgets_in(value: Any, seen: set[int] | None = None) -> Iterator[Widget]:
    """Each widget reachable through traits, attributes, lists and dictionaries, once."""
    seen, pending = set(seen or ()), [value]
    while pending:
        if id(value := pending.pop()) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, Widget):
            yield value
            value = vars(value)
        parts = value.values() if isinstance(value, dict) else value
        if isinstance(value, _HOLDERS):
            pending += [part for part in parts if isinstance(part, _HOLDERS)][::-1]


def close_all(value: object) -> None:
    """Close every widget in ``widgets_in(value)``, holders before what they hold."""
    for widget in list(widgets_in(value)):
        disconnect(widget)
