"""Splitting each triangle of a mesh in four, at the midpoints of its edges."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from .topology import HEAD, TAIL, connect

# Of a triangle's corners 0, 1, 2 and the midpoints 3, 4, 5 opposite them.
_QUARTERS = [[0, 5, 4], [5, 1, 3], [4, 3, 2], [3, 4, 5]]


def quarter(triangles: np.ndarray, vertices: int) -> tuple[np.ndarray, np.ndarray]:
    """The new triangles, and the old edges. Edge e has its midpoint at vertex ``vertices + e``."""
    edges, triangle_edges, _ = connect(triangles)
    return at_quarters(triangles, vertices + triangle_edges), edges


def at_quarters(at_corners: np.ndarray, at_midpoints: np.ndarray) -> np.ndarray:
    """From data (n, 3, ...) at corners and at the midpoints opposite, those of the 4n quarters."""
    return np.hstack([at_corners, at_midpoints])[:, _QUARTERS].reshape(-1, *at_corners.shape[1:])


def quarter_corners(corners: np.ndarray) -> np.ndarray:
    """The corners (4n, 3, 2) of the quarters of triangles (n, 3, 2)."""
    return at_quarters(corners, corners[:, TAIL] / 2 + corners[:, HEAD] / 2)


def with_midpoints(data: np.ndarray, halvings: list[np.ndarray]) -> np.ndarray:
    """Data at the vertices, extended by their means over the edges of each halving in turn."""
    for edges in halvings:
        data = np.concatenate([data, data[edges[:, 0]] / 2 + data[edges[:, 1]] / 2])
    return data


def rounded_midpoints(points: np.ndarray, halvings: list[np.ndarray]) -> np.ndarray:
    """``with_midpoints`` for exact points, rounded to floats only at the end.

    So ``square(3).refine()`` has the very floats of ``square(6)``. The work is on arrays of
    numerators and denominators, which is many times quicker than on Fractions.
    """
    ratios = [(x if type(x) is Fraction else float(x)).as_integer_ratio() for x in points.flat]
    above, below = np.array(ratios, object).T.reshape(2, -1, 2)
    for edges in halvings:
        common = np.lcm(below[edges[:, 0]], below[edges[:, 1]])
        total = sum(above[end] * (common // below[end]) for end in edges.T)
        above, below = np.vstack([above, total]), np.vstack([below, 2 * common])
    return (above / below).astype(float)
