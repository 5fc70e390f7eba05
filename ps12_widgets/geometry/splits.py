"""The Powell-Sabin splits of a triangle, numbered as in the paper but from 0."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from ..numerics import exact
from .plane import cross, dot
from .topology import HEAD, TAIL

# Barycentric coordinates of v1 ... v10: the corners, the midpoints of v1v2, v2v3 and v3v1, the
# points where the medians cross the middle triangle, and the barycentre.
SPLIT_POINTS = tuple(
    tuple(Fraction(weight, sum(weights)) for weight in weights)
    for weights in (
        *((1, 0, 0), (0, 1, 0), (0, 0, 1)),
        *((1, 1, 0), (0, 1, 1), (1, 0, 1)),
        *((2, 1, 1), (1, 2, 1), (1, 1, 2)),
        (1, 1, 1),
    )
)

# The six sectors round the centre, each as (its corner, the other end of its edge).
SECTORS = ((0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2))
FACES_6 = tuple((corner, 3 + k // 2, 9) for k, (corner, _) in enumerate(SECTORS))
# Face k is the outer part of sector k, and face 6 + k the inner part.
FACES_12 = tuple((corner, middle, 6 + corner) for corner, middle, _ in FACES_6) + tuple(
    (middle, 6 + corner, 9) for corner, middle, _ in FACES_6
)
FACES_3 = ((0, 1, 9), (1, 2, 9), (2, 0, 9))
FACES = {12: FACES_12, 6: FACES_6, 3: FACES_3}


def split_triangles(
    triangles: np.ndarray, triangle_edges: np.ndarray, vertices: int, pieces: int
) -> tuple[np.ndarray, np.ndarray]:
    """The new triangles, and for each new vertex the 12 old vertices (N, 12) whose mean it is.

    Every split point's barycentric coordinates are whole twelfths.
    """
    faces = np.array(FACES[pieces])
    new = np.setdiff1d(faces, [0, 1, 2])
    # Neighbours name a midpoint alike, by its edge. The points inside get names of their own.
    inside = triangle_edges.max() + 1 + np.arange(4 * len(triangles)).reshape(-1, 4)
    names = np.hstack([triangles, triangle_edges[:, [2, 0, 1]], inside])
    _, first, which = np.unique(names[:, new].ravel(), return_index=True, return_inverse=True)
    names[:, new] = vertices + np.argsort(np.argsort(first))[which].reshape(-1, len(new))
    owner, point = np.divmod(np.sort(first), len(new))
    twelfths = np.array([np.repeat(range(3), [int(12 * b) for b in p]) for p in SPLIT_POINTS])
    return names[:, faces].reshape(-1, 3), triangles[owner[:, None], twelfths[new[point]]]


def _face_table() -> np.ndarray:
    table = np.zeros(16, np.intp)
    for face, corners in enumerate(FACES_12):
        _, u, v = np.array([SPLIT_POINTS[c] for c in corners], float).mean(axis=0)[:, None]
        table[_face_code(u, v)] = face
    return table


def _face_code(u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Four bits: the order of the barycentric coordinates, and whether one is ≥ ½."""
    w = 1 - u - v
    outer = 2 * np.maximum(np.maximum(u, v), w) >= 1
    first, second, third, fourth = (bit.view(np.uint8) for bit in (w >= u, u >= v, w >= v, outer))
    return first + 2 * second + 4 * third + 8 * fourth


_FACE_OF_CODE = _face_table()


def face_12_at(u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The face of the 12-split that holds the barycentric point (1 − u − v, u, v)."""
    return _FACE_OF_CODE.take(_face_code(u, v))


def face_12_at_one(u: float, v: float) -> int:
    """``face_12_at`` for a single point, in plain Python."""
    w = 1 - u - v
    outer = u >= 0.5 or v >= 0.5 or w >= 0.5
    return _FACE_OF_CODE.item((w >= u) + 2 * (u >= v) + 4 * (w >= v) + 8 * outer)


def incentre_split(mesh: Any, triangles: np.ndarray, is_exact: bool) -> np.ndarray:
    """Points (T, 10, 3) that stand in for ``SPLIT_POINTS`` in a 6-split at the incentres.

    An interior edge is split where the line between its triangles' centres crosses it, and a
    boundary edge at its midpoint. With exact numbers the centre is a rational point within
    1e-15 of the incentre, and the edge points are exactly in line with the centres.
    """
    points = mesh.coordinates(is_exact)

    def centres(of: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        corners = mesh.points[mesh.triangles[of]]
        sides = corners[:, HEAD] - corners[:, TAIL]
        weights = np.sqrt(dot(sides, sides))
        if is_exact:
            weights = exact.to_exact(np.round(weights / weights.max(axis=1, keepdims=True), 15))
        weights = weights / weights.sum(axis=1, keepdims=True)
        offsets = points[mesh.triangles[of]] - points[mesh.triangles[triangles, :1]]
        return weights, (weights[..., None] * offsets).sum(axis=1)

    split = np.repeat(exact.like(SPLIT_POINTS, points)[None], len(triangles), axis=0)
    split[:, 9], own = centres(triangles)
    corners = points[mesh.triangles[triangles]] - points[mesh.triangles[triangles, :1]]
    for a in range(3):
        b, opposite = (a + 1) % 3, (a + 2) % 3
        other = (
            mesh.edge_triangles[mesh.triangle_edges[triangles, opposite]].sum(axis=1) - triangles
        )
        inner = other >= 0
        link = (centres(np.where(inner, other, triangles))[1] - own)[inner]
        start, end = corners[inner, a], corners[inner, b]
        share = exact.tidy(
            cross(own[inner] - start, link) * exact.inverse(cross(end - start, link))
        )
        split[inner, 3 + a, a], split[inner, 3 + a, b] = 1 - share, share
    return split
