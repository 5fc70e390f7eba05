"""``Multilevel``: the public methods and their documentation. Other modules do the work."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from ...geometry.triangulation import MeshLike, Triangulation, as_mesh, is_same_mesh
from ...numerics.arrays import Number, Numbers, whole_number
from ...numerics.immutable import Immutable
from .. import elements
from ..elements.element import Element
from ..size import check_size
from ..smooth_level import finest_level, smooth_level_of
from ..spline import Function, Spline, Values
from .cells import deepest_level, first_cell
from .descent import function_details, spline_details
from .details import Groups, checked, chosen
from .leaves import Leaves, closed_mesh
from .tree import Choice, Tree

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.tri import TriContourSet

# Details of a spline that are smaller than this share of its data come from rounding.
_ROUNDING = 2e-14
# For contours, the triangles are cut until none covers more than this share of the mesh.
_LARGEST_PLOTTED = 1 / 500
_BYTES_PER_EXPORTED_TRIANGLE = 1500


class Multilevel(Immutable):
    """A smooth surface in levels of detail: a coarse spline, plus details where they are needed.

    Make one with ``Multilevel.from_function``, and call it as you would a ``Spline``. Level k has
    the mesh's triangles cut into 4^k. Its *details* correct the surface of the levels before, each
    on a few triangles. The surface is as smooth as the coarse spline whichever details are kept.

    It never changes, and can be pickled. You can combine it with a number by ``+ - * /``. You can
    add or subtract a ``Multilevel`` on the same mesh, or a ``Spline`` on ``mesh.refine(k)`` for any
    k. Adding a spline of a coarse level moves the surface, and the finer details move with it.

    Parameters
    ----------
    coarse : Spline
        The surface of level 0, whose element is "quintic" or "quadratic".
    details : optional
        The keys and the numbers of the details, as in a saved file. The default is none.

    Attributes
    ----------
    coarse : Spline
        The surface of level 0, in floats.
    mesh : Triangulation
        The mesh of level 0.
    size : int
        How many numbers are kept: the coarse spline's data, and the details.
    depth : int
        The finest level that has a detail, or 0.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> mesh = ps.meshes.square(2)
    >>> h = ps.Multilevel.from_function(mesh, "sin(20 x y)", tolerance=1e-6)
    >>> hill = ps.Spline.basis(mesh, vertex=4)
    >>> print(h(0.5, 0.5).round(6), (h + 2 * hill)(0.5, 0.5).round(6))
    -0.958924 1.041076
    """

    def __init__(self, coarse: Spline, details: Iterable[tuple[Any, Any]] | None = None) -> None:
        if not isinstance(coarse, Spline):
            raise TypeError(f"coarse must be a ps.Spline, not {type(coarse).__name__}")
        _refinable(coarse.element)
        self.coarse, self.mesh = coarse.to_float().with_data(), coarse.mesh
        self._groups = checked(self.coarse, details)
        tables = coarse.vertex_data, coarse.edge_data, *(part.values for part in self._groups)
        self.size = sum(table.size for table in tables)
        starts = [3 * first_cell(self.mesh, level) for level in range(deepest_level(self.mesh) + 1)]
        # The level of each group. One at a vertex has the key of an edge of the level before.
        self._levels = [
            np.searchsorted(starts, keys, "right") - kind
            for kind, (keys, _) in enumerate(self._groups)
        ]
        self.depth = int(np.concatenate(self._levels).max(initial=0))

    @staticmethod
    def from_function(
        mesh: MeshLike,
        function: Function,
        tolerance: float = 1e-6,
        *,
        element: str | Element = "quintic",
    ) -> Multilevel:
        """Approximate a function of x and y to a tolerance, refining only where it needs that.

        The error is checked at 64,000 points or more, which crowd where the function varies most.
        A feature that lies wholly between them is missed: on a mesh of well-shaped triangles, one
        narrower than about 1/150 of the mesh.

        Parameters
        ----------
        mesh : Triangulation
            The mesh of level 0. A few triangles are enough.
        function : str, sympy expression, Spline or callable
            A formula such as ``"tanh(30(x - y))"``, a spline such as a fit, or a Python function
            ``f(x, y)``, which is differentiated numerically.
        tolerance : float
            The most by which the surface may differ from the function.
        element : {"quintic", "quadratic"}
            The kind of spline: C² or C¹.

        Returns
        -------
        Multilevel

        Raises
        ------
        ValueError
            If the tolerance cannot be reached by level 24 and within ``ps.settings.max_bytes``, as
            where the function jumps. The message names the place.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> peak = "exp(-2000((x - 0.3)^2 + (y - 0.4)^2))"
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), peak, tolerance=1e-4)
        >>> print(h(0.3, 0.4).round(3), h.size < 3000)
        1.0 True
        """
        mesh, element, tolerance = as_mesh(mesh), _refinable(element), _positive(tolerance)
        return Multilevel(*function_details(mesh, element, function, tolerance))

    def up_to(self, level: int) -> Multilevel:
        """Leave out the details of the levels after this one.

        Parameters
        ----------
        level : int
            The finest level to keep. Level 0 is the coarse spline alone.

        Returns
        -------
        Multilevel

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "sin(9 x y)")
        >>> third = h.up_to(3) - h.up_to(2)  # the details of level 3 alone
        >>> print(third.depth, third(1, 1))
        3 0.0
        """
        level = whole_number(level, "level")
        return self._with([levels <= level for levels in self._levels])

    def compress(self, tolerance: float) -> Multilevel:
        """Leave out the small details.

        Parameters
        ----------
        tolerance : float
            The most by which the result may differ from this surface, at any point.

        Returns
        -------
        Multilevel

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "sin(9 x y)", tolerance=1e-8)
        >>> h.compress(1e-3).size < h.size / 10
        True
        """
        return self._with(self._tree.choice(_positive(tolerance), float(tolerance)))

    def _with(self, kept: Choice) -> Multilevel:
        return Multilevel(self.coarse, chosen(self._groups, kept))

    def __call__(
        self, x: Numbers, y: Numbers | None = None, derivative: str | None = None
    ) -> Values:
        """Evaluate the surface, or one of its derivatives, at points.

        Parameters
        ----------
        x, y : float or array
            The points, in any form that a ``Spline`` takes.
        derivative : str, optional
            A derivative of order 3 at most, such as ``"x"`` or ``"xxy"``. The tolerance bounds the
            error of the values only.

        Returns
        -------
        float or array
            One number for each point, and NaN outside the mesh.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "x^9 y", tolerance=1e-9)
        >>> print(h(0.9, 0.5).round(6), h(0.9, 0.5, "xy").round(3))
        0.19371 3.874
        """
        return self._leaves(x, y, derivative)

    def gradient(self, x: Numbers, y: Numbers | None = None) -> tuple[Values, Values]:
        """Evaluate both first derivatives at points.

        Parameters
        ----------
        x, y : float or array
            The points, in any form that a ``Spline`` takes.

        Returns
        -------
        fx, fy : float or array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> fx, fy = ps.Multilevel.from_function(ps.meshes.square(), "x^9 y").gradient(1, 1)
        >>> print(fx.round(6), fy.round(6))
        9.0 1.0
        """
        return self._leaves.gradient(x, y)

    def jet(self, x: Numbers, y: Numbers | None = None) -> Values:
        """Evaluate the value and all derivatives up to order 3 at points.

        Parameters
        ----------
        x, y : float or array
            The points, in any form that a ``Spline`` takes.

        Returns
        -------
        (..., 10) array
            f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy; NaN outside the mesh.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "x^9 y")
        >>> h.jet(1, 1)[:5].round(6).tolist()
        [1.0, 9.0, 1.0, 72.0, 9.0]
        """
        return self._leaves.jet(x, y)

    def integral(self) -> float:
        """Integrate the surface over its mesh.

        Returns
        -------
        float

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> round(ps.Multilevel.from_function(ps.meshes.square(), "x^9 y").integral(), 5)
        0.05
        """
        return self._leaves.integral()

    def plot(
        self, ax: Axes | None = None, *, derivative: str | None = None, **style: Any
    ) -> TriContourSet:
        """Draw the surface as filled contours with matplotlib.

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
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "sin(9 x y)")
        >>> contours = h.plot(Figure().add_subplot(), levels=10)
        """
        tree = Tree(self.coarse, self._groups, _LARGEST_PLOTTED)
        return Leaves(tree, tree.leaves, tree.data).plot(ax, derivative=derivative, **style)

    def export(self, path: str | PathLike[str], level: int | None = None) -> None:
        """Write the surface as a mesh file for other programs, fine where it has details.

        The mesh has no cracks: where small triangles meet a large one, that is cut to fit.

        Parameters
        ----------
        path : str or path
            The file, whose suffix chooses the format: ``.obj``, ``.ply``, ``.stl`` or ``.vtu``.
        level : int, optional
            Each triangle of the adaptive mesh is written as 4^level flat ones. The default is the
            first level whose triangles are within 1% of the range of values, or the last that
            makes at most 2,000,000.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "tanh(30(x - y))", tolerance=1e-3)
        >>> h.export("front.obj")
        >>> print(ps.read_mesh("front.obj").areas.sum().round(9))
        1.0
        """
        corners = self._leaves.mesh.points.reshape(-1, 3, 2)
        if level is None:
            top = finest_level(len(corners))
            level = smooth_level_of(lambda k: self._leaves.refine(k).values, top, lowest=0)
        count = len(corners) * 4.0 ** min(whole_number(level, "level"), 99)
        check_size(count * _BYTES_PER_EXPORTED_TRIANGLE, f"Exporting level {level}")
        mesh, element = closed_mesh(corners, level), self.coarse.element
        jets = self.jet(mesh.points)[:, : element.vertex_size]
        # Level 0 of a spline is its vertices' data, so those of the edges do not matter.
        unused = np.zeros((len(mesh.edges), len(element.edge_dofs)))
        Spline(mesh, jets, unused, element=element).export(path, 0)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the numbers that are kept to a file, from which ``ps.load`` gives the surface back.

        Parameters
        ----------
        path : str or path
            The file, whose usual suffix is ``.ps12``. An existing file is replaced only once the
            new one is complete.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> h = ps.Multilevel.from_function(ps.meshes.square(), "sin(9 x y)")
        >>> h.save("waves.ps12")
        >>> ps.load("waves.ps12").size == h.size
        True
        """
        from ...io.saved.store import save

        save(self, path)

    # With this, NumPy leaves ``np.float64(2) * surface`` to the methods below.
    __array_ufunc__ = None

    def __add__(self, other: Multilevel | Spline | Number) -> Multilevel:
        if isinstance(other, Spline):
            other = _in_levels(self.mesh, other)
        if not isinstance(other, Multilevel):
            return Multilevel(self.coarse + other, self._groups)
        return Multilevel(self.coarse + other.coarse, map(Groups.plus, self._groups, other._groups))

    def __sub__(self, other: Multilevel | Spline | Number) -> Multilevel:
        return -(-self + other)

    def __rsub__(self, other: Spline | Number) -> Multilevel:
        return -self + other

    def __mul__(self, factor: Number) -> Multilevel:
        coarse = self.coarse * factor
        return Multilevel(
            coarse, [Groups(keys, values * float(factor)) for keys, values in self._groups]
        )

    def __truediv__(self, divisor: Number) -> Multilevel:
        return self * (1 / float(divisor))

    def __neg__(self) -> Multilevel:
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    @property
    def _details(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """The constructor's argument, as plain data for files and pickles."""
        return [(keys, values) for keys, values in self._groups]

    @cached_property
    def _tree(self) -> Tree:
        return Tree(self.coarse, self._groups)

    @cached_property
    def _leaves(self) -> Leaves:
        return Leaves(self._tree, self._tree.leaves, self._tree.data)

    def __repr__(self) -> str:
        return (
            f"Multilevel({self.coarse.element.title}; {len(self.mesh.triangles)} triangles at "
            f"level 0, depth {self.depth}; {self.size:,} numbers)"
        )


def _refinable(element: str | Element) -> Element:
    element = elements.get(element)
    if element not in (elements.quintic(), elements.quadratic()):
        raise ValueError(
            f'levels of detail need the element "quintic" or "quadratic", not {element.name!r}'
        )
    return element


def _positive(tolerance: Any) -> float:
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real):
        raise TypeError(f"tolerance must be a number, not {tolerance!r}")
    if not 0 < float(tolerance) < math.inf:
        raise ValueError(f"tolerance must be positive and finite, but is {tolerance}")
    return float(tolerance)


def _in_levels(mesh: Triangulation, spline: Spline) -> Multilevel:
    """A spline on a refinement of the mesh, as the same surface in levels of detail."""
    level = finest_level(len(mesh.triangles), len(spline.mesh.triangles))
    if not is_same_mesh(mesh.refine(level), spline.mesh, False):
        raise ValueError(
            "a spline can be added to a Multilevel only if it is on that surface's mesh, or on "
            f"mesh.refine(k), but it is on {spline.mesh!r}"
        )
    if not level:
        return Multilevel(spline)
    _refinable(spline.element)
    whole = Multilevel(*spline_details(mesh, spline.to_float(), level))
    size = np.abs(whole._tree.data[whole._tree.leaves]).max()
    return whole.compress(_ROUNDING * size) if size else whole
