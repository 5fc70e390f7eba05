"""``Spline``: the public methods and their documentation. Other modules do the work."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..geometry.triangulation import MeshLike, as_mesh
from ..numerics import exact as numbers
from ..numerics.arrays import Number, Numbers
from . import arithmetic, bezier, elements, refinement, simplex
from .construct import basis_data, function_data
from .data import SplineData
from .derivatives import jet_column
from .elements.element import Element
from .evaluation import arrays
from .evaluation.arguments import split_points
from .evaluation.edges import edge_limits
from .refinement import Refinement

if TYPE_CHECKING:
    import sympy
    from matplotlib.axes import Axes
    from matplotlib.tri import TriContourSet

# A function of x and y: a formula as text, a sympy expression, a constant or a callable.
Function: TypeAlias = Union[str, "sympy.Expr", Number, Callable[..., Numbers]]
# As in SciPy, evaluation is typed as giving arrays, though a single point gives a scalar.
Values: TypeAlias = NDArray[Any]


class Spline(SplineData):
    """A smooth surface over a mesh of triangles, made of polynomial pieces.

    Call it to evaluate it, as ``s(x, y)``. Most users get a spline from ``Spline.from_function``,
    ``Spline.basis`` or ``ps.interpolate``. This constructor takes its *data* directly: the values
    and derivatives that fix it.

    A spline never changes, and can be pickled. You can add and subtract splines with the same mesh
    and element, and combine one with a number by ``+ - * /``. The result is a plain ``Spline``.

    Parameters
    ----------
    mesh : Triangulation
        SciPy's and matplotlib's triangulations are accepted too.
    vertex_data : (vertices, 10) array
        f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy at each vertex.
    edge_data : (edges, 3) array
        For each row of ``mesh.edges``: ∂f/∂n at 1/2 of the edge, ∂²f/∂n² at 1/4, and ∂²f/∂n² at
        3/4. An edge runs from its lower-numbered vertex to its higher, and n is the unit vector
        to its left.
    element : str or Element
        The kind of spline. The default has 12 pieces of degree 5 in each triangle, and continuous
        second derivatives. Other elements take other columns of data: see ``ps.elements``.

    Attributes
    ----------
    mesh : Triangulation
        The mesh that the spline lives on.
    element : Element
        The kind of spline.
    vertex_data, edge_data : array
        Read-only copies of the data.
    exact : bool
        Whether it computes without rounding. It does if any datum is a ``Fraction`` or from sympy.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> mesh = ps.meshes.two_triangles()
    >>> vertex_data = np.zeros((4, 10))
    >>> vertex_data[0, 0] = 1
    >>> s = ps.Spline(mesh, vertex_data, np.zeros((5, 3)))
    >>> s
    Spline(C² quintic, 12-split; 4 vertices, 2 triangles; float)
    >>> t = ps.Spline.from_function(mesh, "x + 5")
    >>> print((2 * s - t)(0, 0))
    -3.0
    """

    @staticmethod
    def from_function(
        mesh: MeshLike,
        function: Function,
        exact: bool = False,
        *,
        element: str | Element = "quintic",
    ) -> Spline:
        """Approximate a function of x and y, by matching its values and derivatives on a mesh.

        Parameters
        ----------
        mesh : Triangulation
            The mesh. The function must be finite everywhere on it.
        function : str, sympy expression, Spline or callable
            A formula such as ``"sin(3x) y^2"``, a spline, or a Python function ``f(x, y)``, which
            is differentiated numerically.
        exact : bool
            Whether to compute with exact numbers in place of floats. This needs a formula or an
            exact spline.
        element : str or Element
            The kind of spline.

        Returns
        -------
        Spline

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.square(4), "sin(3x) y^2")
        >>> print(s(0.5, 0.9).round(4))
        0.808
        """
        mesh, element = as_mesh(mesh), elements.get(element)
        return Spline(mesh, *function_data(mesh, element, function, exact), element=element)

    @staticmethod
    def basis(
        mesh: MeshLike,
        vertex: int | None = None,
        derivative: str | None = None,
        *,
        edge: tuple[int, int] | None = None,
        dof: int | None = None,
        exact: bool = False,
        element: str | Element = "quintic",
    ) -> Spline:
        """Make a basis function: the spline with one datum 1 and all the others 0.

        A datum is one value or derivative at a vertex, or one derivative across an edge.

        Parameters
        ----------
        mesh : Triangulation
            The mesh.
        vertex : int, optional
            The vertex that has the datum. Give either this or ``edge``.
        derivative : str, optional
            Which datum of the vertex, such as ``"xy"``. The default is the value.
        edge : pair of int, optional
            The edge that has the datum, as its two vertices.
        dof : int, optional
            Which datum ("degree of freedom") of the edge, as a column of ``edge_data``. The
            default is 0.
        exact : bool
            Whether to compute with exact numbers in place of floats.
        element : str or Element
            The kind of spline.

        Returns
        -------
        Spline

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> bump = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
        >>> bump([0, 0.5], 0).round(12).tolist()
        [1.0, 0.5]
        """
        mesh, element = as_mesh(mesh), elements.get(element)
        data = basis_data(mesh, element, vertex, derivative, edge, dof, exact)
        return Spline(mesh, *data, element=element)

    def with_data(
        self, vertex_data: Numbers | None = None, edge_data: Numbers | None = None
    ) -> Spline:
        """Make a spline with the same mesh and element, and other data.

        Parameters
        ----------
        vertex_data, edge_data : array, optional
            The new data. What is not given stays as it is.

        Returns
        -------
        Spline

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.basis(ps.meshes.triangle(), vertex=0)
        >>> data = s.vertex_data.copy()
        >>> data[0, 0] = 5
        >>> print(s.with_data(data)(0, 0))
        5.0
        """
        return Spline(
            self.mesh,
            self.vertex_data if vertex_data is None else vertex_data,
            self.edge_data if edge_data is None else edge_data,
            element=self.element,
        )

    def to_float(self) -> Spline:
        """Round an exact spline to floats, which makes all work with it far quicker.

        Returns
        -------
        Spline
            If the spline has floats already, this is the spline itself.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.Spline.basis(ps.meshes.triangle(), vertex=0, exact=True).to_float().exact
        False
        """
        return self._rounded if self.exact else self

    def __call__(
        self, x: Numbers, y: Numbers | None = None, derivative: str | None = None
    ) -> Values:
        """Evaluate the spline, or one of its derivatives, at points.

        Parameters
        ----------
        x, y : float or array
            The coordinates, which broadcast against each other. As in SciPy, the points can also
            be one argument: an array of shape (..., 2), or a tuple ``(X, Y)``.
        derivative : str, optional
            A derivative of order 3 at most, such as ``"x"`` or ``"xxy"``.

        Returns
        -------
        float or array
            One number for each point, and NaN outside the mesh. As in SciPy, ``s([x, y])`` gives
            an array that holds one number. An exact spline answers exactly if the coordinates are
            integers or exact numbers.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.square(), "x^2 y")
        >>> print(s(0.5, 0.2).round(12), s(0.5, 0.2, "xx").round(12))
        0.05 0.4
        >>> s([[0.5, 0.2], [1, 1], [2, 2]]).round(12).tolist()
        [0.05, 1.0, nan]
        """
        if isinstance(y, str) and derivative is None and not any(map(str.isdigit, y)):
            y, derivative = None, y
        column = 0 if derivative is None else jet_column(derivative)
        entries = self._evaluate(x, y, range(column, column + 1))
        if y is None and entries.ndim == 1 and not isinstance(x, tuple):
            return entries
        return entries[..., 0][()]

    def gradient(self, x: Numbers, y: Numbers | None = None) -> tuple[Values, Values]:
        """Evaluate both first derivatives at points.

        Parameters
        ----------
        x, y : float or array
            The points, in any form that calling the spline takes.

        Returns
        -------
        fx, fy : float or array
            The derivatives along x and along y. Both are NaN outside the mesh.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.square(), "x^2 y")
        >>> fx, fy = s.gradient(0.5, 0.2)
        >>> print(fx.round(12), fy.round(12))
        0.2 0.25
        """
        entries = self._evaluate(x, y, range(1, 3))
        return entries[..., 0][()], entries[..., 1][()]

    def jet(self, x: Numbers, y: Numbers | None = None) -> Values:
        """Evaluate the *jet* at points: the value and all derivatives up to order 3.

        Parameters
        ----------
        x, y : float or array
            The points, in any form that calling the spline takes.

        Returns
        -------
        (..., 10) array
            f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy; NaN outside the mesh.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.square(), "x^2 y")
        >>> s.jet(0.5, 0.2)[:5].round(12).tolist()
        [0.05, 0.2, 0.25, 0.4, 1.0]
        """
        return self._evaluate(x, y, range(10))

    def _evaluate(self, x: Any, y: Any, columns: range) -> np.ndarray:
        """Some entries (..., ·) of the jets. Calls, gradients and jets all come through here."""
        if y is None:
            x, y = split_points(x)
        if self.exact and arrays.are_exact(x, y):
            return arrays.at_exact_points(self, x, y, columns)
        return arrays.at_points(self.to_float(), x, y, columns)

    def jet_in(self, triangle: ArrayLike, barycentric: Numbers) -> Values:
        """Evaluate the value and the derivatives up to order 3, in triangles that you name.

        On an edge, a derivative can have one value from each side. This lets you pick the side.

        Parameters
        ----------
        triangle : int or array of int
            Rows of ``mesh.triangles``.
        barycentric : (..., 3) array
            The points, each as three weights of the triangle's corners that sum to 1. They
            broadcast against ``triangle``.

        Returns
        -------
        (..., 10) array
            The same columns as from ``jet``. They are exact if the spline is.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.triangle(), "x^2 y", exact=True)
        >>> s.jet_in(0, [0, 0.5, 0.5])[0]
        Fraction(1, 8)
        """
        return arrays.at_barycentric(self, triangle, barycentric)

    def limits(self, edge: tuple[int, int], derivative: str = "mmm", at: Numbers = 0.5) -> Values:
        """Evaluate a derivative on an edge between two triangles, once from each side.

        Where pieces meet on the edge, as at its ends, both limits are taken along the same stretch
        of it: the one that follows the point, or at 1 the last.

        Parameters
        ----------
        edge : pair of int
            The edge's vertices.
        derivative : str
            Up to three letters, each for one direction: x, y, t, n or m. The tangent t is the edge,
            from its lower-numbered vertex to its higher. The normal n is the unit vector to the
            left of t. The medial vector m runs to the edge's midpoint, from the opposite corner
            of its lower-numbered triangle.
        at : float or array
            Positions on the edge, from 0 at the lower vertex to 1 at the higher.

        Returns
        -------
        (2, ...) array
            The derivative in the edge's lower-numbered triangle, and then in the other. It is
            exact if the spline is.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.basis(ps.meshes.two_triangles(), vertex=2, exact=True)
        >>> s.limits((1, 2), "mmm").tolist()
        [Fraction(120, 1), Fraction(-120, 1)]
        """
        return edge_limits(self, edge, derivative, at)

    def jump(self, edge: tuple[int, int], derivative: str = "mmm", at: Numbers = 0.5) -> Values:
        """Measure how much a derivative jumps across an edge between two triangles.

        Parameters
        ----------
        edge : pair of int
            The edge's vertices.
        derivative : str
            Up to three letters from x, y, t, m and n, as for ``limits``.
        at : float or array
            Positions on the edge, from 0 at the lower vertex to 1 at the higher.

        Returns
        -------
        float or array
            The derivative in the edge's lower-numbered triangle, minus that in the other.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.basis(ps.meshes.two_triangles(), vertex=2, exact=True)
        >>> s.jump((1, 2), "mm"), s.jump((1, 2), "mmm")
        (Fraction(0, 1), Fraction(240, 1))
        """
        limits = self.limits(edge, derivative, at)
        return numbers.tidy(limits[:1] - limits[1:])[0]

    def refine(
        self, level: int, method: str | None = None, *, triangles: ArrayLike | None = None
    ) -> Refinement[Spline]:
        """Compute the values and derivatives on a fine grid in each triangle, by subdivision.

        Parameters
        ----------
        level : int
            Each triangle of the mesh is cut into 4^level small ones.
        method : {"tables", "rules"}, optional
            "rules" applies the subdivision rules level by level, and is the default for exact
            numbers. In floats, each level makes the rounding error in third derivatives 8 times
            larger. "tables" goes straight to the level, so its error does not grow. It is the
            default for floats, and the only method of an element that has no rules.
        triangles : array of int, optional
            The rows of ``mesh.triangles`` to refine. The default is all of them.

        Returns
        -------
        Refinement

        Raises
        ------
        ValueError
            If the result would pass a limit in ``ps.settings``. Use ``blocks`` then.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
        >>> s.refine(3).values.shape
        (6, 45)
        """
        return refinement.refine(self, level, method, triangles)

    def blocks(
        self, level: int, method: str | None = None, *, size: int | None = None
    ) -> Iterator[Refinement[Spline]]:
        """Subdivide the spline a few triangles at a time, for a level too large to hold at once.

        Parameters
        ----------
        level : int
            Each triangle of the mesh is cut into 4^level small ones.
        method : {"tables", "rules"}, optional
            As for ``refine``.
        size : int, optional
            The number of the mesh's triangles in a block. By default a block is about 100 MB.

        Returns
        -------
        iterator of Refinement

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
        >>> [block.macro_triangles.tolist() for block in s.blocks(5, size=4)]
        [[0, 1, 2, 3], [4, 5]]
        """
        return refinement.blocks(self, level, method, size)

    def b_coefficients(self) -> Values:
        """Give the coefficients of the polynomial pieces in the Bernstein-Bézier basis.

        Returns
        -------
        (triangles, 12, 21) array
            A row for each piece of each triangle, in the order of ``element.split``. A row runs
            c_500, c_410, c_401, c_320, and so on. Other elements have other numbers of pieces
            and of coefficients.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.Spline.basis(ps.meshes.hexagon(), vertex=0).b_coefficients().shape
        (6, 12, 21)
        """
        return bezier.b_coefficients(self)

    def control_points(self) -> Values:
        """Give points in space that outline the surface, as a B-spline's control points do.

        Over each triangle, the surface lies in the convex hull of that triangle's points. So it is
        never higher than the highest of them, or lower than the lowest. Their heights are the
        spline's coefficients in a basis of simplex splines, which are nonnegative and sum to 1.

        Returns
        -------
        (triangles, 39, 3) array
            x, y and the height of each point, which are exact if the spline is. The quadratic
            element has 12 points a triangle.

        Raises
        ------
        ValueError
            If the element is not the quintic or the quadratic on the 12-split.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.triangle(), "1 + x")
        >>> x, y, height = s.control_points()[0].T
        >>> len(height), bool(abs(height - (1 + x)).max() < 1e-12)
        (39, True)
        """
        return simplex.control_points(self)

    def pieces(self, triangle: int = 0) -> list[tuple[tuple[tuple[Any, Any], ...], sympy.Expr]]:
        """Give the polynomial pieces on one triangle as sympy expressions.

        Parameters
        ----------
        triangle : int
            A row of ``mesh.triangles``.

        Returns
        -------
        list of (corners, polynomial)
            For each piece, its three corners and its polynomial in x and y.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> s = ps.Spline.from_function(ps.meshes.triangle(), "x^2 y", exact=True)
        >>> corners, polynomial = s.pieces()[0]
        >>> polynomial
        x**2*y
        """
        return bezier.pieces(self, self._rows(triangle).item())

    def integral(self) -> float:
        """Integrate the spline over its mesh. The only error is that of rounding.

        Returns
        -------
        float
            An exact number if the spline is exact.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.Spline.from_function(ps.meshes.square(), "x^2 y", exact=True).integral()
        Fraction(1, 6)
        """
        return bezier.integral(self)

    def plot(
        self, ax: Axes | None = None, *, derivative: str | None = None, **style: Any
    ) -> TriContourSet:
        """Draw the spline as filled contours with matplotlib.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is pyplot's current axes.
        derivative : str, optional
            A derivative to draw in place of the values, such as ``"xx"``.
        **style
            Options of matplotlib's ``tricontourf``, such as ``levels`` and ``cmap``.

        Returns
        -------
        matplotlib.tri.TriContourSet
            The contours, which ``figure.colorbar`` takes.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> from matplotlib.figure import Figure
        >>> s = ps.Spline.basis(ps.meshes.hexagon(), vertex=0)
        >>> figure = Figure()
        >>> contours = s.plot(figure.add_subplot(), levels=10)
        >>> figure.savefig("bump.png")
        """
        from ..view.still.plan import plot_spline

        return plot_spline(self, ax, derivative=derivative, **style)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the spline to a file, from which ``ps.load`` gives it back without loss.

        Parameters
        ----------
        path : str or path
            The file, whose usual suffix is ``.ps12``. An existing file is replaced only once the
            new one is complete. For a mesh file such as ``.obj``, use ``export``.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.Spline.basis(ps.meshes.hexagon(), vertex=0).save("bump.ps12")
        >>> ps.load("bump.ps12")
        Spline(C² quintic, 12-split; 7 vertices, 6 triangles; float)
        """
        from ..io.saved.store import save

        elements.require_storable(self.element)
        save(self, path)

    def export(self, path: str | PathLike[str], level: int | None = None) -> None:
        """Write the refined surface as a mesh file for other programs.

        Parameters
        ----------
        path : str or path
            The file, whose suffix chooses the format: ``.obj``, ``.ply``, ``.stl`` or ``.vtu``.
        level : int, optional
            Each triangle of the mesh is written as 4^level flat ones. The default is the first
            level from 3 whose triangles are within 1% of the range of values, or the last that
            makes at most 2,000,000.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.Spline.basis(ps.meshes.hexagon(), vertex=0).export("bump.obj", level=2)
        >>> ps.read_mesh("bump.obj")
        Triangulation(points=61, triangles=96, edges=156)
        """
        from ..io.meshes.export import export

        export(self, path, level)

    # With this, NumPy leaves ``np.float64(2) * spline`` to the methods below.
    __array_ufunc__ = None

    def __add__(self, other: Spline | Number) -> Spline:
        return self._result(arithmetic.added(self, other, 1))

    def __radd__(self, other: Number) -> Spline:
        return self._result(arithmetic.added(self, other, 1))

    def __sub__(self, other: Spline | Number) -> Spline:
        return self._result(arithmetic.added(self, other, -1))

    def __rsub__(self, other: Number) -> Spline:
        return self._result(arithmetic.added(-self, other, 1))

    def __mul__(self, factor: Number) -> Spline:
        return self._result(arithmetic.scaled(self, factor))

    def __rmul__(self, factor: Number) -> Spline:
        return self._result(arithmetic.scaled(self, factor))

    def __truediv__(self, divisor: Number) -> Spline:
        return self._result(arithmetic.scaled(self, divisor, divide=True))

    def __neg__(self) -> Spline:
        return self * -1

    def __pos__(self) -> Spline:
        return self * 1

    def _result(self, tables: arithmetic.Tables | None) -> Spline:
        if tables is None:
            return NotImplemented
        return Spline(self.mesh, *tables, element=self.element)

    @cached_property
    def _rounded(self) -> Spline:
        return self.with_data(self.vertex_data.astype(float), self.edge_data.astype(float))

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """matplotlib's refine_field takes only what ``isinstance`` calls a TriInterpolator.

        Inheriting from it would load matplotlib on import. So a spline claims to be one when
        matplotlib asks, and to all others it is what it is.
        """
        asker = sys._getframe(1).f_globals.get("__name__", "")
        tri = sys.modules.get("matplotlib.tri") if asker.startswith("matplotlib.") else None
        return getattr(tri, "TriInterpolator", type(self))

    def _interpolate_multikeys(
        self, x: ArrayLike, y: ArrayLike, tri_index: Any = None, return_keys: Any = ("z",)
    ) -> list[np.ndarray]:
        """What matplotlib calls on a TriInterpolator. Points outside the mesh are masked."""
        spline, names = self.to_float(), {"z": "", "dzdx": "x", "dzdy": "y"}
        outside = not np.isnan(self._fill_value) and self.mesh.locate(x, y)[0] < 0
        return [
            np.ma.masked_invalid(np.where(outside, np.nan, spline(x, y, names[key])))
            for key in return_keys
        ]

    def __repr__(self) -> str:
        return (
            f"Spline({self.element.title}; {len(self.mesh.points)} vertices, "
            f"{len(self.mesh.triangles)} triangles; {'exact' if self.exact else 'float'})"
        )

    def _repr_mimebundle_(self, **options: Any) -> Any:
        from ..widgets.display import display_spline

        return display_spline(self)
