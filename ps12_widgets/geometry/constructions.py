"""Constructions of the points of meshes, which can be followed in floats or in exact numbers.

Exact points are slow to make, and a square root loads sympy. So a stock mesh, or a refinement of
an exact one, keeps a construction and follows it when its exact points are first needed. A
construction is plain data, because pickles hold it: its forms can be added to, but never changed.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from ..numerics import exact

# The points themselves, ("hexagon",), ("square", n), ("l_shape", n),
# ("halved", construction, edges) or ("means", construction, groups).
Construction = np.ndarray | tuple[Any, ...]


def make_points(construction: Construction, is_exact: bool) -> np.ndarray:
    """The points (V, 2) that a construction describes."""
    one = Fraction(1) if is_exact else 1.0
    match construction:
        case np.ndarray():
            return exact.to_exact(construction) if is_exact else construction
        case ("hexagon",):
            three = np.array(3 * one)
            halves = np.array([[0, 0], [1, 1], [-1, 1], [-2, 0], [-1, -1], [1, -1], [2, 0]])
            return exact.like(halves / 2, three) * np.array([1, exact.sqrt(three)[()]])
        case ("square", n):
            return _grid([i * one / n for i in range(n + 1)])
        case ("l_shape", n):
            return _grid([i * one / n for i in range(-n, n + 1)])[in_l_shape(n)]
        case ("halved", coarse, edges):
            points = make_points(coarse, is_exact)
            return np.vstack([points, (points[edges[:, 0]] + points[edges[:, 1]]) / 2])
        case ("means", coarse, groups):
            return with_means(make_points(coarse, is_exact), groups)
    raise ValueError(f"this version of ps12-widgets cannot make the points {construction[0]!r}")


def with_means(data: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Data at the vertices, extended by their mean over each group of vertices."""
    # Summing differences keeps the digits of a mesh that is far from the origin.
    first = data[groups[:, 0]]
    offsets = sum(data[column] - first for column in groups.T[1:])
    return np.concatenate([data, first + offsets / groups.shape[1]])


def starts_from_floats(construction: Construction) -> bool:
    """Whether a construction starts from points that are floats, and not all whole."""
    if isinstance(construction, np.ndarray):
        return not exact.is_exact(construction) and bool((construction % 1).any())
    return construction[0] in ("halved", "means") and starts_from_floats(construction[1])


def in_l_shape(n: int) -> np.ndarray:
    """Which points of the grid on [-1, 1]², with n cells to a unit, belong to the L shape."""
    i, j = _grid(list(range(-n, n + 1))).T
    return (i <= 0) | (j >= 0)


def _grid(ticks: list[Any]) -> np.ndarray:
    return np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
