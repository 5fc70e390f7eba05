"""A checked, immutable planar triangulation."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import floats, frozen, index_table, number_table
from ..numerics.exact import is_exact, to_exact
from ..numerics.immutable import Immutable
from ..numerics.ranges import chunks
from . import topology
from .boundary import Boundary
from .delaunay import delaunay
from .locate import Locator
from .plane import doubled_areas


class Triangulation(Immutable):
    """A conforming triangulation in the plane.

    Holes, several pieces, either orientation and unused points are all allowed.

    Parameters
    ----------
    points : (V, 2) array
        Floats, or exact numbers (``Fraction``, sympy). A ``scipy.spatial.Delaunay`` or a
        ``matplotlib.tri.Triangulation`` (less its masked triangles) may stand for both arguments.
    triangles : (T, 3) array of int, optional
        Numbering and corner order are kept. The default is the Delaunay triangulation.
    values : (V,) array, optional
        Heights that travel with the mesh, as those of a mesh file do.

    Attributes
    ----------
    points, triangles, values
        As given; ``points`` always as floats.
    edges : (E, 2) array
        The lower vertex first, and the rows sorted.
    triangle_edges : (T, 3) array
        The edge opposite each corner.
    edge_triangles : (E, 2) array
        Each edge's triangles, the lowest first; -1 for none.
    is_exact : bool
        Whether the points were given as exact numbers.
    """

    is_exact: bool

    def __init__(
        self, points: Any, triangles: ArrayLike | None = None, *, values: ArrayLike | None = None
    ) -> None:
        if hasattr(points, "get_masked_triangles"):
            points, own = np.column_stack([points.x, points.y]), points.get_masked_triangles()
        elif hasattr(points, "simplices"):
            points, own = points.points, points.simplices
        elif isinstance(points, Triangulation):
            points, own = points.coordinates(points.is_exact), points.triangles
        else:
            own = None
        triangles = own if triangles is None else triangles
        table = number_table(points, "points", None, 2)
        self.is_exact = is_exact(table)
        self._exact: np.ndarray | Callable[[], np.ndarray] | None = table if self.is_exact else None
        self.points = frozen(np.asarray(table, dtype=float))
        self.triangles = frozen(
            delaunay(self.points) if triangles is None else index_table(triangles, len(table))
        )
        topology.refuse_flat(self.points, self.triangles)
        self.edges, self.triangle_edges, self.edge_triangles = map(
            frozen, topology.connect(self.triangles)
        )
        topology.refuse_folds(self.points, self.triangles, self.edges, self.edge_triangles)
        if triangles is not None:
            on_boundary = self.edge_triangles[self.triangle_edges, 1] < 0
            Boundary(self.points, self.triangles, on_boundary).refuse_faults()
        self.values = None if values is None else frozen(floats(values, "values").copy())
        if self.values is not None and self.values.shape != (len(table),):
            raise ValueError(f"values must have shape ({len(table)},), not {self.values.shape}")

    @cached_property
    def exact_points(self) -> np.ndarray:
        """The points as exact numbers. Floats are read as they print: 0.1 is 1/10."""
        source = self._exact() if callable(self._exact) else self._exact
        return frozen(to_exact(self.points if source is None else source))

    def coordinates(self, exact: bool) -> np.ndarray:
        """``exact_points`` or ``points``."""
        return self.exact_points if exact else self.points

    @cached_property
    def areas(self) -> np.ndarray:
        """The area of each triangle."""
        return frozen(np.abs(doubled_areas(self.points[self.triangles])) / 2)

    @cached_property
    def interior_edges(self) -> np.ndarray:
        """The rows of ``edges`` that have two triangles."""
        return frozen(np.flatnonzero(self.edge_triangles[:, 1] >= 0))

    def edge_index(self, edge: Any) -> int:
        """The row of ``edges`` that joins two vertices, given in either order."""
        pair = np.asarray(edge)
        if pair.shape != (2,) or pair.dtype.kind not in "iu":
            raise ValueError(f"an edge is a pair of vertex numbers, such as (1, 2), not {edge!r}")
        low, high = sorted(pair.tolist())
        start, stop = np.searchsorted(self.edges[:, 0], [low, low + 1])
        match = np.flatnonzero(self.edges[start:stop, 1] == high)
        if not len(match):
            raise ValueError(f"the mesh has no edge ({low}, {high})")
        return int(start + match[0])

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.points[self.triangles])

    def locate(self, x: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """The triangle at each point and the barycentric coordinates (..., 3) in it.

        Points outside get -1 and NaN. A point on an edge or a vertex, to within rounding, is
        inside, and belongs to the lowest-numbered triangle there.
        """
        xs, ys = np.broadcast_arrays(floats(x, "x"), floats(y, "y"))
        triangle, weights = np.empty(xs.size, np.intp), np.empty((xs.size, 3))
        for part in chunks(xs.size, 2**14):
            triangle[part], u, v = self._locator.find(xs.flat[part], ys.flat[part])
            weights[part] = np.column_stack([1 - u - v, u, v])
        weights[triangle < 0] = np.nan
        return triangle.reshape(xs.shape), weights.reshape(*xs.shape, 3)

    def __repr__(self) -> str:
        counts = len(self.points), len(self.triangles), len(self.edges)
        return "Triangulation(points={}, triangles={}, edges={})".format(*counts)
