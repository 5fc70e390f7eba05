"""Reading a spline's vertex and edge data, and values to check it by, off the local fits."""

import numpy as np

from ..numerics.ranges import chunks
from ..spline.derivatives import unit_normals
from .domain import EDGE_DATA, Domain, edge_vectors
from .local import LocalFit
from .progress import Progress

# Singular kernels are rounded off over this share of the length of the edges nearby.
_BLUR = 0.25


def hermite_data(
    domain: Domain, fits: list[LocalFit], progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """Vertex data (V, 10), with zeros for the values, and edge data (E, 3).

    Fits of the gradient, where there are any, give everything by one differentiation fewer.
    """
    mesh = domain.mesh
    vectors = edge_vectors(mesh)
    lengths, normals = np.hypot(*vectors.T), unit_normals(vectors)
    ends = mesh.edges.ravel()
    # A mean that leans to the longest edge, as a derivative is felt along all of it.
    spans = np.bincount(ends, np.repeat(lengths**3, 2)) / np.bincount(
        ends, np.repeat(lengths**2, 2)
    )
    vertex_data, edge_data = np.zeros((len(mesh.points), 10)), np.zeros((len(mesh.edges), 3))
    for index in progress(range(len(fits)), "Taking derivatives"):
        fit, core, edges = fits[index], domain.patches[index].core, domain.patch_edges[index]
        partials = fit.partials(mesh.points[core], _BLUR * spans[core])
        vertex_data[core, 1:] = partials[..., 0]
        if fit.has_gradients:
            vertex_data[core, 3:] = _from_gradient(partials[..., 1], partials[..., 2])
        start, normal = mesh.points[mesh.edges[edges, 0]], normals[edges]
        blur = _BLUR * spans[mesh.edges[edges]].mean(axis=1)
        for column, (at, order) in enumerate(EDGE_DATA):
            points = start + at * vectors[edges]
            if not fit.has_gradients:
                found = fit.along(points, blur, normal, order)[:, 0]
            else:
                field = fit(points) if order == 1 else fit.along(points, blur, normal, 1)
                found = np.sum(field[:, 1:] * normal, axis=1)
            edge_data[edges, column] = found
    return vertex_data, edge_data


def _from_gradient(p: np.ndarray, q: np.ndarray) -> np.ndarray:
    """Derivatives of orders 2 and 3, from those of p = fx and q = fy."""
    (px, py, pxx, pxy, pyy), (qx, qy, qxx, qxy, qyy) = p.T[:5], q.T[:5]
    return np.column_stack(
        [px, (py + qx) / 2, qy, pxx, (2 * pxy + qxx) / 3, (pyy + 2 * qxy) / 3, qyy]
    )


def fitted_values(
    domain: Domain, fits: list[LocalFit], triangles: np.ndarray, barycentric: np.ndarray
) -> np.ndarray:
    """Values (T, P) at barycentric points of triangles, each from its nearest vertex's patch.

    That vertex need not be a corner: a sliver on the hull runs past many others.
    """
    points = (barycentric @ domain.mesh.points[domain.mesh.triangles[triangles]]).reshape(-1, 2)
    nearest = domain.tree.query(points, eps=1)[1]
    values = np.empty(len(points))
    for fit, rows in zip(fits, domain.by_patch(nearest[:, None]), strict=True):
        for part in chunks(len(rows), 256):
            values[rows[part]] = fit(points[rows[part]])[:, 0]
    return values.reshape(len(triangles), -1)
