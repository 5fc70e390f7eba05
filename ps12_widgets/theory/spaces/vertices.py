"""A mesh's vertices as fractions, and the fans of triangles that meet at each."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction

import numpy as np
from flint import fmpq

from ...geometry.constructions import starts_from_floats
from ...geometry.plane import cross
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from .elimination import rational

Point = tuple[fmpq, fmpq]


def rational_points(mesh: Triangulation) -> list[Point]:
    """Give the vertices as fractions, or else an affine image of them that is rational.

    Smoothness conditions read only barycentric coordinates, which an affine map keeps.
    """
    points = mesh.exact_points
    if not _is_rational(points):
        origin, first, second = points[mesh.triangles[0]]
        offsets, u, v = points - origin, first - origin, second - origin
        scale = exact.inverse(np.array([cross(u, v)]))
        points = exact.tidy(np.column_stack([cross(offsets, v), cross(u, offsets)]) * scale)
        points[np.setdiff1d(np.arange(len(points)), mesh._used)] = exact.ZERO
    if not _is_rational(points):
        raise ValueError(
            "the mesh has irrational coordinates that no affine map makes rational, and a spline "
            "space is computed in fractions: give the vertices as Fractions"
        )
    return [(rational(x), rational(y)) for x, y in points]


def _is_rational(points: np.ndarray) -> bool:
    return all(type(number) is Fraction for number in points.flat)


def is_read_from_floats(mesh: Triangulation) -> bool:
    """Whether the exact vertices come from floats, be it through a split or a refinement."""
    return starts_from_floats(mesh.points if mesh._exact is None else mesh._exact)


def fan_counts(mesh: Triangulation) -> dict[int, int]:
    """Count the separate fans of triangles that meet at each boundary vertex: mostly one."""
    ends = Counter(mesh.edges[mesh.edge_triangles[:, 1] < 0].ravel().tolist())
    return {vertex: count // 2 for vertex, count in ends.items()}


def doubled_area(p: Point, q: Point, r: Point) -> fmpq:
    return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])
