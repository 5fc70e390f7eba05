"""The Delaunay triangulation, with every point in it and no flat triangle."""

from __future__ import annotations

import numpy as np

from .plane import dot, doubled_areas, is_flat
from .topology import HEAD, TAIL

# A hull triangle that is flat to within so many roundings is dropped. Point location tolerates
# more (locate.ROUNDINGS), so the points of a dropped sliver still count as inside.
_FLAT_ROUNDINGS = 8


def delaunay(points: np.ndarray) -> np.ndarray:
    from scipy.spatial import Delaunay, QhullError

    if len(points) < 3:
        raise ValueError(f"a triangulation needs at least 3 points, not {len(points)}")
    on_a_line = ValueError("all points lie on one line (they are collinear), so span no triangle")
    # Qhull squares the coordinates, so an offset would cost it half their digits.
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    try:
        found = Delaunay(np.ldexp(centred, -np.frexp(np.abs(centred).max())[1]))
    except QhullError:
        raise on_a_line from None
    keep = _without_hull_slivers(points, found.simplices, found.neighbors)
    if not keep.any():
        raise on_a_line
    triangles = found.simplices[keep].astype(np.intp)
    if not (used := np.bincount(triangles.ravel(), minlength=len(points)) > 0).all():
        _refuse_lost(points, int(used.argmin()))
    clockwise = doubled_areas(points[triangles]) < 0
    triangles[clockwise] = triangles[clockwise, ::-1]
    return triangles


def _without_hull_slivers(
    points: np.ndarray, triangles: np.ndarray, neighbours: np.ndarray
) -> np.ndarray:
    """Peel off the flat triangles that rounding leaves along a straight stretch of the hull."""
    keep = np.append(np.ones(len(triangles), bool), False)  # the last stands for neighbour -1
    flat = np.flatnonzero(is_flat(points[triangles], _FLAT_ROUNDINGS))
    sides = points[triangles[flat][:, HEAD]] - points[triangles[flat][:, TAIL]]
    beyond_longest = neighbours[flat, dot(sides, sides).argmax(axis=1)]
    while (exposed := keep[flat] & ~keep[beyond_longest]).any():
        keep[flat[exposed]] = False
    return keep[:-1]


def _refuse_lost(points: np.ndarray, lost: int) -> None:
    distance = np.hypot(*(points - points[lost]).T)
    distance[lost] = np.inf
    a, b = sorted([lost, int(distance.argmin())])
    if distance.min() == 0:
        raise ValueError(f"points {a} and {b} are repeated: both are {tuple(points[a].tolist())}")
    width, height = np.ptp(points, axis=0)
    raise ValueError(
        f"point {lost} cannot be triangulated: points {a} and {b} are {distance.min():.3g} apart "
        f"in a set of {width:.3g} by {height:.3g}, which is too close or too nearly on one line. "
        "Merge them, rescale the axes, or pass the triangles"
    )
