"""A few characters that change when a surface does, and are the same on every machine."""

from __future__ import annotations

from collections.abc import Iterable
from zlib import crc32

import numpy as np

from ...geometry.lattice import lattice_points
from ...spline.spline import Spline
from .panels import SampledSurface

# Changes below this share of a surface's extent count as rounding. It is irrational, so that no
# round number falls where two machines could round it differently.
_GRAIN = 1e-5 / np.sqrt(2)
# A spline is sampled at this level, where each of its data has moved some value.
_LEVEL = 2


def fingerprint(surfaces: Iterable[Spline | SampledSurface]) -> str:
    """Give six hexadecimal digits for the place, size and shape of some surfaces."""
    measures = [_measures(surface) for surface in surfaces]
    return f"{crc32(np.array(measures, '<i8').tobytes()):08x}"[:6]


def _measures(surface: Spline | SampledSurface) -> list[int]:
    """Whole numbers of grains: the size and centre of each axis, and a weighted sum of heights.

    Rounding every height would not do, as one of so many would fall on a tie. The weights swing
    quickly with the place and have no symmetry, so that no change cancels but by chance.
    """
    if isinstance(surface, Spline):
        level, heights = _LEVEL, surface.to_float().refine(_LEVEL).values
    else:
        level, heights = surface.level, np.nan_to_num(surface.heights)
    corners = surface.mesh.points[surface.mesh.triangles]
    places = [corners[..., axis] @ lattice_points(level).astype(float).T for axis in (0, 1)]
    measures, scaled = [], []
    for values in (*places, heights):
        low, high = values.min(), values.max()
        size = round(np.log(high - low + _GRAIN * abs(high) or 1) / _GRAIN)
        scaled.append((values - low) / np.exp(size * _GRAIN))
        measures += [size, round(low / np.exp(size * _GRAIN) / _GRAIN)]
    x, y, z = scaled
    weights = np.sin(1 + 37 * x + 53 * y + 71 * x * y)
    return [*measures, round((weights * z).sum() / np.sqrt(z.size) / _GRAIN)]
