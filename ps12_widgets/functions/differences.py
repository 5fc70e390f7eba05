"""Slopes and second derivatives by differences, for a piecewise function that gives only values."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..geometry.lattice import lattice_points
from ..geometry.triangulation import Triangulation

Function = Callable[[np.ndarray, np.ndarray], np.ndarray]

_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)])


def sampled_jets(function: Function, mesh: Triangulation, level: int) -> np.ndarray:
    """Jets (T, P, 10) on a lattice, up to order 2, of a function that gives only values.

    The differences are taken a little inside each triangle, so none reaches across an edge.
    """
    corners = mesh.points[mesh.triangles]
    sides = corners[:, 1:] - corners[:, :1]
    lattice, step = lattice_points(level)[:, 1:], min(0.01, 0.1 / 2**level)
    inside = lattice + 6 * step * (1 / 3 - lattice)

    def at(places: np.ndarray) -> np.ndarray:
        return function(*np.moveaxis(corners[:, :1] + places @ sides, -1, 0))

    f, right, left, up, down, falling, rising = (at(inside + step * move) for move in _STENCIL)
    first = np.stack([right - left, up - down], axis=-1) / (2 * step)
    uu, vv, across = right + left - 2 * f, up + down - 2 * f, falling + rising - 2 * f
    uv = (uu + vv - across) / 2
    second = np.stack([uu, uv, uv, vv], axis=-1).reshape(*f.shape, 2, 2) / step**2
    inverse = np.linalg.inv(sides)[:, None]

    jets = np.zeros((*f.shape, 10))
    # Rounding can put a point of the hull outside the function's domain.
    values, nearby = at(lattice), f + (first * (lattice - inside)).sum(axis=-1)
    jets[..., 0] = np.where(np.isnan(values), nearby, values)
    jets[..., 1:3] = (inverse @ first[..., None])[..., 0]
    jets[..., 3:6] = (inverse @ second @ inverse.swapaxes(2, 3))[..., [0, 0, 1], [0, 1, 1]]
    return jets
