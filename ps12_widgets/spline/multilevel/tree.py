"""The cells that some details need, and the spline on each of them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from ...numerics.ranges import chunks
from ..data import SplineData
from ..size import check_size
from .cells import Cells, across, edge_keys, with_ancestors
from .details import Details, Groups, second_values
from .step import added, predicted

# The most memory that the work takes for each cell of a tree.
BYTES_PER_CELL = 2000
CELLS_AT_ONCE = 2**10


class Tree:
    """A mesh's cells, split until each group of details lies on whole cells.

    Cells that cover more than the share ``largest`` of the mesh are split too.

    Attributes
    ----------
    cells : Cells
        In rising order, so that the quarters of the split cells follow the T roots in fours.
    parents, leaves : array
        The rows of the cells that are split, and of the others.
    """

    def __init__(self, coarse: SplineData, details: Details, largest: float = 1) -> None:
        self.coarse, self.details, mesh = coarse, details, coarse.mesh
        halved, new = (np.append(keys, across(mesh, keys)) // 3 for keys, _ in details)
        split = with_ancestors(mesh, np.append(halved, (new - len(mesh.triangles)) // 4))
        check_size(4 * len(split) * BYTES_PER_CELL, f"a surface on {4 * len(split):,} triangles")
        levels, self._is_split = [Cells.of_mesh(mesh)], []
        while len((cells := levels[-1]).numbers):
            self._is_split.append(np.isin(cells.numbers, split) | cells.are_larger(mesh, largest))
            levels.append(cells.take(self._is_split[-1]).quarters(mesh))
        self.cells, is_split = Cells.joined(levels), np.concatenate(self._is_split)
        self.parents, self.leaves = np.flatnonzero(is_split), np.flatnonzero(~is_split)
        sides, new_sides = self.cells.sides[self.parents], self.cells.sides[len(mesh.triangles) :]
        keys = edge_keys(mesh, sides)
        # For each split cell, the rows of the groups at its midpoints and on its quarters' sides.
        self._rows = details[0].rows_of(keys), details[1].rows_of(edge_keys(mesh, new_sides))
        self._is_second = sides != keys

    @cached_property
    def data(self) -> np.ndarray:
        """The surface's reference data on each cell, with the details up to that cell's level."""
        roots = self.coarse._reference_data(np.arange(len(self.coarse.mesh.triangles)))
        return self.summed(roots, *self._spread(self.details))

    def summed(
        self, roots: np.ndarray, at_midpoints: np.ndarray, on_sides: np.ndarray
    ) -> np.ndarray:
        """The reference data on all cells, from those on the roots and the split cells' details."""
        data, start = np.vstack([roots, *self._added(at_midpoints, on_sides)]), 0
        for is_split in self._is_split:
            above = data[start : (start := start + len(is_split))][is_split]
            data[start : start + 4 * len(above)] += predicted(self.coarse.element, above)
        return data

    def _spread(self, details: Details) -> tuple[np.ndarray, np.ndarray]:
        """Each split cell's details, as ``step.added`` takes them."""
        at_midpoints, on_sides = (
            np.pad(groups.values, [(0, 1), (0, 0)])[rows]
            for groups, rows in zip(details, self._rows, strict=True)
        )
        size = at_midpoints.shape[2] - second_values(self.coarse.element)
        at_midpoints[self._is_second, size - 1] = at_midpoints[self._is_second, -1]
        return at_midpoints[..., :size], on_sides

    def _added(self, at_midpoints: np.ndarray, on_sides: np.ndarray) -> Iterator[np.ndarray]:
        for part in chunks(len(self.parents), CELLS_AT_ONCE):
            cells = self.cells.take(self.parents[part])
            yield added(
                self.coarse, cells, at_midpoints[part], on_sides[4 * part.start : 4 * part.stop]
            )

    def heights(self, data: np.ndarray) -> np.ndarray:
        """For each row of reference data, the largest B-coefficient, which bounds its spline."""
        mesh, element = self.coarse.mesh, self.coarse.element
        rows = np.arange(size := data.shape[1])
        table = element._patch(mesh, rows, np.eye(size)).b_coefficients()[1].reshape(size, -1)
        table = np.unique(table, axis=1)
        bounds = [
            np.abs(data[part] @ table).max(axis=1) for part in chunks(len(data), CELLS_AT_ONCE)
        ]
        return np.concatenate([[], *bounds])

    @cached_property
    def effects(self) -> list[np.ndarray]:
        """For the groups at vertices and on edges: how far each alone can move the surface."""
        spread = self._spread(self.details)
        effects = [np.zeros(len(groups.keys) + 1) for groups in self.details]
        for kind, side in product(range(2), range(3)):
            alone = [np.zeros_like(part) for part in spread]
            alone[kind][:, side] = spread[kind][:, side]
            heights = np.concatenate([[], *map(self.heights, self._added(*alone))])
            np.maximum.at(
                effects[kind], self._rows[kind][:, side].repeat(1 if kind else 4), heights
            )
        return [effect[:-1] for effect in effects]

    def larger_than(self, limit: float) -> Details:
        """The groups whose effect is over a limit."""
        return tuple(g.take(e > limit) for g, e in zip(self.details, self.effects, strict=True))

    def loss(self, limit: float) -> np.ndarray:
        """On each leaf, a bound on how far the surface moves if only ``larger_than`` is kept."""
        dropped = tuple(
            Groups(keys, values * (effects <= limit)[:, None])
            for (keys, values), effects in zip(self.details, self.effects, strict=True)
        )
        roots = np.zeros((len(self.coarse.mesh.triangles), self.coarse.element._data_size))
        return self.heights(self.summed(roots, *self._spread(dropped))[self.leaves])

    def compressed(self, allowed: float | np.ndarray) -> Details:
        """The largest groups, enough that the surface moves on no leaf by more than is allowed."""
        # With the same ladder of limits each time, a looser tolerance never keeps more.
        rung = np.floor(2 * np.log2(np.max(allowed)))
        while (self.loss(2 ** (rung / 2)) > allowed).any():
            rung -= 1
        return self.larger_than(2 ** (rung / 2))
