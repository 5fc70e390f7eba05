"""A spline's jets on the lattice of one level."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..geometry.lattice import (
    barycentric_of,
    lattice_indices,
    lattice_points,
    lattice_triangles,
    point_count,
)
from ..numerics import exact
from ..numerics.arrays import frozen
from ..numerics.products import as_table, empty, multiply
from ..numerics.ranges import chunks
from ..scheme.jets import chain, columns
from .derivatives import derivative_letters, directional, directional_weights, edge_directions

if TYPE_CHECKING:
    from .spline import Spline


class Refinement:
    """What ``Spline.refine`` returns. Its arrays are computed on first use, and read-only.

    Data are kept by macro-triangle, as third derivatives have two values on a macro edge. T counts
    the macro-triangles, and P the points in each, coarser levels first.

    Attributes
    ----------
    spline, level, method
        What was asked for.
    macro_triangles : (T,) array
        The rows of ``mesh.triangles`` that this covers.
    """

    def __init__(self, spline: "Spline", level: int, method: str, triangles: np.ndarray) -> None:
        self.spline, self.level, self.method = spline, level, method
        self.macro_triangles = frozen(triangles)

    @property
    def barycentric(self) -> np.ndarray:
        """(P, 3), against each triangle's corners as given. Floats hold these exactly."""
        return lattice_points(self.level)

    @property
    def triangles(self) -> np.ndarray:
        """The small triangles (4^level, 3) of any one macro-triangle, as numbers of its points."""
        return lattice_triangles(self.level)

    @cached_property
    def points(self) -> np.ndarray:
        """x and y, (T, P, 2)."""
        mesh, indices = self.spline.mesh, lattice_indices(self.level)
        coordinates = mesh.coordinates(self.spline.exact)
        if self.spline.exact:
            weights = exact.to_exact(self.barycentric)
            return frozen(exact.matmul(weights, coordinates[mesh.triangles[self.macro_triangles]]))
        points = empty((len(self.macro_triangles), 2 * len(indices)))
        for part in chunks(len(indices), 2**11):
            table = as_table(np.kron(barycentric_of(indices[part], self.level).T, np.eye(2)))
            for block in chunks(len(points), 2**16):
                corners = mesh.triangles.take(self.macro_triangles[block], axis=0)
                rows = coordinates.take(corners, axis=0).reshape(-1, 6)
                multiply([(rows, table, points[block, 2 * part.start : 2 * part.stop])])
        return frozen(points.reshape(len(points), len(indices), 2))

    @cached_property
    def values(self) -> np.ndarray:
        """f, (T, P)."""
        return self._orders(range(1))[..., 0]

    @cached_property
    def gradients(self) -> np.ndarray:
        """fx and fy, (T, P, 2)."""
        return self._orders(range(1, 2))

    @cached_property
    def jets(self) -> np.ndarray:
        """f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy: (T, P, 10)."""
        return self._compute(range(4))

    def derivative(self, derivative: str, edge: Any = None) -> np.ndarray:
        """One derivative (T, P), such as "xxy"; with an ``edge``, also along its t, m and n."""
        letters = derivative_letters(derivative, "xy" if edge is None else "xytmn")
        if edge is None:
            directions = dict(zip("xy", np.eye(2), strict=True))
        else:
            directions = edge_directions(self.spline.mesh, edge, self.spline.exact)
        vectors = [directions[letter] for letter in letters]
        if self._slices_jets():
            return frozen(directional(self.jets, *vectors))
        weights = directional_weights(vectors, self.spline.vertex_data)
        return self._compute(range(len(letters), len(letters) + 1), weights[None])[..., 0]

    def _slices_jets(self) -> bool:
        """Whether all orders are there already, or cost no more than one does."""
        return "jets" in vars(self) or self.method == "rules" or self.spline.exact

    def _orders(self, orders: range) -> np.ndarray:
        return self.jets[..., columns(orders)] if self._slices_jets() else self._compute(orders)

    def _compute(self, orders: range, weights: np.ndarray | None = None) -> np.ndarray:
        """The partials in x and y of one order or the first few, or their mix by ``weights``."""
        spline, wanted = self.spline, columns(orders)
        width = wanted.stop - wanted.start if weights is None else len(weights)
        # In memory each derivative's points are side by side, as in the tiles.
        shape = len(self.macro_triangles), width, point_count(self.level)
        result = empty(shape, spline.vertex_data.dtype)
        for block in chunks(len(result), 1 if spline.exact else 2**12):
            triangles = self.macro_triangles[block]
            if orders[-1]:
                to_xy = chain(spline._inverse_frames(triangles), orders)
            else:
                to_xy = exact.zeros((len(triangles), 1, 1), result) + 1
            mix = to_xy if weights is None else weights @ to_xy
            spline._patch(triangles).fill(result[block], self.level, orders, self.method, mix)
        return frozen(result).mT

    def __repr__(self) -> str:
        return (
            f"Refinement(level={self.level}, macro_triangles={len(self.macro_triangles)}, "
            f"points_each={point_count(self.level)}, method={self.method!r})"
        )


def values_and_gradients(refined: Refinement) -> tuple[np.ndarray, np.ndarray]:
    """Both in one pass, which halves the work of an element that has no tables."""
    both = refined._orders(range(2))
    return both[..., 0], both[..., 1:]
