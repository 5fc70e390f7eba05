"""The vertices along the domain's outline, placed so that Delaunay's mesh follows it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...geometry.plane import EPSILON, cross, cross_noise, dot, left
from ..scattered.repeats import QHULL_RESOLUTION

# A point this many roundings from a side is on it. Point location forgives more.
_ROUNDINGS = 16
# Each round about halves the sides that are at fault, so this many reach rounding error.
_MOST_ROUNDS = 64
# A point within this share of its radius is on a circle, where Qhull could decide either way.
_ON_CIRCLE = 1e-10


@dataclass(frozen=True)
class Outline:
    """Vertices (B, 2) in anticlockwise order.

    `datum` is the number of the user's point that a vertex is, or -1 for an added one.
    `is_corner` marks the polygon's own corners.
    """

    vertices: np.ndarray
    datum: np.ndarray
    is_corner: np.ndarray


def through_points(polygon: np.ndarray, points: np.ndarray) -> Outline:
    """The polygon with a vertex at each of the points that lies on it.

    A side that a point misses by too little for a triangle to fit between them, as happens with
    float32 data, moves outwards by two millionths of the extent.
    """
    both = np.vstack([polygon, points])
    low, extent, magnitude = both.min(axis=0), np.ptp(both, axis=0), np.abs(both).max(axis=0)
    tree = shapely.STRtree(shapely.points((points - low) / extent))
    for _ in range(_MOST_ROUNDS):
        along = np.roll(polygon, -1, axis=0) - polygon
        side, point, share = _near_sides((polygon - low) / extent, tree)
        offset = points[point] - polygon[side]
        noise = _ROUNDINGS * cross_noise(along[side], magnitude)
        if not (missed := side[np.abs(cross(along[side], offset)) > noise]).size:
            break
        polygon = polygon + extent * _outward_steps(along / extent, missed)
    datum = np.full(len(polygon), -1)
    at_corner = (np.abs(offset) <= _ROUNDINGS * EPSILON * magnitude).all(axis=1)
    datum[side[at_corner]] = point[at_corner]
    between = (share > 0) & (share < 1) & ~np.isin(point, datum)
    order = np.lexsort(
        [np.r_[np.zeros(len(polygon)), share[between]], np.r_[: len(polygon), side[between]]]
    )
    datum = np.r_[datum, point[between]][order]
    vertices = np.vstack([polygon, points[point[between]]])[order]
    vertices[datum >= 0] = points[datum[datum >= 0]]
    return Outline(vertices, datum, order < len(polygon))


def _near_sides(
    polygon: np.ndarray, tree: shapely.STRtree
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs of a side and a point too near for Qhull, and how far along the side the point is."""
    sides = shapely.linestrings(np.stack([polygon, np.roll(polygon, -1, axis=0)], axis=1))
    side, point = tree.query(sides, "dwithin", QHULL_RESOLUTION)
    return (
        side,
        point,
        shapely.line_locate_point(sides[side], tree.geometries[point], normalized=True),
    )


def _outward_steps(along: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """How to move the corners so that the given sides go outwards, and no other goes inwards."""
    normals = -left(along) / np.hypot(*along.T)[:, None]
    moves = np.isin(np.arange(len(along)), sides)[:, None]
    earlier = np.roll(normals, 1, axis=0)
    # At a sharp corner, one side's normal points into the other, so the corner slides along that.
    cosine = dot(normals, earlier).clip(max=0)[:, None]
    steps = moves * (normals - cosine * earlier)
    steps += np.roll(moves, 1, axis=0) * (earlier - cosine * normals)
    return 2 * QHULL_RESOLUTION * steps / (1 - cosine**2)


def subdivided(
    outline: Outline,
    measure: Callable[[np.ndarray], np.ndarray],
    data: KDTree,
    spacing: Callable[[np.ndarray], np.ndarray],
) -> Outline:
    """Split the outline until each stretch is short, and is sure to be a Delaunay edge.

    It is sure to be one if no other point is in the circle that has it as a diameter. `measure`
    maps the user's coordinates to those in which `data` and `spacing` take distances.
    """
    for _ in range(_MOST_ROUNDS):
        vertices, datum, is_corner = outline.vertices, outline.datum, outline.is_corner
        tail, own = measure(vertices), np.arange(len(vertices))
        along = np.roll(tail, -1, axis=0) - tail
        middle, length = tail + along / 2, np.hypot(*along.T)
        if length.min() < QHULL_RESOLUTION**2 * length.sum():
            break
        share = np.where(length > spacing(middle), 0.5, np.nan)

        # Across a narrow gap, vertices that face each other keep out of each other's circles.
        side, intruder = _intruders(KDTree(tail), middle, length, own)
        share[side] = dot(along[side], intruder - tail[side]) / length[side] ** 2
        # The two sides of a sharp corner would go on splitting each other, unless both are
        # split at the same distances from it. Powers of two do that.
        shell = 2 ** np.round(np.log2(length[side] / 2)) / length[side]
        share[side] = np.select(
            [is_corner[side], np.roll(is_corner, -1)[side]], [shell, 1 - shell], share[side]
        )
        side, intruder = _intruders(data, middle, length, datum)
        share[side] = _foot(along[side], intruder - tail[side])

        if not len(split := np.flatnonzero(~np.isnan(share))):
            return outline
        steps = (np.roll(vertices, -1, axis=0) - vertices)[split]
        outline = Outline(
            np.insert(vertices, split + 1, vertices[split] + share[split, None] * steps, axis=0),
            np.insert(datum, split + 1, -1),
            np.insert(is_corner, split + 1, False),
        )
    x, y = vertices[length.argmin()]
    raise ValueError(f"its outline all but touches itself near ({x:.12g}, {y:.12g})")


def _intruders(
    tree: KDTree, middle: np.ndarray, length: np.ndarray, tails: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The stretches with a point in or on their circle, other than their ends, and that point."""
    distance, found = tree.query(middle, 3)
    distance[(found == tails[:, None]) | (found == np.roll(tails, -1)[:, None])] = np.inf
    side = np.flatnonzero(distance.min(axis=1) <= length / 2 * (1 + _ON_CIRCLE))
    return side, tree.data[found[side, distance[side].argmin(axis=1)]]


def _foot(along: np.ndarray, offset: np.ndarray) -> np.ndarray:
    """Where to split a stretch for a point: opposite it, but no nearer to an end than to it.

    The triangles at the point then have right angles where they would have had a flat one.
    """
    squared = dot(along, along)
    margin = (np.abs(cross(along, offset)) / squared).clip(max=0.5)
    return (dot(along, offset) / squared).clip(margin, 1 - margin)
