"""A surface of many levels as a spline on the leaves of its tree, whose corners need not meet."""

from __future__ import annotations

import numpy as np

from ...geometry.quartering import quarter_corners
from ...geometry.topology import HEAD, TAIL
from ...geometry.triangulation import Triangulation
from ..spline import Spline
from .tree import Tree


class _LooseTriangles(Triangulation):
    """Triangles (n, 3, 2) that each have their own corners. They have no ``edges``."""

    def __init__(self, corners: np.ndarray) -> None:
        self.points, self.is_exact = corners.reshape(-1, 2), False
        self.triangles = np.arange(len(self.points)).reshape(-1, 3)


class Leaves(Spline):
    """It evaluates, refines and integrates as any spline, but has only reference data."""

    def __init__(self, tree: Tree, rows: np.ndarray, data: np.ndarray) -> None:
        """Take some rows of a tree's cells, which cover the mesh, and of their reference data."""
        # By root, so that a point on an edge of the mesh belongs to the same side as for a spline.
        rows = rows[np.argsort(tree.cells.roots[rows], kind="stable")]
        self.mesh, self.element = _LooseTriangles(tree.cells.corners[rows]), tree.coarse.element
        self.exact, self._all_data = False, data[rows]
        # Computations take their type of number from this.
        self.vertex_data = np.empty((0, self.element.vertex_size))


def closed_mesh(corners: np.ndarray, level: int) -> Triangulation:
    """Cut triangles (n, 3, 2) into 4^level each, and halve those with a vertex inside a side.

    All points come from halving edges, so two that are the same are equal to the last bit.
    """
    for _ in range(level):
        corners = quarter_corners(corners)
    rest, whole = np.ascontiguousarray(corners).view(complex)[..., 0], []
    points = np.unique(rest)
    while len(rest):
        middles = rest[:, TAIL] / 2 + rest[:, HEAD] / 2
        is_vertex = points.take(np.searchsorted(points, middles), mode="clip") == middles
        is_cut = is_vertex.any(axis=1)
        whole.append(rest[~is_cut])
        turns = (is_vertex[is_cut].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(rest[is_cut], turns, axis=1).T
        rest = np.hstack([[a, b, b / 2 + c / 2], [a, b / 2 + c / 2, c]]).T
    return Triangulation(
        points.view(float).reshape(-1, 2), np.searchsorted(points, np.vstack(whole))
    )
