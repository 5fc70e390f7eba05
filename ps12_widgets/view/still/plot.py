"""A line plot as matplotlib draws it, laid out as js/widgets/plot.js lays it out."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import FigureBase

from ..drawing.colours import COLOURS
from ..drawing.labels import number, round_ticks, tick_labels
from .canvas import ink, text_width
from .figure_canvas import FigureCanvas

_LEGEND_ROW = 17


def _ticks(axis: dict[str, Any], most: float) -> dict[float, str]:
    low, high = axis["range"]
    if not axis["log"]:
        values = round_ticks(low, high, min(most, high - low) if axis["whole"] else most)
        labels = tick_labels(values)
    else:
        ends = np.log10([low, high])
        if high / low > 100:
            values = 10 ** round_ticks(ends[0], ends[1], min(most, np.ptp(ends)))
        else:
            values = np.outer(10 ** np.arange(np.floor(ends[0]), ends[1] + 1), [1, 2, 5]).ravel()
        labels = [number(value).removeprefix("1×") for value in values]
    slack = 0 if axis["log"] else 1e-9 * (high - low)
    pairs = zip(values, labels, strict=True)
    return {value: label for value, label in pairs if low - slack <= value <= high + slack}


def paint_plot(figure: FigureBase, spec: dict[str, Any]) -> None:
    """Draw a PlotSpec of js/widgets/plot.js, with its legend below."""
    canvas = FigureCanvas(figure)
    entries = [text_width(c["label"], 11) + 40 for c in spec["curves"] if c["label"]]
    columns = max(1, int(canvas.width // max(entries, default=1)))
    legend_rows = -(-len(entries) // columns)
    bottom = 42 + _LEGEND_ROW * legend_rows
    height = canvas.height - bottom - 30
    y_ticks = _ticks(spec["y"], max(3, height / 26))
    widest = max((text_width(label, 11) for label in y_ticks.values()), default=0)
    left = 18 + widest + 18 * bool(spec["y"]["label"])
    width = canvas.width - left - 16
    shares = np.divide([left, bottom, width, height], [canvas.width, canvas.height] * 2)
    axes = figure.add_axes(tuple(shares))
    for curve in spec["curves"]:
        axes.plot(
            *np.array([curve["x"], curve["y"]], float),
            color=COLOURS[curve["colour"]],
            label=curve["label"],
            linestyle=("--" if curve["dashed"] else "-") if curve["line"] else "",
            marker="o" if curve["markers"] else "",
            markersize=4,
        )
    if spec["cursor"] is not None:
        axes.axvline(spec["cursor"], color=ink(1), linestyle=":", linewidth=0.8)
    x_ticks = _ticks(spec["x"], min(8, width / 52))
    for name, ruler, ticks in (("x", axes.xaxis, x_ticks), ("y", axes.yaxis, y_ticks)):
        axis = spec[name]
        axes.set(**{f"{name}scale": "log" if axis["log"] else "linear"})
        ruler.set_ticks(list(ticks), list(ticks.values()), size=8, color=ink(0.8))
        ruler.set_label_text(axis["label"], color=ink(0.8))
        axes.set(**{f"{name}lim": axis["range"]})
    axes.minorticks_off()
    axes.tick_params(length=0, pad=4)
    axes.spines[:].set_color(ink(0.3))
    axes.grid(color=ink(0.09))
    canvas.text(spec["title"], (10, canvas.height - 14), 13, ha="left", weight="bold")
    if entries:
        spacing = {"borderaxespad": 0, "labelspacing": 0.3, "columnspacing": 1.2}
        figure.legend(loc="lower center", ncols=columns, frameon=False, fontsize=8, **spacing)
