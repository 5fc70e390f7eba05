"""One-sided limits on an edge."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...geometry.topology import label
from ...numerics import exact
from ...numerics.arrays import floats
from ..data import SplineData
from ..derivatives import derivative_letters, directional, edge_directions
from .arrays import at_barycentric


def edge_limits(spline: SplineData, edge: Any, derivative: str, at: Any) -> np.ndarray:
    mesh = spline.mesh
    row = mesh.edge_index(edge)
    sides, (low, high) = mesh.edge_triangles[row], mesh.edges[row]
    if sides[1] < 0:
        raise ValueError(f"edge {label(mesh.edges[row])} is on the boundary, so has only one side")
    letters = derivative_letters(derivative, "tmnxy")
    share = floats(at, "at")
    if (off := ~((share >= -1e-12) & (share <= 1 + 1e-12))).any():
        raise ValueError(f"at is a position from 0 to 1 along the edge, not {share[off][0]}")
    share = exact.like(at, spline.vertex_data)[..., None]
    directions = edge_directions(mesh, edge, spline.exact)
    weights = [
        (1 - share) * (mesh.triangles[k] == low) + share * (mesh.triangles[k] == high)
        for k in sides
    ]
    jets = at_barycentric(spline, sides.reshape(2, *[1] * (share.ndim - 1)), np.array(weights))
    return directional(jets, *(directions[letter] for letter in letters))
