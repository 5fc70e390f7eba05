"""The splines that vanish on the boundary of a mesh, with some of their derivatives.

Along an edge, a spline's normal derivative of an order up to the element's smoothness depends only
on the data of that order, on the edge and at its ends. So the spline vanishes to order k exactly
when the edge's data up to that order are zero, and the Taylor polynomial at each end has the factor
φ^(k + 1), where φ = 0 is the edge's line. The jets that a vertex may have are the multiples of the
product of these factors.

On a curved rim, φ = 0 is the curve, so the spline does not quite vanish on the edges. Their
derivative data are still set to zero: that moves the rim by no more than the gap between edge and
curve. A value of zero would put a ripple in the edge, so an element's values there follow the ends.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

import numpy as np
from scipy import sparse

from ...geometry.plane import cross, dot, left
from ...geometry.triangulation import Triangulation
from ...notices import warn
from ...scheme.jets import column, exponents, jet_size
from ...scheme.polynomials import factorials
from ..elements.element import Element
from .rim import Arc, Rim
from .sides import STRAIGHT, loops

# A piece of the rim, and the order to which a spline vanishes on it.
Hold = tuple[Arc, int]
# A corner is named if it stiffens a plate by about this share. With a higher exponent z than the
# second number, an ordinary mesh copes with it.
_TOO_STIFF, _MILD = 0.025, 0.6


def vanishing_basis(
    element: Element, mesh: Triangulation, orders: np.ndarray, curved: bool | None
) -> sparse.csr_array:
    """Columns of coefficients that span the splines vanishing to each edge's order."""
    size, holds = element.vertex_size, _holds(mesh, orders, curved)
    is_loose = np.bincount(mesh.triangles.ravel(), minlength=len(mesh.points)) > 0
    is_loose[list(holds)] = False
    is_held = orders[:, None] >= [order for order, _ in element.edge_dofs]
    is_free = np.concatenate([is_loose.repeat(size), ~is_held.ravel()])
    rows, entries = [np.flatnonzero(is_free)], [np.ones(is_free.sum())]
    lengths = [1] * len(rows[0])
    for vertex in sorted(holds):
        for jet in _allowed_jets(holds[vertex], element._vertex_order):
            rows.append(size * vertex + np.arange(size))
            entries.append(jet)
            lengths.append(size)
    parts = np.concatenate(rows).astype(np.int32), np.cumsum([0, *lengths], dtype=np.int32)
    basis = sparse.csc_array((np.concatenate(entries), *parts), (len(is_free), len(lengths)))
    basis.eliminate_zeros()
    return (basis + _edge_values(element, mesh, np.flatnonzero(orders >= 0)) @ basis).tocsr()


def _edge_values(element: Element, mesh: Triangulation, edges: np.ndarray) -> sparse.csr_array:
    """The matrix that fills in the values among some edges' data, by cubics between their ends."""
    size, count = element.vertex_size, len(element.edge_dofs)
    start = size * len(mesh.points)
    matrix = sparse.csr_array((start + count * len(mesh.edges),) * 2)
    ends = mesh.edges[edges]
    along = mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]]
    for dof, (order, position) in enumerate(element.edge_dofs):
        if order == 0 and element.smoothness > 0:
            rows = (start + count * edges + dof).repeat(3)
            for end, s, sign in (0, float(position), 1), (1, 1 - float(position), -1):
                weights = (1 - s) ** 2 * np.insert(sign * s * along, 0, 1 + 2 * s, axis=1)
                columns = size * ends[:, end, None] + np.arange(3)
                places = np.array([rows, columns.ravel()], np.int32)
                matrix += sparse.csr_array((weights.ravel(), tuple(places)), matrix.shape)
    return matrix


def _holds(mesh: Triangulation, orders: np.ndarray, curved: bool | None) -> dict[int, list[Hold]]:
    """What holds each vertex of the edges that are not free."""
    holds, corners = defaultdict[int, list[Hold]](list), list[tuple[float, int, float]]()
    for edges, vertices in loops(mesh):
        if (after := orders[edges]).max() < 0:
            continue
        before = np.roll(after, 1)
        rim = Rim(mesh.points[vertices], mesh.is_exact, curved, np.minimum(before, after) >= 0)
        for arcs, arc_orders in (rim.leaving, after), (rim.arriving, before):
            for k in np.flatnonzero(arc_orders >= 0):
                holds[vertices[k]].append((arcs[k], arc_orders[k]))
        ins, outs = (
            np.array([arc.tangent for arc in arcs]) for arcs in (rim.arriving, rim.leaving)
        )
        angles = np.pi - np.arctan2(cross(ins, outs), dot(ins, outs))
        lengths = np.hypot(*(mesh.points[np.roll(vertices, -1)] - mesh.points[vertices]).T)
        sizes = np.maximum(lengths, np.roll(lengths, 1)) / np.sqrt(mesh.areas.sum())
        corners += zip(_stiffening(angles, sizes, before, after), vertices, angles, strict=True)
    if stiff := [corner for corner in corners if corner[0] > _TOO_STIFF]:
        _, vertex, angle = max(stiff, key=lambda corner: round(corner[0], 6))
        x, y = mesh.points[vertex]
        warn(
            f"a plate will come out too stiff at vertex {vertex}, ({x:.8g}, {y:.8g}), where the "
            f"boundary has an angle of {np.degrees(angle):.0f}°"
            + f" (the worst of {len(stiff)} such vertices)"
            * (len(stiff) > 1)
            + ". Held in this way, its bending moment is infinite there, and refining the whole "
            "mesh helps only slowly. Make the triangles shrink towards such a vertex, or pass "
            "curved=True if the boundary stands for a curve"
        )
    return holds


def _stiffening(
    angles: np.ndarray, sizes: np.ndarray, before: np.ndarray, after: np.ndarray
) -> np.ndarray:
    """Roughly the share by which each vertex of a loop makes a plate deflect too little.

    At a distance r from a corner, the true deflection goes as r^(1 + z). If z < 1, triangles of
    the relative size h miss a share h^(2z) of its energy. For two simply supported edges z is
    exact. For clamped or unlike edges, it is a close fit to the roots that Williams (1952) gives.
    """
    ratio, low, high = np.pi / angles, np.minimum(before, after), np.maximum(before, after)
    supported = np.minimum(np.abs(ratio - 1), np.abs(2 * ratio - 1))
    z = np.select([low > 0, low != high], [np.maximum(ratio**1.5, 0.5), ratio / 2], supported)
    is_smooth = (low == high) & (np.abs(ratio - 1) < STRAIGHT)
    return np.where((high < 0) | is_smooth | (z > _MILD), 0, sizes ** (2 * z) / (2 * ratio**2))


def _allowed_jets(holds: list[Hold], highest: int) -> np.ndarray:
    """Orthonormal rows that span the jets, up to the highest order, that vanish on some arcs."""
    monomials = _times_x_and_y(highest)
    product = identity = np.eye(jet_size(highest))
    degree, tangents = 0, list[np.ndarray]()
    # Of arcs that run the same way, only the one of the highest order counts.
    for arc, order in sorted(holds, key=lambda hold: -hold[1]):
        if all(abs(cross(arc.tangent, other)) > STRAIGHT for other in tangents):
            t, n = monomials @ arc.tangent, monomials @ left(arc.tangent)
            factor = arc.offset * identity + n - arc.curvature / 2 * t @ t
            product = product @ np.linalg.matrix_power(factor, order + 1)
            degree += order + 1
            tangents.append(arc.tangent)
    jets = product[: jet_size(max(highest - degree, -1))] * factorials(highest)
    # Derivatives of different orders differ in size by powers of the unit of length. Gram-Schmidt
    # keeps each entry accurate relative to its own size, which np.linalg.qr does not.
    for k, jet in enumerate(jets):
        for _ in range(2):
            jet -= jets[:k] @ jet @ jets[:k]
            jet /= np.linalg.norm(jet)
    return jets


@cache
def _times_x_and_y(degree: int) -> np.ndarray:
    """Matrices (·, ·, 2) that multiply rows of power coefficients by x and by y, up to a degree."""
    matrices = np.zeros((jet_size(degree), jet_size(degree), 2))
    for i, j in exponents(degree - 1):
        matrices[column(i, j), [column(i + 1, j), column(i, j + 1)], [0, 1]] = 1
    return matrices
