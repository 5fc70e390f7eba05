"""Every fit is scored by its error in holes as wide as the gaps between the points.

Leaving out single points tests a fit only as far from the data as the nearest neighbour is. On ship
tracks, in clusters and between a table's columns, the surface is used much further away than that.
So each point is left out together with those around it, as far as the middle of the gaps beside it.
Among evenly spread points most holes hold one point, and this is leave-one-out cross-validation.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

from ..geometry.plane import EPSILON, cross

# Two points are chained if they are nearer than this share of the gap radius at each. Shorter
# chains than this arise by chance among random points, and do not count.
_LINK, _SHORTEST = 0.5, 4
# A chain is left out for this many radii each way, which is further than the next line.
_REACH = 3


def loose_triangles(points: np.ndarray) -> np.ndarray:
    """Delaunay's triangles for points that Qhull may joggle, so that no set is too thin for it."""
    if len(points) == 3:
        return np.array([[0, 1, 2]])
    return Delaunay(points - points[0], qhull_options="QJ").simplices


def triangle_sides(triangles: np.ndarray) -> np.ndarray:
    """The ends (3T, 2) of every triangle's sides."""
    return np.vstack([triangles[:, :2], triangles[:, 1:], triangles[:, ::2]])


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
    the data at the rim of a gap. With `chains`, a label for each point, a hole holds instead all
    those within the radius that have the centre's label. `members` lists the rows in each hole,
    with its centre first, and `rows` those in any.
    """

    def __init__(
        self,
        points: np.ndarray,
        centres: np.ndarray,
        radii: np.ndarray,
        chains: np.ndarray | None = None,
    ) -> None:
        self.centres, self.members = centres, []
        found = KDTree(points).query_ball_point(points[centres], radii)
        for centre, rows in zip(centres, map(np.array, found), strict=True):
            if chains is None:
                distances = np.hypot(*(points[rows] - points[centre]).T)
                rows = rows[np.argsort(distances, kind="stable")[:-1]]
            else:
                rows = rows[chains[rows] == chains[centre]]
            self.members.append(np.append(centre, rows[rows != centre]))
        self.rows, sizes = np.unique(np.concatenate(self.members)), list(map(len, self.members))
        # Holes of one size are stacked, so that NumPy can solve for them all at once.
        alike = [np.flatnonzero(sizes == size) for size in np.unique(sizes)]
        self._stacks = [(which, np.array([self.members[k] for k in which])) for which in alike]

    def errors(
        self, block: Callable[[np.ndarray], np.ndarray], misses: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The error at each centre when its hole is left out, found without fitting again.

        The second result is the kriging variance there, up to a factor that all the holes share.

        This serves any fit that is linear in the values z. `misses` (N,) is P z for a symmetric
        matrix P: the identity less the hat matrix for a smoother, or the inverse of the equations
        for an interpolant. `block` takes rows (H, k) and gives those blocks of P, (H, k, k).
        """
        found = np.empty((len(self.centres), 2))
        for which, rows in self._stacks:
            blocks = block(rows)
            rounding = 16 * EPSILON * np.einsum("hkk->h", blocks) + np.finfo(float).tiny
            blocks = blocks + rounding[:, None, None] * np.eye(rows.shape[1])
            sides = np.stack([misses[rows], rows == rows[:, :1]], axis=-1)
            found[which] = np.linalg.solve(blocks, sides)[:, 0]
        return found[:, 0], found[:, 1]


def chained_holes(points: np.ndarray, count: int, is_on_rim: np.ndarray) -> Holes:
    """Holes around the first `count` of some distinct points, which follow any lines among them.

    A kernel bridges a round hole in a line by following the line, which it cannot do in a real gap.
    So a hole takes the points that short steps lead to. Leaving out a whole stretch of the rim
    would test extrapolation, so such holes count only for want of others.
    """
    triangles = loose_triangles(points)
    radii = gap_radii(points, triangles)
    edges = triangle_sides(triangles)
    links = edges[np.hypot(*np.subtract(*points[edges.T]).T) < _LINK * radii[edges].min(axis=1)]
    graph = sparse.coo_array((np.ones(len(links)), links.T), shape=(len(points),) * 2)
    chains = connected_components(graph, directed=False)[1]
    sizes = np.bincount(chains)[chains]
    is_long = sizes >= _SHORTEST
    is_inner = ~(is_on_rim & is_long)[:count]
    centres = np.flatnonzero(is_inner) if is_inner.any() else np.arange(count)
    # Large holes are slow to leave out, and overlap so much that a few tell the same as all.
    centres = centres[:: int(np.median(sizes[centres]) ** 0.5)]
    return Holes(points, centres, _REACH * (is_long * radii)[centres], chains)
