"""Minimizing a sum of quadratic forms, one for each triangle, over some of a spline's data."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...geometry.triangulation import Triangulation
from ...spline import elements
from ...spline.space.local import assemble, data_numbers, transfer_matrices
from ..factor import Factors

# For some triangles, the matrices A (T, 39, 39) and rows b (T, 39) of ½ r·A r − b·r, in which r
# is a triangle's reference data.
Objective = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


def relax(
    mesh: Triangulation,
    data: np.ndarray,
    pinned: np.ndarray,
    vertices: np.ndarray,
    triangles: np.ndarray,
    objective: Objective,
) -> None:
    """Move the data of some vertices and of their edges to the minimum, in place.

    `data` is flat, the vertex data and then the edge data, and `pinned` marks what must stay.
    `triangles` are all those with a corner among the vertices.
    """
    numbers = data_numbers(elements.quintic(), mesh, triangles)
    corners = np.isin(mesh.triangles[triangles], vertices)
    sides = np.roll(corners, 1, axis=1) | np.roll(corners, 2, axis=1)
    free = np.hstack([corners.repeat(10, axis=1), sides.repeat(3, axis=1)]) & ~pinned[numbers]
    unknowns, places = np.unique(numbers[free], return_inverse=True)
    index = np.full(numbers.shape, len(unknowns), np.int32)
    index[free] = places

    forms, loads = objective(triangles)
    transfer = transfer_matrices(elements.quintic(), mesh, triangles)
    blocks = transfer @ forms @ transfer.swapaxes(1, 2)
    factors = Factors(assemble(blocks, index, len(unknowns)))
    for _ in range(2):  # The second step removes the rounding errors of the first.
        reference = data[numbers][:, None] @ transfer
        pull = transfer @ (loads[:, None] - reference @ forms).swapaxes(1, 2)
        data[unknowns] += factors.solve(np.bincount(places, pull[..., 0][free]))
