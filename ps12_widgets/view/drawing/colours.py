"""Colour scales and named colours, all readable with the common kinds of colour blindness."""

import re
from functools import cache

import numpy as np
from matplotlib import colormaps

from ..scripts import asset

# Name -> hex in the light theme, in the order of the palette in js/shared/theme.js.
COLOURS = dict(
    re.findall(r"--ps12-mark-(\w+): (#\w{6});", asset("styles/style.css").partition("}")[0])
)
PLAIN = (0.56, 0.7, 0.86)


@cache
def colour_stops(diverging: bool) -> list[list[float]]:
    """Nine evenly spaced colours of a scale. Viridis starts light enough to show shading."""
    name, start = ("coolwarm", 0.0) if diverging else ("viridis", 0.2)
    return colormaps[name](np.linspace(start, 1, 9))[:, :3].round(3).tolist()


# For curves of derivatives of order 0 to 3.
ORDER_COLOURS = ("blue", "orange", "green", "purple")
