"""One step from cells to their quarters: what the coarser level predicts, and what details add.

A spline on a triangle is a spline on each of its quarters, so a table takes the triangle's
reference data to theirs. Details are differences of data, with derivatives along the tangent and
the normal of ``Cells.side_frames``. Positions on an edge count in the direction of that tangent.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ... import meshes
from ...geometry.lattice import lattice_numbers, lattice_points, lattice_triangles
from ...geometry.quartering import at_quarters, quarter_corners
from ...geometry.topology import HEAD, TAIL
from ...scheme.design import BASES
from ...scheme.jets import along
from ...scheme.steps import CORNERS, edge_frame
from ..data import SplineData
from ..derivatives import JET_ORDERS, directional
from ..elements.element import Element
from .cells import QUARTER_SCALES, Cells

# A function from points (n, 2) to the values (n,), or to the jets (n, ·), there.
AtPoints = Callable[[np.ndarray], np.ndarray]


# A cell's error is sampled at the centres (u, v) of its 64 triangles of level 3.
PROBES = lattice_points(3)[lattice_triangles(3)].mean(axis=1)[:, 1:]


class _Tables(NamedTuple):
    """``places`` (·, 2) are the points (u, v) at which a cell's quarters take new data.

    ``midpoints`` (3,) and ``on_sides`` (quarter, side, datum) are rows of them. The other tables
    multiply reference data, and give: the ``jets`` at the places, the reference data of the
    ``quarters``, the values at the ``probes``, and the distinct ``bezier`` coefficients.
    """

    places: np.ndarray
    midpoints: np.ndarray
    on_sides: np.ndarray
    jets: np.ndarray
    quarters: np.ndarray
    probes: np.ndarray
    bezier: np.ndarray


@cache
def tables(element: Element) -> _Tables:
    size = element._data_size
    unit = BASES[element.name].run(np.eye(size), 3)
    corners = quarter_corners(8 * CORNERS[None].astype(int)).astype(int)
    shares = np.array([position for _, position in element.edge_dofs], float)[:, None]
    tails, heads = corners[:, TAIL, None], corners[:, HEAD, None]
    on_sides = (tails + shares * (heads - tails)).astype(int)

    def jets_at(points: np.ndarray) -> np.ndarray:
        return unit[:, lattice_numbers(3)[points[..., 0], points[..., 1]]]

    powers = QUARTER_SCALES[:, None, None] ** JET_ORDERS[: element.vertex_size]
    medial = np.array([edge_frame(side)[1] for side in range(3)], float)
    across_sides = [
        directional(jets_at(on_sides[:, :, dof]) * powers, *[medial] * order)
        for dof, (order, _) in enumerate(element.edge_dofs)
    ]
    parts = jets_at(corners) * powers, np.stack(across_sides, axis=-1)
    quarters = np.concatenate([part.reshape(size, 4, -1) for part in parts], axis=2)
    places, rows = np.unique([*corners[3], *on_sides.reshape(-1, 2)], axis=0, return_inverse=True)
    basis = element._patch(meshes.triangle(), np.zeros(size, int), np.eye(size))
    u, v = np.tile(PROBES, (size, 1)).T
    return _Tables(
        places / 8,
        rows.ravel()[:3],
        rows.ravel()[3:].reshape(4, 3, -1),
        jets_at(places).reshape(size, -1),
        quarters.reshape(size, -1),
        basis.at(np.arange(size).repeat(len(PROBES)), u, v, range(1)).reshape(size, -1),
        np.unique(basis.b_coefficients()[1].reshape(size, -1), axis=1),
    )


def predicted(element: Element, data: np.ndarray) -> np.ndarray:
    """The reference data (4n, ·) of the same spline on the quarters of cells with data (n, ·)."""
    return (data @ tables(element).quarters).reshape(-1, data.shape[1])


def points_at(cells: Cells, places: np.ndarray) -> np.ndarray:
    """The points (cells × places, 2) with the given coordinates (u, v) in each cell."""
    corners = cells.corners.transpose(2, 0, 1).reshape(-1, 3)
    return (corners[:, :1] + (corners[:, 1:] - corners[:, :1]) @ places.T).reshape(2, -1).T


def sampled_details(
    coarse: SplineData, cells: Cells, data: np.ndarray, jets_at: AtPoints
) -> tuple[np.ndarray, np.ndarray]:
    """A function's data on the cells' quarters, minus those of the spline with ``data``.

    They are the jets (n, 3, ·) at the cells' midpoints, and the data (4n, 3, ·) on the quarters'
    sides.
    """
    mesh, element, table = coarse.mesh, coarse.element, tables(coarse.element)
    orders, shape = range(element._vertex_order + 1), (len(data), -1, element.vertex_size)
    to_xy = coarse._inverse_frames(cells.roots) / cells.scales[:, None, None]
    missed = jets_at(points_at(cells, table.places))[:, : element.vertex_size].reshape(shape)
    missed = missed - along((data @ table.jets).reshape(shape), to_xy, orders)
    frames = cells.side_frames(mesh)
    on_sides = [
        directional(missed[:, table.on_sides[..., dof]], *[frames[:, None, :, 1]] * order)
        for dof, (order, _) in enumerate(element.edge_dofs)
    ]
    vertices = mesh.triangles[cells.roots, None]
    is_upright = np.outer(cells.scales, QUARTER_SCALES)[..., None] > 0
    is_backward = (vertices[..., TAIL] < vertices[..., HEAD]) != is_upright
    return (
        along(missed[:, table.midpoints, None], frames, orders)[:, :, 0],
        _turned(element, np.stack(on_sides, axis=-1), is_backward).reshape(4 * len(data), 3, -1),
    )


def added(
    coarse: SplineData, cells: Cells, at_midpoints: np.ndarray, on_sides: np.ndarray
) -> np.ndarray:
    """What the details of some cells add to the reference data (4n, ·) of their quarters.

    A quarter is its root, scaled. So its data are scaled too, and converted as on the root.
    """
    mesh, element = coarse.mesh, coarse.element
    to_xy, orders = cells.side_frames(mesh).mT, range(element._vertex_order + 1)
    jets = along(at_midpoints[:, :, None], to_xy, orders)[:, :, 0]
    jets = at_quarters(np.zeros_like(jets), jets)
    scales = np.outer(cells.scales, QUARTER_SCALES).reshape(-1, 1)
    powers = np.vander(scales[:, 0], len(orders), increasing=True)[:, None]
    jets *= powers[..., JET_ORDERS[: element.vertex_size]]
    edge = _turned(element, on_sides, scales < 0) * powers[..., [k for k, _ in element.edge_dofs]]
    return element._conversion.data(mesh, cells.roots.repeat(4), jets, edge)


def _turned(element: Element, on_sides: np.ndarray, where: np.ndarray) -> np.ndarray:
    """The data of sides, of which some are listed from their other end."""
    return np.where(where[..., None], on_sides[..., element._conversion._reversed], on_sides)
