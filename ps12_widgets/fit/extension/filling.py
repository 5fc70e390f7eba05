"""Added points for the empty land around the data."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import ConvexHull, KDTree

_QUARTERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class Surroundings:
    """The data's hull, and how far apart added points should be at any place.

    That spacing grows by `growth` times the distance from the data, so a domain ten times as wide
    needs only a few more rings of triangles.
    """

    def __init__(self, points: np.ndarray, growth: float) -> None:
        self.tree, self._growth = KDTree(points, balanced_tree=False), growth
        hull = ConvexHull(points)
        self.hull = shapely.Polygon(points[hull.vertices])
        # The data's own spacing, whether they fill an area or are strung along a strip.
        self._least = max(np.sqrt(2 * hull.volume / len(points)), hull.area / 2 / len(points))

    def spacing(self, places: np.ndarray) -> np.ndarray:
        return self._least + self._growth * self.tree.query(places)[0]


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
        leaves = leaves[~shapely.intersects_xy(around.hull, leaves)]
        found.append(leaves[around.tree.query(leaves)[0] > size / 2])
        cells = cells[~is_leaf]
    points = np.vstack(found)
    # A point in the circle over a stretch could keep that stretch from being an edge.
    crowding = np.concatenate(KDTree(points).query_ball_point(middles, 0.7 * lengths))
    return np.vstack([np.delete(points, crowding.astype(np.intp), axis=0), frame])
