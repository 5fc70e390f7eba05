"""Edits of a mesh: move, add or remove a vertex, and flip an edge. Each gives a new mesh."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import frozen
from .boundary import Boundary
from .plane import cross, dot, doubled_areas
from .topology import HEAD, TAIL, refuse_flat
from .triangulation import Triangulation

# An edit keeps a vertex at least this share of an edge's length away from that edge.
_CLEARANCE = 0.02
# A new vertex with a barycentric coordinate below this is put on the edge, to avoid a sliver.
_SNAP = 0.06


class Edit(NamedTuple):
    """The new mesh, and the number that each of its vertices had before; -1 for a new one.

    The old vertices keep their order, so an edge that survives keeps its direction.
    """

    mesh: Triangulation
    origins: np.ndarray


def edited(mesh: Triangulation, action: str, item: tuple[int, ...], place: ArrayLike) -> Edit:
    """Make the edit "move", "add", "remove" or "flip". ``item`` is a vertex (i,) or an edge."""
    return {
        "move": lambda: move_vertex(mesh, item[0], place),
        "add": lambda: add_vertex(mesh, place),
        "remove": lambda: remove_vertex(mesh, item[0]),
        "flip": lambda: flip_edge(mesh, item),
    }[action]()


def move_vertex(mesh: Triangulation, vertex: int, place: ArrayLike) -> Edit:
    """Move a vertex towards a place, as far as it can go without folding the mesh.

    At an edge that is in the way it stops just short, and slides along. If the boundary would
    overlap another part of the mesh, the vertex stays where it is.
    """
    rows, link = _star(mesh, vertex)
    tails, sides = mesh.points[link[:, 0]], np.diff(mesh.points[link], axis=1)[:, 0]
    here, goal = mesh.points[vertex], _point(place)
    for _ in range(2):
        room = np.maximum(cross(sides, here - tails) - _CLEARANCE * dot(sides, sides), 0)
        needed = -cross(sides, goal - here)
        blocks = needed > room + 1e-12 * dot(sides, sides)
        shares = np.divide(room, needed, out=np.ones(len(room)), where=blocks)
        here = here + shares.min() * (goal - here) if blocks.any() else goal
        wall = sides[shares.argmin()]
        goal = here + wall * (dot(goal - here, wall) / dot(wall, wall))
    points = mesh.points.copy()
    points[vertex] = here
    if not np.array_equal(points, mesh.points):
        with suppress(ValueError):
            refuse_flat(points, mesh.triangles[rows])
            if set(link[:, 0]) != set(link[:, 1]):
                on_boundary = mesh.edge_triangles[mesh.triangle_edges, 1] < 0
                Boundary(points, mesh.triangles, on_boundary).refuse_faults()
            mesh = _with_points(mesh, points)
    return Edit(mesh, np.arange(len(points)))


def add_vertex(mesh: Triangulation, place: ArrayLike) -> Edit:
    """Add a vertex that splits a triangle or an edge, or joins the boundary from outside."""
    point, new = _point(place), len(mesh.points)
    origins = np.append(np.arange(new), -1)
    triangle, weights = mesh.locate(*point)
    if triangle < 0:
        return Edit(_extended(mesh, point), origins)
    corners = mesh.triangles[triangle]
    if (is_near := weights < _SNAP).sum() > 1:
        raise ValueError(f"A new vertex there would be too near vertex {corners[weights.argmax()]}")
    rows, replaced = np.array([triangle]), corners[~is_near]
    if is_near.any():
        point = weights[~is_near] @ mesh.points[replaced] / weights[~is_near].sum()
        rows = np.setdiff1d(mesh.edge_triangles[mesh.edge_index(replaced)], [-1])
    parts = [np.where(mesh.triangles[rows] == old, new, mesh.triangles[rows]) for old in replaced]
    triangles = np.vstack([np.delete(mesh.triangles, rows, axis=0), *parts])
    return Edit(Triangulation(np.vstack([mesh.points, point]), triangles), origins)


def remove_vertex(mesh: Triangulation, vertex: int) -> Edit:
    """Remove a vertex and triangulate the gap. Vertices left with no triangle go too."""
    rows, link = _star(mesh, vertex)
    filling = np.array(_fill_gap(mesh.points, vertex, dict(link.tolist())), int).reshape(-1, 3)
    triangles = np.vstack([np.delete(mesh.triangles, rows, axis=0), filling])
    if not len(triangles):
        raise ValueError(f"Removing vertex {vertex} would leave no triangle")
    kept, renumbered = np.unique(triangles, return_inverse=True)
    return Edit(Triangulation(mesh.points[kept], renumbered.reshape(-1, 3)), kept)


def can_flip(mesh: Triangulation) -> np.ndarray:
    """Mark the edges that lie between two triangles which form a convex quadrilateral."""
    apexes = mesh.triangles[mesh.edge_triangles.T].sum(axis=2) - mesh.edges.sum(axis=1)
    is_inner = mesh.edge_triangles[:, 1] >= 0
    first, second = mesh.points[np.where(is_inner, apexes, 0)]
    low, high = cross(second - first, mesh.points[mesh.edges.T] - first)
    return (low * high < 0) & (np.minimum(abs(low), abs(high)) > 1e-6 * abs(low - high))


def flip_edge(mesh: Triangulation, edge: ArrayLike) -> Edit:
    """Replace an edge by the other diagonal of its two triangles."""
    row = mesh.edge_index(edge)
    (low, high), pair = mesh.edges[row], mesh.edge_triangles[row]
    if pair[1] < 0:
        raise ValueError(f"Edge {low}–{high} is on the boundary, so it cannot be flipped")
    triangles = mesh.triangles.copy()
    apexes = triangles[pair].sum(axis=1) - low - high
    for triangle, old, new in zip(pair, (low, high), apexes[::-1], strict=True):
        triangles[triangle, triangles[triangle] == old] = new
    if not can_flip(mesh)[row]:
        raise ValueError(
            f"Flipping edge {low}–{high} would fold the mesh: its two triangles do not form a "
            "convex quadrilateral"
        )
    return Edit(Triangulation(mesh.points, triangles), np.arange(len(mesh.points)))


def central_vertex(mesh: Triangulation) -> int:
    """Find the vertex nearest to the mesh's centre of area, an inner one if there is any."""
    centre = mesh.areas @ mesh.points[mesh.triangles].mean(axis=1) / mesh.areas.sum()
    inner = np.setdiff1d(mesh.triangles, mesh.edges[mesh.edge_triangles[:, 1] < 0])
    vertices = inner if len(inner) else mesh._used
    return int(vertices[np.hypot(*(mesh.points[vertices] - centre).T).argmin()])


def _with_points(mesh: Triangulation, points: np.ndarray) -> Triangulation:
    """Give the mesh other points, unchecked. Finding and checking all edges would slow a drag."""
    moved = object.__new__(Triangulation)
    for name in ("triangles", "edges", "triangle_edges", "edge_triangles"):
        setattr(moved, name, getattr(mesh, name))
    vars(moved).update(points=frozen(points), values=None, is_exact=False, _exact=None)
    return moved


def _point(place: ArrayLike) -> np.ndarray:
    point = np.asarray(place, float)
    if point.shape != (2,) or not np.isfinite(point).all():
        raise ValueError(f"a place is a pair of finite numbers (x, y), not {place!r}")
    return point


def _opposite_edges(mesh: Triangulation, rows: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """Give the edge opposite a corner of each triangle, directed with the triangle on its left."""
    ends = np.column_stack([mesh.triangles[rows, np.take(end, corners)] for end in (TAIL, HEAD)])
    is_clockwise = doubled_areas(mesh.points[mesh.triangles[rows]]) < 0
    return np.where(is_clockwise[:, None], ends[:, ::-1], ends)


def _star(mesh: Triangulation, vertex: int) -> tuple[np.ndarray, np.ndarray]:
    """Give the triangles at a vertex, and their far edges directed anticlockwise round it."""
    rows, corners = np.nonzero(mesh.triangles == vertex)
    if not len(rows):
        raise ValueError(f"no triangle of the mesh has vertex {vertex}")
    return rows, _opposite_edges(mesh, rows, corners)


def _extended(mesh: Triangulation, point: np.ndarray) -> Triangulation:
    """Join an outside point to the boundary edge that it sees best, and to good ones beside it."""
    ends = _opposite_edges(mesh, *np.nonzero(mesh.edge_triangles[mesh.triangle_edges, 1] < 0))
    to_tail, to_head = np.moveaxis(mesh.points[ends] - point, 1, 0)
    areas, sides = cross(to_head, to_tail), to_head - to_tail
    angles = np.arctan2(areas, dot(to_head, to_tail))
    best, points = np.abs(angles).argmax(), np.vstack([mesh.points, point])
    if abs(areas[best]) < _SNAP * dot(sides, sides)[best] and abs(angles[best]) > np.pi / 2:
        share = -dot(to_tail, sides)[best] / dot(sides, sides)[best]
        return add_vertex(mesh, mesh.points[ends[best, 0]] + share * sides[best]).mesh
    is_clear = areas > _CLEARANCE * dot(sides, sides)
    best = (angles * is_clear).argmax()
    is_beside = np.isin(ends, ends[best]).any(axis=1) & (angles > angles[best] / 2) & is_clear
    for chosen in (ends[is_beside], ends[[best]]) if is_clear.any() else ():
        added = np.column_stack([chosen[:, ::-1], np.full(len(chosen), len(mesh.points))])
        with suppress(ValueError):
            return Triangulation(points, np.vstack([mesh.triangles, added]))
    raise ValueError("A new vertex there cannot be joined to the boundary; try nearer to an edge")


def _fill_gap(points: np.ndarray, vertex: int, following: dict[int, int]) -> list[list[int]]:
    """Cut ears off the rim of a removed vertex's triangles, the best shaped first.

    ``following`` leads anticlockwise along the rim, which is open for a vertex on the boundary.
    There no ear may reach past the vertex, so the mesh never grows.
    """
    is_closed = set(following) == set(following.values())
    rim = {*following, *following.values()}

    def quality(ear: list[int]) -> float:
        corners = points[ear]
        sides, area = corners[HEAD] - corners[TAIL], doubled_areas(corners)
        inside = cross(sides, points[list(rim - set(ear))][:, None] - corners[TAIL])
        reaches_past = cross(sides[1], points[vertex] - corners[2]) > 1e-9 * area
        if (inside >= -1e-9 * area).all(axis=1).any() or (reaches_past and not is_closed):
            return 0.0
        return float(area / dot(sides, sides).sum())

    filling: list[list[int]] = []
    while ears := [[a, b, following[b]] for a, b in following.items() if b in following]:
        if quality(ear := max(ears, key=quality)) < 1e-9:
            break
        filling.append(ear)
        following[ear[0]] = following.pop(ear[1])
    return filling
