"""The limit of a scheme at any point, by subdividing only a small window round that point."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np

from ..geometry.lattice import grid_triangles, lattice_indices
from ..geometry.topology import HEAD, TAIL
from ..numerics import exact
from .jets import jet_size
from .polynomials import factorials, jets_at
from .steps import Scheme

# A point of no earlier level is reached from the nearest point of this one by a Taylor step.
LAST_LEVEL = 16

# The window has 4 × 4 points, and the target lies in its middle cell.
_OFFSETS = np.argwhere(np.ones((4, 4)))
_MIDDLE = 5  # the first corner of that cell, which always lies in the triangle
_IN_FINER = np.array([7, 1])  # takes (i, j) to a place in the 7 × 7 grid of the next level
_UPRIGHT, _INVERTED = grid_triangles(np.arange(16).reshape(4, 4))


def _finer_numbers(triangles: np.ndarray) -> np.ndarray:
    corners = _OFFSETS[triangles]
    return (corners[:, TAIL] + corners[:, HEAD]) @ _IN_FINER


def descend(scheme: Scheme, data: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    """The jets (n, 10) in u, v, for one row of reference data a point.

    The scheme must reproduce quadratics. In floats, each level moves the window's Taylor quadratic
    into the result and subdivides only the small remainder. Otherwise the rounding of the values
    would grow eightfold a level in third derivatives, and swamp them.
    """
    target = np.column_stack([u, v])
    place = np.clip(target.astype(float), 0, 1)
    place /= np.maximum(place.sum(axis=1, keepdims=True), 1)
    result = exact.zeros((len(u), 10), data)
    active = np.arange(len(u))
    # ``finer`` is a 7 × 7 grid of jets, and ``origin`` the lattice index of its first point.
    finer = exact.zeros((len(u), 49, 10), data)
    finer[:, (lattice_indices(1) + 2) @ _IN_FINER] = scheme.initialize(data)
    origin = np.full((len(u), 2), -2)
    for level in range(1, LAST_LEVEL + 1):
        n = 2**level
        nearest = np.rint(place * n).astype(int)
        nearest[:, 1] = np.minimum(nearest[:, 1], n - nearest[:, 0])
        done = (np.abs(nearest / n - place).max(axis=1) < 1e-12) | (level == LAST_LEVEL)
        jets = finer[np.flatnonzero(done), (nearest - origin)[done] @ _IN_FINER]
        du, dv = (target[active[done]] - exact.like(nearest[done], data) / n).T
        result[active[done]] += _taylor_step(jets, 3, du, dv)
        if done.all():
            break
        active, place = active[~done], place[~done]
        corner = np.minimum(np.floor(place * n).astype(int), n - 1) - 1
        indices = corner[:, None] + _OFFSETS
        window = finer[np.flatnonzero(~done)[:, None], (indices - origin[~done, None]) @ _IN_FINER]
        if not exact.is_exact(data):
            quadratic = window[:, _MIDDLE, : jet_size(2)]
            result[active] += _taylor_step(quadratic, 2, *(target[active] - (corner + 1) / n).T)
            window = window - (quadratic @ _quadratics_on_window(n)).reshape(window.shape)
        inside = (indices >= 0).all(axis=2) & (indices.sum(axis=2) <= n)
        finer, origin = _subdivide(scheme, window, inside, Fraction(1, n)), 2 * corner
    return result


def _taylor_step(jets: np.ndarray, degree: int, du: np.ndarray, dv: np.ndarray) -> np.ndarray:
    return jets_at((jets / factorials(degree)).T, degree, du, dv, range(4))


@cache
def _quadratics_on_window(n: int) -> np.ndarray:
    """The matrix from a quadratic's jet at ``_MIDDLE`` to its jets in a window of spacing 1 / n."""
    units = np.eye(jet_size(2))
    steps = np.tile((_OFFSETS - _OFFSETS[_MIDDLE]) / n, (len(units), 1))
    return _taylor_step(units.repeat(len(_OFFSETS), axis=0), 2, *steps.T).reshape(len(units), -1)


def _subdivide(
    scheme: Scheme, window: np.ndarray, inside: np.ndarray, step: Fraction
) -> np.ndarray:
    finer = exact.zeros((len(window), 49, 10), window)
    finer[:, 2 * _OFFSETS @ _IN_FINER] = window
    finer[:, _finer_numbers(_UPRIGHT)] = scheme.midpoints(window[:, _UPRIGHT], step)
    shared = _finer_numbers(_INVERTED)
    mean = (finer[:, shared] + scheme.midpoints(window[:, _INVERTED], -step)) / 2
    has_two_sides = np.all(inside[:, _INVERTED, None], axis=2, keepdims=True)
    finer[:, shared] = np.where(has_two_sides, mean, finer[:, shared])
    return finer
