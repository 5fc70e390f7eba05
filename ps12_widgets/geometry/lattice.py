"""The points and triangles of a macro-triangle after some levels of subdivision.

Point (i, j) of level k has barycentric coordinates (n − i − j, i, j) / n, with n = 2^k. Points
are listed by the level at which they first appear, so each list starts with that of the last level.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, wraps

import numpy as np

from ..numerics.arrays import frozen
from .topology import HEAD, TAIL
from .triangulation import Triangulation

MAX_LEVEL = 15  # indices are 16-bit
_LAST_CACHED_LEVEL = 8


def _cached_while_small(function: Callable[[int], np.ndarray]) -> Callable[[int], np.ndarray]:
    cached = cache(function)

    @wraps(function)
    def wrapper(level: int) -> np.ndarray:
        return frozen((cached if level <= _LAST_CACHED_LEVEL else function)(level))

    return wrapper


def point_count(level: int) -> int:
    return (2**level + 1) * (2**level + 2) // 2 if level >= 0 else 0


@_cached_while_small
def lattice_indices(level: int) -> np.ndarray:
    """The pairs (i, j), as (P, 2) unsigned 16-bit integers."""
    n = 2**level
    rows = [np.array([[0, 0], [n, 0], [0, n]], np.uint16)]
    for born in range(1, level + 1):
        side = 2**born
        for j in range(side):
            i = np.arange(side - j + 1) if j % 2 else np.arange(1, side - j, 2)
            rows.append((np.column_stack([i, np.full_like(i, j)]) * (n // side)).astype(np.uint16))
    return np.concatenate(rows)


def barycentric_of(indices: np.ndarray, level: int) -> np.ndarray:
    weights = np.empty((len(indices), 3))
    np.divide(indices, 2.0**level, out=weights[:, 1:])
    weights[:, 0] = 1 - weights[:, 1] - weights[:, 2]
    return weights


@_cached_while_small
def lattice_points(level: int) -> np.ndarray:
    """Barycentric coordinates (P, 3)."""
    return barycentric_of(lattice_indices(level), level)


@_cached_while_small
def lattice_numbers(level: int) -> np.ndarray:
    """The place of point (i, j) in the list, or -1 beyond the triangle."""
    numbers = np.full((2**level + 1,) * 2, -1, np.int32)
    i, j = lattice_indices(level).T
    numbers[i, j] = np.arange(len(i))
    return numbers


def grid_triangles(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The upright and the inverted triangles of a grid of point numbers, less those with a -1.

    An upright triangle is the macro-triangle scaled; an inverted one is also turned half round.
    """
    here, right, above, beyond = (
        numbers[:-1, :-1],
        numbers[1:, :-1],
        numbers[:-1, 1:],
        numbers[1:, 1:],
    )
    upright, inverted = (right >= 0) & (above >= 0), beyond >= 0
    return (
        np.column_stack([here[upright], right[upright], above[upright]]),
        np.column_stack([beyond[inverted], above[inverted], right[inverted]]),
    )


@_cached_while_small
def lattice_triangles(level: int) -> np.ndarray:
    """The 4^level small triangles, oriented like the macro-triangle, the upright ones first."""
    return np.concatenate(grid_triangles(lattice_numbers(level)))


@_cached_while_small
def midpoint_numbers(level: int) -> np.ndarray:
    """For each small triangle, the next level's points on the sides opposite its corners."""
    corners = lattice_indices(level)[lattice_triangles(level)]
    doubled = corners[:, TAIL] + corners[:, HEAD]
    return lattice_numbers(level + 1)[doubled[..., 0], doubled[..., 1]]


def vertex_count(mesh: Triangulation, level: int) -> int:
    """The number of distinct points of the refined mesh."""
    n = 2**level
    return (
        len(mesh._used)
        + len(mesh.edges) * (n - 1)
        + len(mesh.triangles) * (point_count(level) - 3 * n)
    )


def weld(mesh: Triangulation, level: int) -> np.ndarray:
    """Numbers (T, P) from 0 to ``vertex_count - 1``, equal where macro-triangles share a point."""
    n, count = 2**level, len(mesh.triangles)
    weights = np.rint(lattice_points(level) * n).astype(np.intp)
    numbers = np.empty((count, len(weights)), np.intp)
    used = np.cumsum(np.bincount(mesh.triangles.ravel()) > 0)
    numbers[:, :3] = used[mesh.triangles] - 1
    for corner, (tail, head) in enumerate(zip(TAIL, HEAD, strict=True)):
        on_edge = (weights[:, corner] == 0) & (weights.max(axis=1) < n)
        rising = mesh.triangles[:, [tail]] < mesh.triangles[:, [head]]
        steps = np.where(rising, weights[on_edge, head], weights[on_edge, tail])
        numbers[:, on_edge] = used[-1] + mesh.triangle_edges[:, [corner]] * (n - 1) + steps - 1
    inside = weights.min(axis=1) > 0
    first = used[-1] + len(mesh.edges) * (n - 1)
    numbers[:, inside] = first + np.arange(count * inside.sum()).reshape(count, -1)
    return numbers
