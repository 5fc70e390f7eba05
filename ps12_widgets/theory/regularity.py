"""What the derivatives of one spline do from level to level, and how they jump across its edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..geometry.lattice import lattice_indices, lattice_numbers, lattice_points, point_count
from ..geometry.triangulation import Triangulation
from ..spline.derivatives import largest_by_order
from ..spline.elements.element import Element
from ..spline.elements.schemes import DesignedScheme
from ..spline.measures import rounding_noise
from ..spline.spline import Spline

LAST_LEVEL = 7
_MOST_TRIANGLES = 12


def with_element(spline: Spline, element: Element) -> Spline:
    """A spline of another element: with the same data, or else with data sampled from it."""
    spline, size, count = spline.to_float(), element.vertex_size, len(element.edge_dofs)
    if spline.element.vertex_size < size or spline.element.edge_dofs[:count] != element.edge_dofs:
        return Spline.from_function(spline.mesh, spline, element=element)
    data = spline.vertex_data[:, :size], spline.edge_data[:, :count]
    return Spline(spline.mesh, *data, element=element)


class Regularity(NamedTuple):
    """What a spline's derivatives do up to ``LAST_LEVEL``. Rounding noise is 0.

    It has the orders 0 to 3, or for a spline without pieces those that its rules have.

    Attributes
    ----------
    triangles : array
        Those measured: all of a small mesh, or else the three roughest with their neighbours.
    changes : (LAST_LEVEL, orders) array
        From level 1 on, how far a new point's datum is at most from the mean of its two parents'.
    factors : (orders,) array
        By how much a level multiplies that change in the end.
    jumps : (orders,) array
        The largest difference between the two sides of an edge; NaN if no triangles meet.
    """

    triangles: np.ndarray
    changes: np.ndarray
    factors: np.ndarray
    jumps: np.ndarray


def _changes(jets: np.ndarray, level: int) -> np.ndarray:
    """Each new point's jet minus the mean of those at the ends of the edge that it halves."""
    new = slice(point_count(level - 1), point_count(level))
    i, j = lattice_indices(level)[new].astype(int).T
    di, dj = i % 2, j % 2 * (1 - 2 * (i % 2))
    numbers = lattice_numbers(level)
    return jets[:, new] - (jets[:, numbers[i + di, j + dj]] + jets[:, numbers[i - di, j - dj]]) / 2


def _roughest(spline: Spline) -> np.ndarray:
    mesh = spline.mesh
    if len(mesh.triangles) <= _MOST_TRIANGLES:
        return np.arange(len(mesh.triangles))
    bends = [np.abs(_changes(block.gradients, 1)).max(axis=(1, 2)) for block in spline.blocks(1)]
    worst = np.argsort(np.concatenate(bends), kind="stable")[-_MOST_TRIANGLES // 4 :]
    return np.setdiff1d(mesh.edge_triangles[mesh.triangle_edges[worst]], [-1])


def _on_edge(mesh: Triangulation, triangle: int, edge: int) -> np.ndarray:
    """A triangle's lattice points between the ends of an edge, from its lower vertex."""
    is_end = mesh.triangles[triangle, :, None] == mesh.edges[edge]
    low, high = (lattice_points(LAST_LEVEL) @ is_end).T
    found = np.flatnonzero(low + high == 1)
    return found[np.argsort(high[found])][1:-1]


def _largest_jumps(mesh: Triangulation, rows: np.ndarray, jets: np.ndarray) -> np.ndarray:
    edges = np.flatnonzero(np.isin(mesh.edge_triangles, rows).all(axis=1)).tolist()
    limits = [
        [jets[rows.searchsorted(k), _on_edge(mesh, k, edge)] for k in mesh.edge_triangles[edge]]
        for edge in edges
    ]
    return largest_by_order(np.diff(limits, axis=1)) if edges else np.full(4, np.nan)


def measure_regularity(spline: Spline) -> Regularity:
    """Refine a spline, and see what its derivatives do."""
    element, rows = spline.element, _roughest(spline)
    jets = spline.refine(LAST_LEVEL, triangles=rows).jets
    changes = np.array([largest_by_order(_changes(jets, k)) for k in range(1, LAST_LEVEL + 1)])
    jumps = _largest_jumps(spline.mesh, rows, jets)
    # Rules that diverge magnify the rounding too.
    noise = np.maximum(rounding_noise(spline, LAST_LEVEL), 1e-13 * largest_by_order(jets))
    changes, jumps = (np.where(sizes <= noise, 0, sizes) for sizes in (changes, jumps))
    if isinstance(element, DesignedScheme) and not element._has_pieces:
        factors = np.array(element.factors) * changes[:, : len(element.factors)].any(axis=0)
    else:
        # On polynomial pieces the factor is 1/4, or 1/2 at a kink, or 1 at a jump.
        ratios = np.divide(changes[-1], changes[-3], out=np.zeros(4), where=changes[-3] > 0)
        factors = np.array([0, 1 / 4, 1 / 2, 1])[np.searchsorted([0, 1 / 8, 1 / 2], ratios)]
    return Regularity(rows, changes[:, : len(factors)], factors, jumps[: len(factors)])
