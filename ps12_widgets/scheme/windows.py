"""Subdividing only a small window round a cell of the lattice, so that any level can be reached.

A window holds the jets at 4 × 4 points, and its middle cell is the one of interest. One step makes
a *grid* of 7 × 7 points of the next level, which holds the windows of that cell's four quarters.
Both are flattened, with a row of jets for each point.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np

from ..geometry.lattice import grid_triangles, lattice_indices
from ..geometry.topology import HEAD, TAIL
from ..numerics import exact
from .jets import jet_size
from .polynomials import taylor_step
from .steps import Scheme

POINTS = np.argwhere(np.ones((4, 4)))
MIDDLE = 5  # the first corner of the middle cell, which always lies in the triangle
IN_GRID = np.array([7, 1])  # takes (i, j) to a place in a grid
_UPRIGHT, _INVERTED = grid_triangles(np.arange(16).reshape(4, 4))
_FRESH, _SHARED = (
    (POINTS[triangles[:, TAIL]] + POINTS[triangles[:, HEAD]]) @ IN_GRID
    for triangles in (_UPRIGHT, _INVERTED)
)


def first_grids(jets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Grids that hold the jets (n, 6, size) of level 1, and the index of each one's first point."""
    grids = exact.zeros((len(jets), 49, jets.shape[2]), jets)
    grids[:, (lattice_indices(1) + 2) @ IN_GRID] = jets
    return grids, np.full((len(jets), 2), -2)


def cut_windows(
    grids: np.ndarray, origins: np.ndarray, rows: np.ndarray, cells: np.ndarray, level: int
) -> tuple[np.ndarray, np.ndarray]:
    """From some rows of the grids, the windows of cells, and which points lie in the triangle."""
    indices = cells[:, None] - 1 + POINTS
    inside = (indices >= 0).all(axis=2) & (indices.sum(axis=2) <= 2**level)
    return grids[rows[:, None], (indices - origins[rows, None]) @ IN_GRID], inside


def subdivide(
    scheme: Scheme, windows: np.ndarray, inside: np.ndarray, step: Fraction
) -> np.ndarray:
    """The grids that one step makes of windows whose points are ``step`` apart."""
    grids = exact.zeros((len(windows), 49, scheme.size), windows)
    grids[:, 2 * POINTS @ IN_GRID] = windows
    grids[:, _FRESH] = scheme.midpoints(windows[:, _UPRIGHT], step)
    mean = (grids[:, _SHARED] + scheme.midpoints(windows[:, _INVERTED], -step)) / 2
    has_two_sides = np.all(inside[:, _INVERTED, None], axis=2, keepdims=True)
    grids[:, _SHARED] = np.where(has_two_sides, mean, grids[:, _SHARED])
    return grids


def remainders(windows: np.ndarray, degree: int, step: Fraction) -> np.ndarray:
    """Float windows, less their Taylor polynomials of a degree at ``MIDDLE``.

    Rules that reproduce that degree need only be applied to the remainder. Otherwise the rounding
    of the values would grow eightfold a level in third derivatives, and swamp them.
    """
    polynomials = _polynomials_on_window(degree, step)[..., : windows.shape[2]]
    return windows - np.tensordot(windows[:, MIDDLE, : jet_size(degree)], polynomials, 1)


@cache
def _polynomials_on_window(degree: int, step: Fraction) -> np.ndarray:
    """For each unit jet at ``MIDDLE``, the jets of its Taylor polynomial in a window."""
    units = np.eye(jet_size(degree))
    offsets = np.tile((POINTS - POINTS[MIDDLE]) * float(step), (len(units), 1))
    jets = taylor_step(units.repeat(len(POINTS), axis=0), degree, *offsets.T)
    return jets.reshape(len(units), len(POINTS), 10)
