"""The boundary of a mesh as loops of straight sides, whose coordinates may have been rounded."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from ...geometry.boundary import directed_edges
from ...geometry.plane import EPSILON, cross, dot, left
from ...geometry.triangulation import Triangulation

# Directions that differ by less, in radians, are the same. A vertex that misses a side by this
# share of its length is on it too, which covers a mesh that was rounded and then moved or scaled.
STRAIGHT = 1e-4
# Rounding is never blamed for a sharper turn, or for missing a side by more of its length.
_WORST_TURN, _WORST_MISS = np.radians(25), 0.02
# Coordinates with fewer significant digits were typed, and are meant as they stand.
_FEWEST_DIGITS = 3


def loops(mesh: Triangulation) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each loop of the boundary, with the mesh on its left: its edges, and their first vertices."""
    on_boundary = mesh.edge_triangles[mesh.triangle_edges, 1] < 0
    edges = mesh.triangle_edges[on_boundary]
    tails, heads = directed_edges(mesh.points, mesh.triangles, on_boundary).T
    following = dict(zip(np.argsort(heads).tolist(), np.argsort(tails).tolist(), strict=True))
    while following:
        loop = [next(iter(following))]
        while (edge := following.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        yield edges[loop], tails[loop]


def turns(points: np.ndarray) -> np.ndarray:
    """The angle by which a closed polygon turns left at each of its points."""
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    return np.arctan2(cross(before, after), dot(before, after))


def rounding_steps(points: np.ndarray) -> np.ndarray:
    """The step to which each coordinate seems to have been rounded, going by the digits in use.

    Files keep a fixed number of decimals or of significant digits, or hold single precision.
    """
    numbers = [Decimal(f"{x:.12g}").normalize() for x in points.flat]
    first = np.array([number.adjusted() for number in numbers])
    last = first + 1 - [len(number.as_tuple().digits) for number in numbers]
    if (digits := (first - last).max() + 1) < _FEWEST_DIGITS:
        return np.zeros_like(points)
    steps = 10.0 ** np.maximum(first + 1 - digits, last.min()).reshape(points.shape)
    if not (np.frexp(points)[0] * 2**24 % 1).any():
        steps = np.maximum(steps, np.abs(points) / 2**23)
    return np.where(points == 0, 10.0 ** last.min(), steps)


def side_starts(points: np.ndarray, is_exact: bool) -> np.ndarray:
    """Where the straight sides of a closed polygon start, as rising indices of its points.

    A stretch that is not straight is cut where it both turns and strays from its chord, until all
    are. Unless the points are exact, a side may miss them by as much as they seem to be rounded.
    """
    count, turn = len(points), np.abs(turns(points))
    # Refining a rounded mesh adds points that have more digits. They do not turn.
    steps, is_kink = np.zeros_like(points), turn >= min(STRAIGHT, turn.max())
    steps[is_kink] = rounding_steps(points[is_kink])
    starts = np.flatnonzero(turn >= min(_WORST_TURN, turn.max())).tolist()
    stretches = list(zip(starts, [*starts[1:], starts[0] + count], strict=True))
    while stretches:
        start, stop = stretches.pop()
        run = np.arange(start, stop + 1) % count
        misses, normal = _misses(points[run])
        allowed = 8 * EPSILON * np.abs(points[run]).max()
        if not is_exact:
            length = np.hypot(*(points[run[-1]] - points[run[0]]))
            rounding = min(np.abs(normal) @ steps[run].max(axis=0), _WORST_MISS * length)
            allowed += max(rounding, STRAIGHT * length)
        if misses.max(initial=0) > allowed:
            starts.append(cut := start + 1 + int((misses * turn[run[1:-1]]).argmax()))
            stretches += [(start, cut), (cut, stop)]
    return np.sort(np.mod(starts, count))


def _misses(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far the inner points of a stretch are from its chord, and the chord's unit normal."""
    chord, inner = points[-1] - points[0], points[1:-1] - points[0]
    if not chord.any():
        return np.hypot(*inner.T), chord
    normal = left(chord) / np.hypot(*chord)
    return np.abs(inner @ normal), normal
