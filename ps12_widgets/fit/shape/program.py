"""The least change of coefficients that meets some conditions: a quadratic program."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...geometry.triangulation import Triangulation
from .conditions import Conditions
from .wishes import ShapeError, Wishes

# Where nothing is pinned, conditions are met with this share of the range to spare, which is more
# than the solver's own error.
_MARGIN = 1e-9


def nearest_with_shape(
    wishes: Wishes, mesh: Triangulation, matrix: sparse.sparray, free: np.ndarray, span: float
) -> np.ndarray:
    """The coefficients c that keep the wishes and have the least (c − free)·matrix (c − free).

    So if `free` minimizes a quadratic form with this matrix, the result minimizes it under the
    conditions. `free` is flat, as in ``Space``, and in the user's units; it is itself returned if
    it keeps the wishes. `matrix` may have any scale, and covers just the coefficients that the
    triangles use, in rising order. `span` is the range of the values.
    """
    conditions, everywhere = Conditions(wishes, mesh), np.arange(len(mesh.triangles))
    unknowns, watched = np.unique(conditions.numbers(everywhere)), everywhere[:0]
    result, span = free, span or np.abs(free[unknowns]).max() or 1.0
    while len(broken := conditions.broken(everywhere, result, span)):
        if np.isin(broken, watched).all():
            raise ShapeError(f"the solver failed to make the surface {wishes}")
        watched = np.union1d(watched, around(mesh, broken))
        measures = conditions.measures(watched, free)
        low, high = (
            (limit - measures).ravel() / span for limit in (conditions.low, conditions.high)
        )
        rows = conditions.matrix(watched, unknowns)
        change, is_solved = least_change(matrix, rows, low + _MARGIN, high - _MARGIN)
        if not is_solved:
            raise ShapeError(f"the solver failed to make the surface {wishes}")
        result = free.copy()
        result[unknowns] += span * change
    return result


def around(mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """The triangles that share a corner with any of these."""
    is_corner = np.zeros(len(mesh.points), bool)
    is_corner[mesh.triangles[triangles]] = True
    return np.flatnonzero(is_corner[mesh.triangles].any(axis=1))


def least_change(
    matrix: sparse.sparray, rows: sparse.csr_array, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Minimize x·matrix x with ``low <= rows @ x <= high``, and say whether that succeeded."""
    import piqp

    is_used = np.isfinite(low) | np.isfinite(high)
    scale = sparse.diags_array(matrix.diagonal() ** -0.5)
    rows = rows[is_used] @ scale
    size = np.median(abs(rows).max(axis=1).toarray())
    solver = piqp.SparseSolver()
    solver.settings.eps_abs, solver.settings.eps_rel = 1e-10, 1e-11
    solver.setup(
        sparse.csc_matrix(scale @ matrix @ scale),
        np.zeros(rows.shape[1]),
        G=sparse.csc_matrix(rows / size),
        h_l=low[is_used],
        h_u=high[is_used],
    )
    is_solved = solver.solve() == piqp.PIQP_SOLVED
    return scale @ solver.result.x / size, is_solved
