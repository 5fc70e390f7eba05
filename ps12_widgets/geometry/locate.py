"""Which triangle holds a point, and where in it."""

from __future__ import annotations

import numpy as np

from ..numerics.ranges import chunks, expand_ranges
from .plane import EPSILON, bounds, cross_noise, doubled_areas
from .search_grid import SearchGrid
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
        self._grid = SearchGrid(
            (corners - self._low) * self._scale,
            2 * margin * self._scale,
            fineness=min(128 * len(corners), 2**18),
        )
        # For single points, as plain floats.
        self._reach = np.concatenate([self._low - margin, top + margin]).tolist()
        self._to_unit_square = np.concatenate([self._low, self._scale]).tolist()

    def find(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The triangle (-1 outside) and the weights u, v of its second and third corner."""
        with np.errstate(invalid="ignore", over="ignore"):
            # fmax and fmin also send NaN to a cell, where it passes no test.
            cell = self._grid.at(
                *(
                    np.fmin(np.fmax((z - low) * scale, 0), _BELOW_ONE)
                    for z, low, scale in zip((x, y), self._low, self._scale, strict=True)
                )
            )
            triangle = self._grid.guess.take(cell)
            u, v, slack = self._coordinates(triangle, x, y)
            unsure = np.flatnonzero(~(np.minimum(np.minimum(u, v), 1 - u - v) > slack))
            triangle[unsure], u[unsure], v[unsure] = -1, 0, 0
            start = self._grid.start[cell[unsure]]
            count = self._grid.start[cell[unsure] + 1] - start
            for part in chunks(len(unsure), _PAIRS_AT_ONCE // count.max(initial=1)):
                row, offset = expand_ranges(count[part])
                point, tried = unsure[part][row], self._grid.members[start[part][row] + offset]
                point, *found = self._first_hits(point, tried, x, y)
                triangle[point], u[point], v[point] = found
        return triangle, u, v

    def find_one(self, x: float, y: float) -> tuple[int, float, float, list[float]] | None:
        """``find`` for a single point, by the same tests in plain Python; None outside.

        After the triangle, u and v come the derivatives [u_x, u_y, v_x, v_y].
        """
        left, bottom, right, top = self._reach
        if not (left <= x <= right and bottom <= y <= top):
            return None
        x_low, y_low, x_scale, y_scale = self._to_unit_square
        grid = self._grid
        cell = grid.at_one(
            min(max((x - x_low) * x_scale, 0.0), _BELOW_ONE),
            min(max((y - y_low) * y_scale, 0.0), _BELOW_ONE),
        )
        triangle = grid.guess.item(cell)
        x0, y0, ux, uy, vx, vy, slack = self._frames[triangle].tolist()
        u, v = ux * (x - x0) + uy * (y - y0), vx * (x - x0) + vy * (y - y0)
        if u > slack and v > slack and 1 - u - v > slack:
            return triangle, u, v, [ux, uy, vx, vy]
        start, stop = grid.start.item(cell), grid.start.item(cell + 1)
        for triangle in grid.members[start:stop].tolist():
            x0, y0, ux, uy, vx, vy, slack = self._frames[triangle].tolist()
            u, v = ux * (x - x0) + uy * (y - y0), vx * (x - x0) + vy * (y - y0)
            if u >= -slack and v >= -slack and 1 - u - v >= -slack:
                w_slack, u_slack, v_slack = self._slack[:, triangle].tolist()
                left, bottom, right, top = self._box[:, triangle].tolist()
                is_near = u >= -u_slack and v >= -v_slack and 1 - u - v >= -w_slack
                if is_near and left <= x <= right and bottom <= y <= top:
                    return triangle, u, v, [ux, uy, vx, vy]
        return None

    def _coordinates(
        self, triangle: np.ndarray, x: np.ndarray, y: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        x0, y0, ux, uy, vx, vy, slack = self._frames.take(triangle, axis=0).T
        x, y = x - x0, y - y0
        return ux * x + uy * y, vx * x + vy * y, slack

    def _first_hits(
        self, point: np.ndarray, triangle: np.ndarray, x: np.ndarray, y: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """From candidate pairs sorted by point, keep the first triangle that holds each point."""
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
