"""The data explorer's controls for what the user knows of the surface's shape."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ipywidgets import Widget

from ...fit.recipe import Recipe, bound_from_text
from ...fit.shape.wishes import Wishes
from ...fit.validation import LEAST_SQUARES
from ...io.dataset import numbers_as_text
from ...view.components.stock import Box, Text, VBox
from ..shared import controls
from ..shared.traits import TraitType

SET_ASIDE = "Set outliers aside"
_TRENDS = {0: "may rise or fall", 1: "increasing", -1: "decreasing"}


class Bounds(TraitType[tuple[float | None, float | None] | None, Any]):
    """A trait that takes a pair (low, high), either of which may be None."""

    allow_none, default_value = True, None

    def validate(self, obj: Any, value: Any) -> tuple[float | None, float | None] | None:
        return Wishes(bounds=value).bounds


class ShapeControls(VBox):
    """Boxes for the bounds, a menu for the trend along each axis, and two switches.

    ``on_choice`` gets the traits to set. ``box`` makes a text box from a label, a hint, a trait's
    name, and a function from the typed text to that trait's value.
    """

    def __init__(
        self, on_choice: Callable[[dict[str, Any]], None], box: Callable[..., Text]
    ) -> None:
        self._recipe = Recipe()
        self._bounds = [
            box(label, "none", "bounds", self._typed) for label in ("At least", "At most")
        ]
        self._trends = [controls.menu(f"Along {axis}", _TRENDS) for axis in "xy"]
        self._convex = controls.toggle("Convex", "Shaped as a bowl. For the method least squares")
        self._robust = controls.toggle(SET_ASIDE, "Ignore wild values. This turns smoothing on")
        for menu in self._trends:
            menu.observe(lambda _: on_choice(self._chosen_trends()), "value")
        self._convex.observe(lambda on: on_choice({"convex": on.new}), "value")
        self._robust.observe(lambda on: on_choice(self._robust_traits(on.new)), "value")
        limits = Box(self._bounds, _dom_classes=["ps12-columns"])
        parts: list[Widget] = [limits, *self._trends, controls.row(self._convex, self._robust)]
        super().__init__(parts, _dom_classes=["ps12-section", "ps12-form"])

    def show(self, recipe: Recipe) -> None:
        """Bring the controls up to date."""
        self._recipe, wishes = recipe, recipe.wishes
        for box, bound in zip(self._bounds, wishes.bounds or (None, None), strict=True):
            box.value = "" if bound is None else numbers_as_text(bound)
        for menu, sign in zip(self._trends, wishes.signs, strict=True):
            menu.value = int(sign)
        self._convex.value, self._robust.value = wishes.convex, recipe.robust
        self._convex.disabled = recipe.method != LEAST_SQUARES and not wishes.convex

    def _robust_traits(self, is_robust: bool) -> dict[str, Any]:
        """The traits to set. A surface that passes through every value can set none aside."""
        must_smooth = is_robust and not self._recipe.smooths
        return {"robust": is_robust} | ({"smoothing": "auto"} if must_smooth else {})

    def _typed(self, _text: str) -> tuple[float | None, ...]:
        low, high = (bound_from_text(box.value) for box in self._bounds)
        if low is not None and high is not None and low >= high:
            raise ValueError('The number in "At least" must be below the one in "At most".')
        return low, high

    def _chosen_trends(self) -> dict[str, str | None]:
        signs = dict(zip("xy", (menu.value for menu in self._trends), strict=True))
        return {
            name: "".join(axis for axis in signs if signs[axis] == sign) or None
            for name, sign in (("increasing", 1), ("decreasing", -1))
        }
