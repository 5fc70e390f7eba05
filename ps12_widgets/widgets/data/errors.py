"""The data explorer's table of cross-validated errors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...fit.recipe import Recipe
from ...fit.validation import LEAST_SQUARES, PEER, Errors
from ...io.dataset import Dataset
from ...view.components.stock import Button, VBox
from ...view.components.text import Note, Table
from ...view.drawing.labels import number

# Cross-validation waits until it is asked for if there are more points than this. It also waits if
# each of its twenty fits must keep a shape or look for outliers.
_QUICK_POINTS = 1000


class ErrorTable(VBox):
    """Each method's errors, computed once for the same data and options."""

    def __init__(self, on_request: Callable[[], None]) -> None:
        self._heading = Note("Cross-validated errors", "heading")
        self._table, self._note = Table(), Note()
        self._button = Button(description="Cross-validate")
        self._button.on_click(lambda _: on_request())
        self._data = Dataset("", np.empty((0, 2)), np.empty(0))
        self._recipe = Recipe()
        self._errors: dict[str, Errors] = {}
        super().__init__(_dom_classes=["ps12-section", "ps12-errors"])

    @property
    def is_quick(self) -> bool:
        """Whether the errors are computed without being asked for."""
        is_plain = not (self._recipe.wishes or self._recipe.robust)
        return is_plain and len(self._data.points) <= _QUICK_POINTS

    def show(self, data: Dataset, recipe: Recipe) -> None:
        """Light up the recipe's method, and forget the errors if the data or options are new."""
        same_options = replace(recipe, method=self._recipe.method) == self._recipe
        same_rows = (recipe.method == LEAST_SQUARES) == (self._recipe.method == LEAST_SQUARES)
        same = (
            same_options
            and same_rows
            and all(
                np.array_equal(getattr(data, part), getattr(self._data, part))
                for part in ("points", "values", "triangles")
            )
        )
        self._data, self._recipe = data, recipe
        self._errors = self._errors if same else {}
        self._tabulate()

    def compute(self) -> dict[str, Errors]:
        """Return the errors, and cross-validate first if they are not known."""
        if not self._errors:
            self._note.show("Fitting each method to parts of the data…")
            self.children = [self._heading, self._note]
            data = self._data
            try:
                self._errors = self._recipe.cross_validate(data.points, data.values, data.triangles)
            finally:
                self._tabulate()
        return dict(self._errors)

    def summary(self) -> str:
        """A line for the explorer's text form, or nothing if that would take long."""
        errors = self.compute() if self.is_quick else self._errors
        if not errors or not errors[PEER].count:
            return ""
        ours, theirs = (self._number(errors[name].rms, 2) for name in (self._recipe.method, PEER))
        return f"\ncross-validated RMS error {ours}; Clough-Tocher {theirs}"

    def _number(self, error: float, digits: int) -> str:
        if np.isnan(error):
            return "no fit"
        return number(error, digits, noise=1e-10 * np.nanmax(np.abs(self._data.values)))

    def _tabulate(self) -> None:
        count = self._errors[PEER].count if self._errors else None
        if count is None:
            self._note.show("How well does each method predict points that it has not seen?")
            self.children = [self._heading, self._note, self._button]
        elif count == 0:
            self._note.show("Too few points: none lies inside the others.")
            self.children = [self._heading, self._note]
        else:
            rows = [
                (
                    {PEER: PEER.title(), LEAST_SQUARES: "least squares"}.get(name, name),
                    *(self._number(e, 3) for e in (x.rms, x.worst)),
                )
                for name, x in self._errors.items()
            ]
            self._table.show(
                ("Method", "RMS", "Worst"), rows, [*self._errors].index(self._recipe.method)
            )
            self._note.show(f"At {count:,} points that the fit had not seen.")
            self.children = [self._heading, self._table, self._note]
