"""Which triangle holds a point, and where in it."""

import numpy as np

from ..numerics.ranges import chunks, expand_ranges
from .cells import Cells
from .plane import EPSILON, bounds, cross_noise, doubled_areas
from .topology import HEAD, TAIL

# A point this many roundings of the mesh's coordinates away from a triangle is on it.
ROUNDINGS = 64
_BELOW_ONE = 1 - 2 * EPSILON
_PAIRS_AT_ONCE = 500_000


class Locator:
    """Finds points in ``corners`` (T, 3, 2); of triangles that share a point, the lowest wins."""

    def __init__(self, corners: np.ndarray) -> None:
        low, high = bounds(corners)
        self._low, top = low.min(axis=0), high.max(axis=0)
        self._scale = 1 / (top - self._low)
        magnitude = ROUNDINGS * np.maximum(top, -self._low)
        margin = EPSILON * magnitude
        self._box = np.vstack([(low - margin).T, (high + margin).T])
        area = doubled_areas(corners)
        sides = corners[:, HEAD] - corners[:, TAIL]
        self._slack = (cross_noise(sides, magnitude) / np.abs(area)[:, None]).T.copy()
        gradients = sides[:, 1:, ::-1] * [-1, 1] / area[:, None, None]
        # For each triangle: its first corner, the gradients of u and v, and the largest slack.
        self._frames = np.column_stack(
            [corners[:, 0], gradients.reshape(-1, 4), self._slack.max(axis=0)]
        )
        self._cells = Cells(
            (corners - self._low) * self._scale,
            2 * margin * self._scale,
            fineness=min(128 * len(corners), 2**18),
        )

    def find(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The triangle (-1 outside) and the weights u, v of its second and third corner."""
        with np.errstate(invalid="ignore", over="ignore"):
            # fmax and fmin also send NaN to a cell, where it passes no test.
            cell = self._cells.at(
                *(
                    np.fmin(np.fmax((z - low) * scale, 0), _BELOW_ONE)
                    for z, low, scale in zip((x, y), self._low, self._scale, strict=True)
                )
            )
            triangle = self._cells.guess.take(cell)
            u, v, slack = self._coordinates(triangle, x, y)
            unsure = np.flatnonzero(~(np.minimum(np.minimum(u, v), 1 - u - v) > slack))
            triangle[unsure], u[unsure], v[unsure] = -1, 0, 0
            start = self._cells.start[cell[unsure]]
            count = self._cells.start[cell[unsure] + 1] - start
            for part in chunks(len(unsure), _PAIRS_AT_ONCE // count.max(initial=1)):
                row, offset = expand_ranges(count[part])
                point, tried = unsure[part][row], self._cells.members[start[part][row] + offset]
                point, *found = self._first_hits(point, tried, x, y)
                triangle[point], u[point], v[point] = found
        return triangle, u, v

    def _coordinates(
        self, triangle: np.ndarray, x: np.ndarray, y: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        x0, y0, ux, uy, vx, vy, slack = self._frames.take(triangle, axis=0).T
        x, y = x - x0, y - y0
        return ux * x + uy * y, vx * x + vy * y, slack

    def _first_hits(
        self, point: np.ndarray, triangle: np.ndarray, x: np.ndarray, y: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """Of pairs (point, triangle) sorted by point, each point's first that holds it."""
        u, v, slack = self._coordinates(triangle, x[point], y[point])
        near = np.flatnonzero(np.minimum(np.minimum(u, v), 1 - u - v) >= -slack)
        point, triangle, u, v = point[near], triangle[near], u[near], v[near]
        weights = np.array([1 - u - v, u, v])
        box, place = self._box[:, triangle], np.array([x[point], y[point]])
        holds = (weights >= -self._slack[:, triangle]).all(axis=0)
        holds &= ((box[:2] <= place) & (place <= box[2:])).all(axis=0)
        hits = np.flatnonzero(holds)
        hits = hits[np.diff(point[hits], prepend=-1) > 0]
        return point[hits], triangle[hits], u[hits], v[hits]
