"""Colour scales and named colours, all readable with the common kinds of colour blindness."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..scripts import asset

# Name -> hex in the light theme, in the order of the palette in js/shared/theme.js.
COLOURS = dict(
    re.findall(r"--ps12-mark-(\w+): (#\w{6});", asset("styles/style.css").partition("}")[0])
)
PLAIN = (0.56, 0.7, 0.86)


# Nine evenly spaced colours of Moreland's cool-warm scale, and of viridis from 0.2 on, where it is
# light enough to show shading. They stand here so that a first scene need not import matplotlib.
_DIVERGING = [
    [0.23, 0.299, 0.754],
    [0.384, 0.51, 0.918],
    [0.554, 0.69, 0.996],
    [0.724, 0.815, 0.976],
    [0.867, 0.864, 0.863],
    [0.96, 0.767, 0.674],
    [0.957, 0.598, 0.477],
    [0.865, 0.371, 0.296],
    [0.706, 0.016, 0.15],
]
_RISING = [
    [0.254, 0.265, 0.53],
    [0.207, 0.372, 0.553],
    [0.164, 0.471, 0.558],
    [0.128, 0.567, 0.551],
    [0.135, 0.659, 0.518],
    [0.267, 0.749, 0.441],
    [0.478, 0.821, 0.318],
    [0.741, 0.873, 0.15],
    [0.993, 0.906, 0.144],
]


def colour_stops(diverging: bool) -> list[list[float]]:
    """Red, green and blue from 0 to 1, at nine evenly spaced places of a colour scale."""
    return _DIVERGING if diverging else _RISING


def ramp(stops: Sequence[Sequence[float]], count: int) -> np.ndarray:
    """So many colours (3, count), evenly spaced from the first of nine stops to the last."""
    places = np.linspace(0, 8, count)
    return np.array([np.interp(places, range(9), c) for c in np.transpose(stops)], np.float32)


# For curves of derivatives of order 0 to 3.
ORDER_COLOURS = ("blue", "orange", "green", "purple")
