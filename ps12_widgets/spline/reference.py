"""From a spline's vertex and edge data to each triangle's reference data."""

import numpy as np

from ..geometry.plane import dot
from ..geometry.topology import HEAD, TAIL
from ..geometry.triangulation import Triangulation
from ..numerics import exact
from ..scheme.jets import along, frame_of
from ..scheme.steps import Scheme
from .derivatives import unit_normals


def reference_data(
    scheme: Scheme, mesh: Triangulation, triangles: np.ndarray, jets: np.ndarray, edge: np.ndarray
) -> np.ndarray:
    """Rows as ``scheme.steps`` describes them, one for each of some macro-triangles.

    ``jets`` (T, 3, ·) are the vertex data at their corners, and ``edge`` (T, 3, ·) the data of
    the edges opposite those corners.
    """
    # With the triangles side by side in memory, NumPy's inner loops are long.
    vertices = np.asfortranarray(mesh.triangles.take(triangles, axis=0))
    corners = mesh.coordinates(exact.is_exact(jets)).T.take(vertices.T, axis=1).T
    edge = np.asfortranarray(edge)
    data = exact.zeros((len(vertices), scheme.data_size), jets)
    start, step = 3 * scheme.size, scheme.edge_size
    data[:, :start] = along(jets, frame_of(corners), range(scheme.order + 1)).reshape(-1, start)
    if not step:
        return data

    def known(which: slice) -> np.ndarray:
        weights = scheme.along_edges if exact.is_exact(data) else scheme.along_edges_floats
        found = exact.matmul(data, weights[..., which].reshape(scheme.data_size, -1))
        return np.asfortranarray(found.reshape(len(data), 3, -1))

    # The medial vector is m = α n + β t.
    heads, tails = (corners.T.take(ends, axis=1).T for ends in (HEAD, TAIL))
    t = heads - tails
    m = tails - corners + t / 2
    rising = (vertices[:, TAIL] < vertices[:, HEAD])[..., None]
    alpha = exact.tidy(dot(m, unit_normals(np.where(rising, t, -t))))[..., None]
    beta = exact.tidy(dot(m, t) * exact.inverse(dot(t, t)))[..., None]
    data[:, start::step] = exact.tidy(alpha * edge[..., :1] + beta * known(slice(1)))[..., 0]
    if step == 3:
        f_nn = np.where(rising, edge[..., 1:], edge[..., :0:-1])
        f_mm = exact.tidy(
            alpha**2 * f_nn + beta * (2 * known(slice(3, 5)) - beta * known(slice(1, 3)))
        )
        data[:, start + 1 :: 3], data[:, start + 2 :: 3] = f_mm[..., 0], f_mm[..., 1]
    return data
