"""The data explorer's table of cross-validated errors."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ...fit.validation import PEER, Errors, cross_validate
from ...io.dataset import Dataset
from ...view.components.stock import Button, VBox
from ...view.components.text import Note, Table
from ...view.drawing.labels import number

# With more points than this, cross-validation waits until it is asked for.
_QUICK_POINTS = 1000


class ErrorTable(VBox):
    """Each method's errors, computed once for the same data and options."""

    def __init__(self, on_request: Callable[[], None]) -> None:
        self._heading = Note("Cross-validated errors", "heading")
        self._table, self._note = Table(), Note()
        self._button = Button(description="Cross-validate")
        self._button.on_click(lambda _: on_request())
        self._data = Dataset("", np.empty((0, 2)), np.empty(0))
        self._options: dict[str, Any] = {}
        self._errors: dict[str, Errors] = {}
        self._method = ""
        super().__init__(_dom_classes=["ps12-section", "ps12-errors"])

    @property
    def is_quick(self) -> bool:
        return len(self._data.points) <= _QUICK_POINTS

    def show(self, data: Dataset, options: dict[str, Any], method: str) -> None:
        """Light up a method, and forget the errors if they are those of something else."""
        same = options == self._options and all(
            np.array_equal(getattr(data, part), getattr(self._data, part))
            for part in ("points", "values", "triangles")
        )
        self._data, self._options, self._method = data, options, method
        self._errors = self._errors if same else {}
        self._tabulate()

    def compute(self) -> dict[str, Errors]:
        if not self._errors:
            self._note.show("Fitting each method to parts of the data…")
            self.children = [self._heading, self._note]
            data = self._data
            try:
                with warnings.catch_warnings(action="ignore"):  # The fit has given the same ones.
                    self._errors = cross_validate(
                        data.points, data.values, data.triangles, **self._options
                    )
            finally:
                self._tabulate()
        return dict(self._errors)

    def summary(self) -> str:
        """A line for the explorer's text form, or nothing if that would take long."""
        errors = self.compute() if self.is_quick else self._errors
        if not errors or not errors[PEER].count:
            return ""
        ours, theirs = (self._number(errors[name].rms, 2) for name in (self._method, PEER))
        return f"\ncross-validated RMS error {ours}; Clough-Tocher {theirs}"

    def _number(self, error: float, digits: int) -> str:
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
                    name.title() if name == PEER else name,
                    *(self._number(e, 3) for e in (x.rms, x.worst)),
                )
                for name, x in self._errors.items()
            ]
            self._table.show(("Method", "RMS", "Worst"), rows, [*self._errors].index(self._method))
            self._note.show(f"At {count:,} points, each left out of the fit that predicts it.")
            self.children = [self._heading, self._table, self._note]
