"""A line plot as matplotlib draws it, laid out as js/widgets/plot.js lays it out."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from ..drawing.colours import COLOURS
from ..drawing.ticks import fitting
from .canvas import ink, text_width
from .figure_canvas import FigureCanvas

_LEGEND_ROW = 17


def _style(curve: dict[str, Any]) -> dict[str, Any]:
    return {
        "color": COLOURS[curve["colour"]],
        "linestyle": ("--" if curve["dashed"] else "-") if curve["line"] else "",
        "marker": "o" if curve["markers"] else "",
        "markersize": 4,
    }


def paint_plot(figure: FigureBase, spec: dict[str, Any]) -> None:
    """Draw a PlotSpec of js/widgets/plot.js, with its legend below."""
    canvas = FigureCanvas(figure)
    named = [curve for curve in spec["curves"] if curve["label"]]
    entry = max((text_width(curve["label"], 11) + 36 for curve in named), default=1)
    columns = max(1, int(canvas.width // entry))
    bottom = 42 + _LEGEND_ROW * -(-len(named) // columns)
    height = canvas.height - bottom - 30
    y_ticks = dict(fitting(spec["y"]["ticks"], height / 26))
    widest = max((text_width(label, 11) for label in y_ticks.values()), default=0)
    left = 18 + widest + 18 * bool(spec["y"]["label"])
    width = canvas.width - left - 16
    shares = np.divide([left, bottom, width, height], [canvas.width, canvas.height] * 2)
    axes = figure.add_axes(tuple(shares))
    for curve in spec["curves"]:
        axes.plot(*np.array([curve["x"], curve["y"]], float), **_style(curve))
    if spec["cursor"] is not None:
        axes.axvline(spec["cursor"], color=ink(1), linestyle=":", linewidth=0.8)
    x_ticks = dict(fitting(spec["x"]["ticks"], width / 52))
    for name, ruler, ticks in (("x", axes.xaxis, x_ticks), ("y", axes.yaxis, y_ticks)):
        axis = spec[name]
        axes.set(**{f"{name}scale": "log" if axis["log"] else "linear"})
        ruler.set_ticks(list(ticks), list(ticks.values()), size=8, color=ink(0.8))
        axes.set(**{f"{name}lim": axis["range"]})
    axes.minorticks_off()
    axes.tick_params(length=0, pad=3)
    axes.spines[:].set_color(ink(0.3))
    axes.grid(color=ink(0.09))
    canvas.text(spec["title"], (10, canvas.height - 14), 13, ha="left", weight="bold")
    canvas.text(spec["x"]["label"], (left + width / 2, bottom - 30), 12, 0.8)
    canvas.text(spec["y"]["label"], (14, bottom + height / 2), 12, 0.8, rotation=90, va="center")
    margin = (canvas.width - entry * min(columns, len(named))) / 2
    for number, curve in enumerate(named):
        x, y = margin + entry * (number % columns), bottom - 48 - _LEGEND_ROW * (number // columns)
        canvas.add(Line2D([x, x + 11, x + 22], [y] * 3, markevery=[1], **_style(curve)))
        canvas.text(curve["label"], (x + 28, y), 11, ha="left")
