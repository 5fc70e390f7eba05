"""Splitting each triangle of a mesh in four, at the midpoints of its edges."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from .topology import connect

# Of a triangle's corners 0, 1, 2 and the midpoints 3, 4, 5 opposite them.
_QUARTERS = [[0, 5, 4], [5, 1, 3], [4, 3, 2], [3, 4, 5]]


def quarter(triangles: np.ndarray, vertices: int) -> tuple[np.ndarray, np.ndarray]:
    """The new triangles, and the old edges. Edge e has its midpoint at vertex ``vertices + e``."""
    edges, triangle_edges, _ = connect(triangles)
    return np.hstack([triangles, vertices + triangle_edges])[:, _QUARTERS].reshape(-1, 3), edges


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
