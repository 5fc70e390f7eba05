"""How far the flat facets of a level are from the spline."""

from __future__ import annotations

import numpy as np

from ..geometry.lattice import lattice_indices, lattice_numbers, lattice_points, lattice_triangles
from .evaluation.arrays import in_triangles
from .spline import Spline

_PROBES = 2**15
# The number of facets that are searched closely, and how often the search halves its step.
_SEARCHED, _HALVINGS = 24, 6
_MOVES = np.array([(i, j, -i - j) for i in (-1, 0, 1) for j in (-1, 0, 1) if abs(i + j) < 2])


def limit_gap(spline: Spline, level: int) -> float:
    """The largest vertical distance between a level's flat facets and the limit surface.

    A finer lattice finds the facets that are furthest off, and a search in those finds the peak.
    """
    spline, facets = spline.to_float(), lattice_triangles(level)
    extra = max(min(int(np.log2(_PROBES / len(spline.mesh.triangles)) / 2), 6) - level, 1)
    weights = lattice_points(extra)[3:]
    corners = lattice_indices(level)[facets].astype(int)
    i, j = np.moveaxis((weights * 2**extra).astype(int) @ corners, -1, 0)
    values = spline.refine(level + extra).values
    gaps = values[:, lattice_numbers(level + extra)[i, j]] - values[:, facets] @ weights.T
    # The first three probes are the middles of the sides, and a parabola gives the centre's gap.
    peaks = np.maximum(np.abs(gaps).max(axis=2), np.abs(gaps[..., :3].sum(axis=2)) * 4 / 9)
    worst = np.argpartition(-peaks, min(_SEARCHED, peaks.size) - 1, axis=None)[:_SEARCHED]
    triangle, facet = np.unravel_index(worst, peaks.shape)
    heights = values[triangle[:, None], facets[facet]][..., None]
    best = weights[np.abs(gaps[triangle, facet]).argmax(axis=1)]
    for step in 0.5 ** (extra + 1 + np.arange(_HALVINGS)):
        tried = (best[:, None] + step * _MOVES).clip(0)
        tried /= tried.sum(axis=2, keepdims=True)
        _, u, v = (tried @ lattice_points(level)[facets[facet]]).reshape(-1, 3).T
        exact = in_triangles(spline, triangle.repeat(len(_MOVES)), u, v, range(1))
        found = np.abs(exact.reshape(len(best), -1) - (tried @ heights)[..., 0])
        best = tried[np.arange(len(best)), found.argmax(axis=1)]
    return float(found.max())
