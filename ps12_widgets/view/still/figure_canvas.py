"""A canvas on a part of a matplotlib figure. It has no Axes, which are slow to make."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import FigureBase
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox
from numpy.typing import ArrayLike

from .canvas import PIXELS_PER_INCH, Canvas, ink

_POINT = 72 / PIXELS_PER_INCH


class FigureCanvas(Canvas):
    """Lines and text stay vectors in SVG and PDF."""

    def __init__(self, figure: FigureBase) -> None:
        self._figure = figure
        self.density = figure.dpi / PIXELS_PER_INCH  # type: ignore[attr-defined]
        self.width, self.height = figure.bbox.size / self.density  # type: ignore[attr-defined]
        unit_square = figure.transSubfigure  # type: ignore[attr-defined]
        self._transform = Affine2D().scale(1 / self.width, 1 / self.height) + unit_square

    def add(self, artist: Artist) -> None:
        """Draw one of matplotlib's artists, whose places are those of the canvas."""
        artist.set(transform=self._transform, zorder=len(self._figure.artists) + 1)
        self._figure.add_artist(artist)

    def lines(self, paths: Any, colour: Any, width: float = 1) -> None:
        style: dict[str, Any] = {"colors": [colour], "lw": width * _POINT, "capstyle": "round"}
        self.add(LineCollection(paths, rasterized=sum(map(len, paths)) > 15_000, **style))

    def fill(self, corners: ArrayLike, colour: Any) -> None:
        self.add(PolyCollection([corners], fc=colour, lw=0))

    def dots(self, places: np.ndarray, colour: Any, size: float) -> None:
        style: dict[str, Any] = {"ms": size * _POINT, "mew": 0.6 * (size > 4), "mec": "white"}
        style |= {"marker": "o", "ls": "", "mfc": colour, "rasterized": len(places) > 5000}
        self.add(Line2D(places[:, 0], places[:, 1], **style))

    def image(self, pixels: np.ndarray, corner: ArrayLike, size: ArrayLike) -> None:
        box = TransformedBbox(Bbox(np.array([corner, np.add(corner, size)])), self._transform)
        self.add(BboxImage(box, origin="lower", interpolation="nearest", data=pixels))

    def text(self, text: str, at: Any, size: float, opacity: float = 1, **style: Any) -> None:
        style = {"ha": "center", "va": "center_baseline", "color": ink(opacity), **style}
        self.add(Text(at[0], at[1], text, size=size * _POINT, **style))
