"""The least change of coefficients that meets some conditions: a quadratic program."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...geometry.triangulation import Triangulation
from .conditions import TOLERANCE, Conditions
from .wishes import ShapeError, Wishes

# Where nothing is pinned, conditions are met with this share of the range to spare, which is more
# than the solver's own error.
_MARGIN = 1e-9
# What it costs to miss a condition by the values' range, against 1/2 for moving one control point
# that far. It must be high enough that a condition is missed only where it can hardly be met.
_PRICE = 1e3
# No fit moves by this many times the values' range, unless a limit makes it.
_FAR = 1e3


def nearest_with_shape(
    wishes: Wishes, mesh: Triangulation, matrix: sparse.sparray, free: np.ndarray, span: float
) -> np.ndarray:
    """The coefficients c that keep the wishes and have the least (c − free)·matrix (c − free).

    So if `free` minimizes a quadratic form with this matrix, the result minimizes it under the
    conditions. `free` is flat, as in ``Space``, and in the user's units; it is itself returned if
    it keeps the wishes. `matrix` covers just the coefficients that the triangles use, in rising
    order, and makes a constant change of 1 cost 1. `span` is the range of the values.
    """
    conditions, everywhere = Conditions(wishes, mesh), np.arange(len(mesh.triangles))
    unknowns, watched = np.unique(conditions.numbers(everywhere)), everywhere[:0]
    result, span = free, span or np.abs(free[unknowns]).max() or 1.0
    while len(broken := conditions.broken(everywhere, result, span)):
        if np.isin(broken, watched).all():
            raise ShapeError(f"the solver failed to make the surface {wishes}")
        # Each round costs much the same, so two rings are watched in case the trouble moves.
        watched = np.union1d(watched, around(mesh, around(mesh, broken)))
        measures = conditions.measures(watched, free)
        low, high = (
            (limit - measures).ravel() / span for limit in (conditions.low, conditions.high)
        )
        rows = conditions.matrix(watched, unknowns)
        change = least_change(matrix, rows, low + _MARGIN, high - _MARGIN)
        result = free.copy()
        result[unknowns] += span * change
    return result


def around(mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """The triangles that share a corner with any of these."""
    is_corner = np.zeros(len(mesh.points), bool)
    is_corner[mesh.triangles[triangles]] = True
    return np.unique(np.flatnonzero(is_corner[mesh.triangles]) // 3)


def least_change(
    matrix: sparse.sparray, rows: sparse.csr_array, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """Minimize x·matrix x with ``low <= rows @ x <= high``. The caller must check the result."""
    scale = sparse.diags_array(matrix.diagonal() ** -0.5)
    rows = rows @ scale
    size = np.median(abs(rows).max(axis=1).toarray())
    # Under a stiff penalty, moving one control point costs 1 / size², yet moving the whole surface
    # costs only 1. The solver must see both, so we scale the objective to put 1 midway between.
    matrix, costs = scale @ matrix @ scale / size, np.zeros(rows.shape[1])
    return scale @ _solve(matrix, costs, rows / size, low, high, size / 100) / size


def nearest_heights(
    rows: sparse.csr_array, aim: np.ndarray, low: np.ndarray, high: np.ndarray
) -> np.ndarray:
    """The x whose measures ``rows @ x`` (T, ·) lie within limits, with heights nearest to `aim`.

    If there is none, a few triangles miss their limits, which shows where the trouble is. The
    solver may also fail, so the caller must check the result.
    """
    count, width = low.shape
    triangle, measure = np.divmod(np.arange(low.size), width)
    heights = rows[measure < aim.shape[1]]
    scale = sparse.diags_array(heights.power(2).sum(axis=0) ** -0.5)
    rows, heights, low, high = rows @ scale, heights @ scale, low.ravel(), high.ravel()
    # The limits that x = 0 keeps are firm. Each triangle gets one more unknown, the amount by which
    # it may miss the others, at a price. So the program always has a solution.
    is_under, is_over = low > TOLERANCE / 10, high < -TOLERANCE / 10
    misses = sparse.eye_array(count, format="csr")
    sides = sparse.block_array(
        [
            [rows, None],
            [rows[is_under], misses[triangle[is_under]]],
            [-rows[is_over], misses[triangle[is_over]]],
            [None, misses],
        ],
        format="csr",
    )
    firm_low = np.where(is_under, -np.inf, low.clip(max=0))
    firm_high = np.where(is_over, np.inf, high.clip(min=0))
    least = np.concatenate([firm_low, low[is_under], -high[is_over], np.zeros(count)])
    most = np.append(firm_high, np.full(len(least) - len(low), np.inf))
    matrix = sparse.block_diag([heights.T @ heights, misses])
    costs = np.append(-heights.T @ aim.ravel(), np.full(count, _PRICE))
    return scale @ _solve(matrix, costs, sides, least, most)[:-count]


def _solve(
    matrix: sparse.sparray,
    costs: np.ndarray,
    rows: sparse.csr_array,
    low: np.ndarray,
    high: np.ndarray,
    unit: float = 1,
) -> np.ndarray:
    """Minimize x·matrix x / 2 + costs·x with ``low <= rows @ x <= high``, which some x meets.

    The solver aims for the minimum to 1e-8 of itself or of `unit`. If it runs out of steps, its
    last one still serves a fit, provided that it keeps the limits.
    """
    import piqp

    # The solver's error grows with its largest limit, so far ones are left for the caller to check.
    low = np.where(low < high.clip(max=0) - _FAR, -np.inf, low)
    high = np.where(high > low.clip(min=0) + _FAR, np.inf, high)
    is_used = (np.isfinite(low) | np.isfinite(high)) & (np.diff(rows.indptr) > 0)
    solver = piqp.SparseSolver()
    solver.settings.eps_abs, solver.settings.eps_rel = 1e-10, 1e-11
    solver.settings.eps_duality_gap_abs, solver.settings.eps_duality_gap_rel = 1e-8 * unit, 1e-8
    # On thin triangles the solver's tests for a program without a solution give false alarms.
    solver.settings.eps_primal_inf = solver.settings.eps_dual_inf = 1e-30
    sides = sparse.csc_matrix(rows[is_used])
    solver.setup(sparse.csc_matrix(matrix), costs, G=sides, h_l=low[is_used], h_u=high[is_used])
    solver.solve()
    return np.nan_to_num(solver.result.x)
