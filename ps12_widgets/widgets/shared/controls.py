"""Labelled controls and boxes, dressed by js/styles/style.css."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache
from textwrap import shorten
from typing import Any

from ipywidgets import Widget

from ...view.components.stock import (
    Button,
    Dropdown,
    FloatSlider,
    HBox,
    Text,
    ToggleButton,
    ToggleButtons,
    VBox,
)
from ...view.components.tabs import Tabs
from ...view.components.text import Note


def slider(label: str, low: float, high: float, step: float, **options: Any) -> FloatSlider:
    return FloatSlider(low, min=low, max=high, step=step, description=label, **options)


def button(label: str, tooltip: str, action: Callable[[], None]) -> Button:
    """A button that calls ``action``."""
    made = Button(description=label, tooltip=tooltip)
    made.on_click(lambda _: action())
    return made


def toggle(label: str, tooltip: str = "") -> ToggleButton:
    """A button that stays down."""
    return ToggleButton(description=label, tooltip=tooltip)


def buttons(label: str, choices: Mapping[Any, str]) -> ToggleButtons:
    """A few choices side by side, given as value -> name."""
    return ToggleButtons(options=[(name, v) for v, name in choices.items()], description=label)


def menu(label: str, choices: Mapping[Any, str]) -> Dropdown:
    """Many choices in a drop-down list, given as value -> name."""
    return Dropdown(options=[(name, v) for v, name in choices.items()], description=label)


def offer(menu: Dropdown, choices: Mapping[Any, str], value: Any) -> None:
    """Give a menu other choices, as value -> name, and choose one of them."""
    with menu.hold_sync():
        menu.options = [(name, v) for v, name in choices.items()]
        menu.value = value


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


class FormulaBox(VBox):
    """A box to type a formula in, over a line that says how it was read."""

    def __init__(self, label: str, example: str) -> None:
        self.box = Text(description=label, placeholder=example, continuous_update=False)
        self._reading = Note()
        super().__init__([self.box, self._reading], _dom_classes=["ps12-formula"])

    def show_reading(self, formula: Any) -> None:
        """Write out the formula in use, as text or from sympy, whether the box holds it or not."""
        lead = "read as" if self.box.value == formula else "showing"
        self._reading.show(
            "" if formula == "" else f"{lead} {reading_of(formula)}", has_tooltip=True
        )


@lru_cache(16)
def reading_of(formula: Any) -> str:
    """A formula on one line with all its brackets, cut short if it is long."""
    from ...functions.formula import reading  # sympy is slow to import

    return shorten(reading(formula), 420, placeholder=" …")
