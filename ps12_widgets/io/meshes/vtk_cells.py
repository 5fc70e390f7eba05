"""From VTK's cells to faces, for the legacy and the XML format alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from .cursor import CutShortError
from .faces import Field, unread_cell

TRIANGLE, STRIP, POLYGON = 5, 6, 7
_PIXEL, _QUADRILATERAL, _QUADRATIC_POLYGON = 8, 9, 36
_POINTS_AND_LINES = {0, 1, 2, 3, 4, 21, 35, 68, 75}
# Curved, Lagrange and Bézier faces list their corners first.
_CORNER_COUNTS = dict.fromkeys((TRIANGLE, 22, 34, 69, 76), 3)
_CORNER_COUNTS |= dict.fromkeys((_QUADRILATERAL, 23, 28, 30, 70, 77), 4)
_SOLIDS = {
    "tetrahedra": {10, 24, 71, 78},
    "hexahedra": {11, 12, 25, 29, 33, 72, 79},
    "prisms": {13, 15, 16, 26, 31, 32, 73, 80},
    "pyramids": {14, 27, 37, 74, 81},
    "polyhedra": {41, 42},
}
# VTK blanks parts of a grid by these bits of an array of this name.
_BLANKING, _HIDDEN_POINT, _HIDDEN_CELL = "vtkGhostType", 2, 32


def triangle_count(types: np.ndarray, sizes: np.ndarray) -> int:
    """Return how many triangles cells with so many points make, counting each as one at least."""
    corners = sizes.copy()
    for cell_type in set(np.unique(types).tolist()) & _CORNER_COUNTS.keys():
        corners[types == cell_type] = _CORNER_COUNTS[cell_type]
    return int(np.maximum(corners - 2, 1).sum(dtype=float))


def cells_between(offsets: Sequence[int], connectivity: Sequence[int]) -> list[Sequence[int]]:
    """Return each cell's points, given where in the one list each cell starts and the last ends."""
    is_rising = all(start <= end for start, end in pairwise([*offsets, len(connectivity)]))
    if any(offsets[:1]) or not is_rising:
        raise CutShortError
    return [connectivity[start:end] for start, end in pairwise(offsets)]


def faces_of(
    cells: Sequence[Sequence[int]],
    types: Sequence[int],
    point_fields: Mapping[str, Field],
    cell_fields: Mapping[str, Field],
) -> list[Sequence[int]]:
    """Return the corners of the faces among the cells, leaving out those that are blanked."""
    if len(cells) != len(types):
        raise ValueError(f"the file has {len(cells)} cells, and types for {len(types)}")
    hidden_points = _flagged(point_fields, _HIDDEN_POINT)
    hidden_cells = _flagged(cell_fields, _HIDDEN_CELL)
    faces: list[Sequence[int]] = []
    for number, (cell, cell_type) in enumerate(zip(cells, types, strict=True)):
        if number not in hidden_cells and hidden_points.isdisjoint(cell):
            faces += _faces(cell, cell_type)
    return faces


def visible_quadrilaterals(
    cells: np.ndarray, point_fields: Mapping[str, Field], cell_fields: Mapping[str, Field]
) -> np.ndarray:
    """Return the cells (Q, 4) of a grid, leaving out those that are blanked."""
    is_hidden = np.isin(cells, list(_flagged(point_fields, _HIDDEN_POINT))).any(axis=1)
    is_hidden |= np.isin(np.arange(len(cells)), list(_flagged(cell_fields, _HIDDEN_CELL)))
    return cells[~is_hidden]


def _flagged(fields: Mapping[str, Field], bit: int) -> set[int]:
    flags = fields[_BLANKING].values if _BLANKING in fields else None
    return set() if flags is None else set(np.flatnonzero(flags.astype(int) & bit).tolist())


def _faces(cell: Sequence[int], cell_type: int) -> list[Sequence[int]]:
    if cell_type in _CORNER_COUNTS:
        corners = _CORNER_COUNTS[cell_type]
        if len(cell) < corners or (cell_type in (TRIANGLE, _QUADRILATERAL) and len(cell) > corners):
            raise ValueError(f"a cell of type {cell_type} cannot have {len(cell)} points")
        return [cell[:corners]]
    if cell_type in _POINTS_AND_LINES:
        return []
    if cell_type == POLYGON:
        return [cell]
    if cell_type == _QUADRATIC_POLYGON:
        return [cell[: len(cell) // 2]]
    if cell_type == _PIXEL:
        return [[*cell[:2], *cell[:1:-1]]]
    if cell_type == STRIP:  # A strip repeats a point in order to turn.
        triples = (cell[i : i + 3] for i in range(len(cell) - 2))
        return [triple for triple in triples if len(set(triple)) == 3]
    raise unread_cell(cell_type, _SOLIDS, f"VTK cells of type {cell_type} are not read")
