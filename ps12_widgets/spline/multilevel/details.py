"""The details that a surface keeps, in groups. Any choice of groups gives a smooth surface.

A group at a new vertex has the key of the edge that the vertex halves, and holds a jet. For the
quintic, f^nnn is there twice, as it has a value on each side: first for the side with the key.
A group on a new edge has that edge's key, and holds its data.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ...numerics.arrays import frozen, number_table
from ..data import SplineData
from ..elements.element import Element
from .cells import Cells, deepest_level, edge_keys, first_cell


class Groups(NamedTuple):
    """Keys in rising order, and a row of numbers for each."""

    keys: np.ndarray
    values: np.ndarray

    def rows_of(self, keys: np.ndarray) -> np.ndarray:
        """The row of each key, or -1 if it has no group."""
        rows = np.searchsorted(self.keys, keys)
        return np.where(np.append(self.keys, -1)[rows] == keys, rows, -1)

    def plus(self, other: Groups) -> Groups:
        keys = np.union1d(self.keys, other.keys)
        values = np.zeros((len(keys), self.values.shape[1]))
        for part in (self, other):
            values[np.searchsorted(keys, part.keys)] += part.values
        return Groups(keys, values)


# The groups at vertices, and those on edges.
Details = tuple[Groups, ...]
# Some cells, and what ``step.sampled_details`` gives for them.
Sampled = tuple[Cells, np.ndarray, np.ndarray]


def second_values(element: Element) -> int:
    """How many of a jet's entries have a second value on an edge: 1 or 0."""
    return element._vertex_order - element.smoothness


def chosen(details: Details, kept: Iterable[Any]) -> Details:
    """Some of the groups at vertices, and some of those on edges, as read-only arrays."""
    pairs = zip(details, kept, strict=True)
    return tuple(Groups(frozen(keys[rows]), frozen(values[rows])) for (keys, values), rows in pairs)


def checked(coarse: SplineData, details: Iterable[tuple[Any, Any]] | None) -> Details:
    """Details without the groups that are zero. Keys that are not yet in Groups are checked."""
    mesh, element, result = coarse.mesh, coarse.element, []
    widths = element.vertex_size + second_values(element), len(element.edge_dofs)
    for kind, part in enumerate(details or [((), np.empty((0, width))) for width in widths]):
        keys = np.asarray(part[0], np.int64)
        low, high = (3 * first_cell(mesh, kind + level) for level in (0, deepest_level(mesh)))
        if not isinstance(part, Groups) and (
            not np.array_equal(keys, np.unique(keys.clip(low, high - 1)))
            or (edge_keys(mesh, keys) != keys).any()
        ):
            raise ValueError("the details' keys must be those of edges, in rising order")
        result.append(Groups(keys, number_table(part[1], "details", len(keys), widths[kind])))
    return chosen(tuple(result), [groups.values.any(axis=1) for groups in result])


def grouped(coarse: SplineData, sampled: list[Sampled]) -> Details:
    """The groups from cells' sampled details. A side that was not sampled keeps its f^nnn."""
    if not sampled:
        return checked(coarse, None)
    mesh, extra = coarse.mesh, second_values(coarse.element)
    parts, midpoints, sides = zip(*sampled, strict=True)
    cells = Cells.joined(parts)
    # Both sides give an edge's details. The wider, which has the less rounding, is written last.
    order = np.argsort(mesh.areas[cells.roots])
    cells, jets = cells.take(order), np.concatenate(midpoints)[order]
    on_sides = np.concatenate(sides).reshape(len(order), 12, -1)[order]
    keys, size = edge_keys(mesh, cells.sides), jets.shape[2]
    shared = np.pad(jets[..., : size - extra], [(0, 0), (0, 0), (0, 2 * extra)])
    vertices, rows = _by_key(keys, shared)
    vertices.values[rows, size - 1 + extra * (cells.sides != keys).ravel()] = jets[..., -1].ravel()
    return vertices, _by_key(edge_keys(mesh, cells.quarters(mesh).sides), on_sides)[0]


def _by_key(keys: np.ndarray, values: np.ndarray) -> tuple[Groups, np.ndarray]:
    """The last of the values with each key, and the row of each key."""
    distinct, rows = np.unique(keys.ravel(), return_inverse=True)
    table = np.empty((len(distinct), values.shape[-1]))
    table[rows] = values.reshape(len(rows), -1)
    return Groups(distinct, table), rows
