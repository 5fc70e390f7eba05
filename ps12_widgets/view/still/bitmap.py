"""A canvas of pixels, for a scene's picture in a notebook.

The live scene cannot appear until its picture is drawn, and merely importing matplotlib would
add half to that wait. So this draws with Pillow, and borrows only matplotlib's font files.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from .canvas import PIXELS_PER_INCH, Canvas, ink, printable

# Pillow draws shapes with hard edges, so they are drawn this much larger and then reduced.
_ENLARGED = 3
_FACES = {"bold": "DejaVuSans-Bold", "italic": "DejaVuSans-Oblique", "": "DejaVuSans"}


@cache
def _font(kind: str, size: float) -> ImageFont.FreeTypeFont:
    package = find_spec("matplotlib")
    assert package and package.origin
    path = Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{_FACES[kind]}.ttf"
    # A system's own matplotlib may keep no fonts; Pillow then looks among the system's.
    return ImageFont.truetype(str(path) if path.exists() else path.name, round(size))


def _paint(colour: Any) -> Any:
    return colour if isinstance(colour, str) else tuple(round(255 * part) for part in colour)


class Bitmap(Canvas):
    """``picture`` holds what has been drawn."""

    def __init__(self, inches: tuple[float, float]) -> None:
        width, height = (round(PIXELS_PER_INCH * side) for side in inches)
        self.width, self.height, self.density = width, height, 1
        self.picture = Image.new("RGB", (width, height), "white")

    def _downwards(self, places: ArrayLike) -> np.ndarray:
        return np.multiply(places, [1, -1]) + np.array([0, self.height])

    @contextmanager
    def _stencil(
        self, places: ArrayLike, colour: Any, reach: float
    ) -> Iterator[tuple[ImageDraw.ImageDraw, np.ndarray]]:
        """A pen, and the places as it knows them. What it draws is then painted in the colour."""
        # Far outside the picture, places would overflow Pillow's integers.
        points = np.clip(self._downwards(places), -self.width, 2 * self.width)
        known = points[np.isfinite(points).all(axis=1)]
        low = np.floor(known.min(axis=0, initial=self.width) - reach).astype(int)
        size = np.maximum(np.ceil(known.max(axis=0, initial=0) + reach) - low, 1).astype(int)
        mask = Image.new("L", tuple(_ENLARGED * size))
        yield ImageDraw.Draw(mask), _ENLARGED * (points - low)
        self.picture.paste(_paint(colour), tuple(low.tolist()), mask.reduce(_ENLARGED))

    def lines(self, paths: Any, colour: Any, width: float = 1) -> None:
        if not len(paths):
            return
        places = np.vstack([part for path in paths for part in (path, [(np.nan, np.nan)])])
        with self._stencil(places, colour, width) as (pen, points):
            ends = np.hstack([points[:-1], points[1:]])
            for segment in ends[np.isfinite(ends).all(axis=1)].tolist():
                pen.line(segment, 255, max(1, round(_ENLARGED * width)))
        if width > 2:  # Round joints.
            self._discs(places, colour, width)

    def fill(self, corners: ArrayLike, colour: Any) -> None:
        with self._stencil(corners, colour, 1) as (pen, points):
            pen.polygon(points.ravel().tolist(), 255)

    def _discs(self, places: np.ndarray, colour: Any, size: float) -> None:
        with self._stencil(places, colour, size) as (pen, points):
            points, radius = points[np.isfinite(points).all(axis=1)], (_ENLARGED * size - 1) / 2
            for box in np.hstack([points - max(radius, 0), points + max(radius, 0)]).tolist():
                pen.ellipse(box, 255)

    def dots(self, places: np.ndarray, colour: Any, size: float) -> None:
        if has_rim := size > 4:
            self._discs(places, "white", size + 1)
        self._discs(places, colour, size - has_rim)

    def image(self, pixels: np.ndarray, corner: ArrayLike, size: ArrayLike) -> None:
        width, height = np.rint(size).astype(int).tolist()
        left, bottom = np.rint(self._downwards(corner)).astype(int).tolist()
        image = Image.fromarray(pixels[::-1]).convert("RGBA").resize((width, height))
        self.picture.paste(image, (left, bottom - height), image)

    def text(self, text: str, at: Any, size: float, opacity: float = 1, **style: Any) -> None:
        font = _font(style.get("weight") or style.get("style", ""), size)
        anchor = "lm" if style.get("ha") == "left" else "mm"
        place = tuple(np.rint(self._downwards(at)))
        ImageDraw.Draw(self.picture).text(
            place, printable(text), _paint(ink(opacity)), font, anchor
        )
