"""Sampled surfaces from the B-coefficients of a piecewise polynomial of any degree."""

from __future__ import annotations

from functools import lru_cache
from math import comb, isqrt

import numpy as np

from ...geometry.lattice import lattice_points
from ...geometry.triangulation import Triangulation
from ...scheme.jets import exponents
from .panels import SampledSurface


def _bernstein(degree: int, weights: np.ndarray) -> np.ndarray:
    """Give each Bernstein polynomial and its slopes along two sides at points, as (3, N, P)."""
    powers = np.array([(degree - j - k, j, k) for j, k in exponents(degree)])
    counts = np.array([[comb(degree, i) * comb(j + k, k)] for i, j, k in powers.tolist()])

    def polynomials(powers: np.ndarray) -> np.ndarray:
        return counts * (weights ** np.maximum(powers, 0)[:, None]).prod(axis=2)

    w, u, v = (powers[:, [n]] * polynomials(powers - np.eye(3, dtype=int)[n]) for n in range(3))
    return np.array([polynomials(powers), u - w, v - w])


@lru_cache(maxsize=8)
def _bernstein_tables(degree: int, level: int) -> np.ndarray:
    return _bernstein(degree, lattice_points(level))


def piecewise_surface(mesh: Triangulation, coefficients: np.ndarray, level: int) -> SampledSurface:
    """Sample the pieces with B-coefficients (T, N), and colour them by their height."""
    degree = isqrt(2 * coefficients.shape[1]) - 1
    heights, *along_sides = coefficients @ _bernstein_tables(degree, level)
    corners = mesh.points[mesh.triangles]
    to_xy = np.linalg.inv(corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
    slopes = np.stack(along_sides, axis=-1) @ to_xy

    def height_at(triangle: int, barycentric: np.ndarray) -> float:
        return float(coefficients[triangle] @ _bernstein(degree, barycentric[None])[0, :, 0])

    return SampledSurface(mesh, level, heights, slopes=slopes, colours=heights, height_at=height_at)
