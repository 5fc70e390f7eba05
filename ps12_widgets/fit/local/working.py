"""The user's mesh, and the copy of it on which a fit works."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from ...spline.spline import Spline
from ..stretch import stretched_data


class WorkingMesh:
    """The user's mesh, and the `mesh` that stands in for it while fitting.

    The stand-in has its points at ``(point - offset) * scale``, no unused vertex, and its triangles
    in a standard order, so that neither units nor numbering can reach the result. Its vertices are
    the rows `used` of the user's, and its edges are the user's, row for row.
    """

    def __init__(self, user_mesh: Triangulation, offset: np.ndarray, scale: np.ndarray) -> None:
        self.user_mesh, self.offset, self.scale = user_mesh, offset, scale
        self.used, corners = np.unique(user_mesh.triangles, return_inverse=True)
        corners = np.sort(corners.reshape(-1, 3))
        points = (user_mesh.points[self.used] - offset) * scale
        self.mesh = Triangulation(points, corners[np.lexsort(corners.T)])

    def to_user(self, spline: Spline) -> tuple[np.ndarray, np.ndarray]:
        """The vertex and edge data of the same surface over the user's mesh."""
        vertex_data = np.zeros((len(self.user_mesh.points), 10))
        vertex_data[self.used], edge_data = stretched_data(spline, self.user_mesh, self.scale)
        return vertex_data, edge_data
