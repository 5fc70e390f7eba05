"""From a spline's vertex and edge data to each triangle's reference data."""

from __future__ import annotations

import numpy as np

from ..geometry.plane import dot
from ..geometry.topology import HEAD, TAIL
from ..geometry.triangulation import Triangulation
from ..numerics import exact
from ..numerics.ranges import chunks
from ..scheme.jets import along, chain, frame_of
from ..scheme.steps import Scheme
from .derivatives import unit_normals


def reference_data(
    scheme: Scheme, mesh: Triangulation, triangles: np.ndarray, jets: np.ndarray, edge: np.ndarray
) -> np.ndarray:
    """Rows as ``scheme.steps`` describes them, one for each of some macro-triangles.

    ``jets`` (T, 3, ·) are the vertex data at their corners, and ``edge`` (T, 3, ·) the data of
    the edges opposite those corners.
    """
    vertices, corners = _corners(mesh, triangles, exact.is_exact(jets))
    data = exact.zeros((len(vertices), scheme.data_size), jets)
    start, step = 3 * scheme.size, scheme.edge_size
    data[:, :start] = along(jets, frame_of(corners), range(scheme.order + 1)).reshape(-1, start)
    if not step:
        return data

    def known(which: slice) -> np.ndarray:
        weights = scheme.along_edges if exact.is_exact(data) else scheme.along_edges_floats
        found = exact.matmul(data, weights[..., which].reshape(scheme.data_size, -1))
        return np.asfortranarray(found.reshape(len(data), 3, -1))

    edge, (alpha, beta, rising) = np.asfortranarray(edge), _medial_vectors(vertices, corners)
    data[:, start::step] = _f_m(alpha, beta, edge[..., :1], known(slice(1)))[..., 0]
    if step == 3:
        f_nn = np.where(rising, edge[..., 1:], edge[..., :0:-1])
        f_mm = _f_mm(alpha, beta, f_nn, known(slice(1, 3)), known(slice(3, 5)))
        data[:, start + 1 :: 3], data[:, start + 2 :: 3] = f_mm[..., 0], f_mm[..., 1]
    return data


def reference_matrices(scheme: Scheme, mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """The float matrices (T, ·, ·) by which `reference_data` multiplies a triangle's row of data.

    Such a row holds the jets at the three corners, then the data of the three edges. Building the
    matrices is several times faster than sending unit rows through `reference_data`.
    """
    vertices, corners = _corners(mesh, triangles, False)
    size, start, step = scheme.data_size, 3 * scheme.size, scheme.edge_size
    # Each medial datum as weights on the row, whose jets are at first taken along u and v.
    medial, unit = np.empty((size - start, len(vertices), size)), np.eye(size)
    vectors = zip(
        *(part.swapaxes(0, 1) for part in _medial_vectors(vertices, corners)), strict=True
    )
    for edge, (alpha, beta, rising) in enumerate(vectors if step else ()):
        first, known = start + step * edge, scheme.along_edges_floats[:, edge].T
        medial[first - start] = f_m = _f_m(alpha, beta, unit[first], known[0])
        for side in range(1, step):
            f_nn = unit.take(first + np.where(rising[:, 0], side, 3 - side), axis=0)
            # Beside the jets at the corners, f^tm needs the edge's own f^m.
            f_tm = known[2 + side] * (1 - unit[first]) + known[2 + side, first] * f_m
            medial[first - start + side] = _f_mm(alpha, beta, f_nn, known[side], f_tm)
    matrices, medial = np.zeros((len(vertices), size, size)), medial.transpose(1, 2, 0)
    matrices[..., start:] = medial
    to_sides = chain(frame_of(corners), range(scheme.order + 1)).swapaxes(1, 2)
    for corner in chunks(start, scheme.size):
        matrices[:, corner, corner] = to_sides
        matrices[:, corner, start:] = to_sides @ matrices[:, corner, start:]
    return matrices


def _corners(
    mesh: Triangulation, triangles: np.ndarray, is_exact: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The triangles' vertex numbers (T, 3) and points (T, 3, 2)."""
    # With the triangles side by side in memory, NumPy's inner loops are long.
    vertices = np.asfortranarray(mesh.triangles.take(triangles, axis=0))
    return vertices, mesh.coordinates(is_exact).T.take(vertices.T, axis=1).T


def _medial_vectors(vertices: np.ndarray, corners: np.ndarray) -> tuple[np.ndarray, ...]:
    """For each edge (T, 3, 1): α and β in m = α n + β t, and whether t starts at the lower end."""
    heads, tails = (corners.T.take(ends, axis=1).T for ends in (HEAD, TAIL))
    t = heads - tails
    m = tails - corners + t / 2
    rising = (vertices[:, TAIL] < vertices[:, HEAD])[..., None]
    alpha = exact.tidy(dot(m, unit_normals(np.where(rising, t, -t))))[..., None]
    beta = exact.tidy(dot(m, t) * exact.inverse(dot(t, t)))[..., None]
    return alpha, beta, rising


def _f_m(alpha: np.ndarray, beta: np.ndarray, f_n: np.ndarray, f_t: np.ndarray) -> np.ndarray:
    return exact.tidy(alpha * f_n + beta * f_t)


def _f_mm(
    alpha: np.ndarray, beta: np.ndarray, f_nn: np.ndarray, f_tt: np.ndarray, f_tm: np.ndarray
) -> np.ndarray:
    """From the square of α n = m − β t."""
    return exact.tidy(alpha**2 * f_nn + beta * (2 * f_tm - beta * f_tt))
