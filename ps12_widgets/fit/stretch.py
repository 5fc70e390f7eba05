"""Carrying a spline to a copy of its mesh whose axes are scaled, and other uses of its data."""

from __future__ import annotations

import numpy as np

from ..geometry.triangulation import Triangulation
from ..scheme.jets import exponents
from ..spline import elements
from ..spline.derivatives import directional, unit_normals
from ..spline.spline import Spline

# Where an edge's three data sit, from its lower vertex, and their orders.
EDGE_DATA = [(float(at), order) for order, at in elements.quintic().edge_dofs]


def stretched_data(
    spline: Spline, mesh: Triangulation, scale: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The vertex and edge data of the same surface over another mesh, with the same edges.

    A step in that mesh, times `scale` (2,), is the step in the spline's mesh.
    """
    vertex_data, own = spline.vertex_data * np.prod(scale ** exponents(3), axis=1), spline.mesh
    if scale[0] == scale[1]:
        return vertex_data, spline.edge_data * scale[0] ** np.array(EDGE_DATA)[:, 1]
    normals = unit_normals(edge_vectors(mesh)) * scale
    # Derivatives across a sliver are inaccurate, so each edge is read from its larger triangle.
    first, second = own.edge_triangles.T
    triangle = np.where((second >= 0) & (own.areas[second] > own.areas[first]), second, first)
    low, high = (own.triangles[triangle] == end[:, None] for end in own.edges.T)
    columns = [
        directional(spline.jet_in(triangle, (1 - at) * low + at * high), *[normals] * order)
        for at, order in EDGE_DATA
    ]
    return vertex_data, np.column_stack(columns)


def plane_data(
    mesh: Triangulation, origin: np.ndarray, level: float, slope: np.ndarray
) -> np.ndarray:
    """The vertex data and then the edge data, flat, of a plane with a level at a point."""
    at_vertices, at_edges = np.zeros((len(mesh.points), 10)), np.zeros((len(mesh.edges), 3))
    at_vertices[mesh._used, 0] = level + (mesh.points[mesh._used] - origin) @ slope
    at_vertices[mesh._used, 1:3], at_edges[:, 0] = slope, unit_normals(edge_vectors(mesh)) @ slope
    return np.append(at_vertices, at_edges)


def edge_vectors(mesh: Triangulation) -> np.ndarray:
    """Each edge as a vector from its lower vertex to its higher."""
    return mesh.points[mesh.edges[:, 1]] - mesh.points[mesh.edges[:, 0]]
