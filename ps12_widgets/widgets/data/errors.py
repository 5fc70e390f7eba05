"""The data explorer's table of cross-validated errors."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from ...fit.validation import PEER, Errors
from ...view.components.stock import VBox
from ...view.components.text import Note, Table
from ...view.drawing.labels import number
from ..shared import controls
from ..shared.state import State

# Cross-validation waits until it is asked for if there are more points than this. It also waits if
# each of its twenty fits must keep a shape or look for outliers.
_QUICK_POINTS = 1000


def is_quick(work: State) -> bool:
    """Whether the errors are computed without being asked for."""
    return not (work.request.wishes or work.robust) and len(work.dataset.points) <= _QUICK_POINTS


def error_summary(work: State, errors: Mapping[str, Errors]) -> str:
    """A line for the explorer's text form, or nothing if the errors are not known."""
    if not errors or not errors[PEER].count:
        return ""
    ours, theirs = (_written(errors[name].rms, 2, work) for name in (work.method, PEER))
    return f"\ncross-validated RMS error {ours}; Clough-Tocher {theirs}"


class ErrorTable(VBox):
    """Each method's errors, or the button that asks for them."""

    def __init__(self, on_request: Callable[[], None]) -> None:
        self._heading = Note("Cross-validated errors", "heading")
        self._table, self._note = Table(), Note()
        self._button = controls.button("Cross-validate", "Fit twenty times more", on_request)
        super().__init__(_dom_classes=["ps12-section", "ps12-errors"])

    def show(self, work: State, errors: Mapping[str, Errors]) -> None:
        """Light up the method of the work."""
        if not errors:
            self._note.show("How well does each method predict points that it has not seen?")
            self.children = [self._heading, self._note, self._button]
        elif not errors[PEER].count:
            self._note.show("Too few points: none lies inside the others.")
            self.children = [self._heading, self._note]
        else:
            rows = [
                (
                    name.title() if name == PEER else name.replace("_", " "),
                    *(_written(error, 3, work) for error in (each.rms, each.worst)),
                )
                for name, each in errors.items()
            ]
            self._table.show(("Method", "RMS", "Worst"), rows, [*errors].index(work.method))
            without = " No method has seen the outliers." * work.robust
            self._note.show(f"At {errors[PEER].count:,} points that the fit had not seen.{without}")
            self.children = [self._heading, self._table, self._note]


def _written(error: float, digits: int, work: State) -> str:
    noise = 1e-10 * np.nanmax(np.abs(work.dataset.values))
    return "no fit" if np.isnan(error) else number(error, digits, noise=noise)
