"""The outline that the boundary of a mesh stands for: its corners, and the curves between them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.plane import EPSILON, cross, dot, left
from .sides import STRAIGHT, side_starts, turns

# A sharper turn is always a corner: a hexagon has corners, and a hole of seven edges is round.
_SHARP = np.radians(55)
# A slighter turn is never held as a corner of a curved rim. The slope at a corner is zero, but at
# so blunt a one only so near it that no mesh could follow, and a plate comes out 10% too stiff.
_SLIGHT = np.radians(25)
# Three like turns in a row belong to a curve if they are gentler than those of a decagon.
_GENTLE = np.radians(35)
# Turns, or lengths of sides, are alike within this factor.
_ALIKE = 3.5
# A loop with fewer sides than a decagon is meant as a polygon where it turns more than one does,
# unless the user says that it is curved.
_FEW_SIDES, _COARSE = 10, np.radians(38)


class Arc(NamedTuple):
    """The rim near a vertex: where offset + n − curvature t² / 2 is zero.

    The coordinates t and n start at the vertex, and run along ``tangent`` and to its left.
    """

    tangent: np.ndarray
    offset: float
    curvature: float


class Rim:
    """One loop of the boundary, as a polygon or as smooth curves through the ends of its sides.

    Parameters
    ----------
    points : (n, 2) array
        Edge i runs from point i to the next.
    is_exact : bool
        Whether the points are known not to have been rounded.
    curved : bool or None
        Whether the rim is smooth at the ends of sides that do not stand out as corners. None
        means that it is, unless it is a coarse polygon.
    is_shared : (n,) array of bool
        The points where both edges are held, which must then agree on the rim between them.

    Attributes
    ----------
    leaving, arriving : list of Arc
        The rim at each point, on the side of the next edge and on that of the one before. The two
        are equal except at a corner, and where one of the edges is free.
    """

    def __init__(
        self, points: np.ndarray, is_exact: bool, curved: bool | None, is_shared: np.ndarray
    ) -> None:
        starts = side_starts(points, is_exact)
        turn = np.zeros(len(points))
        turn[starts] = turns(points[starts])
        sharp = _COARSE if curved is None and len(starts) < _FEW_SIDES else _SHARP
        is_on_curve = ~_stands_out(np.abs(turn), starts, sharp)
        is_blunt, may_curve = np.abs(turn[starts]) <= _SLIGHT, curved is None or bool(curved)
        is_in_line = np.abs(turns(points)[starts]) <= STRAIGHT
        is_smooth = is_in_line | (is_on_curve & may_curve)

        chords = np.roll(points[starts], -1, axis=0) - points[starts]
        angles = _chord_angles(turn[starts], is_smooth, np.hypot(*chords.T))
        side = np.searchsorted(starts, np.arange(len(points)), "right") - 1
        self.leaving, self.arriving = (
            _arcs(points - points[starts[k]], chords[k], angles[k], np.abs(points).max())
            for k in (side, np.roll(side, 1))
        )
        # A blunt corner that stands out is rounded off, but its sides stay as they are.
        for k in starts[(is_smooth | (is_blunt & may_curve)) & is_shared[starts]]:
            after, before = self.leaving[k], self.arriving[k]
            tangent = after.tangent + before.tangent
            # A wrong curvature would bend a long edge more, so that edge has more say.
            weights = np.square(points[[(k + 1) % len(points), k - 1]] - points[k]).sum(axis=1)
            curvature = float(weights @ [after.curvature, before.curvature] / weights.sum())
            self.leaving[k] = self.arriving[k] = Arc(tangent / np.hypot(*tangent), 0, curvature)


def _in_runs(sizes: np.ndarray) -> np.ndarray:
    """Which turns of a loop belong to three in a row that are gentle and alike."""
    low, high = np.sort([sizes, np.roll(sizes, -1)], axis=0)
    is_like_next = (high < _GENTLE) & (high < _ALIKE * low)
    is_middle = is_like_next & np.roll(is_like_next, 1)
    return is_middle | np.roll(is_middle, 1) | np.roll(is_middle, -1)


def _stands_out(sizes: np.ndarray, starts: np.ndarray, sharp: float) -> np.ndarray:
    """Which starts of sides are corners even on a curved rim, given the turn at every point.

    A turn stands out if it is sharp, lies between two sharp ones, or is far larger than those
    beside it. Refining a mesh adds points that do not turn. If it halved every edge, they are
    passed over; if only some, a run of like turns is still smooth. And so is a slight turn with a
    straight side before it and a curve after it.
    """
    edges = np.gcd.reduce(np.diff(starts, append=starts[0] + len(sizes)))
    step = edges & -edges  # The highest power of 2 that divides each side's number of edges.
    own, beside = sizes[starts], np.array([np.roll(sizes, k)[starts] for k in (step, -step)])
    exceeds = own > _ALIKE * beside
    is_alone, ends_a_curve = exceeds.all(axis=0), exceeds[0] != exceeds[1]
    is_sharp = np.maximum(own, beside.min(axis=0)) > sharp
    return is_sharp | (is_alone & ~_in_runs(own)) | (ends_a_curve & (own > _SLIGHT))


def _chord_angles(turn: np.ndarray, is_smooth: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The angles (sides, 2) between each side and the rim, at the side's start and at its end.

    Two chords of a circle share the turn between them in proportion to their lengths. A side is no
    chord, but really straight, if it dwarfs the next one and the rim bends far more beyond that.
    """
    joins = np.array([is_smooth, np.roll(is_smooth, -1)])
    dwarfs = lengths > _ALIKE * np.array([np.roll(lengths, 1), np.roll(lengths, -1)])
    bend = np.abs(turn) / (lengths + np.roll(lengths, 1))
    at_ends, beyond = (np.array([np.roll(bend, k), np.roll(bend, -1 - k)]) for k in (0, 1))
    shares = np.where((joins & dwarfs & (beyond > _ALIKE * at_ends)).any(axis=0), 0, lengths)
    total = shares + np.roll(shares, 1)
    rate = np.divide(turn, total, out=np.zeros(len(turn)), where=is_smooth & (total > 0))
    angles = shares * np.array([rate, np.roll(rate, -1)])
    # A side that ends in a corner goes on along the circle of its other end.
    return np.where(joins, angles, angles[::-1]).T


def _arcs(points: np.ndarray, chords: np.ndarray, angles: np.ndarray, size: float) -> list[Arc]:
    """The rim beside points that are measured from their sides' starts: a cubic over each side."""
    lengths, (a, b) = np.hypot(*chords.T), angles.T
    along = chords / lengths[:, None]
    s = dot(points, along) / lengths
    offsets = cross(along, points) + lengths * s * (1 - s) * (a * (1 - s) + b * s)
    offsets[np.abs(offsets) <= 8 * EPSILON * size] = 0
    heading = (b * s * (3 * s - 2) - a * (1 - s) * (1 - 3 * s))[:, None]
    tangents = np.cos(heading) * along + np.sin(heading) * left(along)
    curvatures = (np.sin(a) * (4 - 6 * s) + np.sin(b) * (6 * s - 2)) / lengths
    return list(map(Arc, tangents, offsets, curvatures))
