"""Minimizing a sum of quadratic forms, one for each triangle, over some of a spline's data."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..geometry.triangulation import Triangulation
from .forms import SIZE, data_numbers, transfer_matrices

# For some triangles, the matrices A (T, 39, 39) and rows b (T, 39) of ½ r·A r − b·r, in which r
# is a triangle's reference data.
Objective = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]

# Slivers leave the equations singular to rounding. This keeps such directions where they were.
_DAMPING = 1e-14
_STEPS = 2


def relax(
    mesh: Triangulation,
    data: np.ndarray,
    pinned: np.ndarray,
    vertices: np.ndarray,
    objective: Objective,
) -> None:
    """Move the data of some vertices and of their edges to the minimum, in place.

    `data` is flat, the vertex data and then the edge data, and `pinned` marks what must stay.
    """
    moves = np.zeros(len(mesh.points), bool)
    moves[vertices] = True
    triangles = np.flatnonzero(_any(moves, mesh.triangles))
    numbers = data_numbers(mesh, triangles)
    corners = moves[mesh.triangles[triangles]]
    sides = np.roll(corners, 1, axis=1) | np.roll(corners, 2, axis=1)
    free = np.hstack([corners.repeat(10, axis=1), sides.repeat(3, axis=1)]) & ~pinned[numbers]
    unknowns, places = np.unique(numbers[free], return_inverse=True)
    index = np.zeros(numbers.shape, np.int32)
    index[free] = places

    forms, loads = objective(triangles)
    transfer = transfer_matrices(mesh, triangles)
    blocks = transfer @ forms @ transfer.swapaxes(1, 2)
    scale = np.bincount(places, blocks.diagonal(axis1=1, axis2=2)[free]) ** -0.5
    blocks *= scale[index][:, :, None]
    blocks *= scale[index][:, None]
    blocks[:, range(SIZE), range(SIZE)] *= 1 + _DAMPING
    # A product with this selection sums the blocks' rows, and drops the data that stay.
    select = sparse.csr_array(
        (np.ones(len(places)), (places, np.flatnonzero(free))), (len(unknowns), free.size)
    )
    index[~free] = len(unknowns)
    columns, starts = (
        index.repeat(SIZE, axis=0).ravel(),
        np.arange(free.size + 1, dtype=np.int32) * SIZE,
    )
    rows = sparse.csr_array((blocks.ravel(), columns, starts), (free.size, len(unknowns) + 1))
    matrix = (select @ rows).tocsc()[:, :-1]
    solve = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve
    for _ in range(_STEPS):
        reference = data[numbers][:, None] @ transfer
        pull = transfer @ (loads[:, None] - reference @ forms).swapaxes(1, 2)
        data[unknowns] += scale * solve(scale * np.bincount(places, pull[..., 0][free]))


def _any(marked: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    a, b, c = marked[triangles.T]
    return a | b | c
