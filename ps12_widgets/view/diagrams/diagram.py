"""A flat diagram with parts to pick: SVG in the browser, and the same shapes in matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import FigureBase
from matplotlib.patches import Polygon
from traitlets import Any as AnyTrait
from traitlets import Dict

from ..components.scripted import ScriptedWidget
from ..drawing.colours import COLOURS
from ..scripts import asset
from ..still.canvas import PIXELS_PER_INCH
from .drawing import Drawing, Label

# The mixed colours of the style sheets, as (colour, its share against white).
_MIXES = {
    "paper": ("ink", 0.0),
    "tint": ("ink", 0.04),
    "rule": ("ink", 0.15),
    "muted": ("ink", 0.72),
    "wash": ("blue", 0.13),
    "glow": ("red", 0.15),
}


class Diagram(ScriptedWidget):
    """``value`` is that of the target last picked, by pointer or by the arrow keys."""

    _script = "widgets/diagram.js"
    _css = asset("styles/diagram.css")
    _drawing = Dict({"size": [1, 1], "description": "", "parts": [], "targets": []}).tag(sync=True)
    value = AnyTrait().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ps12-diagram"])
        self.drawing = Drawing((1, 1), "", [])

    def show(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self._drawing = {
            **drawing._asdict(),
            "parts": [part._asdict() for part in drawing.parts],
            "targets": [t._asdict() | {"shape": t.shape._asdict()} for t in drawing.targets],
        }

    @property
    def inches(self) -> tuple[float, float]:
        """The size that ``paint`` needs."""
        return self.drawing.size[0] / PIXELS_PER_INCH, self.drawing.size[1] / PIXELS_PER_INCH

    def paint(self, figure: FigureBase) -> None:
        """Draw the same with matplotlib."""
        paint_drawing(self.drawing, figure)


def paint_drawing(drawing: Drawing, figure: FigureBase) -> Axes:
    """Draw shapes and labels with matplotlib, as js/widgets/shapes.js does in a browser."""
    (width, height), unit = drawing.size, 72 / PIXELS_PER_INCH
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), aspect="equal")
    axes.set_axis_off()
    for depth, part in enumerate(drawing.parts):
        style: dict[str, Any] = {"zorder": depth, "clip_on": False}
        if isinstance(part, Label):
            text = f"${part.text}^{{{part.raised}}}$" if part.raised else part.text
            style |= {
                "style": "italic" if part.symbol else "normal",
                "color": rgb(part.colour),
            }
            style |= {"ha": "center", "va": "center", "parse_math": bool(part.raised)}
            axes.text(part.x, part.y, text, size=0.92 * unit * part.size, **style)
        elif len(part.points) == 1:
            style |= {"color": rgb(part.stroke), "ms": unit * part.width, "mew": 0}
            axes.plot(*part.points[0], "o", **style)
        elif not part.fill:
            style |= {"color": rgb(part.stroke), "lw": unit * part.width}
            axes.plot(*np.transpose(part.points), solid_capstyle="round", **style)
        else:
            style |= {"ec": rgb(part.stroke), "fc": rgb(part.fill), "lw": unit * part.width}
            axes.add_artist(Polygon(part.points, joinstyle="round", **style))
    return axes


def rgb(name: str) -> Any:
    """Give a colour of the style sheets as matplotlib takes it. No name means no colour."""
    colour, share = _MIXES.get(name, (name, 1.0))
    return tuple(1 - share * (1 - c) for c in to_rgb(COLOURS[colour])) if name else "none"
