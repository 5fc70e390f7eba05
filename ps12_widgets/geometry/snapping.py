"""Edits of a mesh that keep its vertices exact, and snap them to the lines that matter.

The dimension of a spline space depends on which edges are exactly in line. Rounding would lose
that, so a moved or added vertex is built from the exact points of the other vertices.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..numerics import exact
from .editing import edited
from .plane import cross, dot
from .triangulation import Triangulation

# About this many steps of the grid span the mesh, so that a step is about a pixel of a map.
_GRID_STEPS = 400


class ExactEdit(NamedTuple):
    """The result of ``edited_exactly``.

    Attributes
    ----------
    mesh, origins
        As in ``editing.Edit``.
    guides : (n, 2, 2) array
        Two points on each line that the vertex could snap to.
    is_held : (n,) array of bool
        Which of those lines it lies on.
    """

    mesh: Triangulation
    origins: np.ndarray
    guides: np.ndarray = np.empty((0, 2, 2))
    is_held: np.ndarray = np.empty(0, bool)


def edited_exactly(
    mesh: Triangulation, action: str, item: tuple[int, ...], place: ArrayLike, reach: float
) -> ExactEdit:
    """Make an edit as ``editing.edited`` does, but give a mesh with exact points.

    A moved or added vertex goes to the crossing of two guide lines if one is within ``reach``.
    Otherwise it goes to a guide line within reach, or else to a fine grid.
    """
    rough, origins = edited(mesh, action, item, place)
    points = mesh.exact_points[origins]
    if action not in ("move", "add"):
        return ExactEdit(Triangulation(points, rough.triangles), origins)
    vertex = item[0] if action == "move" else len(points) - 1
    lines = np.array(list(_guide_lines(rough, points, vertex)), object).reshape(-1, 2, 2)
    guides, goal = lines.astype(float), rough.points[vertex]
    along = guides[:, 1] - guides[:, 0]
    away = np.abs(cross(along, goal - guides[:, 0])) / np.sqrt(dot(along, along))
    near = lines[np.argsort(away)[: (away <= reach).sum()]]
    step = np.ptp(mesh.points[mesh._used], axis=0).max() / _GRID_STEPS
    crossings = [p for pair in combinations(near, 2) if (p := _crossing(*pair)) is not None]
    distances = [np.hypot(*(point.astype(float) - goal)) for point in crossings]
    for points[vertex] in (
        *(crossings[k] for k in np.argsort(distances) if distances[k] <= reach),
        *(_on_line(line, goal, step) for line in near),
        _on_grid(mesh, goal, step),
    ):
        with suppress(ValueError):  # The mesh would fold there.
            is_held = (
                exact.tidy(cross(lines[:, 1] - lines[:, 0], points[vertex] - lines[:, 0])) == 0
            )
            return ExactEdit(Triangulation(points, rough.triangles), origins, guides, is_held)
    return ExactEdit(mesh, np.arange(len(mesh.points)))


def _guide_lines(mesh: Triangulation, points: np.ndarray, vertex: int) -> Iterator[np.ndarray]:
    """Give two exact points on each line where a vertex makes the mesh special.

    On most of them, one of its edges is in line with another edge, at either of its ends.
    """
    around: list[set[int]] = [set() for _ in points]
    for a, b in mesh.edges.tolist():
        around[a].add(b)
        around[b].add(a)
    ends = sorted(around[vertex])
    pairs = {*combinations(ends, 2)}
    pairs |= {(min(end, far), max(end, far)) for end in ends for far in around[end] - {vertex}}
    # On the line of an edge opposite to the vertex, a triangle would be flat.
    star = mesh.triangles[(mesh.triangles == vertex).any(axis=1)].tolist()
    pairs -= {tuple(sorted(set(corners) - {vertex})) for corners in star}
    lines = [points[list(pair)] for pair in sorted(pairs)]
    for own, *others in _morgan_scott_diagonals(mesh, around, vertex):
        if (meeting := _crossing(*points[others])) is not None:
            lines += [np.array([points[sum(own) - vertex], meeting]), *points[others]]
    return (line for line in lines if (line[0] != line[1]).any())


def _morgan_scott_diagonals(
    mesh: Triangulation, around: list[set[int]], vertex: int
) -> Iterator[list[tuple[int, int]]]:
    """Find each Morgan-Scott split that has a vertex, as its three diagonals, that vertex's first.

    The split is a triangle within a triangle. A diagonal joins an inner corner to the one outer
    corner that it has no edge to. The dimension jumps when the three diagonals meet in a point.
    """
    has_four_edges = np.array([len(ends) == 4 for ends in around])
    has_four_edges[mesh.edges[mesh.edge_triangles[:, 1] < 0]] = False
    for inner in mesh.triangles[has_four_edges[mesh.triangles].all(axis=1)].tolist():
        outer = set().union(*(around[corner] for corner in inner)) - set(inner)
        if len(outer) == 3 and vertex in outer.union(inner):
            diagonals = [(corner, min(outer - around[corner])) for corner in inner]
            yield sorted(diagonals, key=lambda diagonal: vertex not in diagonal)


def _crossing(first: np.ndarray, second: np.ndarray) -> np.ndarray | None:
    """Give the exact point where two lines cross, or None if they are parallel."""
    along, across = first[1] - first[0], second[1] - second[0]
    areas = exact.tidy(cross(np.array([second[0] - first[0], along]), across))
    if areas[1] == 0:
        return None
    return exact.tidy(first[0] + along * areas[0] * exact.inverse(areas[1:]))


def _on_line(line: np.ndarray, goal: np.ndarray, step: float) -> np.ndarray:
    start, along = line[0].astype(float), (line[1] - line[0]).astype(float)
    share = _rounded(dot(goal - start, along) / dot(along, along), step / np.hypot(*along))
    return exact.tidy(line[0] + share * (line[1] - line[0]))


def _on_grid(mesh: Triangulation, goal: np.ndarray, step: float) -> np.ndarray:
    """Round a point. An axis with a square root, as the hexagon's y, stays a multiple of it."""
    rounded = []
    for value, axis in zip(goal, mesh.exact_points.T, strict=True):
        roots = (number.as_coeff_Mul()[1] for number in axis if type(number) is not Fraction)
        unit = next(roots, 1)
        rounded.append(unit * _rounded(value / float(unit), step / abs(float(unit))))
    return exact.to_exact(rounded)


def _rounded(value: float, step: float) -> Fraction:
    """Round to a multiple of the power of two that is nearest to a step."""
    unit = Fraction(2) ** round(np.log2(step))
    return round(value / unit) * unit
