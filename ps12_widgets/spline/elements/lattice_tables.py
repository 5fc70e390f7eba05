"""Tables that take a triangle's reference data to one order's derivatives on a lattice.

On one triangle, all derivatives of one order of all the basis splines span a small space of
functions: for the quintic, its dimension is 33, 28 and 24 for the orders 1, 2 and 3. So we compute
a derivative at only that many points, the *nodes*, and convert it from u, v to x, y there. One
product with the space's Lagrange basis at those nodes then gives it on the whole lattice. A coarse
lattice has fewer points than that, and the derivatives are computed at its own points instead.
"""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np

from ...geometry.lattice import barycentric_of, lattice_indices, lattice_points
from ...numerics.products import Product, as_table, multiply
from ...numerics.ranges import chunks
from .element import Patch

LAST_TABLED_LEVEL = 6  # whose tables take 2 MB
_LAST_COARSE_LEVEL = 2  # which has 15 points
# Nodes are picked among the points of this level. It is fine enough that no derivative of a
# spline vanishes at all of them without vanishing everywhere.
_NODE_LEVEL = 4
# A table is cut into tiles of so many lattice points, each small enough to stay in the cache.
_TILE_WIDTH = 600
_NEGLIGIBLE, _ROUNDING = 1e-10, 5e-13


def fill(
    out: np.ndarray, unit: Patch, data: np.ndarray, level: int, mixes: dict[int, np.ndarray]
) -> None:
    """Write into (T, ·, P) the derivatives of some orders, each order times its own matrices.

    ``unit`` is the nodal basis: the patch whose data are the identity.
    """
    if level <= _LAST_COARSE_LEVEL:
        parts = [_at_points(data, _coarse_table(unit, level, k), k, mixes[k]) for k in mixes]
        np.concatenate(parts, axis=1, out=out[:, : sum(part.shape[1] for part in parts)])
        return
    coefficients = {
        order: _at_points(data, _nodes(unit, order)[0], order, mix) if order else data[:, None]
        for order, mix in mixes.items()
    }
    indices = lattice_indices(level)
    for points in chunks(len(indices), _TILE_WIDTH):
        products: list[Product] = []
        for order, found in coefficients.items():
            if level <= LAST_TABLED_LEVEL:
                table = _kept_tile(unit, level, order, points.start)
            else:
                table = _tile(unit, level, order, indices[points])
            for rows in found.swapaxes(0, 1):
                products.append((rows, table, out[:, len(products), points]))
        multiply(products)


def _at_points(data: np.ndarray, table: np.ndarray, order: int, mix: np.ndarray) -> np.ndarray:
    """One order's derivatives (T, ·, n) at the points of a table, times their matrices."""
    along_sides = np.empty((len(data), table.shape[1]))
    multiply([(data, table, along_sides)])
    return np.ascontiguousarray(mix) @ along_sides.reshape(len(data), order + 1, -1)


def _derivatives(unit: Patch, level: int, order: int, indices: np.ndarray) -> np.ndarray:
    """Values at some lattice points: a row for each basis spline and derivative of the order."""
    jets = unit.sample(level, indices, slice(None), range(order, order + 1))
    return jets.mT.reshape(-1, jets.shape[1])


@cache
def _coarse_table(unit: Patch, level: int, order: int) -> np.ndarray:
    rows = _derivatives(unit, level, order, lattice_indices(level))
    return as_table(rows.reshape(len(unit.data), -1))


def _tile(unit: Patch, level: int, order: int, indices: np.ndarray) -> np.ndarray:
    rows = _derivatives(unit, level, order, indices)
    if order:
        at_nodes, inverse = _nodes(unit, order)
        basis = inverse @ rows
        basis += inverse @ (rows - at_nodes.reshape(len(rows), -1) @ basis)
        on_edge = (barycentric_of(indices, level) == 0).any(axis=1)
        is_whole = on_edge & (np.abs(basis - np.rint(basis)) < _ROUNDING)
        rows = np.where(is_whole, np.rint(basis), basis)
    return as_table(rows)


@lru_cache(maxsize=128)
def _kept_tile(unit: Patch, level: int, order: int, start: int) -> np.ndarray:
    return _tile(unit, level, order, lattice_indices(level)[start : start + _TILE_WIDTH])


@cache
def _nodes(unit: Patch, order: int) -> tuple[np.ndarray, np.ndarray]:
    """Pick an order's nodes, and give two matrices.

    The first takes reference data to the derivatives at the nodes. The second combines the rows of
    ``_derivatives`` into the Lagrange basis. Corners are picked first, then points of the edges, so
    that a corner keeps its data exactly and an edge gets no rounding from the triangle's inside.
    """
    rows = _derivatives(unit, _NODE_LEVEL, order, lattice_indices(_NODE_LEVEL))
    edges_met = (lattice_points(_NODE_LEVEL) == 0).sum(axis=1)
    rest, nodes, floor = rows.T.copy(), [], _NEGLIGIBLE * np.abs(rows).max()
    for least in (2, 1, 0):
        while (lengths := np.linalg.norm(rest, axis=1) * (edges_met >= least)).max() > floor:
            nodes.append(lengths.argmax())
            direction = rest[nodes[-1]] / lengths.max()
            rest -= np.outer(rest @ direction, direction)
    # The basis splines differ much in size, and each is known to its own last digits.
    weights = 1 / np.maximum(np.abs(rows).max(axis=1), floor)
    inverse = np.linalg.pinv(weights[:, None] * rows[:, nodes]) * weights
    return as_table(rows[:, nodes].reshape(len(unit.data), -1)), inverse
