"""Tables that take a triangle's reference data to one order's derivatives on a lattice.

An order's derivatives of all the basis splines span a small space: for the quintic, its dimension
is 33, 28 and 24 for the orders 1, 2 and 3. So they are found as coefficients in that space and
turned to x and y there. Each is then one product with a table of no more rows than that.
"""

from functools import cache, lru_cache

import numpy as np

from ..geometry.lattice import lattice_indices, point_count
from ..geometry.ranges import chunks
from .element import Patch
from .products import Product, as_table, multiply

LAST_TABLED_LEVEL = 6  # whose tables take 2 MB
# The points of this level tell apart all that the pieces do.
_TELLING_LEVEL = 4
_TILE_WIDTH = 600
_NEGLIGIBLE = 1e-10


def fill(
    out: np.ndarray, unit: Patch, data: np.ndarray, level: int, mixes: dict[int, np.ndarray]
) -> None:
    """Write into (T, ·, P) the derivatives of some orders, each order times its own matrices.

    ``unit`` is the nodal basis: the patch whose data are the identity.
    """
    coefficients = {order: _coefficients(unit, data, order, mix) for order, mix in mixes.items()}
    for points in chunks(point_count(level), _TILE_WIDTH):
        products: list[Product] = []
        for order, found in coefficients.items():
            tile = _kept_tile if level <= LAST_TABLED_LEVEL else _tile
            table = tile(unit, level, order, points.start, points.stop)
            for rows in found.swapaxes(0, 1):
                products.append((rows, table, out[:, len(products), points]))
        multiply(products)


def _coefficients(unit: Patch, data: np.ndarray, order: int, mix: np.ndarray) -> np.ndarray:
    if not order:
        return data[:, None]
    table = _span(unit, order)[1]
    along_sides = np.empty((len(data), table.shape[1]))
    multiply([(data, table, along_sides)])
    return np.ascontiguousarray(mix) @ along_sides.reshape(len(data), order + 1, -1)


def _derivatives(unit: Patch, level: int, order: int, points: slice) -> np.ndarray:
    """A row for each basis spline's each derivative of the order."""
    jets = unit.sample(level, lattice_indices(level)[points], slice(None), range(order, order + 1))
    return jets.mT.reshape(-1, jets.shape[1])


def _tile(unit: Patch, level: int, order: int, start: int, stop: int) -> np.ndarray:
    rows = _derivatives(unit, level, order, slice(start, stop))
    return as_table(rows[_span(unit, order)[0]] if order else rows)


_kept_tile = lru_cache(maxsize=128)(_tile)


@cache
def _span(unit: Patch, order: int) -> tuple[list[int], np.ndarray]:
    """Rows of ``_derivatives`` that span the rest, and the table from data to their weights."""
    rows = _derivatives(unit, _TELLING_LEVEL, order, slice(None))
    rest, chosen, floor = rows.copy(), [], _NEGLIGIBLE * np.abs(rows).max()
    while (lengths := np.linalg.norm(rest, axis=1)).max() > floor:
        chosen.append(int(lengths.argmax()))
        direction = rest[chosen[-1]] / lengths.max()
        rest -= np.outer(rest @ direction, direction)
    inverse = np.linalg.pinv(rows[chosen])
    weights = rows @ inverse
    weights += (rows - weights @ rows[chosen]) @ inverse
    return chosen, as_table(weights.reshape(len(unit.data), -1))
