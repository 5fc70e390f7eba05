"""A few characters that change when a surface does, and are the same on every machine."""

from __future__ import annotations

from collections.abc import Iterable
from zlib import crc32

import numpy as np

from ...geometry.lattice import lattice_points
from ...spline.spline import Spline
from .panels import SampledSurface

# Changes below this share of a surface's spread count as rounding. It is irrational, so that no
# round number falls where two machines could round it differently.
_GRAIN = 1e-6 / np.sqrt(2)
# A fit comes from ill-conditioned equations, and was seen to differ by 5e-7 between processors.
_GRAIN_OF_A_FIT = 100 * _GRAIN
# A spline is sampled at this level, where each of its data has moved some value.
_LEVEL = 2


def fingerprint(surfaces: Iterable[Spline | SampledSurface]) -> str:
    """Give six hexadecimal digits for the place, size and shape of some surfaces."""
    measures = [_measures(surface) for surface in surfaces]
    return f"{crc32(np.array(measures, '<i8').tobytes()):08x}"[:6]


def _measures(surface: Spline | SampledSurface) -> list[int]:
    """Whole numbers of grains: the spread and mean of each axis, and a weighted sum of heights.

    Rounding every height would not do, as one of so many would fall on a tie. The weights swing
    quickly with the place and have no symmetry, so that no change cancels but by chance.
    """
    if isinstance(surface, Spline):
        level, heights = _LEVEL, surface.to_float().refine(_LEVEL).values
    else:
        level, heights = surface.level, np.nan_to_num(surface.heights)
    is_fit = isinstance(surface, Spline) and type(surface) is not Spline
    grain = _GRAIN_OF_A_FIT if is_fit else _GRAIN
    corners = surface.mesh.points[surface.mesh.triangles]
    measures, scaled = [], []
    for values in (*(corners[..., k] @ lattice_points(level).T for k in (0, 1)), heights):
        mean = values.mean()
        size = round(np.log(values.std() + 10 * grain * abs(mean) or 1) / grain)
        spread = np.exp(size * grain)
        scaled.append((values - mean) / spread)
        measures += [size, round(mean / spread / grain)]
    x, y, z = scaled
    weights = np.sin(1 + 17 * x + 23 * y + 7 * x * y)
    return [*measures, round((weights * z).sum() / np.sqrt(z.size) / grain)]
