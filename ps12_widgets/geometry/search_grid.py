"""A grid over a mesh that lists the triangles in each cell, finer where they crowd."""

from __future__ import annotations

import numpy as np

from ..numerics.ranges import chunks, expand_ranges
from .plane import bounds, cross, doubled_areas
from .topology import HEAD, TAIL

_FAN = 4  # a crowded cell is cut into _FAN × _FAN
_CROWD = 12
_DEPTH = 24
_PAIRS_AT_ONCE = 100_000


class SearchGrid:
    """Square cells over the unit square, each with a list of the triangles that meet it.

    ``corners`` (T, 3, 2) are the triangles, and ``margin`` (2,) is how far outside a cell one may
    lie and still be listed in it. ``members[start[c]:start[c + 1]]`` are cell c's triangles in
    rising order, and ``guess[c]`` is the one that most likely holds a point of the cell.
    """

    def __init__(self, corners: np.ndarray, margin: np.ndarray, fineness: int) -> None:
        self._corners, self._margin = corners, margin
        count = len(corners)
        budget = 12 * count + 4 * fineness
        self.side = self._root_side(max(count, fineness), budget)
        origins, size, fan = np.zeros((1, 2)), 1.0, self.side
        pairs = np.zeros(count, np.intp), np.arange(count)
        first_child, counts, members, guesses = [], [], [], []
        cells = 0
        for depth in range(_DEPTH):
            size /= fan
            cell, triangle, centred = self._cut(origins, size, fan, *pairs)
            crowd = np.bincount(cell, minlength=len(origins) * fan * fan)
            cells += len(crowd)
            split = crowd > _CROWD
            # Near a vertex of many triangles, smaller cells list just as many, so stop at a budget.
            if crowd[split].sum() > budget // 2 or size < 16 * margin.max() or depth == _DEPTH - 1:
                split[:] = False
            rank = np.cumsum(split) - 1
            first_child.append(np.where(split, cells + rank * _FAN**2, 0))
            stays = ~split[cell]
            counts.append(np.where(split, 0, crowd))
            members.append(triangle[stays][np.argsort(cell[stays], kind="stable")])
            guess = np.zeros(len(crowd), np.intp)
            guess[cell] = triangle
            guess[cell[centred]] = triangle[centred]
            guesses.append(guess)
            if not split.any():
                break
            parent, within = np.divmod(np.flatnonzero(split), fan * fan)
            origins = origins[parent] + size * np.column_stack(np.divmod(within, fan))
            pairs, fan = (rank[cell[~stays]], triangle[~stays]), _FAN
        self._first_child = np.concatenate(first_child)
        self._is_split = self._first_child > 0
        self.start = np.concatenate([[0], np.cumsum(np.concatenate(counts))])
        self.members, self.guess = np.concatenate(members), np.concatenate(guesses)

    def _root_side(self, cells: int, budget: int) -> int:
        low, high = bounds(self._corners)
        side = int(np.sqrt(cells)) + 1
        while side > 1 and np.prod((high - low) * side + 1, axis=1).sum() > budget:
            side = side * 3 // 4
        return side

    def _cut(
        self, origins: np.ndarray, size: float, fan: int, parent: np.ndarray, triangle: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """Pairs (child cell, triangle) that meet, and whether they do at the cell's centre."""
        low, high = bounds(self._corners[triangle])
        first, last = (
            np.clip((end - origins[parent]) / size, 0, fan - 1).astype(np.intp)
            for end in (low - self._margin, high + self._margin)
        )
        span = last - first + 1
        boxes = span[:, 0] * span[:, 1]
        found = []
        for part in chunks(len(triangle), int(_PAIRS_AT_ONCE / boxes.mean())):
            # Each side's inequality a + b i + c j >= 0, at the centre of cell (i, j) of the box.
            corners = self._corners[triangle[part]]
            along = corners[:, HEAD] - corners[:, TAIL]
            along *= np.sign(doubled_areas(corners))[:, None, None]
            centre = origins[parent[part]] + (first[part] + 0.5) * size
            a = cross(along, centre[:, None] - corners[:, TAIL]).T
            b, c = -size * along[..., 1].T, size * along[..., 0].T
            reach = (np.abs(along[..., ::-1]) @ (size / 2 + self._margin)).T
            row, offset = expand_ranges(boxes[part])
            i, j = np.divmod(offset, span[part, 1][row])
            meets, centred = np.ones((2, len(row)), bool)
            for k in range(3):
                side = a[k][row] + b[k][row] * i + c[k][row] * j
                meets &= side >= -reach[k][row]
                centred &= side >= 0
            corner_cell = (parent[part] * fan + first[part, 0]) * fan + first[part, 1]
            cell = corner_cell[row] + i * fan + j
            found.append((cell[meets], triangle[part][row[meets]], centred[meets]))
        return tuple(np.concatenate(column) for column in zip(*found, strict=True))

    def at(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """The finest cell at each point of [0, 1)²."""
        x, y = x * self.side, y * self.side
        cell = x.astype(np.intp) * self.side + y.astype(np.intp)
        deeper = np.flatnonzero(self._is_split.take(cell))
        x, y = x[deeper], y[deeper]
        while len(deeper):
            x, y = (x - np.floor(x)) * _FAN, (y - np.floor(y)) * _FAN
            child = self._first_child[cell[deeper]] + x.astype(np.intp) * _FAN + y.astype(np.intp)
            cell[deeper] = child
            again = self._is_split[child]
            deeper, x, y = deeper[again], x[again], y[again]
        return cell

    def at_one(self, x: float, y: float) -> int:
        """``at`` for a single point, in plain Python."""
        x, y = x * self.side, y * self.side
        cell = int(x) * self.side + int(y)
        while first_child := self._first_child.item(cell):
            x, y = x % 1 * _FAN, y % 1 * _FAN
            cell = first_child + int(x) * _FAN + int(y)
        return cell
