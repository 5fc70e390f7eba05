"""Adding vertices where a mesh is too thin or too coarse to carry a shape."""

from __future__ import annotations

import numpy as np

from ...geometry.plane import cross, dot, doubled_areas, is_flat, left
from ...geometry.topology import HEAD, TAIL
from ...geometry.triangulation import Triangulation
from .conditions import even_scale

# A new vertex is at most so many times a triangle's shortest side away from that side.
_REACH = 1.5


def refined(mesh: Triangulation, triangles: np.ndarray) -> tuple[Triangulation, np.ndarray]:
    """The same region with new vertices by some triangles, and the kept ones, which come first.

    This is a step of Delaunay refinement. A new vertex goes near a triangle's shortest side, at
    what Üngör calls the off-centre, and replaces the triangles whose circumcircles hold it. The old
    vertices keep their numbers.

    A vertex is left out if it would change a triangle that an earlier one has changed.
    """
    scale, is_gone = even_scale(mesh), np.zeros(len(mesh.triangles), bool)
    points: list[np.ndarray] = []
    added: list[tuple[int, ...]] = []
    for triangle in triangles:
        if is_gone[triangle]:
            continue
        point, cavity, sides = _insertion(mesh, scale, triangle)
        corners = np.concatenate([mesh.points[sides], np.tile(point, (len(sides), 1, 1))], axis=1)
        if not (is_gone[cavity].any() or is_flat(corners, 1e3).any()):
            is_gone[cavity] = True
            added += [(*side, len(mesh.points) + len(points)) for side in sides]
            points.append(point)
    kept = np.flatnonzero(~is_gone)
    whole = np.vstack([mesh.triangles[kept], *added])
    return Triangulation(np.vstack([mesh.points, *points]), whole), kept


def _insertion(
    mesh: Triangulation, scale: np.ndarray, triangle: int
) -> tuple[np.ndarray, list[int], list[tuple[int, int]]]:
    """A new point for a triangle, the triangles that it replaces, and the sides to join it to."""
    origin = mesh.points[mesh.triangles[triangle, 0]]

    def corners(number: int) -> np.ndarray:
        return (mesh.points[mesh.triangles[number]] - origin) * scale

    def neighbour(number: int, side: int) -> int:
        return mesh.edge_triangles[mesh.triangle_edges[number, side]].sum() - number

    # Walk to the triangle that holds the point. At the boundary, split the edge in the way instead.
    point, split, seen = _off_centre(corners(triangle)), None, {triangle}
    while (weights := _barycentric(corners(triangle), point)).min() < 0:
        side = int(weights.argmin())
        if (beyond := neighbour(triangle, side)) < 0 or beyond in seen:
            break
        seen.add(triangle := beyond)
    for side in np.argsort(weights):
        start, end = corners(triangle)[[TAIL[side], HEAD[side]]]
        is_near = weights[side] < 0 or dot(start - point, end - point) < 0
        if neighbour(triangle, side) < 0 and is_near:
            # Not quite at the foot of the apex. On a side that is nearly along one axis, the new
            # edge would be nearly along the other, where unlike units make its data inaccurate.
            along, apex = end - start, corners(triangle)[side] - start
            share = (dot(apex, along) + abs(cross(apex, along)) / 4) / dot(along, along)
            point, split = start + np.clip(share, 0.1, 0.9) * (end - start), (triangle, side)
            break

    cavity, sides = [triangle], []
    pending = [(triangle, side) for side in range(3) if (triangle, side) != split]
    while pending:
        inner, side = pending.pop()
        ends = mesh.triangles[inner, [TAIL[side], HEAD[side]]]
        outer = neighbour(inner, side)
        if outer >= 0 and outer not in cavity:
            others = np.flatnonzero(np.isin(mesh.triangles[outer], ends)).tolist()
            is_seen = (_barycentric(corners(outer), point)[others] > 0).all()
            centre = _circumcentre(corners(outer))
            if is_seen and np.hypot(*point - centre) < np.hypot(*corners(outer)[0] - centre):
                cavity.append(outer)
                pending += [(outer, other) for other in others]
                continue
        sides.append(tuple(ends))
    return origin + point / scale, cavity, sides


def _barycentric(corners: np.ndarray, point: np.ndarray) -> np.ndarray:
    return cross(corners[TAIL] - point, corners[HEAD] - point) / doubled_areas(corners)


def _circumcentre(corners: np.ndarray) -> np.ndarray:
    a, b = corners[1:] - corners[0]
    return corners[0] + left(dot(a, a) * b - dot(b, b) * a) / (2 * cross(b, a))


def _off_centre(corners: np.ndarray) -> np.ndarray:
    """The circumcentre, or a point on the way to it from the middle of the shortest side."""
    lengths = np.hypot(*(corners[HEAD] - corners[TAIL]).T)
    middle = (corners[HEAD] + corners[TAIL])[lengths.argmin()] / 2
    way = _circumcentre(corners) - middle
    return middle + way * min(1, _REACH * lengths.min() / np.hypot(*way))
