"""The triangles of a mesh and of all its refinements, called *cells*, and who is next to whom.

Cells are numbered through the levels: the T triangles of the mesh, then those of ``mesh.refine()``,
and so on. So the quarters of cell c are T + 4c to T + 4c + 3. The side opposite corner k of cell c
has the number 3c + k. An edge is known by its *key*, the lower number of the sides that lie on it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...geometry.plane import left
from ...geometry.quartering import quarter_corners
from ...geometry.triangulation import Triangulation
from ..derivatives import unit_normals

# The middle quarter is turned half round.
QUARTER_SCALES = np.array([0.5, 0.5, 0.5, -0.5])


class Cells(NamedTuple):
    """Some cells. Each is a copy of a triangle of the mesh, its root, times a signed scale."""

    numbers: np.ndarray
    roots: np.ndarray
    scales: np.ndarray
    corners: np.ndarray

    @staticmethod
    def of_mesh(mesh: Triangulation) -> Cells:
        numbers = np.arange(len(mesh.triangles), dtype=np.int64)
        return Cells(numbers, numbers, np.ones(len(numbers)), mesh.points[mesh.triangles])

    @staticmethod
    def joined(parts: Iterable[Cells]) -> Cells:
        return Cells(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Any) -> Cells:
        return Cells(*(array[rows] for array in self))

    def quarters(self, mesh: Triangulation) -> Cells:
        return Cells(
            (len(mesh.triangles) + 4 * self.numbers[:, None] + np.arange(4)).ravel(),
            self.roots.repeat(4),
            np.outer(self.scales, QUARTER_SCALES).ravel(),
            quarter_corners(self.corners),
        )

    @property
    def sides(self) -> np.ndarray:
        return 3 * self.numbers[:, None] + np.arange(3)

    def side_frames(self, mesh: Triangulation) -> np.ndarray:
        """For each side, the unit tangent and normal (n, 3, 2, 2) of its root's parallel edge."""
        start, end = mesh.points[mesh.edges[mesh.triangle_edges[self.roots]].T]
        normals = unit_normals(end - start).swapaxes(0, 1)
        return np.stack([-left(normals), normals], axis=2)

    def are_larger(self, mesh: Triangulation, share: float) -> np.ndarray:
        """Whether each covers more than this share of the mesh."""
        return mesh.areas[self.roots] * self.scales**2 > share * mesh.areas.sum()


def first_cell(mesh: Triangulation, level: int) -> int:
    return len(mesh.triangles) * (4**level - 1) // 3


def deepest_level(mesh: Triangulation) -> int:
    """Level 24, or for a large mesh the last whose sides have 64-bit numbers."""
    return min(24, (60 - len(mesh.triangles).bit_length()) // 2)


def with_ancestors(mesh: Triangulation, numbers: np.ndarray) -> np.ndarray:
    """These cells and all that contain them, in rising order."""
    count, generations = len(mesh.triangles), [np.unique(numbers)]
    while len(last := generations[-1]):
        generations.append(np.unique((last[last >= count] - count) // 4))
    return np.unique(np.concatenate(generations))


def edge_keys(mesh: Triangulation, sides: np.ndarray) -> np.ndarray:
    return np.minimum(sides, across(mesh, sides))


def across(mesh: Triangulation, sides: np.ndarray) -> np.ndarray:
    """The other side on each side's edge, or on the boundary the side itself."""
    return _across(mesh, sides.ravel())[0].reshape(sides.shape)


def _across(mesh: Triangulation, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With each other side goes, for each corner (n, 3), the other cell's corner at that place."""
    count, (cell, k) = len(mesh.triangles), np.divmod(sides, 3)
    parent, quarter = np.divmod(cell - count, 4)
    # Inside its parent a side parts the quarters k and 3, which mirror each other in its middle.
    other, other_k = count + 4 * parent + 3 + k - quarter, k.copy()
    twins = (2 * k[:, None] - np.arange(3)) % 3
    if len(rows := np.flatnonzero(cell < count)):
        pairs = mesh.edge_triangles[mesh.triangle_edges[cell[rows], k[rows]]]
        other[rows] = np.where(pairs[:, 1] < 0, cell[rows], pairs.sum(axis=1) - cell[rows])
        own, theirs = mesh.triangles[cell[rows]], mesh.triangles[other[rows]]
        twins[rows] = (own[:, :, None] == theirs[:, None]).argmax(axis=2)
        other_k[rows] = 3 - twins[rows].sum(axis=1) + twins[rows, k[rows]]
    if len(rows := np.flatnonzero((cell >= count) & (quarter != 3) & (quarter != k))):
        above, twins[rows] = _across(mesh, 3 * parent[rows] + k[rows])
        other[rows] = count + 4 * (above // 3) + twins[rows, quarter[rows]]
        other_k[rows] = above % 3
    return 3 * other + other_k, twins
