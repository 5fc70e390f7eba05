"""A checked, immutable planar triangulation."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import Numbers, floats, frozen, index_table, number_table, whole_number
from ..numerics.exact import is_exact, to_exact
from ..numerics.immutable import Immutable
from ..numerics.ranges import chunks
from . import topology
from .boundary import Boundary
from .constructions import Construction, make_points, with_means
from .delaunay import delaunay
from .locate import Locator
from .plane import doubled_areas
from .quartering import quarter, rounded_midpoints, with_midpoints
from .splits import FACES, split_triangles

if TYPE_CHECKING:
    import matplotlib.tri
    import scipy.spatial
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection

MeshLike: TypeAlias = Union[
    "Triangulation", "scipy.spatial.Delaunay", "matplotlib.tri.Triangulation"
]

# The size at which ``refine`` and the stock meshes refuse. Making such a mesh takes some 3 GB.
MOST_MADE_TRIANGLES = 8_000_000


class Triangulation(Immutable):
    """A mesh of triangles in the plane, on which splines are built.

    Give it points, and it finds the triangles, or give it both. Neighbouring triangles must share a
    whole edge or a single vertex. The mesh may have holes, separate parts and unused points, and a
    triangle's corners may run either way round.

    Parameters
    ----------
    points : (V, 2) array
        The x and y of the V vertices, as floats or exact numbers (``Fraction``, sympy). You can
        also pass a whole mesh: a ``Triangulation``, a ``scipy.spatial.Delaunay`` or a
        ``matplotlib.tri.Triangulation``. Masked triangles are left out.
    triangles : (T, 3) array of int, optional
        Each triangle's three corners, as row numbers of ``points``. Their order is kept. The
        default is the Delaunay triangulation, which avoids thin triangles where it can.
    values : (V,) array, optional
        A height at each vertex, to keep with the mesh. A mesh file's heights are kept here.

    Attributes
    ----------
    points : (V, 2) array
        The points as given, but always as floats.
    triangles : (T, 3) array
        The vertices at each triangle's corners.
    values : (V,) array or None
        The heights, if there are any.
    edges : (E, 2) array
        The two vertices of each edge, with the lower number first. The rows are sorted.
    triangle_edges : (T, 3) array
        For each corner of each triangle, the row of ``edges`` that lies opposite it.
    edge_triangles : (E, 2) array
        The triangles on each edge, with the lower number first. On the boundary the second is -1.
    is_exact : bool
        Whether the points were given as exact numbers.

    Raises
    ------
    ValueError
        If a triangle is flat or repeated, triangles overlap, or a vertex lies inside an edge.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> mesh = ps.Triangulation([(0, 0), (2, 0), (0, 1), (2, 2)], [(0, 1, 2), (1, 3, 2)])
    >>> mesh
    Triangulation(points=4, triangles=2, edges=5)
    >>> mesh.edges[mesh.interior_edges].tolist()
    [[1, 2]]
    """

    is_exact: bool
    values: np.ndarray | None

    def __init__(
        self,
        points: Numbers | MeshLike,
        triangles: ArrayLike | None = None,
        *,
        values: ArrayLike | None = None,
    ) -> None:
        given: Any = points
        if hasattr(points, "get_masked_triangles"):
            points, own = np.column_stack([given.x, given.y]), given.get_masked_triangles()
        elif hasattr(points, "simplices"):
            points, own = given.points, given.simplices
        elif isinstance(points, Triangulation):
            values = points.values if values is None else values
            points, own = given.coordinates(given.is_exact), given.triangles
        else:
            own = None
        triangles = own if triangles is None else triangles
        table = number_table(points, "points", None, 2)
        self.is_exact = is_exact(table)
        self._exact: Construction | None = table if self.is_exact else None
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
        """The points (V, 2) as exact numbers. Floats are read as they print: 0.1 is 1/10."""
        points = self.points if self._exact is None else make_points(self._exact, True)
        return frozen(to_exact(points))

    def coordinates(self, exact: bool) -> np.ndarray:
        """Give the points, as exact numbers or as floats.

        Parameters
        ----------
        exact : bool
            Whether to give ``exact_points`` in place of ``points``.

        Returns
        -------
        (V, 2) array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.meshes.square(3).coordinates(exact=True)[1].tolist()
        [Fraction(1, 3), Fraction(0, 1)]
        """
        return self.exact_points if exact else self.points

    @cached_property
    def areas(self) -> np.ndarray:
        """The area of each triangle, (T,)."""
        return frozen(np.abs(doubled_areas(self.points[self.triangles])) / 2)

    @cached_property
    def interior_edges(self) -> np.ndarray:
        """The row numbers of the ``edges`` that lie between two triangles."""
        return frozen(np.flatnonzero(self.edge_triangles[:, 1] >= 0))

    @cached_property
    def _used(self) -> np.ndarray:
        """The numbers of the points that some triangle uses, in rising order."""
        return frozen(np.flatnonzero(np.bincount(self.triangles.ravel())))

    def edge_index(self, edge: ArrayLike) -> int:
        """Find the row of ``edges`` that joins two vertices.

        Parameters
        ----------
        edge : pair of int
            The two vertices, in either order.

        Returns
        -------
        int
            The edge's row in ``edges``, and so in a spline's ``edge_data``.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.meshes.two_triangles().edge_index((2, 1))
        2
        """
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

    def locate(self, x: Numbers, y: Numbers) -> tuple[np.ndarray, np.ndarray]:
        """Find the triangle that holds each point, and where in it the point lies.

        A point on an edge or a vertex belongs to the lowest-numbered triangle there. A point that
        misses the boundary only by rounding error counts as inside.

        Parameters
        ----------
        x, y : float or array
            The points' coordinates, which broadcast against each other.

        Returns
        -------
        triangle : (...) array of int
            The row of ``triangles``, or -1 outside the mesh.
        barycentric : (..., 3) array
            The weights, with sum 1, that give the point as a mean of that triangle's corners. They
            are NaN outside the mesh.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> triangle, barycentric = ps.meshes.two_triangles().locate([0.25, 2], 0.5)
        >>> triangle.tolist(), barycentric[0].tolist()
        ([0, -1], [0.25, 0.25, 0.5])
        """
        xs, ys = np.broadcast_arrays(floats(x, "x"), floats(y, "y"))
        triangle, weights = np.empty(xs.size, np.intp), np.empty((xs.size, 3))
        for part in chunks(xs.size, 2**14):
            triangle[part], u, v = self._locator.find(xs.flat[part], ys.flat[part])
            weights[part] = np.column_stack([1 - u - v, u, v])
        weights[triangle < 0] = np.nan
        return triangle.reshape(xs.shape), weights.reshape(*xs.shape, 3)

    def refine(self, times: int = 1) -> Triangulation:
        """Split each triangle in four, at the midpoints of its edges.

        The vertices keep their numbers, and the midpoints follow in the order of ``edges``.
        Triangle t becomes the triangles 4t to 4t + 3, with its orientation. The new mesh is exact
        if this one is. If there are ``values``, a midpoint gets the mean of its edge's two.

        Parameters
        ----------
        times : int
            How many times to split. The result can have at most 8 million triangles.

        Returns
        -------
        Triangulation

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.meshes.hexagon().refine(2)
        Triangulation(points=61, triangles=96, edges=156)
        """
        times = whole_number(times, "times")
        if not times:
            return self
        if len(self.triangles) * 4 ** min(times, 32) > MOST_MADE_TRIANGLES:
            raise ValueError(
                f"refine({times}) would make {len(self.triangles):,} × 4^{times} triangles, "
                f"over the limit of {MOST_MADE_TRIANGLES:,}"
            )
        triangles, vertices, halvings = self.triangles, len(self.points), []
        for _ in range(times):
            triangles, edges = quarter(triangles, vertices)
            vertices += len(edges)
            halvings.append(edges)
        values = None if self.values is None else with_midpoints(self.values, halvings)
        if self._exact is None:
            return Triangulation(with_midpoints(self.points, halvings), triangles, values=values)
        points, construction = rounded_midpoints(self.exact_points, halvings), self._exact
        for edges in halvings:
            construction = ("halved", construction, edges)
        return with_exact_points(Triangulation(points, triangles, values=values), construction)

    def split(self, pieces: int = 12) -> Triangulation:
        """Cut each triangle into 12, 6 or 3 pieces, as finite elements do.

        Lines from the barycentre to the corners make 3 pieces. Lines to the edges' midpoints
        too make 6, and joining the midpoints to each other makes 12.

        The new points are computed exactly, so those that should be in line are. That is what
        ``BezierSpace`` needs. If there are ``values``, they are interpolated linearly.

        Parameters
        ----------
        pieces : {12, 6, 3}
            12 or 6 for the Powell-Sabin splits, and 3 for the Clough-Tocher split.

        Returns
        -------
        Triangulation
            An exact mesh. The old vertices keep their numbers, and the new ones follow triangle by
            triangle. The pieces of a triangle are consecutive rows, of either orientation.

        Notes
        -----
        The 12-split of one triangle has the corners 0, 1, 2. Then come the midpoints 3, 4, 5 of
        the edges (0, 1), (1, 2), (2, 0), the points 6, 7, 8 on the medians from 0, 1, 2, and the
        barycentre 9. These are the paper's v₁ to v₁₀.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> mesh = ps.meshes.triangle().split(12)
        >>> mesh
        Triangulation(points=10, triangles=12, edges=21)
        >>> mesh.exact_points[9].tolist()
        [Fraction(1, 3), Fraction(1, 3)]
        """
        if whole_number(pieces, "pieces") not in FACES:
            raise ValueError(f"a triangle can be split into 12, 6 or 3 pieces, not {pieces}")
        if len(self.triangles) * pieces > MOST_MADE_TRIANGLES:
            raise ValueError(
                f"split({pieces}) would make {len(self.triangles):,} × {pieces} triangles, "
                f"over the limit of {MOST_MADE_TRIANGLES:,}"
            )
        triangles, groups = split_triangles(
            self.triangles, self.triangle_edges, len(self.points), pieces
        )
        values = None if self.values is None else with_means(self.values, groups)
        mesh = Triangulation(with_means(self.points, groups), triangles, values=values)
        coarse = self.points if self._exact is None else self._exact
        return with_exact_points(mesh, ("means", coarse, groups))

    def plot(self, ax: Axes | None = None, **style: Any) -> LineCollection:
        """Draw the mesh with matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is pyplot's current axes.
        **style
            Properties of the lines, such as ``color`` and ``linewidth``.

        Returns
        -------
        matplotlib.collections.LineCollection
            The lines that were drawn.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> from matplotlib.figure import Figure
        >>> figure = Figure()
        >>> lines = ps.meshes.disc(3).plot(figure.add_subplot(), color="black")
        >>> figure.savefig("disc.png")
        """
        from ..view.still.plan import plot_mesh

        return plot_mesh(self, ax, **style)

    def _repr_png_(self) -> bytes:
        from ..view.still.plan import mesh_picture

        return mesh_picture(self)

    def __repr__(self) -> str:
        counts = len(self.points), len(self.triangles), len(self.edges)
        return "Triangulation(points={}, triangles={}, edges={})".format(*counts)


def with_exact_points(mesh: Triangulation, construction: Construction) -> Triangulation:
    """Mark a mesh that was just made from rounded points as exact, with a construction for them."""
    vars(mesh).update(_exact=construction, is_exact=True)
    return mesh


def as_mesh(mesh: MeshLike) -> Triangulation:
    """The mesh itself, or one made from SciPy's or matplotlib's."""
    if isinstance(mesh, Triangulation):
        return mesh
    if hasattr(mesh, "simplices") or hasattr(mesh, "get_masked_triangles"):
        return Triangulation(mesh)
    raise TypeError(f"mesh must be a ps.Triangulation, not {type(mesh).__name__}")


def is_same_mesh(a: Triangulation, b: Triangulation, is_exact: bool) -> bool:
    """Whether two meshes have the same triangles and points, as floats or as exact numbers."""
    if a is b:
        return True
    if not np.array_equal(a.triangles, b.triangles):
        return False
    if not is_exact and np.array_equal(a.points, b.points):
        return True
    # The floats of one exact mesh can differ in the last digit, by the way in which it was made.
    return (is_exact or (a.is_exact and b.is_exact)) and np.array_equal(
        a.exact_points, b.exact_points
    )
