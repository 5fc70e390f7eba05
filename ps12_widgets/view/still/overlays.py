"""Overlays as marks on a surface, for still pictures. In the browser the shader draws them."""

from __future__ import annotations

import numpy as np

from ...geometry.lattice import lattice_numbers, lattice_points, point_count
from ..drawing.arrays import UNIT, split_points
from ..drawing.panels import Marks, SampledSurface, lines, points


def _drape(surface: SampledSurface, places: np.ndarray) -> np.ndarray:
    """Points (T, n, 3) of the flat facets, at the last two barycentric coordinates (T, n, 2)."""
    n, numbers = 2**surface.level, lattice_numbers(surface.level)
    scaled = np.clip(places * n * (1 - 1e-4), 0, None)
    (i, j), (u, v) = np.moveaxis(scaled.astype(int), -1, 0), np.moveaxis(scaled % 1, -1, 0)
    inverted = u + v > 1
    first, right, above = (
        np.take_along_axis(surface.heights, numbers[i + a, j + b], axis=1)
        for a, b in ((inverted, inverted), (1, 0), (0, 1))
    )
    u, v = np.where(inverted, [1 - v, 1 - u], [u, v])
    corners = surface.mesh.points[surface.mesh.triangles]
    plane = corners[:, :1] + places @ (corners[:, 1:] - corners[:, :1])
    return np.dstack([plane, first + u * (right - first) + v * (above - first)])


def split_lines(surface: SampledSurface) -> Marks:
    """The edges of the pieces."""
    u, v, a, b, c, joined = split_points(surface).T / UNIT
    zero, one = np.zeros_like(u), np.ones_like(u)
    # The corners, the cuts in the edges, and the centre.
    nodes = np.array(
        [(zero, zero), (one, zero), (zero, one), (1 - a, a), (zero, 1 - b), (c, zero), (u, v)]
    ).transpose(2, 0, 1)
    pairs = [(0, 1), (1, 2), (2, 0), *((k, 6) for k in range(6))]
    pairs += [(3, 4), (4, 5), (5, 3)] if joined.all() else []
    starts, ends = np.transpose(pairs)
    steps = min(2 ** (surface.level + 1), 32) + 1
    paths = np.linspace(nodes[:, starts], nodes[:, ends], steps, axis=2)
    draped = _drape(surface, paths.reshape(len(nodes), -1, 2))
    return lines(draped.reshape(-1, steps, 3), "white", width=1)


def new_points(surface: SampledSurface) -> Marks:
    """The points that the surface's level added."""
    new = slice(point_count(surface.level - 1), None)
    plane = lattice_points(surface.level)[new] @ surface.mesh.points[surface.mesh.triangles]
    size = min(8, 150 / np.sqrt(surface.heights.size))
    return points(np.dstack([plane, surface.heights[:, new]]), "red", size=size)
