"""A line plot as matplotlib draws it, laid out as js/widgets/plot.js lays it out."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import FigureBase

from ..drawing.colours import COLOURS
from ..drawing.ticks import fitting
from .canvas import ink, text_width
from .figure_canvas import FigureCanvas

_LEGEND_ROW = 17


def paint_plot(figure: FigureBase, spec: dict[str, Any]) -> None:
    """Draw a PlotSpec of js/widgets/plot.js, with its legend below."""
    canvas = FigureCanvas(figure)
    entries = [text_width(c["label"], 11) + 40 for c in spec["curves"] if c["label"]]
    columns = max(1, int(canvas.width // max(entries, default=1)))
    legend_rows = -(-len(entries) // columns)
    bottom = 42 + _LEGEND_ROW * legend_rows
    height = canvas.height - bottom - 30
    y_ticks = dict(fitting(spec["y"]["ticks"], height / 26))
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
    x_ticks = dict(fitting(spec["x"]["ticks"], width / 52))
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
