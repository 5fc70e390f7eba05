"""The splines that vanish on the boundary of a mesh, with some of their derivatives.

Along an edge, a spline and its normal derivatives up to the element's smoothness depend only on
the data of that edge and its ends. They vanish to order k exactly when the edge's data up to that
order are zero, and the Taylor polynomial at each end has the factor ℓ^(k + 1), where ℓ = 0 is the
edge's line. So the jets that a vertex may have are the multiples of the product of these factors.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...geometry.plane import EPSILON, cross
from ...geometry.triangulation import Triangulation
from ...scheme.jets import columns
from ...scheme.polynomials import factorials
from ..derivatives import unit_normals
from ..elements.element import Element

# Edges that meet at a smaller angle, in radians, are in line. Coordinates that were saved with six
# digits bend a straight side by less, and a corner there would pin the slope, however slight it is.
STRAIGHT = 1e-4


def vanishing_basis(element: Element, mesh: Triangulation, order: int) -> sparse.csr_array:
    """Orthonormal columns of coefficients that span the splines vanishing to an order."""
    size, on_boundary = element.vertex_size, mesh.edge_triangles[:, 1] < 0
    normals = _boundary_normals(mesh, on_boundary) if order >= 0 else {}
    is_inner = np.bincount(mesh.triangles.ravel(), minlength=len(mesh.points)) > 0
    is_inner[list(normals)] = False
    is_held = np.array([datum_order <= order for datum_order, _ in element.edge_dofs], bool)
    is_free = np.concatenate([is_inner.repeat(size), ~np.outer(on_boundary, is_held).ravel()])
    rows, entries = [np.flatnonzero(is_free)], [np.ones(is_free.sum())]
    lengths = [1] * len(rows[0])
    for vertex, lines in normals.items():
        for places, jet in _allowed_jets(lines, order, element._scheme.order):
            rows.append(size * vertex + places)
            entries.append(jet)
            lengths.append(len(jet))
    parts = np.concatenate(rows).astype(np.int32), np.cumsum([0, *lengths], dtype=np.int32)
    basis = sparse.csc_array((np.concatenate(entries), *parts), (len(is_free), len(lengths)))
    basis.eliminate_zeros()
    return basis.tocsr()


def _boundary_normals(mesh: Triangulation, on_boundary: np.ndarray) -> dict[int, list[np.ndarray]]:
    """For each vertex on the boundary, a unit normal of each distinct line of its edges there."""
    edges = mesh.edges[on_boundary]
    ends = mesh.points[edges]
    tangents = ends[:, 1] - ends[:, 0]
    rounding = 8 * EPSILON * np.abs(ends).max(axis=(1, 2)) / np.hypot(*tangents.T)
    normals = defaultdict[int, list[np.ndarray]](list)
    for edge, normal, slack in zip(edges.tolist(), unit_normals(tangents), rounding, strict=True):
        for vertex in edge:
            if all(abs(cross(normal, other)) > STRAIGHT + slack for other in normals[vertex]):
                normals[vertex].append(normal)
    return normals


def _allowed_jets(
    normals: list[np.ndarray], order: int, highest: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Jets that vanish to an order on the lines: the places of one order's entries, and these."""
    factor = np.ones(1)
    for normal in normals * (order + 1):
        factor = np.convolve(factor, normal)
    for degree in range(len(factor) - 1, highest + 1):
        places = np.r_[columns(range(degree, degree + 1))]
        multiples = [np.convolve(factor, power) for power in np.eye(degree + 2 - len(factor))]
        for jet in np.linalg.qr((multiples * factorials(degree)[places]).T)[0].T:
            yield places, jet
