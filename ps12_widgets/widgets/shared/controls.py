"""Labelled controls and boxes, dressed by js/styles/style.css."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from ipywidgets import Widget

from ...view.components.stock import (
    Dropdown,
    FloatSlider,
    HBox,
    ToggleButton,
    ToggleButtons,
    VBox,
)
from ...view.components.tabs import Tabs
from ...view.components.text import Note


def slider(label: str, low: float, high: float, step: float, **options: Any) -> FloatSlider:
    return FloatSlider(low, min=low, max=high, step=step, description=label, **options)


def toggle(label: str, tooltip: str = "") -> ToggleButton:
    """A button that stays down."""
    return ToggleButton(description=label, tooltip=tooltip)


def buttons(label: str, choices: Mapping[Any, str]) -> ToggleButtons:
    """A few choices side by side, given as value -> name."""
    return ToggleButtons(options=[(name, v) for v, name in choices.items()], description=label)


def menu(label: str, choices: Mapping[Any, str]) -> Dropdown:
    """Many choices in a drop-down list, given as value -> name."""
    return Dropdown(options=[(name, v) for v, name in choices.items()], description=label)


def row(*children: Widget) -> HBox:
    """Side by side, wrapping when narrow."""
    return HBox(children).add_class("ps12-row")


def tabs(pages: Mapping[str, Widget | Callable[[], Widget]]) -> Tabs:
    """Pages in one place, given as name -> widget, or as name -> maker of the widget."""
    return Tabs(pages)


def section(title: str, *children: Widget) -> VBox:
    """A column under a heading, which may be empty."""
    heading = [Note(title, "heading")] if title else []
    return VBox([*heading, *children]).add_class("ps12-section")
