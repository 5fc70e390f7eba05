"""One-sided limits on an edge."""

from __future__ import annotations

from fractions import Fraction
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
    if mesh.edge_triangles[row, 1] < 0:
        raise ValueError(f"edge {label(mesh.edges[row])} is on the boundary, so has only one side")
    letters = derivative_letters(derivative, "tmnxy")
    share = floats(at, "at")
    if (off := ~((share >= -1e-12) & (share <= 1 + 1e-12))).any():
        raise ValueError(f"at is a position from 0 to 1 along the edge, not {share[off][0]}")
    directions = edge_directions(mesh, edge, spline.exact)
    element, share = spline.element, exact.like(at, spline.vertex_data)
    is_single_valued = element._has_rules and len(letters) <= element._vertex_order
    jets_at = _jets_at if is_single_valued or not element._has_pieces else _jets_by_stretch
    return directional(jets_at(spline, row, share), *(directions[letter] for letter in letters))


def _jets_at(spline: SplineData, row: int, share: np.ndarray) -> np.ndarray:
    """The jets (2, ..., 10) in an edge's two triangles, at positions along it."""
    mesh, share = spline.mesh, share[..., None]
    sides, (low, high) = mesh.edge_triangles[row], mesh.edges[row]
    weights = [
        (1 - share) * (mesh.triangles[k] == low) + share * (mesh.triangles[k] == high)
        for k in sides
    ]
    return at_barycentric(spline, sides.reshape(2, *[1] * (share.ndim - 1)), np.array(weights))


def _jets_by_stretch(spline: SplineData, row: int, share: np.ndarray) -> np.ndarray:
    """The same, from the two pieces that border one stretch of the edge.

    At a knot, where several pieces meet, a point does not say which is meant. So the jets, which
    are polynomials along a stretch, are interpolated from points inside it.
    """
    mesh, count = spline.mesh, spline.element.degree + 1
    sides, (low, high) = mesh.edge_triangles[row], mesh.edges[row]
    corners, vertices = spline.element.split(mesh)[sides], mesh.triangles[sides][:, None, None]
    to_low, to_high = ((corners * (vertices == end)).sum(axis=-1) for end in (low, high))
    knots = np.unique(to_high[to_low + to_high > 1 - 1e-9].round(12))
    chebyshev = np.sin(np.pi * (np.arange(count) + 0.5) / count / 2) ** 2
    inside = knots[:-1, None] + np.diff(knots)[:, None] * chebyshev
    short = [[Fraction(node).limit_denominator(10**6) for node in nodes] for nodes in inside]
    nodes = exact.like(short, spline.vertex_data)
    stretch = np.searchsorted(knots[1:-1], share.astype(float), side="right")
    jets, nodes = _jets_at(spline, row, nodes)[:, stretch], nodes[stretch]
    total = 0 * jets[..., 0, :]
    for k in range(count):
        others = np.delete(nodes, k, axis=-1)
        lagrange = ((share[..., None] - others) / (nodes[..., k, None] - others)).prod(axis=-1)
        total = total + np.asarray(lagrange)[..., None] * jets[..., k, :]
    return exact.tidy(total)
