"""A spline on a triangulation, given by its vertex and edge data."""

import sys
from collections.abc import Iterator
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._late import late
from ..geometry.lattice import point_count
from ..geometry.triangulation import Triangulation
from ..numerics import exact as numbers
from ..numerics.arrays import floats, frozen, number_table, whole_number
from ..numerics.immutable import Immutable
from ..numerics.ranges import chunks
from ..scheme.jets import frame_of, inverse_frame
from . import bezier, elements
from .construct import basis_data, sampled_data
from .derivatives import JET_ORDERS, jet_column
from .edges import edge_limits
from .elements.element import Element, Patch
from .evaluation import at_points, in_triangles
from .reference import reference_data
from .refinement import Refinement
from .size import BYTES_PER_POINT, check_level, settings

# Up to this many triangles, a spline keeps its reference data (312 bytes each).
_KEPT_DATA = 2**15


class Spline(Immutable):
    """An immutable spline on a triangulation; by default the C² quintic on its 12-split.

    Parameters
    ----------
    mesh : Triangulation
    vertex_data : (V, 10) array
        f, fx, fy, fxx, fxy, fyy, fxxx, fxxy, fxyy, fyyy at each vertex.
    edge_data : (E, 3) array
        For each row of ``mesh.edges``, with n its unit normal to the left: ∂f/∂n at the midpoint,
        and ∂²f/∂n² at the quarterpoint near the lower vertex, then near the higher.
    element : str or Element
        Another element may take fewer columns: see ``ps.elements``.

    Attributes
    ----------
    exact : bool
        Whether the data are exact numbers, which they are if any is a ``Fraction`` or from sympy.
    """

    def __init__(
        self,
        mesh: Triangulation,
        vertex_data: ArrayLike,
        edge_data: ArrayLike = (),
        *,
        element: str | Element = "quintic",
    ) -> None:
        self.mesh, self.element = as_mesh(mesh), elements.get(element)
        self.element._check_mesh(self.mesh)
        tables = [
            number_table(
                vertex_data, "vertex_data", len(self.mesh.points), self.element.vertex_size
            ),
            number_table(edge_data, "edge_data", len(self.mesh.edges), len(self.element.edge_dofs)),
        ]
        self.exact = any(map(numbers.is_exact, tables))
        self.vertex_data, self.edge_data = (
            frozen(numbers.to_exact(table) if self.exact else table) for table in tables
        )

    @staticmethod
    def from_function(
        mesh: Triangulation,
        function: Any,
        exact: bool = False,
        *,
        element: str | Element = "quintic",
    ) -> "Spline":
        """The spline that takes its data from a function of x and y.

        ``function`` is a formula as text ("sin(3x) y^2"), a sympy expression, or a Python callable
        f(x, y), which is differentiated numerically and so cannot be ``exact``.
        """
        mesh, element = as_mesh(mesh), elements.get(element)
        if callable(function) and not hasattr(function, "free_symbols"):
            if exact:
                raise ValueError(
                    "exact=True needs a formula, as text or from sympy, not a callable"
                )
            jets = late("callable_jets")
        else:
            jets = late("function_jets")
        data = sampled_data(mesh, element, lambda points: jets(function, mesh, points), exact)
        return Spline(mesh, *data, element=element)

    @staticmethod
    def basis(
        mesh: Triangulation,
        vertex: int | None = None,
        derivative: str | None = None,
        *,
        edge: tuple[int, int] | None = None,
        dof: int | None = None,
        exact: bool = False,
        element: str | Element = "quintic",
    ) -> "Spline":
        """The spline with one datum 1 and the others 0.

        It is the value or a ``derivative`` at a ``vertex``, or column ``dof`` of an ``edge``.
        """
        mesh, element = as_mesh(mesh), elements.get(element)
        data = basis_data(mesh, element, vertex, derivative, edge, dof, exact)
        return Spline(mesh, *data, element=element)

    def with_data(
        self, vertex_data: ArrayLike | None = None, edge_data: ArrayLike | None = None
    ) -> "Spline":
        """A spline with the same mesh and element, and the given data in place of its own."""
        return Spline(
            self.mesh,
            self.vertex_data if vertex_data is None else vertex_data,
            self.edge_data if edge_data is None else edge_data,
            element=self.element,
        )

    def to_float(self) -> "Spline":
        """The same spline with float data."""
        return self._rounded if self.exact else self

    def __call__(self, x: ArrayLike, y: ArrayLike, derivative: str | None = None) -> Any:
        """The value, or a derivative such as "xxy", at points; NaN outside the mesh.

        x and y broadcast. An exact spline answers exactly if they are integers or exact numbers.
        """
        column = jet_column(derivative)
        order = JET_ORDERS[column]
        partials = at_points(self, x, y, range(order, order + 1))
        return partials[..., column - JET_ORDERS.index(order)][()]

    def jet(self, x: ArrayLike, y: ArrayLike) -> np.ndarray:
        """All ten derivatives (..., 10) at points."""
        return at_points(self, x, y, range(4))

    def jet_in(self, triangle: ArrayLike, barycentric: ArrayLike) -> np.ndarray:
        """Jets (..., 10) at barycentric points (..., 3) of triangles, as limits from within."""
        weights = floats(barycentric, "barycentric")
        if weights.shape[-1:] != (3,):
            raise ValueError(f"barycentric must have shape (..., 3), not {weights.shape}")
        if not ((weights >= -1e-6).all() and (np.abs(weights.sum(axis=-1) - 1) <= 1e-6).all()):
            raise ValueError("barycentric coordinates cannot be negative, and must sum to 1")
        weights = numbers.like(barycentric, self.vertex_data)
        which, u, v = np.broadcast_arrays(self._rows(triangle), weights[..., 1], weights[..., 2])
        jets = in_triangles(self, which.ravel(), u.ravel(), v.ravel(), range(4))
        return jets.reshape(*which.shape, 10)

    def limits(
        self, edge: tuple[int, int], derivative: str = "mmm", at: ArrayLike = 0.5
    ) -> np.ndarray:
        """A derivative's limits (2, ...) on an interior edge, from its first and second triangle.

        The derivative is along t, m, n, x or y. ``at`` runs from 0 at the lower vertex to 1.
        """
        return edge_limits(self, edge, derivative, at)

    def jump(self, edge: tuple[int, int], derivative: str = "mmm", at: ArrayLike = 0.5) -> Any:
        """The first triangle's limit minus the second's."""
        limits = self.limits(edge, derivative, at)
        return numbers.tidy(limits[:1] - limits[1:])[0]

    def refine(
        self, level: int, method: str | None = None, *, triangles: ArrayLike | None = None
    ) -> Refinement:
        """The spline at a level of subdivision, which has 4^level triangles in each of the mesh's.

        ``method="rules"`` runs the rules level by level, and is the default for exact numbers. In
        floats it loses a factor 8 a level in third derivatives. ``"tables"`` multiplies by tables
        that the rules generate, and loses nothing. ``triangles`` picks some of the mesh's.
        """
        rows = np.arange(len(self.mesh.triangles)) if triangles is None else self._rows(triangles)
        level = check_level(level, rows.size, self.exact)
        if method is None:
            method = "rules" if self.exact and self.element._has_rules else "tables"
        if method not in ("tables", "rules"):
            raise ValueError(f'method must be "tables" or "rules", not {method!r}')
        if method == "rules" and not self.element._has_rules:
            raise ValueError(f'the {self.element.name} element has no rules; use method="tables"')
        return Refinement(self, level, method, rows.ravel())

    def blocks(
        self, level: int, method: str | None = None, *, size: int | None = None
    ) -> Iterator[Refinement]:
        """A level in refinements of ``size`` macro-triangles each; by default about 100 MB."""
        level, count = check_level(level, 1, self.exact), len(self.mesh.triangles)
        if size is None:
            points = min(settings.max_bytes // BYTES_PER_POINT, 2**20)
            points = min(points, settings.max_exact_points) if self.exact else points
            size = max(points // point_count(level), 1)
        check_level(level, min(whole_number(size, "size", least=1), count), self.exact)
        return (
            self.refine(level, method, triangles=np.arange(part.start, part.stop))
            for part in chunks(count, size)
        )

    def b_coefficients(self) -> np.ndarray:
        """The B-coefficients (T, 12, 21) of the pieces, on the faces that ``element.split`` gives.

        They are listed as c_ijk with i falling, then j. Other elements have other counts.
        """
        return bezier.b_coefficients(self)

    def pieces(self, triangle: int = 0) -> list[tuple[tuple[Any, ...], Any]]:
        """For each face of a triangle's split, its corners and its polynomial in sympy's x, y."""
        return bezier.pieces(self, self._rows(triangle).item())

    def integral(self) -> Any:
        """The integral over the mesh, from the B-coefficients and so with no quadrature error."""
        return bezier.integral(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the spline, whole, to a file that ``ps.load`` reads."""
        late("save")(self, path)

    def export(self, path: str | PathLike[str], level: int = 3) -> None:
        """Write the refined surface as OBJ, PLY, STL or VTU, by the suffix of ``path``."""
        late("export")(self, path, level)

    def _rows(self, triangles: Any) -> np.ndarray:
        rows, count = np.asarray(triangles), len(self.mesh.triangles)
        if rows.size and rows.dtype.kind not in "iu":
            raise TypeError(f"triangles are picked by their numbers, not by {rows.dtype} values")
        if (off := (rows < 0) | (rows >= count)).any():
            raise ValueError(f"triangle {rows[off][0]} is out of range: there are {count}")
        return rows.astype(np.intp)

    def _reference_data(self, triangles: np.ndarray) -> np.ndarray:
        jets = self.vertex_data.take(self.mesh.triangles.take(triangles, axis=0), axis=0)
        edge = self.edge_data.take(self.mesh.triangle_edges.take(triangles, axis=0), axis=0)
        return reference_data(self.element._scheme, self.mesh, triangles, jets, edge)

    def _patch(self, triangles: np.ndarray) -> Patch:
        count = len(self.mesh.triangles)
        if "_all_data" in vars(self) or len(triangles) == count <= _KEPT_DATA:
            data = self._all_data[triangles]
        else:
            data = self._reference_data(triangles)
        return self.element._patch(self.mesh, triangles, data)

    def _inverse_frames(self, triangles: np.ndarray) -> np.ndarray:
        """The x and y axes in each triangle's u, v."""
        vertices = self.mesh.triangles.take(triangles, axis=0)
        return inverse_frame(frame_of(self.mesh.coordinates(self.exact).take(vertices, axis=0)))

    @cached_property
    def _all_data(self) -> np.ndarray:
        return self._reference_data(np.arange(len(self.mesh.triangles)))

    @cached_property
    def _whole(self) -> Patch:
        return self._patch(np.arange(len(self.mesh.triangles)))

    @cached_property
    def _rounded(self) -> "Spline":
        return self.with_data(self.vertex_data.astype(float), self.edge_data.astype(float))

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """matplotlib's refine_field takes only what ``isinstance`` calls a TriInterpolator.

        Inheriting from it would load matplotlib on import, so a spline claims it once it is loaded.
        """
        if hasattr(sys.modules.get("matplotlib.tri"), "TriInterpolator"):
            return late("as_tri_interpolator")(type(self))
        return type(self)

    def _interpolate_multikeys(
        self, x: ArrayLike, y: ArrayLike, tri_index: Any = None, return_keys: Any = ("z",)
    ) -> list[np.ndarray]:
        """What matplotlib calls on a TriInterpolator."""
        names = {"z": "", "dzdx": "x", "dzdy": "y"}
        return [np.ma.masked_invalid(self.to_float()(x, y, names[key])) for key in return_keys]

    def __repr__(self) -> str:
        return (
            f"Spline({self.element.title}; {len(self.mesh.points)} vertices, "
            f"{len(self.mesh.triangles)} triangles; {'exact' if self.exact else 'float'})"
        )

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return late("display_spline")(self)


def as_mesh(mesh: Any) -> Triangulation:
    if isinstance(mesh, Triangulation):
        return mesh
    if hasattr(mesh, "simplices") or hasattr(mesh, "get_masked_triangles"):
        return Triangulation(mesh)
    raise TypeError(f"mesh must be a ps.Triangulation, not {type(mesh).__name__}")
