"""The one score of every fit: its error in holes as wide as the gaps between the points.

Leaving out single points tests a fit only as far from the data as the nearest neighbour is. On ship
tracks, in clusters and between a table's columns, the surface is used much further away than that.
So each point is left out together with those around it, as far as the middle of the gaps beside it.
Among evenly spread points most holes hold one point, and this is leave-one-out cross-validation.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.spatial import KDTree

from ..geometry.plane import EPSILON, cross


def gap_radii(points: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """Each point's mean distance from the centres of its triangles, weighted by their areas."""
    corners = points[triangles]
    areas = np.abs(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])).repeat(3)
    distances = np.hypot(*(corners - corners.mean(axis=1, keepdims=True)).reshape(-1, 2).T)
    total, area = (
        np.bincount(triangles.ravel(), w, len(points)) for w in (areas * distances, areas)
    )
    return np.divide(total, area, out=np.zeros(len(points)), where=area > 0)


class Holes:
    """A hole around each of some `centres`, which are rows of `points` (N, 2).

    A hole holds the points within the centre's radius, except the furthest. That one stands for
    the data at the rim of a gap. `members` lists the rows in each hole, with its centre first.
    """

    def __init__(self, points: np.ndarray, centres: np.ndarray, radii: np.ndarray) -> None:
        tree = KDTree(points)
        sizes = (tree.query_ball_point(points[centres], radii, return_length=True) - 1).clip(1)
        # Holes of one size are stacked, so that NumPy can solve for them all at once.
        self._stacks = []
        for size in np.unique(sizes):
            which = np.flatnonzero(sizes == size)
            rows = tree.query(points[centres[which]], np.arange(size) + 1)[1]
            # Where a point is repeated, a twin may have come before the centre itself.
            rows = np.where(rows == centres[which, None], rows[:, :1], rows)
            rows[:, 0] = centres[which]
            self._stacks.append((which, rows))
        self.centres, self.sizes = centres, sizes

    @property
    def members(self) -> list[np.ndarray]:
        found = {k: row for which, rows in self._stacks for k, row in zip(which, rows, strict=True)}
        return [found[k] for k in range(len(found))]

    def errors(self, block: Callable[[np.ndarray], np.ndarray], misses: np.ndarray) -> np.ndarray:
        """The error at each centre when its hole is left out, found without fitting again.

        This serves any fit that is linear in the values z. `misses` (N,) is P z for a symmetric
        matrix P: the identity less the hat matrix for a smoother, or the inverse of the equations
        for an interpolant. `block` takes rows (H, k) and gives those blocks of P, (H, k, k).
        """
        errors = np.empty(len(self.centres))
        for which, rows in self._stacks:
            blocks = block(rows)
            rounding = 16 * EPSILON * np.einsum("hkk->h", blocks) + np.finfo(float).tiny
            blocks = blocks + rounding[:, None, None] * np.eye(rows.shape[1])
            errors[which] = np.linalg.solve(blocks, misses[rows, None])[:, 0, 0]
        return errors
