"""Where a vertex or an edge lies on a sampled surface, for marking it."""

from __future__ import annotations

import numpy as np

from ...geometry.lattice import lattice_points
from .panels import SampledSurface


def on_surface(surface: SampledSurface, item: tuple[int, ...]) -> np.ndarray:
    """The surface's points (n, 3) at a vertex, or in order along an edge, from one triangle."""
    mesh = surface.mesh
    inside = np.isin(mesh.triangles, item)
    triangle = (inside.sum(axis=1) == len(item)).argmax()
    weights = lattice_points(surface.level)
    chosen = np.flatnonzero(weights @ inside[triangle] == 1)
    chosen = chosen[np.argsort(weights[chosen] @ (mesh.triangles[triangle] == item[-1]))]
    plane = weights[chosen] @ mesh.points[mesh.triangles[triangle]]
    return np.column_stack([plane, surface.heights[triangle, chosen]])
