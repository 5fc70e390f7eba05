"""A line plot, drawn by js/ in a notebook and by matplotlib in a still picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from traitlets import Dict

from ..drawing.panels import Range, span
from ..drawing.ticks import tick_sets
from .scripted import ScriptedWidget

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


@dataclass(frozen=True, eq=False)
class Curve:
    """One series. NaN leaves a gap, as does a value that a log axis cannot show."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: str = "blue"
    _: KW_ONLY
    dashed: bool = False
    line: bool = True
    markers: bool = False


def _shown(values: ArrayLike, log: bool) -> np.ndarray:
    array = np.asarray(values, float)
    return np.where(np.isfinite(array) & ((array > 0) | (not log)), array, np.nan)


def _listed(values: np.ndarray) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]


def _axis(series: list[np.ndarray], label: str, log: bool, given: Range | None) -> dict[str, Any]:
    values = np.concatenate([[], *series])
    low, high = span(np.log10(values) if log else values)
    ends = np.array([low, high]) + 0.04 * (high - low) * np.array([-1, 1])
    ends = np.array(given or (10**ends if log else ends), float)
    whole = len(set(values.tolist())) > 2 and bool(np.all(np.nan_to_num(values) % 1 == 0))
    return plot_axis(label, log, whole, ends.tolist())


def plot_axis(label: str, log: bool, whole: bool, ends: Sequence[float]) -> dict[str, Any]:
    """An Axis of js/widgets/plot.js. ``whole`` keeps its ticks at whole numbers."""
    ticks = tick_sets(*ends, log=log, whole=whole)
    return {"label": label, "log": log, "whole": whole, "range": list(ends), "ticks": ticks}


class Plot(ScriptedWidget):
    """Curves on linear or logarithmic axes, with a legend. Its height is in pixels."""

    _script = "widgets/plot.js"
    _spec = Dict().tag(sync=True)

    def __init__(self, *, height: int = 170) -> None:
        super().__init__(_dom_classes=["ps12-plot"])
        self._height = height

    def show(
        self,
        *curves: Curve,
        title: str = "",
        x_label: str = "",
        y_label: str = "",
        log_x: bool = False,
        log_y: bool = False,
        x_range: Range | None = None,
        y_range: Range | None = None,
        cursor: float | None = None,
    ) -> None:
        """Replace the content. ``cursor`` is the x of a dotted vertical line."""
        xs = [_shown(curve.x, log_x) for curve in curves]
        ys = [_shown(curve.y, log_y) for curve in curves]
        self._spec = {
            "title": title,
            "x": _axis(xs, x_label, log_x, x_range),
            "y": _axis(ys, y_label, log_y, y_range),
            "cursor": cursor,
            "height": self._height,
            "curves": [
                {**vars(curve), "x": _listed(x), "y": _listed(y)}
                for curve, x, y in zip(curves, xs, ys, strict=True)
            ],
        }

    @property
    def inches(self) -> tuple[float, float]:
        """The size that ``paint`` needs."""
        return max(3.2, self._height / 60), 0.7 + self._height / 100

    def paint(self, figure: FigureBase) -> None:
        """Draw the plot with matplotlib."""
        from ..still.plot import paint_plot

        if self._spec:
            paint_plot(figure, self._spec)
