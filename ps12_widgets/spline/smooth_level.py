"""The level at which a surface is shown or exported when the user names none."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..geometry.lattice import lattice_triangles, midpoint_numbers
from ..geometry.topology import HEAD, TAIL
from .spline import Spline

# The most flat triangles in a file whose level the user has not chosen.
FILE_TRIANGLES = 2_000_000
# Coarser levels can step over the pieces of a split, and show too little of the derivatives.
_LOWEST = 3
# Inside a small facet the gap is at most 4/3 of that at the middles of its sides, so 1% in all.
_GAP_AT_MIDDLES = 0.0075
_ROUNDING = 1e-13


def finest_level(triangles: int, most: int = FILE_TRIANGLES) -> int:
    """The highest level that cuts so many triangles into at most ``most``, or else 0."""
    return max((most // triangles).bit_length() - 1, 0) // 2


def smooth_level(spline: Spline, top: int | None = None) -> int:
    """The level at which a spline looks smooth. The default ``top`` is that for a file."""
    top = finest_level(len(spline.mesh.triangles)) if top is None else top
    return smooth_level_of(lambda level: spline.to_float().refine(level).values, top)


def smooth_level_of(heights: Callable[[int], np.ndarray], top: int, lowest: int = _LOWEST) -> int:
    """The first level from ``lowest`` whose facets are within 1% of the heights' range, or ``top``.

    ``heights`` gives the values (triangles, points) on the lattice of a level up to ``top``.
    """
    for level in range(lowest, top):
        finer, corners = heights(level + 1), lattice_triangles(level)
        middles = (finer[:, corners[:, HEAD]] + finer[:, corners[:, TAIL]]) / 2
        gap = np.abs(finer[:, midpoint_numbers(level)] - middles).max()
        if gap <= _GAP_AT_MIDDLES * np.ptp(finer) + _ROUNDING * np.abs(finer).max():
            return level
    return top
