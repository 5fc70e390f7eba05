"""A spline's coefficients triangle by triangle, and sums of the triangles' matrices."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...geometry.triangulation import Triangulation
from ..elements.element import Element


def data_numbers(element: Element, mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """Where the triangles' data (T, ·) are in the flat vertex data followed by the edge data."""
    on_vertex, on_edge = element.vertex_size, len(element.edge_dofs)
    at_vertices = on_vertex * mesh.triangles[triangles, :, None] + np.arange(on_vertex)
    at_edges = on_edge * mesh.triangle_edges[triangles, :, None] + np.arange(on_edge)
    return np.hstack(
        [
            at_vertices.reshape(len(triangles), 3 * on_vertex),
            at_edges.reshape(len(triangles), 3 * on_edge) + on_vertex * len(mesh.points),
        ]
    )


def to_reference(
    element: Element, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray
) -> np.ndarray:
    """Reference data from rows of data (T, ·) in the order of `data_numbers`."""
    jets, edge = np.split(data, [3 * element.vertex_size], axis=1)
    jets, edge = (part.reshape(len(data), 3, part.shape[1] // 3) for part in (jets, edge))
    return element._conversion.data(mesh, triangles, jets, edge)


def transfer_matrices(element: Element, mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """The matrices (T, ·, ·) by which `to_reference` multiplies rows of data."""
    return element._conversion.matrices(mesh, triangles)


def assemble(blocks: np.ndarray, index: np.ndarray, count: int) -> sparse.csr_array:
    """The sum (count, count) of blocks (T, n, n), put at the rows and columns ``index`` (T, n).

    An index equal to ``count`` drops that row and column of its block.
    """
    index, width = index.astype(np.int32, copy=False), index.shape[1]
    kept = np.flatnonzero(index < count).astype(np.int32)
    # A product with the matrix that picks rows adds them up far faster than sorting entries does.
    pick = sparse.csr_array((np.ones(len(kept)), (index.ravel()[kept], kept)), (count, index.size))
    starts = np.arange(index.size + 1, dtype=np.int32) * width
    columns = index.repeat(width, axis=0).ravel()
    rows = sparse.csr_array((blocks.ravel(), columns, starts), (index.size, count + 1))
    summed = pick @ rows
    summed.resize((count, count))
    return summed
