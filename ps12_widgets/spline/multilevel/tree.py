"""The cells that some details need, and the spline on each of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product

import numpy as np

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

    def additions(self, coarse: SplineData | None, kept: Iterable[np.ndarray | bool]) -> np.ndarray:
        """What each cell's own level adds to its reference data: some details, or at 0 a spline."""
        roots = coarse._all_data if coarse else np.zeros_like(self.coarse._all_data)
        return np.vstack([roots, *self._added(*self._spread(kept))])

    def accumulated(self, data: np.ndarray) -> np.ndarray:
        """Add to each cell's ``additions``, in place, what it inherits from the levels before."""
        start = 0
        for is_split in self._is_split:
            above = data[start : (start := start + len(is_split))][is_split]
            data[start : start + 4 * len(above)] += predicted(self.coarse.element, above)
        return data

    @cached_property
    def data(self) -> np.ndarray:
        """The surface's reference data on each cell, with the details up to that cell's level."""
        return self.accumulated(self.additions(self.coarse, (True, True)))

    def _spread(self, kept: Iterable[np.ndarray | bool]) -> tuple[np.ndarray, np.ndarray]:
        """Each split cell's details, as ``step.added`` takes them."""
        at_midpoints, on_sides = (
            np.pad((groups.values.T * is_kept).T, [(0, 1), (0, 0)])[rows]
            for groups, is_kept, rows in zip(self.details, kept, self._rows, strict=True)
        )
        size = at_midpoints.shape[2] - second_values(self.coarse.element)
        at_midpoints[self._is_second, size - 1] = at_midpoints[self._is_second, -1]
        return at_midpoints[..., :size], on_sides

    def _added(self, at_midpoints: np.ndarray, on_sides: np.ndarray) -> Iterator[np.ndarray]:
        for part in chunks(len(self.parents), CELLS_AT_ONCE):
            cells, quarters = (
                self.cells.take(self.parents[part]),
                slice(4 * part.start, 4 * part.stop),
            )
            yield added(self.coarse, cells, at_midpoints[part], on_sides[quarters])

    @cached_property
    def effects(self) -> list[np.ndarray]:
        """For the groups at vertices and on edges: how far each alone moves the surface."""
        spread, table = self._spread((True, True)), tables(self.coarse.element).probes
        effects = [np.zeros(len(groups.keys) + 1) for groups in self.details]
        for kind, side in product(range(2), range(3)):
            alone = [np.zeros_like(part) for part in spread]
            alone[kind][:, side] = spread[kind][:, side]
            heights = _largest(self._added(*alone), table)
            np.maximum.at(
                effects[kind], self._rows[kind][:, side].repeat(1 if kind else 4), heights
            )
        return [effect[:-1] for effect in effects]

    def loss(self, kept: Choice, table: np.ndarray) -> np.ndarray:
        """On each leaf, the largest product with a table of what is lost if only some are kept."""
        lost = self.accumulated(self.additions(None, [~is_kept for is_kept in kept]))
        return _largest((lost[self.leaves[part]] for part in chunks(len(self.leaves), 256)), table)

    def choice(self, allowed: float | np.ndarray) -> Choice:
        """The largest groups, enough that the surface moves on no leaf by more than is allowed."""
        # With the same ladder of limits each time, a looser tolerance never keeps more.
        limit = 2 ** (np.floor(2 * np.log2(np.max(allowed))) / 2)
        while True:
            kept = [effects > limit for effects in self.effects]
            # A polynomial is nowhere larger than its largest B-coefficient.
            if (self.loss(kept, tables(self.coarse.element).bezier) <= allowed).all():
                return kept
            limit /= np.sqrt(2)


def _largest(blocks: Iterable[np.ndarray], table: np.ndarray) -> np.ndarray:
    return np.concatenate([[], *(np.abs(data @ table).max(axis=1) for data in blocks)])
