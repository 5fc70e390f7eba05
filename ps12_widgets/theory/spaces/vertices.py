"""A mesh's vertices as fractions, and the directions of the edges that meet at each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

import numpy as np
from flint import fmpq

from ...geometry.constructions import starts_from_floats
from ...geometry.plane import cross
from ...geometry.snapping import morgan_scott_diagonals
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from .elimination import rational, to_float

Point = tuple[fmpq, fmpq]

# The sine of the angle under which two edges look as if they were meant to be in line. Saving
# coordinates with six digits bends a line by less, if its edges are a twentieth of the mesh long.
_NEARLY_IN_LINE = 1e-4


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


def inner_neighbours(mesh: Triangulation) -> list[list[int]]:
    """List, for each vertex, the other ends of its interior edges."""
    around: list[list[int]] = [[] for _ in mesh.points]
    for a, b in mesh.edges[mesh.interior_edges].tolist():
        around[a].append(b)
        around[b].append(a)
    return around


def fan_counts(mesh: Triangulation) -> dict[int, int]:
    """Count the separate fans of triangles that meet at each boundary vertex: mostly one."""
    ends = Counter(mesh.edges[mesh.edge_triangles[:, 1] < 0].ravel().tolist())
    return {vertex: count // 2 for vertex, count in ends.items()}


def doubled_area(p: Point, q: Point, r: Point) -> fmpq:
    return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])


def nearly_in_line(mesh: Triangulation, points: list[Point]) -> list[str]:
    """Describe the points that rounding may have taken off a line that the dimension depends on."""
    return [*_bent_lines(mesh, points), *_lines_that_nearly_meet(mesh, points)]


def _bent_lines(mesh: Triangulation, points: list[Point]) -> Iterator[str]:
    """Describe each pair of interior edges at a vertex that only look as if they were in line."""
    places = (mesh.points @ [1, 1j]).tolist()
    for vertex, ends in enumerate(inner_neighbours(mesh)):
        for a, b in combinations(ends, 2):
            turn = (places[a] - places[vertex]) / (places[b] - places[vertex])
            looks_straight = abs(turn.imag) < _NEARLY_IN_LINE * abs(turn)
            if looks_straight and doubled_area(points[a], points[vertex], points[b]):
                yield f"vertices {a}, {vertex} and {b} are nearly in line"


def _lines_that_nearly_meet(mesh: Triangulation, points: list[Point]) -> Iterator[str]:
    """Describe each copy of the Morgan-Scott mesh whose three diagonals just miss one point."""
    for lines in morgan_scott_diagonals(mesh).tolist():
        # Each diagonal cuts the opposite side in a ratio of areas. By Ceva's theorem, the three
        # meet if the product of these ratios is −1.
        left, right = fmpq(1), fmpq(1)
        for k, (a, b) in enumerate(lines):
            left *= doubled_area(points[a], points[b], points[lines[k - 1][0]])
            right *= doubled_area(points[a], points[b], points[lines[k - 2][0]])
        if left and 0 < abs(to_float(1 + right / left)) < _NEARLY_IN_LINE:
            first, second, third = map(tuple, lines)
            yield (
                f"the lines through the vertices {first}, {second} and {third} "
                "nearly meet in one point"
            )
