"""A float spline at a single point, in plain Python.

Optimizers, quadrature and ODE solvers ask for one point at a time, and NumPy's overhead on tiny
arrays would make that some thirty times slower. The triangle and the piece are chosen by the same
tests as for arrays, so the answers differ by rounding alone.
"""

from __future__ import annotations

import numpy as np

from ...scheme.polynomials import differentiated, slopes_at, value_at
from ..data import SplineData
from ..derivatives import JET_NAMES
from ..size import settings

# Triangles are prepared so many at a time, which costs only a few times as much as one alone.
_BLOCK = 2**11
_KEPT_BYTES_PER_TRIANGLE = 1024


def at_point(spline: SplineData, x: float, y: float, columns: range) -> list[float] | None:
    """Some entries of the jet at a point, or None if the point must go the way of arrays."""
    found = spline.mesh._locator.find_one(x, y)
    if found is None:
        return [spline._fill_value if x == x and y == y else np.nan] * len(columns)
    triangle, u, v, (ux, uy, vx, vy) = found
    block, row = divmod(triangle, _BLOCK)
    patches = spline._block_patches
    if block not in patches:
        if len(patches) * _BLOCK * _KEPT_BYTES_PER_TRIANGLE > settings.max_bytes:
            return None
        stop = min((block + 1) * _BLOCK, len(spline.mesh.triangles))
        patches[block] = spline._patch(np.arange(block * _BLOCK, stop))
    piece = patches[block].piece_at(row, u, v)
    if piece is None:
        return None
    powers, s, t, (su, tu, sv, tv) = piece
    if columns.stop == 1:
        return [value_at(powers, s, t)]
    sx, tx, sy, ty = ux * su + vx * sv, ux * tu + vx * tv, uy * su + vy * sv, uy * tu + vy * tv
    if columns.start and columns.stop <= 3:
        along_s, along_t = slopes_at(powers, s, t)
        gradient = [along_s * sx + along_t * tx, along_s * sy + along_t * ty]
        return gradient[columns.start - 1 : columns.stop - 1]
    axes, entries = {"x": (sx, tx), "y": (sy, ty)}, []
    for column in columns:
        derivative = powers
        for letter in JET_NAMES[column]:
            derivative = differentiated(derivative, *axes[letter])
        entries.append(value_at(derivative, s, t))
    return entries
