"""A spline's jets on the lattice of one level."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..geometry.lattice import (
    barycentric_of,
    lattice_indices,
    lattice_points,
    lattice_triangles,
    point_count,
)
from ..numerics import exact
from ..numerics.arrays import frozen, whole_number
from ..numerics.immutable import Immutable
from ..numerics.products import as_table, empty, multiply
from ..numerics.ranges import chunks
from ..scheme.jets import chain, columns
from .data import SplineData
from .derivatives import derivative_letters, directional, directional_weights, edge_directions
from .size import BYTES_PER_POINT, check_level, settings

SplineT = TypeVar("SplineT", bound=SplineData)


class Refinement(Immutable, Generic[SplineT]):
    """A spline's values and derivatives on a fine grid of points, from ``Spline.refine``.

    Every array has a row for each *macro-triangle*, which is a triangle of the mesh. A point on an
    edge of the mesh thus appears twice, because its third derivatives differ from side to side.

    In the shapes below, T is the number of macro-triangles and P the number of points in each. The
    points of coarser levels come first. Arrays are computed on first use, and are read-only.

    Parameters
    ----------
    spline : Spline
        The spline that is refined.
    level : int
        Each macro-triangle is cut into 4^level small ones.
    method : {"tables", "rules"}
        How the arrays are computed.
    triangles : (T,) array of int
        The rows of ``mesh.triangles`` to cover.

    Attributes
    ----------
    spline, level, method
        As given.
    macro_triangles : (T,) array
        The rows of ``mesh.triangles`` that this covers.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> refined = ps.Spline.basis(ps.meshes.hexagon(), vertex=0).refine(2)
    >>> refined.points.shape, refined.values.shape, refined.triangles.shape
    ((6, 15, 2), (6, 15), (16, 3))
    """

    def __init__(self, spline: SplineT, level: int, method: str, triangles: np.ndarray) -> None:
        self.spline, self.level, self.method = spline, level, method
        self.macro_triangles = frozen(triangles)

    @property
    def barycentric(self) -> np.ndarray:
        """The points as weights (P, 3) of their macro-triangle's corners, without rounding."""
        return lattice_points(self.level)

    @property
    def triangles(self) -> np.ndarray:
        """The small triangles (4^level, 3) of any one macro-triangle, as numbers of its points."""
        return lattice_triangles(self.level)

    @cached_property
    def points(self) -> np.ndarray:
        """The x and y of the points, (T, P, 2)."""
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
        """The spline's values at the points, (T, P)."""
        return self._orders(range(1))[..., 0]

    @cached_property
    def gradients(self) -> np.ndarray:
        """The first derivatives fx and fy at the points, (T, P, 2)."""
        return self._orders(range(1, 2))

    @cached_property
    def jets(self) -> np.ndarray:
        """The jets f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy at the points, (T, P, 10)."""
        return self._compute(range(4))

    def derivative(self, derivative: str, edge: tuple[int, int] | None = None) -> np.ndarray:
        """Give one derivative at all the points.

        Parameters
        ----------
        derivative : str
            Up to three letters from x and y, such as ``"xxy"``.
        edge : pair of int, optional
            With an edge, the letters may also be its directions t, m and n, as in
            ``Spline.limits``. The same vectors are used in all triangles.

        Returns
        -------
        (T, P) array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> refined = ps.Spline.from_function(ps.meshes.triangle(), "x^2 y").refine(1)
        >>> refined.derivative("xxy").round(9).tolist()
        [[2.0, 2.0, 2.0, 2.0, 2.0, 2.0]]
        """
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
        """Whether to slice ``jets``, because it is computed already or would cost no more."""
        return "jets" in vars(self) or self.method == "rules" or self.spline.exact

    def _orders(self, orders: range) -> np.ndarray:
        return self.jets[..., columns(orders)] if self._slices_jets() else self._compute(orders)

    def _compute(self, orders: range, weights: np.ndarray | None = None) -> np.ndarray:
        """The partials in x and y of some orders, or the combinations that ``weights`` give."""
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


def refine(
    spline: SplineT, level: int, method: str | None, triangles: ArrayLike | None
) -> Refinement[SplineT]:
    """Check the arguments of ``Spline.refine``, and make its result."""
    element = spline.element
    rows = np.arange(len(spline.mesh.triangles)) if triangles is None else spline._rows(triangles)
    level = check_level(level, rows.size, spline.exact)
    if method is None:
        method = "rules" if spline.exact and element._has_rules else "tables"
    if method not in ("tables", "rules"):
        raise ValueError(f'method must be "tables" or "rules", not {method!r}')
    if method == "rules" and not element._has_rules:
        raise ValueError(
            f'{element._in_messages} has no rules for subdivision; use method="tables"'
        )
    return Refinement(spline, level, method, rows.ravel())


def blocks(
    spline: SplineT, level: int, method: str | None, size: int | None
) -> Iterator[Refinement[SplineT]]:
    """Check the arguments of ``Spline.blocks`` at once, and make the blocks one by one."""
    level, count = check_level(level, 1, spline.exact), len(spline.mesh.triangles)
    if size is None:
        points = min(settings.max_bytes / BYTES_PER_POINT, 2**20)
        points = min(points, settings.max_exact_points) if spline.exact else points
        size = max(int(points) // point_count(level), 1)
    check_level(level, min(whole_number(size, "size", least=1), count), spline.exact)
    return (
        refine(spline, level, method, np.arange(part.start, part.stop))
        for part in chunks(count, size)
    )


def values_and_gradients(refined: Refinement) -> tuple[np.ndarray, np.ndarray]:
    """The values and the gradients in one pass, which halves the work where there are no tables."""
    both = refined._orders(range(2))
    return both[..., 0], both[..., 1:]
