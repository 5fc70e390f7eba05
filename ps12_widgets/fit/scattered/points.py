"""The user's points: a table, a pair (x, y), the axes of a grid, or a triangulation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...geometry.plane import EPSILON, is_flat
from ...geometry.triangulation import MeshLike, Triangulation
from ...numerics.arrays import index_table
from .numbers import is_pair, read_numbers, refuse_infinite

# A plane is well fixed if the points spread this far across their line, as a share of their extent.
_THINNEST = 1e-7

Triangles: TypeAlias = ArrayLike | MeshLike
Points: TypeAlias = ArrayLike | tuple[ArrayLike, ArrayLike] | MeshLike


@dataclass(frozen=True)
class Sites:
    """The user's points (N, 2), and the triangles if they were given.

    `grid` is the shape in which the points came, if they came as matrices X and Y.
    """

    points: np.ndarray
    triangles: np.ndarray | None
    grid: tuple[int, ...] | None = None


def read_sites(points: Any, triangles: Any, values: Any = None) -> Sites:
    """Points as a table, a pair (x, y), or a triangulation of ours, SciPy's or matplotlib's.

    Given the `values` too, a pair may also be the two axes of a matrix of values.
    """
    own, grid = None, None
    if hasattr(points, "get_masked_triangles"):
        own = points.get_masked_triangles()
        is_plain = points.is_delaunay and len(own) == len(points.triangles)
        points = np.column_stack([points.x, points.y])
        own = None if is_plain and not _is_sound(points, own) else own
    elif hasattr(points, "simplices"):
        points, own = read_table(points.points, "points"), points.simplices
        own = own if _is_sound(points, own) else None
    elif isinstance(points, Triangulation):
        points, own = points.points, points.triangles
    elif is_pair(points) and np.size(points[0]) + np.size(points[1]) > 4:
        x, y = _coordinates(points, values)
        points, grid = np.column_stack([x.ravel(), y.ravel()]), x.shape if x.ndim > 1 else None
    table = read_table(points, "points")
    if hasattr(triangles, "get_masked_triangles"):
        triangles = triangles.get_masked_triangles()
    triangles = getattr(triangles, "simplices", getattr(triangles, "triangles", triangles))
    triangles = own if triangles is None else triangles
    return Sites(table, None if triangles is None else index_table(triangles, len(table)), grid)


def read_table(data: Any, name: str) -> np.ndarray:
    """Rows of two numbers."""
    table = read_numbers(data, name)
    if table.size == 0:
        raise ValueError(f"{name} is empty: a surface needs at least 3 points")
    if table.ndim != 2 or table.shape[1] != 2:
        advice = (
            f". If it holds x and then y, pass tuple({name})" if table.shape[:1] == (2,) else ""
        )
        raise ValueError(
            f"{name} must have shape (n, 2) or be a pair (x, y), not {table.shape}{advice}"
        )
    return refuse_infinite(table, name)


def spans_a_plane(points: np.ndarray) -> bool:
    """Whether some points spread across their line by enough to fix a slope that way."""
    if len(points) < 3 or not (extent := np.ptp(points, axis=0)).all():
        return False
    origin = points[len(points) // 2]
    along, across = np.linalg.svd((points - origin) / extent, compute_uv=False)
    return bool(across > (_THINNEST + 8 * EPSILON * (np.abs(origin) / extent).max()) * along)


def _coordinates(pair: Any, values: Any) -> tuple[np.ndarray, ...]:
    """The x and the y of every point, in arrays of one shape."""
    x, y = read_numbers(pair[0], "x"), read_numbers(pair[1], "y")
    if x.ndim == y.ndim == 1 and values is not None:
        shape = read_numbers(values, "values", may_be_complex=True).shape
        if shape[:2] == (len(x), len(y)) == (len(y), len(x)):
            raise ValueError(
                f"x and y have {len(x)} numbers each and values has shape {shape}, which is "
                "ambiguous. If x and y are the axes of a grid, pass np.meshgrid(x, y) as the "
                'points when each row of values is one y, and np.meshgrid(x, y, indexing="ij") '
                "when each row is one x. If they are scattered points with several values each, "
                "pass np.column_stack([x, y])"
            )
        if shape[:2] in ((len(y), len(x)), (len(x), len(y))):
            return tuple(np.meshgrid(x, y, indexing="xy" if shape[0] == len(y) else "ij"))
    # A row and a column, as np.ogrid and np.meshgrid(sparse=True) give them.
    if x.ndim == y.ndim == 2 and 1 in (x.shape[0] * y.shape[1], x.shape[1] * y.shape[0]):
        return tuple(np.broadcast_arrays(x, y))
    if x.shape != y.shape:
        advice = (x.ndim == y.ndim == 1) * (
            ". If they are the axes of a grid, give the values as a matrix of shape "
            f"{(y.size, x.size)}, not {np.shape(values)}, or pass np.meshgrid(x, y) as the points"
        )
        raise ValueError(f"the x and y of points differ in shape: {x.shape} and {y.shape}{advice}")
    return x, y


def _is_sound(points: np.ndarray, triangles: np.ndarray) -> bool:
    """Whether another library's Delaunay triangulation lost no point and has no flat triangle."""
    if len(np.unique(triangles)) < len(points):
        return False
    return not is_flat(points[triangles], 8).any()
