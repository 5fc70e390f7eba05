"""Everything about a fit that depends on the points alone."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ..geometry.triangulation import Triangulation
from ..numerics.immutable import Immutable
from ..scheme.jets import exponents
from ..spline import elements
from ..spline.derivatives import directional, unit_normals
from ..spline.spline import Spline
from .inputs import Sites
from .local import Frame
from .patches import Patch, adjacency, cover

# Where an edge's three data sit, from its lower vertex, and their orders.
EDGE_DATA = [(float(at), order) for order, at in elements.quintic().edge_dofs]


class Domain(Immutable):
    """The user's mesh, and the `mesh` that stands in for it while fitting.

    The stand-in has about unit size, no unused vertex, and its triangles in a standard order, so
    that neither units nor numbering can reach the result. Its edges are the user's, row for row.
    """

    def __init__(self, sites: Sites, rescale: bool) -> None:
        points, triangles = sites.points, sites.triangles
        used = points if triangles is None else points[np.unique(triangles)]
        extent = np.ptp(used, axis=0)
        rescale = rescale and bool(extent.all())
        self.scale = 1 / extent if rescale else np.full(2, 2.0 ** -np.frexp(extent.max())[1])
        if rescale and triangles is None:
            triangles = Triangulation(points * self.scale).triangles
        self.user_mesh = Triangulation(points, triangles)
        self.used, corners = np.unique(self.user_mesh.triangles, return_inverse=True)
        corners = np.sort(corners.reshape(-1, 3))
        # An offset is taken off only where that rounds nothing.
        offset = np.where(np.abs(used).min(axis=0) >= extent, used[0], 0)
        self.mesh = Triangulation((used - offset) * self.scale, corners[np.lexsort(corners.T)])

    @cached_property
    def graph(self) -> sparse.csr_array:
        return adjacency(self.mesh.edges, len(self.mesh.points))

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.mesh.points)

    @cached_property
    def patches(self) -> list[Patch]:
        return cover(self.mesh.points, self.graph)

    @cached_property
    def frames(self) -> list[Frame]:
        return [Frame(self.mesh.points[patch.members], patch.size) for patch in self.patches]

    @cached_property
    def owner(self) -> np.ndarray:
        """The patch that has each vertex in its core."""
        owner = np.empty(len(self.mesh.points), np.intp)
        for index, patch in enumerate(self.patches):
            owner[patch.core] = index
        return owner

    @cached_property
    def patch_triangles(self) -> list[np.ndarray]:
        """For each patch, the triangles with a corner in its core."""
        return self.by_patch(self.mesh.triangles)

    @cached_property
    def patch_edges(self) -> list[np.ndarray]:
        """For each patch, the edges with an end in its core and none in an earlier patch's."""
        first = self.owner[self.mesh.edges].argmin(axis=1, keepdims=True)
        return self.by_patch(np.take_along_axis(self.mesh.edges, first, axis=1))

    def by_patch(self, rows: np.ndarray) -> list[np.ndarray]:
        """For each patch, which rows of vertex numbers meet its core."""
        row = np.repeat(np.arange(len(rows)), rows.shape[1])
        shape = len(self.patches), len(rows)
        table = sparse.csr_array((np.ones(rows.size, bool), (self.owner[rows].ravel(), row)), shape)
        return np.split(table.indices, table.indptr[1:-1])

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
    return mesh.points[mesh.edges[:, 1]] - mesh.points[mesh.edges[:, 0]]
