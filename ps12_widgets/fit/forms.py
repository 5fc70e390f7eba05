"""The quintic element's basis on the reference triangle, and integrals of its products."""

from functools import cache

import numpy as np
from scipy.special import roots_jacobi

from ..geometry.plane import dot
from ..geometry.topology import HEAD, TAIL
from ..geometry.triangulation import Triangulation
from ..scheme.jets import chain, frame_of, inverse_frame
from ..scheme.tables import FACE_CORNERS
from ..spline import elements
from ..spline.derivatives import unit_normals
from ..spline.reference import reference_data

SIZE = 39
_REFERENCE = Triangulation([[0, 0], [1, 0], [0, 1]], [[0, 1, 2]])


def basis_jets(barycentric: np.ndarray) -> np.ndarray:
    """The jets (39, points, 10) in u and v of the splines with one reference datum 1."""
    unit = elements.quintic()._patch(_REFERENCE, np.zeros(SIZE, np.intp), np.eye(SIZE))
    _, u, v = np.tile(barycentric, (SIZE, 1)).T
    return unit.at(np.arange(SIZE).repeat(len(barycentric)), u, v, range(4)).reshape(SIZE, -1, 10)


def data_numbers(mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """Where the triangles' data (T, 39) are in the flat vertex data followed by the edge data."""
    at_vertices = 10 * mesh.triangles[triangles, :, None] + np.arange(10)
    at_edges = 10 * len(mesh.points) + 3 * mesh.triangle_edges[triangles, :, None] + np.arange(3)
    return np.hstack([at_vertices.reshape(-1, 30), at_edges.reshape(-1, 9)])


def to_reference(mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> np.ndarray:
    """Reference data from rows of data (T, 39) in the order of `data_numbers`."""
    jets, edge = data[:, :30].reshape(-1, 3, 10), data[:, 30:].reshape(-1, 3, 3)
    return reference_data(elements.quintic()._scheme, mesh, triangles, jets, edge)


def transfer_matrices(mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """The matrices (T, 39, 39) by which `to_reference` multiplies rows of data.

    Filling them in is several times faster than sending 39 unit rows through it. Each triangle's
    corners must be in rising order, so that only its second edge runs against the mesh's.
    """
    corners = mesh.points[mesh.triangles[triangles]]
    to_sides = chain(frame_of(corners), range(4)).swapaxes(1, 2)
    known = elements.quintic()._scheme.along_edges_floats
    t = corners[:, HEAD] - corners[:, TAIL]
    m = corners[:, TAIL] - corners + t / 2
    # The medial vector is m = α n + β t.
    alpha, beta = dot(m, unit_normals(t)) * [1, -1, 1], dot(m, t) / dot(t, t)
    matrices = np.zeros((len(triangles), SIZE, SIZE))
    for edge, first in enumerate(range(30, SIZE, 3)):
        a, b = alpha[:, edge, None], beta[:, edge, None]
        slope = b * known[:, edge, 0]
        slope[:, first] = a[:, 0]
        matrices[..., first] = slope
        for side in (1, 2):
            mixed = known[:, edge, 2 + side] + known[first, edge, 2 + side] * (
                slope - np.eye(SIZE)[first]
            )
            matrices[..., first + side] = b * (2 * mixed - b * known[:, edge, side])
            matrices[:, first + (3 - side if edge == 1 else side), first + side] = a[:, 0] ** 2
    for corner in (slice(0, 10), slice(10, 20), slice(20, 30)):
        matrices[:, corner, corner] = to_sides
        matrices[:, corner, 30:] = to_sides @ matrices[:, corner, 30:]
    return matrices


def bending(corners: np.ndarray) -> np.ndarray:
    """The mean of fxx² + 2 fxy² + fyy² over triangles, as forms (T, 39, 39) in reference data."""
    hessian = chain(inverse_frame(frame_of(corners)), range(2, 3))
    weights = hessian.swapaxes(1, 2) @ (hessian * np.array([[1], [2], [1]]))
    return (weights.reshape(-1, 9) @ _hessian_products()).reshape(-1, SIZE, SIZE)


@cache
def _hessian_products() -> np.ndarray:
    """Means of products of second derivatives, by a rule that is exact on each of the 12 faces."""
    (s, s_weights), (t, t_weights) = roots_jacobi(4, 1, 0), roots_jacobi(4, 0, 0)
    s, t = np.meshgrid((1 + s) / 2, (1 + t) / 2, indexing="ij")
    nodes = np.stack([s, (1 - s) * t, (1 - s) * (1 - t)], axis=-1).reshape(-1, 3)
    faces = FACE_CORNERS.astype(float)
    weights = np.outer(
        np.abs(np.linalg.det(frame_of(faces))), np.outer(s_weights, t_weights)
    ).ravel()
    u, v = (nodes @ faces).reshape(-1, 2).T
    hessians = basis_jets(np.column_stack([1 - u - v, u, v]))[..., 3:6]
    products = np.einsum("ipa,p,jpb->abij", hessians, weights / weights.sum(), hessians)
    return products.reshape(9, -1)
