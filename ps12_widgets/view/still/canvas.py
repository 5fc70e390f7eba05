"""What a still picture of a scene is drawn on."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

PIXELS_PER_INCH = 100
_INK = np.array([0.12, 0.14, 0.19])
# Control characters, halves of surrogate pairs and non-characters. No font has them, and most may
# not stand in an SVG file.
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def ink(opacity: float) -> tuple[float, ...]:
    """The colour of text, thinned with white."""
    return tuple(1 - opacity * (1 - _INK))


def printable(text: str) -> str:
    """The text with a space for each tab or the like, and U+FFFD for what cannot be drawn."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def text_width(text: str, size: float) -> float:
    """About how many pixels wide a text is."""
    return 0.62 * size * len(text)


def shortened(text: str, size: float, room: float) -> str:
    """The text, with an ellipsis for its middle if it is wider than the room."""
    half = int(room / text_width("ab", size))
    return text if len(text) <= 2 * half + 1 else f"{text[:half]}…{text[-half:]}"


class Canvas(ABC):
    """Places are (x, y) from the lower left corner. What is drawn later lies on top.

    A colour is "#rrggbb", or red, green and blue from 0 to 1.

    Attributes
    ----------
    width, height : float
        In pixels of a screen.
    density : float
        The dots of the finished picture to one such pixel.
    """

    width: float
    height: float
    density: float

    @abstractmethod
    def lines(self, paths: Any, colour: Any, width: float = 1) -> None:
        """Draw polylines, each (n, 2). NaN leaves a gap."""

    @abstractmethod
    def fill(self, corners: ArrayLike, colour: Any) -> None:
        """Fill a polygon."""

    @abstractmethod
    def dots(self, places: np.ndarray, colour: Any, size: float) -> None:
        """Draw dots. Those over 4 pixels have a light rim, which shows them on any colour."""

    @abstractmethod
    def image(self, pixels: np.ndarray, corner: ArrayLike, size: ArrayLike) -> None:
        """Draw an RGB or RGBA image of bytes, whose first row is the lowest."""

    @abstractmethod
    def text(self, text: str, at: Any, size: float, opacity: float = 1, **style: Any) -> None:
        """Centre text on a place. ``style`` may hold ha="left", style="italic", weight="bold"."""
