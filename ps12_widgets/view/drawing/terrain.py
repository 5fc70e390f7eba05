"""Sample data: the elevation model that ships with matplotlib."""

from __future__ import annotations

import numpy as np
from matplotlib.cbook import get_sample_data

from ...io.dataset import Dataset

# The metres between neighbours, east and north, in its grid of 3 seconds of arc at 36.6° N.
_SPACING = np.array([74.5, 92.5])


def terrain_sample() -> Dataset:
    """600 random heights from about 6 km by 6 km of the Jacksboro fault, in metres."""
    heights = get_sample_data("jacksboro_fault_dem.npz")["elevation"][::-1][40:105, 150:231]  # type: ignore[index]
    chosen = np.random.default_rng(0).choice(heights.size, 600, replace=False)
    north, east = np.unravel_index(chosen, heights.shape)
    points = np.column_stack([east, north]) * _SPACING
    labels = ("x (m)", "y (m)", "height (m)")
    return Dataset("Jacksboro terrain", points, heights[north, east].astype(float), None, labels)
