"""The cells that some details need, and the spline on each of them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ...geometry.quartering import at_quarters
from ...numerics.ranges import chunks
from ..data import SplineData
from ..size import check_size
from .cells import Cells, across, edge_keys, with_ancestors
from .details import Details, second_values
from .step import added, predicted, tables

_BYTES_PER_CELL = 1000
CELLS_AT_ONCE = 2**10
# For the groups at vertices and for those on edges, whether each is kept.
Choice = list[np.ndarray]


class Tree:
    """A mesh's cells, split until each group of details lies on whole cells.

    Cells that cover more than the share ``largest`` of the mesh are split too.

    Attributes
    ----------
    cells : Cells
        In rising order, so that the quarters of the split cells follow the roots in fours.
    parents, leaves : array
        The rows of the cells that are split, and of the others.
    """

    def __init__(self, coarse: SplineData, details: Details, largest: float = 1) -> None:
        self.coarse, self.details, mesh = coarse, details, coarse.mesh
        halved, new = (np.append(keys, across(mesh, keys)) // 3 for keys, _ in details)
        split = with_ancestors(mesh, np.append(halved, (new - len(mesh.triangles)) // 4))
        check_size(4 * len(split) * _BYTES_PER_CELL, f"a surface on {4 * len(split):,} triangles")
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

    def additions(self, kept: Iterable[np.ndarray | bool]) -> np.ndarray:
        """What some of the groups add to the reference data of the cells of their own level."""
        at_midpoints, on_sides = (
            np.pad((groups.values.T * is_kept).T, [(0, 1), (0, 0)])[rows]
            for groups, is_kept, rows in zip(self.details, kept, self._rows, strict=True)
        )
        size = at_midpoints.shape[2] - second_values(self.coarse.element)
        at_midpoints[self._is_second, size - 1] = at_midpoints[self._is_second, -1]
        data = np.zeros((len(self.cells.numbers), self.coarse.element._data_size))
        for part in chunks(len(self.parents), CELLS_AT_ONCE):
            cells, new = self.cells.take(self.parents[part]), slice(4 * part.start, 4 * part.stop)
            quarters = added(self.coarse, cells, at_midpoints[part, :, :size], on_sides[new])
            data[len(self.coarse.mesh.triangles) :][new] = quarters
        return data

    def accumulated(self, additions: np.ndarray, coarse: SplineData | None = None) -> np.ndarray:
        """Each cell's reference data: what it inherits from a spline and the levels before it."""
        data, start = additions.copy(), 0
        data[: len(self.coarse.mesh.triangles)] = coarse._all_data if coarse else 0
        for is_split in self._is_split:
            above = data[start : (start := start + len(is_split))][is_split]
            data[start : start + 4 * len(above)] += predicted(self.coarse.element, above)
        return data

    @cached_property
    def own(self) -> np.ndarray:
        """The ``additions`` of all the groups."""
        return self.additions((True, True))

    @cached_property
    def data(self) -> np.ndarray:
        """The surface's reference data on each cell, with the details up to that cell's level."""
        return self.accumulated(self.own, self.coarse)

    @cached_property
    def effects(self) -> list[np.ndarray]:
        """For the groups at vertices and on edges: about how far each alone moves the surface."""
        element, new = self.coarse.element, slice(len(self.coarse.mesh.triangles), None)
        effects = [np.zeros(len(groups.keys) + 1) for groups in self.details]
        # The rows of the groups at each new cell's corners, and on its sides.
        rows = at_quarters(np.full_like(self._rows[0], -1), self._rows[0]), self._rows[1]
        # A vertex's group adds a little to the sides' reference data too, which is passed over.
        data = self.own[new], self.additions((False, True))[new]
        columns = np.split(np.arange(element._data_size), [3 * element.vertex_size])
        for kind, k in np.ndindex(2, 3):
            some = columns[kind].reshape(3, -1)[k]
            heights = _largest(data[kind][:, some], tables(element).probes[some])
            np.maximum.at(effects[kind], rows[kind][:, k], heights)
        return [effect[:-1] for effect in effects]

    def loss(self, kept: Choice, table: np.ndarray) -> np.ndarray:
        """On each leaf, the largest product with a table of what is lost if only some are kept."""
        lost = self.accumulated(self.additions([~is_kept for is_kept in kept]))
        return _largest(lost[self.leaves], table)

    def choice(self, allowed: float | np.ndarray, limit: float) -> Choice:
        """The largest groups, enough that the surface moves on no leaf by more than is allowed.

        It tries those whose effect is over about ``limit``, and lowers that until they will do.
        """
        # With the same ladder of limits each time, a looser tolerance never keeps more.
        limit = 2 ** (np.ceil(2 * np.log2(limit)) / 2)
        while True:
            kept = [effects > limit for effects in self.effects]
            # A polynomial is nowhere larger than its largest B-coefficient.
            if (self.loss(kept, tables(self.coarse.element).bezier) <= allowed).all():
                return kept
            limit /= np.sqrt(2)


def _largest(data: np.ndarray, table: np.ndarray) -> np.ndarray:
    """For each row of data, the largest size among its products with a table's columns."""
    parts = (np.abs(table.T @ data[part].T).max(axis=0) for part in chunks(len(data), 512))
    return np.concatenate([[], *parts])
