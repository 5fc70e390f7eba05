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
from .topology import neighbours
from .triangulation import Triangulation

# About this many steps of the grid span the mesh, so that a step is about a pixel of a map.
_GRID_STEPS = 400


class GuideLines(NamedTuple):
    """Lines on which a mesh is special: two points (n, 2, 2) on each, and whether it is met."""

    ends: np.ndarray = np.empty((0, 2, 2))
    is_met: np.ndarray = np.empty(0, bool)


class ExactEdit(NamedTuple):
    """An ``editing.Edit``, with the lines that its vertex could snap to."""

    mesh: Triangulation
    origins: np.ndarray
    guides: GuideLines = GuideLines()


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
            snapped = Triangulation(points, rough.triangles)
            return ExactEdit(snapped, origins, GuideLines(guides, _lies_on(points[vertex], lines)))
    return ExactEdit(mesh, np.arange(len(mesh.points)))


def _guide_lines(mesh: Triangulation, points: np.ndarray, vertex: int) -> Iterator[np.ndarray]:
    """Give two exact points on each line where a vertex makes the mesh special.

    On most of them, one of its edges is in line with another edge, at either of its ends.
    """
    around = neighbours(mesh.edges, len(points))
    ends = sorted(around[vertex])
    pairs = {*combinations(ends, 2)}
    pairs |= {(min(end, far), max(end, far)) for end in ends for far in {*around[end]} - {vertex}}
    # On the line of an edge opposite to the vertex, a triangle would be flat.
    star = mesh.triangles[(mesh.triangles == vertex).any(axis=1)].tolist()
    pairs -= {tuple(sorted(set(corners) - {vertex})) for corners in star}
    lines = [points[list(pair)] for pair in sorted(pairs)]
    for diagonals in morgan_scott_diagonals(mesh):
        is_own = (diagonals == vertex).any(axis=1)
        if is_own.sum() == 1 and (meeting := _crossing(*points[diagonals[~is_own]])) is not None:
            lines.append(np.array([points[diagonals[is_own].sum() - vertex], meeting]))
    return (line for line in lines if (line[0] != line[1]).any())


def morgan_scott_diagonals(mesh: Triangulation) -> np.ndarray:
    """Find each copy of the Morgan-Scott mesh, as the vertices (n, 3, 2) of its three diagonals.

    Its inner triangle has four edges at each corner. A diagonal runs from such a corner to the
    vertex beyond the opposite side. The dimension jumps when the three meet in one point.
    """
    has_four_edges = np.bincount(mesh.edges.ravel()) == 4
    has_four_edges[mesh.edges[mesh.edge_triangles[:, 1] < 0]] = False
    inner = np.flatnonzero(has_four_edges[mesh.triangles].all(axis=1))
    sides = mesh.triangle_edges[inner]
    across = mesh.edge_triangles[sides].sum(axis=2) - inner[:, None]
    beyond = mesh.triangles[across].sum(axis=2) - mesh.edges[sides].sum(axis=2)
    return np.dstack([mesh.triangles[inner], beyond])


def morgan_scott_guides(mesh: Triangulation) -> GuideLines:
    """Give the diagonals of each copy of the Morgan-Scott mesh, which are met if they all meet."""
    diagonals, is_met = morgan_scott_diagonals(mesh), []
    for lines in (mesh.exact_points[three] for three in diagonals):
        meeting = _crossing(*lines[:2])
        is_met += [meeting is not None and _lies_on(meeting, lines).all()] * 3
    return GuideLines(mesh.points[diagonals.reshape(-1, 2)], np.array(is_met, bool))


def _lies_on(point: np.ndarray, lines: np.ndarray) -> np.ndarray:
    return exact.tidy(cross(lines[:, 1] - lines[:, 0], point - lines[:, 0])) == 0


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
