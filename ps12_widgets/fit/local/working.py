"""The user's mesh, and the copy of it on which a fit works."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from ...scheme.jets import exponents
from ...spline import elements
from ...spline.derivatives import directional, unit_normals
from ...spline.spline import Spline

# Where an edge's three data sit, from its lower vertex, and their orders.
EDGE_DATA = [(float(at), order) for order, at in elements.quintic().edge_dofs]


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
        vertex_data[self.used] = spline.vertex_data * np.prod(self.scale ** exponents(3), axis=1)
        if self.scale[0] == self.scale[1]:
            return vertex_data, spline.edge_data * self.scale[0] ** np.array(EDGE_DATA)[:, 1]
        normals = unit_normals(edge_vectors(self.user_mesh)) * self.scale
        triangle = self.mesh.edge_triangles[:, 0]
        low, high = (self.mesh.triangles[triangle] == end[:, None] for end in self.mesh.edges.T)
        columns = [
            directional(spline.jet_in(triangle, (1 - at) * low + at * high), *[normals] * order)
            for at, order in EDGE_DATA
        ]
        return vertex_data, np.column_stack(columns)


def edge_vectors(mesh: Triangulation) -> np.ndarray:
    """Each edge as a vector from its lower vertex to its higher."""
    return mesh.points[mesh.edges[:, 1]] - mesh.points[mesh.edges[:, 0]]
