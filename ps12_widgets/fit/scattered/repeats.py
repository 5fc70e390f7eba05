"""Which points count as one place."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree, QhullError

# Points this close, as a share of the data's extent, differ by rounding alone.
_ROUNDING = 1e-11
# Qhull squares coordinates, so it can lose points that are up to about 1e-7 of the extent apart.
QHULL_RESOLUTION = 1e-6


def first_at_same_place(points: np.ndarray, *, for_qhull: bool) -> np.ndarray:
    """For each point, the first one at the same place.

    Points are at one place if they differ by rounding. If they are to be triangulated, and Qhull
    cannot separate some of them, then so are all that are within its resolution of each other.
    """
    _, first, kind = np.unique(points @ [1, 1j], return_index=True, return_inverse=True)
    distinct = points[first]
    place = _places(distinct, QHULL_RESOLUTION if for_qhull else _ROUNDING)
    if for_qhull and (crowded := np.bincount(place)[place] > 1).any():
        finer = _places(distinct, _ROUNDING)
        kept = np.unique(finer, return_index=True)[1]
        if len(kept) == place.max() + 1 or not _loses_any(distinct[kept], crowded[kept]):
            place = finer
    earliest = np.full(place.max() + 1, len(points))
    np.minimum.at(earliest, place, first)
    return earliest[place][kind]


def _places(points: np.ndarray, share: float) -> np.ndarray:
    """A number for each point, the same for points within this share of the extent."""
    tolerance = share * np.ptp(points, axis=0) + 4 * np.spacing(np.abs(points).max(axis=0))
    scaled = (points - points[0]) / tolerance
    # One point stands for each small cell, or a crowd of n points would make n² pairs.
    _, first, cell = np.unique(np.rint(4 * scaled) @ [1, 1j], True, True)
    tree = KDTree(scaled[first], balanced_tree=False)
    pairs = tree.query_pairs(1, p=np.inf, output_type="ndarray")
    links = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(first), len(first)))
    return connected_components(links, directed=False)[1][cell]


def _loses_any(points: np.ndarray, suspects: np.ndarray) -> bool:
    """Whether Qhull leaves out a suspect, with the axes as they are or at equal extents."""
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    extent = np.ptp(points, axis=0)
    if not extent.all():
        return False
    try:
        return any(
            suspects[Delaunay(centred / size).coplanar[:, 0]].any()
            for size in (extent, 2.0 ** np.frexp(np.abs(centred).max())[1])
        )
    except (QhullError, IndexError):  # The points lie on a line, which the fit will say.
        return False
