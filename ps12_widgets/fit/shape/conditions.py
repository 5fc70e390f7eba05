"""Linear conditions on a spline's coefficients that prove its shape, triangle by triangle.

A spline lies between its lowest and highest control point, so bounds on those bound it everywhere.
In the same way, the B-coefficients of its derivatives bound its slopes and its curvature.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy import sparse
from scipy.optimize import nnls

from ... import meshes
from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...spline import elements, simplex
from ...spline.space.basis import to_xy, twelve_split_basis
from ...spline.space.local import data_numbers, to_reference, transfer_matrices
from .wishes import Wishes

# A condition that is missed by this share of the values' range counts as met.
TOLERANCE = 5e-11
# The Hessians of convex surfaces form a round cone, for which one with flat sides stands in. With
# 16 sides, a straight ridge in the worst direction must bend by 1% of its bend across.
_SIDES = 16
_TRIANGLES_AT_ONCE = 2**12


class Conditions:
    """Some wishes on a mesh, as ``low <= measure <= high`` for the same measures in each triangle.

    Coefficients are flat: the vertex data and then the edge data. All measures have the unit of the
    values, and the first 39 are the heights of the control points.
    """

    def __init__(self, wishes: Wishes, mesh: Triangulation) -> None:
        self.wishes, self.mesh, self._scale = wishes, mesh, even_scale(mesh)
        size = len(_control_table())
        count = self._measures(np.arange(1), np.zeros((1, 1, size))).shape[2]
        self.low, self.high = np.zeros(count), np.full(count, np.inf)
        self.low[:size], self.high[:size] = wishes.limits
        self.is_height = np.arange(count) < size

    def numbers(self, triangles: np.ndarray) -> np.ndarray:
        """Where the coefficients (T, 39) of some triangles are."""
        return data_numbers(elements.quintic(), self.mesh, triangles)

    def measures(self, triangles: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
        """The measures (T, ·) of a spline on some triangles."""
        data = coefficients[self.numbers(triangles)]
        # Taking off a constant first keeps a large offset in the values from adding to rounding.
        level = data[:, :1].copy()
        data[:, :30:10] -= level
        reference = to_reference(elements.quintic(), self.mesh, triangles, data)
        return self._measures(triangles, reference[:, None])[:, 0] + level * self.is_height

    def broken(self, triangles: np.ndarray, coefficients: np.ndarray, span: float) -> np.ndarray:
        """Those of the triangles in which a condition is not met. `span` is the values' range."""
        found = [triangles[:0]]
        for part in _parts(triangles):
            measures = self.measures(part, coefficients)
            found.append(part[misses(measures, self.low, self.high, span) > 0])
        return np.concatenate(found)

    def matrix(self, triangles: np.ndarray, unknowns: np.ndarray) -> sparse.csr_array:
        """How the triangles' measures, one after another, change with some sorted coefficients."""
        blocks = []
        for part in _parts(triangles):
            transfer = transfer_matrices(elements.quintic(), self.mesh, part)
            weights = self._measures(part, transfer).swapaxes(1, 2)
            numbers = self.numbers(part)
            columns = np.searchsorted(unknowns, numbers).clip(max=len(unknowns) - 1)
            # Most measures depend on few coefficients, but rounding hides the zeros.
            is_kept = np.abs(weights) > 1e-14 * np.abs(weights).max(axis=1, keepdims=True)
            is_kept &= (unknowns[columns] == numbers)[:, None]
            starts = np.append(0, is_kept.sum(axis=2).cumsum())
            columns = np.broadcast_to(columns[:, None], weights.shape)[is_kept]
            shape = len(starts) - 1, len(unknowns)
            blocks.append(sparse.csr_array((weights[is_kept], columns, starts), shape))
        return sparse.vstack(blocks, format="csr")

    def _measures(self, triangles: np.ndarray, reference: np.ndarray) -> np.ndarray:
        """The measures (T, n, ·) of n rows of reference data (T, n, 39) in each triangle."""
        found = [np.tensordot(reference, _control_table(), (2, 1))]
        signs = self.wishes.signs
        # What must not be negative, as weights on the partial derivatives of each order.
        wanted = {1: np.diag(signs)[signs != 0], 2: _cone() if self.wishes.convex else []}
        for order, weights in wanted.items():
            if len(weights):
                corners = self.mesh.points[self.mesh.triangles[triangles]]
                mix = weights @ to_xy((corners - corners[:, :1]) * self._scale, order)
                # Scaled so, a measure is about a difference of neighbouring control heights.
                mix /= np.abs(mix).sum(axis=2, keepdims=True) * 10**order
                partials = np.tensordot(reference, _derivative_table(order), (2, 2))
                mixed = partials.reshape(len(mix), -1, order + 1) @ mix.swapaxes(1, 2)
                found.append(mixed.reshape(*reference.shape[:2], -1))
        return np.concatenate(found, axis=2)


def misses(measures: np.ndarray, low: np.ndarray, high: np.ndarray, span: float) -> np.ndarray:
    """For each triangle, how far its measures (T, ·) are out of limits; 0 if only by rounding."""
    allowed = TOLERANCE * span + 8 * np.spacing(np.abs(measures[:, 0]))
    worst = np.nan_to_num(np.maximum(low - measures, measures - high).max(axis=1), nan=np.inf)
    return np.where(worst <= allowed, 0, worst)


def even_scale(mesh: Triangulation) -> np.ndarray:
    """Factors for x and y that make the edges run equally far along both, whatever the units."""
    ends = mesh.points[mesh.edges]
    return 1 / np.abs(ends[:, 1] - ends[:, 0]).mean(axis=0)


def _parts(triangles: np.ndarray) -> Iterator[np.ndarray]:
    return (triangles[part] for part in chunks(len(triangles), _TRIANGLES_AT_ONCE))


def _cone() -> np.ndarray:
    """Weights on fxx, fxy and fyy for each side of the cone. x² and y² lie on its edges."""
    angles, reach = (2 * np.arange(_SIDES) + 1) * np.pi / _SIDES, np.cos(np.pi / _SIDES)
    return np.column_stack([reach + np.cos(angles), 2 * np.sin(angles), reach - np.cos(angles)])


def corner_controls() -> np.ndarray:
    """Marks (39, 3) for the control points that the data at one corner settle on their own."""
    is_used = np.abs(_control_table()) > 1e-12
    at_corners = is_used[:, :30].reshape(-1, 3, 10).any(axis=2)
    return at_corners & ~is_used[:, 30:].any(axis=1, keepdims=True)


@cache
def _control_table() -> np.ndarray:
    """The heights of the control points (39, 39), as weights on the reference data."""
    size = twelve_split_basis(elements.quintic()).size
    patch = elements.quintic()._patch(meshes.triangle(), np.zeros(size, np.intp), np.eye(size))
    return (patch.b_coefficients()[1].reshape(size, -1) @ simplex._tables(5, False)[1]).T


@cache
def _derivative_table(order: int) -> np.ndarray:
    """The B-coefficients (·, order + 1, 39) of the derivatives along u and v, as such weights.

    Smoothness makes most of them means of others. Those need no condition, and are left out.
    """
    basis = twelve_split_basis(elements.quintic())
    rows = basis._tables[order].reshape(-1, basis.size * (order + 1))
    rows = rows[np.sort(np.unique(rows.round(8) + 0.0, axis=0, return_index=True)[1])]
    is_needed = [not _is_implied(row, np.delete(rows, k, 0)) for k, row in enumerate(rows)]
    return rows[is_needed].reshape(-1, basis.size, order + 1).swapaxes(1, 2)


def _is_implied(row: np.ndarray, others: np.ndarray) -> bool:
    """Whether a row is a sum of the others with no negative weight."""
    try:
        return bool(nnls(others.T, row)[1] <= 1e-8)
    except RuntimeError:  # SciPy 1.13 may not converge. A needless condition only costs time.
        return False
