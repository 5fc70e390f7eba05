"""The data explorer's controls for how to fit, and for what is known of the surface's shape."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...fit.request import ALL_METHODS, FitRequest, bound_from_text
from ...fit.validation import LEAST_SQUARES
from ...io.dataset import domain_from_text, numbers_as_text, smoothing_from_text
from ...view.components.stock import Box, Text
from ...view.components.tabs import Tabs
from ..shared import controls

AVERAGE, SET_ASIDE = "Average repeats", "Set outliers aside"
_TRENDS = {0: "may rise or fall", 1: "increasing", -1: "decreasing"}


def text_box(label: str, hint: str) -> Text:
    """A box whose text counts once it is entered."""
    return Text(description=label, placeholder=hint, continuous_update=False)


class FitForm(Tabs):
    """The tabs Fit and Shape. ``bind`` and ``change`` are the explorer's."""

    def __init__(self, bind: Callable[..., Any], change: Callable[..., None]) -> None:
        self._change = change
        self._rescale = controls.toggle("Rescale axes", "Fit as if x and y had the same extent")
        self._average = controls.toggle(AVERAGE, "Use the mean where a point has several values")
        self._convex = controls.toggle("Convex", "Shaped as a bowl. For the method least squares")
        robust = controls.toggle(SET_ASIDE, "Ignore wild values. This turns smoothing on")
        self._trends = {axis: controls.menu(f"Along {axis}", _TRENDS) for axis in "xy"}
        for menu in self._trends.values():
            menu.observe(self._trend_chosen, "value")
        bind("duplicates", self._average, lambda on: "mean" if on else "error", "mean".__eq__)
        smoothing = text_box("Smoothing", "size of the noise, or auto")
        domain = text_box("Domain", "x₀, x₁, y₀, y₁, or box")
        fit = [
            bind("method", controls.menu("Method", {n: n.replace("_", " ") for n in ALL_METHODS})),
            bind("smoothing", smoothing, smoothing_from_text, lambda size: _as_text(size or None)),
            bind("domain", domain, domain_from_text, _as_text),
            controls.row(bind("rescale", self._rescale), self._average),
        ]
        bounds = [
            bind("bounds", text_box(label, "none"), partial(self._bounds, end), partial(_end, end))
            for end, label in enumerate(("At least", "At most"))
        ]
        shape = [
            Box(bounds, _dom_classes=["ps12-columns"]),
            *self._trends.values(),
            controls.row(bind("convex", self._convex), bind("robust", robust)),
        ]
        super().__init__(
            {
                name: controls.section("", *parts).add_class("ps12-form")
                for name, parts in (("Fit", fit), ("Shape", shape))
            }
        )

    def show(self, request: FitRequest) -> None:
        """Bring up to date the controls that have no trait of their own, and disable the idle."""
        self._request = request
        for menu, sign in zip(self._trends.values(), request.wishes.signs, strict=True):
            menu.value = int(sign)
        self._rescale.disabled = self._average.disabled = request.method == LEAST_SQUARES
        self._convex.disabled = request.method != LEAST_SQUARES and not request.wishes.convex

    def _trend_chosen(self, _change: object) -> None:
        increasing, decreasing = (
            "".join(axis for axis, menu in self._trends.items() if menu.value == sign) or None
            for sign in (1, -1)
        )
        self._change(increasing=increasing, decreasing=decreasing)

    def _bounds(self, end: int, text: str) -> list[float | None]:
        """The present bounds, with the lower (0) or the upper (1) as it was typed."""
        bounds = list(self._request.wishes.bounds or (None, None))
        bounds[end] = bound_from_text(text)
        if bounds[0] is not None and bounds[1] is not None and bounds[0] >= bounds[1]:
            raise ValueError('The number in "At least" must be below the one in "At most".')
        return bounds


def _as_text(value: Any) -> str:
    return value or "" if value is None or isinstance(value, str) else numbers_as_text(value)


def _end(end: int, bounds: tuple[float | None, ...] | None) -> str:
    return _as_text(bounds and bounds[end])
