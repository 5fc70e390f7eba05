"""Added points for the empty land around the data."""

from __future__ import annotations

import numpy as np
from scipy.spatial import ConvexHull, KDTree

from ...geometry.plane import cross

# The spacing grows by this share of the distance from the data, so that neighbouring triangles
# are alike in size, and a domain ten times as wide needs only a few more rings of them.
_GROWTH = 0.5
_QUARTERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class Surroundings:
    """The data's hull, and how far apart added points should be at any place."""

    def __init__(self, points: np.ndarray) -> None:
        self.tree = KDTree(points, balanced_tree=False)
        hull = ConvexHull(points)
        self._hull = points[hull.vertices]
        # The data's own spacing, whether they fill an area or are strung along a strip.
        self._least = max(np.sqrt(2 * hull.volume / len(points)), hull.area / 2 / len(points))

    def spacing(self, places: np.ndarray) -> np.ndarray:
        return self._least + _GROWTH * self.tree.query(places)[0]

    def is_in_hull(self, places: np.ndarray) -> np.ndarray:
        centre = self._hull.mean(axis=0)
        angles, asked = (np.arctan2(*(p - centre).T[::-1]) for p in (self._hull, places))
        corners = self._hull[np.argsort(angles)]
        after = np.searchsorted(np.sort(angles), asked)
        tail, head = corners[after - 1], corners[after % len(corners)]
        return cross(head - tail, places - tail) >= 0


def filling(around: Surroundings, outline: np.ndarray) -> np.ndarray:
    """Points outside the data's hull that keep clear of the data and of the outline (B, 2).

    They are the centres of a quadtree's cells. The last four frame everything, so that the
    outline is nowhere on the hull, where Qhull makes flat triangles of points in a row.
    """
    both = np.vstack([outline, around.tree.mins, around.tree.maxes])
    centre, size = (both.min(axis=0) + both.max(axis=0)) / 2, 2 * np.ptp(both, axis=0).max()
    frame = centre + size / 2 * _QUARTERS
    along = np.roll(outline, -1, axis=0) - outline
    middles, lengths = outline + along / 2, np.hypot(*along.T)
    stretches = KDTree(middles)

    cells, found = centre[None], []
    while len(cells):
        cells, size = (cells[:, None] + size / 4 * _QUARTERS).reshape(-1, 2), size / 2
        distance, nearest = stretches.query(cells)
        # Cells also shrink towards short stretches of the outline, though more steeply.
        is_leaf = (size <= around.spacing(cells)) & (size <= 2 * (lengths[nearest] + distance))
        leaves = cells[is_leaf & (distance > size / 2)]
        leaves = leaves[~around.is_in_hull(leaves)]
        found.append(leaves[around.tree.query(leaves)[0] > size / 2])
        cells = cells[~is_leaf]
    points = np.vstack(found)
    # A point in the circle over a stretch could keep that stretch from being an edge.
    crowding = np.concatenate(KDTree(points).query_ball_point(middles, 0.7 * lengths))
    return np.vstack([np.delete(points, crowding.astype(np.intp), axis=0), frame])
