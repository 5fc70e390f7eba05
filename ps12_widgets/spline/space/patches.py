"""Sampling a load or a weight that jumps or peaks, such as a pressure on a small patch.

A piece is cut in quarters again and again wherever the load is unlike a polynomial. The result is
handed up as the polynomial with the same moments, so the usual Gauss rule integrates it rightly.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ...geometry.plane import doubled_areas
from ...geometry.quartering import quarter_corners
from .basis import bernstein_basis

# A part is cut if what its rule cannot follow is more than this share of the whole load.
_TOLERANCE = 1e-4
_MOST_CUTS = 30


class Sampler(NamedTuple):
    """A function of points (n, 2), what messages call it, and how often every piece is cut."""

    values_at: Callable[[np.ndarray], np.ndarray]
    name: str
    search: int


def resolved_values(
    function: Sampler, parts: np.ndarray, degree: int, cuts: int = 0, elsewhere: float = 0
) -> np.ndarray:
    """Values at the Gauss nodes of triangles (n, 3, 2) that give a function's moments.

    The moments are those with the polynomials of a degree. The parts come from so many ``cuts``,
    and ``elsewhere`` is the size of the function outside them.
    """
    nodes, weights, misfit, from_quarters = _tables(degree)
    values = function.values_at((nodes @ parts).reshape(-1, 2)).reshape(len(parts), -1)
    areas = np.abs(doubled_areas(parts))
    sizes, errors = (areas * (np.abs(v) @ weights) for v in (values, values @ misfit))
    is_cut = (errors > _TOLERANCE * (elsewhere + sizes.sum())) | (cuts < function.search)
    if not is_cut.any():
        return values
    centres = parts.mean(axis=1)
    if cuts == _MOST_CUTS:
        x, y = centres[is_cut][0]
        raise ValueError(
            f"the {function.name} is too sharp to integrate near ({x:.8g}, {y:.8g}). "
            "For a force at a point, use space.collocation(x, y)"
        )
    # A patch may reach into a neighbour without touching any of its nodes.
    is_cut |= KDTree(centres[is_cut]).query(centres)[0] < np.ptp(parts, axis=1).max(axis=1)
    rest = elsewhere + sizes[~is_cut].sum()
    finer = resolved_values(function, quarter_corners(parts[is_cut]), degree, cuts + 1, rest)
    values[is_cut] = finer.reshape(-1, len(from_quarters)) @ from_quarters
    return values


@cache
def _tables(degree: int) -> tuple[np.ndarray, ...]:
    """The rule's nodes and weights, and two matrices that multiply rows of values.

    One leaves what no polynomial of a lower degree fits; the full degree would fit any jump along a
    row of nodes. The other takes values in the four quarters to the nearest polynomial's values.
    """
    nodes, weights = bernstein_basis(degree).quadrature()

    def projection(degree: int, at: np.ndarray, shares: np.ndarray) -> np.ndarray:
        own, sampled = map(bernstein_basis(degree).values, (nodes, at))
        return (sampled * shares).T @ np.linalg.solve(own * weights @ own.T, own)

    in_quarters = (nodes @ quarter_corners(np.eye(3)[None])).reshape(-1, 3)
    misfit = np.eye(len(nodes)) - projection(max(degree - 1, 0), nodes, weights)
    return nodes, weights, misfit, projection(degree, in_quarters, np.tile(weights, 4) / 4)
