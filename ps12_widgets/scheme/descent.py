"""The data of a scheme at any point, by subdividing only a small window round that point."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ..numerics import exact
from .jets import exponents, jet_size
from .polynomials import hermite_to_taylor, taylor_step
from .steps import Scheme
from .windows import IN_GRID, MIDDLE, cut_windows, first_grids, remainders, subdivide

# A point of no earlier level is reached from the nearest point of this one by a Taylor step.
LAST_LEVEL = 16
_TRIANGLE = np.array([[0, 0], [1, 0], [0, 1]])


def nearest_points(place: np.ndarray, level: int) -> tuple[np.ndarray, np.ndarray]:
    """The index of the lattice point nearest to each (u, v), and whether it is that very point."""
    n = 2**level
    nearest = np.rint(place * n).astype(int)
    nearest[:, 1] = np.minimum(nearest[:, 1], n - nearest[:, 0])
    return nearest, np.abs(nearest / n - place).max(axis=1) < 1e-12


def descend(
    scheme: Scheme, degree: int, data: np.ndarray, u: np.ndarray, v: np.ndarray
) -> np.ndarray:
    """The jets (n, 10) in u, v, for one row of reference data a point.

    The subdivision step must reproduce ``degree``. In floats, each level moves the window's Taylor
    polynomial of that degree into the result, and subdivides only the small remainder.
    """
    degree, target = min(degree, scheme.order), np.column_stack([u, v])
    place = np.clip(target.astype(float), 0, 1)
    place /= np.maximum(place.sum(axis=1, keepdims=True), 1)
    result, active = exact.zeros((len(u), 10), data), np.arange(len(u))
    grids, origins = first_grids(scheme.initialize(data))
    for level in range(1, LAST_LEVEL + 1):
        n, (nearest, done) = 2**level, nearest_points(place, level)
        done |= level == LAST_LEVEL
        if done.any():
            offsets = target[active[done]] - exact.like(nearest[done], data) / n
            rows = np.flatnonzero(done)[:, None]
            corners = grids[rows, (triangles_at(nearest[done], level) - origins[rows]) @ IN_GRID]
            jets = grids[rows[:, 0], (nearest - origins)[done] @ IN_GRID]
            jets = taylor_step(jets, scheme.order, *offsets.T)
            if scheme.order < 3:
                jets[:, scheme.size :] = estimates(scheme.order, corners, nearest[done], level)
            result[active[done]] += jets
        if done.all():
            break
        active, place = active[~done], place[~done]
        cells = np.minimum(np.floor(place * n).astype(int), n - 1)
        windows, inside = cut_windows(grids, origins, np.flatnonzero(~done), cells, level)
        if not exact.is_exact(data):
            polynomials = windows[:, MIDDLE, : jet_size(degree)]
            result[active] += taylor_step(polynomials, degree, *(target[active] - cells / n).T)
            windows = remainders(windows, degree, Fraction(1, n))
        grids, origins = subdivide(scheme, windows, inside, Fraction(1, n)), 2 * (cells - 1)
    return result


def triangles_at(indices: np.ndarray, level: int) -> np.ndarray:
    """For each lattice point, the indices (n, 3, 2) of an upright small triangle that has it."""
    i, j = indices.astype(int).T
    is_last = i + j == 2**level
    return np.column_stack([i - is_last * (i > 0), j - is_last * (i == 0)])[:, None] + _TRIANGLE


def estimates(order: int, corners: np.ndarray, indices: np.ndarray, level: int) -> np.ndarray:
    """Derivatives (..., n, ·) of the orders above a scheme's, for which it has no rules.

    They are those of a polynomial of twice its order, through the jets (..., n, 3, size) at the
    corners of ``triangles_at``. So they are right for any polynomial that it can reproduce.
    """
    size, points = jet_size(order), corners.shape[:-2]
    scale = exact.like([Fraction(1, 2**level) ** (i + j) for i, j in exponents(3)], corners)
    rows = (corners * scale[:size]).reshape(-1, 3 * size)
    offsets = exact.like(indices - triangles_at(indices, level)[:, 0], corners)
    du, dv = np.broadcast_to(offsets, (*points, 2)).reshape(-1, 2).T
    jets = taylor_step(exact.matmul(rows, hermite_to_taylor(2 * order, order)), 2 * order, du, dv)
    return exact.tidy(jets[:, size:] / scale[size:]).reshape(*points, -1)
