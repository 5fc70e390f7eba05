"""All the splines of one element on one mesh, with SciPy sparse matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ...geometry.triangulation import MeshLike, as_mesh
from ...numerics.arrays import floats
from ...numerics.immutable import Immutable
from ...numerics.ranges import chunks
from .. import elements
from ..derivatives import derivative_letters
from ..elements.element import Element
from ..size import check_size
from ..spline import Function, Spline
from .boundary import vanishing_basis
from .cells import NodalCells
from .loads import edge_orders, refuse_unfound, sampler
from .local import assemble, data_numbers

_TRIANGLES_AT_ONCE = 1024
# With a weight, each triangle needs all its basis functions at all the nodes of the quadrature.
_WEIGHTED_AT_ONCE = 64
_POINTS_AT_ONCE = 2048
_BYTES_PER_ENTRY = 12
_SMOOTHNESS = {-1: "piecewise continuous", 0: "C⁰", 1: "C¹"}


class Space(Immutable):
    """The splines of one element on one mesh, as a linear space with sparse matrices.

    A spline's coefficients are its ``vertex_data``, then its ``edge_data``, row by row. Basis
    function i is the spline with coefficient i equal to 1 and the others 0.

    Parameters
    ----------
    mesh : Triangulation
    element : str or Element
        Any element that has polynomial pieces, so not a blend or a designed scheme.

    Attributes
    ----------
    mesh : Triangulation
    element : Element
    size : int
        The number of coefficients. A point that no triangle uses has its share of them, and their
        basis functions are zero.

    Examples
    --------
    A clamped square plate under a uniform load:

    >>> import ps12_widgets as ps
    >>> from scipy.sparse.linalg import spsolve
    >>> space = ps.Space(ps.meshes.square(4))
    >>> K = space.gram("xx") + 2 * space.gram("xy") + space.gram("yy")
    >>> Z = space.vanishing(1)
    >>> plate = space.spline(Z @ spsolve(Z.T @ K @ Z, Z.T @ space.load(1)))
    >>> print(f"{plate(0.5, 0.5):.7f}")
    0.0012653
    """

    def __init__(self, mesh: MeshLike, *, element: str | Element = "quintic") -> None:
        self.mesh, self.element = as_mesh(mesh), elements.get(element)
        if not self.element._has_pieces:
            raise ValueError(
                f"a Space needs polynomial pieces to integrate, and the {self.element.title} has "
                'none; use another element, such as "quintic"'
            )
        self.element._check_mesh(self.mesh)
        self._edges_start = len(self.mesh.points) * self.element.vertex_size
        self.size = self._edges_start + len(self.mesh.edges) * len(self.element.edge_dofs)

    def spline(self, coefficients: ArrayLike) -> Spline:
        """The spline with the given coefficients.

        Parameters
        ----------
        coefficients : (size,) array
            A single column (size, 1) will do too. Exact numbers give an exact spline.

        Returns
        -------
        Spline

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> space = ps.Space(ps.meshes.triangle(), element="quadratic")
        >>> print(space.spline([5, 0, 0] * 3 + [0] * 3)(0.25, 0.5))
        5.0
        """
        dense = coefficients.toarray() if hasattr(coefficients, "toarray") else coefficients
        numbers = floats(dense, "coefficients")
        if numbers.shape not in ((self.size,), (self.size, 1)):
            raise ValueError(
                f"coefficients must have shape ({self.size},), not {numbers.shape}. If they were "
                "solved for with Z = space.vanishing(order), pass Z @ coefficients"
            )
        if not np.isfinite(numbers).all():
            raise ValueError(
                f"coefficient {np.isfinite(numbers).argmin()} is not finite. If a solver gave it, "
                "the matrix was singular: see Space.vanishing"
            )
        at_vertices, at_edges = np.split(np.asarray(dense).ravel(), [self._edges_start])
        return Spline(
            self.mesh,
            at_vertices.reshape(len(self.mesh.points), self.element.vertex_size),
            at_edges.reshape(len(self.mesh.edges), len(self.element.edge_dofs)),
            element=self.element,
        )

    def coefficients(self, spline: Spline) -> np.ndarray:
        """The coefficients of a spline on this mesh, with this element.

        Parameters
        ----------
        spline : Spline

        Returns
        -------
        (size,) array
            Floats, as the matrices are, also for an exact spline.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> space = ps.Space(ps.meshes.triangle())
        >>> space.coefficients(ps.Spline.from_function(space.mesh, "1 + 2x + 3y"))[:4]
        array([1., 2., 3., 0.])
        """
        if not isinstance(spline, Spline):
            raise TypeError(
                f"coefficients takes a ps.Spline, not {type(spline).__name__}; "
                "ps.Spline.from_function makes one"
            )
        if spline.element != self.element:
            raise ValueError(
                f"the spline has the {spline.element.name} element, and the space has the "
                f"{self.element.name}"
            )
        if not (
            np.array_equal(spline.mesh.points, self.mesh.points)
            and np.array_equal(spline.mesh.edges, self.mesh.edges)
        ):
            raise ValueError("the spline is on another mesh than the space")
        return np.concatenate([spline.vertex_data.ravel(), spline.edge_data.ravel()]).astype(float)

    def collocation(
        self, x: ArrayLike, y: ArrayLike, derivative: str | None = None
    ) -> sparse.csr_array:
        """The matrix that takes coefficients to a spline's values, or a derivative, at points.

        Parameters
        ----------
        x, y : arrays
            They broadcast, and are read row by row. Every point must be on the mesh.
        derivative : str, optional
            A name such as "x" or "xyy".

        Returns
        -------
        (points, size) sparse array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> space = ps.Space(ps.meshes.square(2))
        >>> c = space.coefficients(ps.Spline.from_function(space.mesh, "x^2 y"))
        >>> space.collocation([0.1, 0.7], 0.5, "x") @ c
        array([0.1, 0.7])
        """
        letters, width = derivative_letters(derivative), self.element._data_size
        xs, ys = floats(x, "x"), floats(y, "y")
        try:
            xs, ys = np.broadcast_arrays(xs, ys)
        except ValueError:
            raise ValueError(
                f"x and y have shapes {xs.shape} and {ys.shape}, which do not broadcast"
            ) from None
        check_size(_BYTES_PER_ENTRY * width * xs.size, f"collocation at {xs.size:,} points")
        triangle, weights = self.mesh.locate(xs.ravel(), ys.ravel())
        if len(outside := np.flatnonzero(triangle < 0)):
            raise ValueError(
                f"{len(outside)} of the {xs.size} points are outside the mesh; the first is number "
                f"{outside[0]}, ({xs.flat[outside[0]]:.12g}, {ys.flat[outside[0]]:.12g}). "
                "mesh.locate(x, y) gives triangle -1 for them"
            )
        entries, numbers = np.empty((xs.size, width)), np.empty((xs.size, width), np.int32)
        by_triangle = np.argsort(triangle, kind="stable")
        for part in chunks(xs.size, _POINTS_AT_ONCE):
            rows = by_triangle[part]
            needed, which = np.unique(triangle[rows], return_inverse=True)
            cells = NodalCells.of(self.element, self.mesh, needed)
            entries[rows] = cells.derivatives(which, weights[rows, 1], weights[rows, 2], letters)
            numbers[rows] = data_numbers(self.element, self.mesh, needed)[which]
        starts = np.arange(0, entries.size + 1, width, dtype=np.min_scalar_type(-entries.size - 1))
        matrix = sparse.csr_array((entries.ravel(), numbers.ravel(), starts), (xs.size, self.size))
        matrix.sort_indices()
        return matrix

    def gram(
        self, a: str | None = "", b: str | None = None, *, weight: Function | Spline | None = None
    ) -> sparse.csr_array:
        """The integrals over the mesh of products of two derivatives of the basis functions.

        Entry (i, j) is the integral of derivative ``a`` of function i times derivative ``b`` of
        function j. Without a weight, there is no quadrature error.

        Parameters
        ----------
        a : str
            A name such as "xy". The default, "", is the value, and gives the mass matrix.
        b : str, optional
            The default is ``a``.
        weight : number, str, sympy expression, callable or Spline, optional
            A function of x and y that multiplies the product, such as the stiffness of a plate
            whose thickness varies. It is read and integrated as `load` does it.

        Returns
        -------
        (size, size) sparse array

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> space = ps.Space(ps.meshes.square(2))
        >>> c = space.coefficients(ps.Spline.from_function(space.mesh, "x y"))
        >>> print(f"{c @ space.gram('x') @ c:.6f} {c @ space.gram('x', 'y') @ c:.6f}")
        0.333333 0.250000
        >>> print(f"{c @ space.gram('x', weight='1 + x') @ c:.6f}")
        0.500000
        """
        first, second = derivative_letters(a), derivative_letters(a if b is None else b)
        if (order := max(len(first), len(second))) > self.element.smoothness + 1:
            raise ValueError(
                f"the {self.element.name} element is only {_SMOOTHNESS[self.element.smoothness]}, "
                f'so its derivatives of order {order} cannot be integrated; use element="quintic"'
            )
        if weight is None:
            weights = np.zeros((len(first) + 1, len(second) + 1))
            weights[first.count("y"), second.count("y")] = 1
            matrix = self._assembled(lambda cells: cells.integrals(weights), _TRIANGLES_AT_ONCE)
        else:
            values_at = sampler(weight, self.mesh, "weight")
            matrix = self._assembled(
                lambda cells: cells.weighted_integrals(first, second, values_at),
                _WEIGHTED_AT_ONCE,
            )
            refuse_unfound(matrix.data, weight, "weight")
        return (matrix + matrix.T) / 2 if sorted(first) == sorted(second) else matrix

    def load(self, function: Function | Spline) -> np.ndarray:
        """The integrals over the mesh of a function times each basis function.

        The quadrature is exact for the splines of this space, and for polynomials up to one degree
        above the element's. It is refined where the function jumps or peaks.

        Parameters
        ----------
        function : number, str, sympy expression, callable or Spline
            A function of x and y. A callable may jump, as a pressure on a small patch does. A
            spline may be on any mesh that covers this one; its ``fill_value`` is never used.

        Returns
        -------
        (size,) array

        Raises
        ------
        ValueError
            If the load is on too small a patch to be found. `collocation` gives a point force.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> space = ps.Space(ps.meshes.square(2))
        >>> c = space.coefficients(ps.Spline.from_function(space.mesh, "y"))
        >>> print(f"{c @ space.load('sin(pi x)'):.6f}")  # 1/π
        0.318310
        """
        values_at, vector = sampler(function, self.mesh, "load"), np.zeros(self.size)
        for numbers, cells in self._cells(_TRIANGLES_AT_ONCE):
            np.add.at(vector, numbers, cells.moments(values_at))
        refuse_unfound(vector, function, "load")
        return vector

    def vanishing(
        self, order: int | Callable[..., ArrayLike], *, curved: bool | None = None
    ) -> sparse.csr_array:
        """A matrix whose columns span the splines that vanish on the boundary to some order.

        The boundary includes that of any hole. A side that is straight but for the rounding of
        its coordinates counts as straight. The columns leave out the coefficients of points that
        no triangle uses.

        Parameters
        ----------
        order : int or callable
            The derivatives up to this order vanish: 0 for a simply supported plate, 1 for a
            clamped one, and at most ``element.smoothness``. -1 leaves the boundary free. A function
            of x and y gives each boundary edge its own order, from the edge's midpoint.
        curved : bool, optional
            By default, a boundary that looks curved is held on the smooth curve between its
            corners, as that of ``ps.meshes.disc`` is. A corner is a turn that is sharp, or far
            larger than the turns beside it. False holds the polygon itself. True also takes a
            coarse polygon, such as an octagon, for a curve.

        Returns
        -------
        (size, ·) sparse array
            Its columns are orthonormal, except on a curved or rounded boundary if the element has
            values among its edge data, as no stock element does.

        Warns
        -----
        UserWarning
            If a corner needs smaller triangles round it, or a plate would come out too stiff.

        Examples
        --------
        A square that is simply supported, clamped, and clamped only on its left side:

        >>> import numpy as np
        >>> import ps12_widgets as ps
        >>> space = ps.Space(ps.meshes.square(4))
        >>> [space.vanishing(order).shape for order in (0, 1)]
        [(418, 342), (418, 278)]
        >>> space.vanishing(lambda x, y: np.where(x < 1e-9, 1, -1)).shape
        (418, 379)

        A simply supported disc:

        >>> ps.Space(ps.meshes.disc(4)).vanishing(0).shape
        (1078, 982)
        """
        if not isinstance(curved, bool | np.bool_ | None):
            raise TypeError(f"curved must be True or False, not {curved!r}")
        orders = edge_orders(order, self.mesh)
        if orders.max() > self.element.smoothness:
            raise ValueError(
                f"order can be at most {self.element.smoothness} for the {self.element.name} "
                f"element, whose data on an edge fix no higher derivative, but is {orders.max():g}"
            )
        return vanishing_basis(self.element, self.mesh, orders.astype(int), curved)

    def _assembled(
        self, blocks: Callable[[NodalCells], np.ndarray], at_once: int
    ) -> sparse.csr_array:
        """The sum of the triangles' matrices, which are made for so many triangles at once."""
        count = len(self.mesh.triangles)
        check_size(
            _BYTES_PER_ENTRY * self.element._data_size**2 * count,
            f"a matrix on {count:,} triangles",
        )
        parts = [
            assemble(blocks(cells), numbers, self.size) for numbers, cells in self._cells(at_once)
        ]
        # Adding in pairs copies each entry only a few times.
        while len(parts) > 1:
            parts.append(parts.pop(0) + parts.pop(0))
        parts[0].sort_indices()
        return parts[0]

    def _cells(self, at_once: int) -> Iterator[tuple[np.ndarray, NodalCells]]:
        """The mesh in parts: the numbers of some triangles' coefficients, and their cells."""
        for part in chunks(len(self.mesh.triangles), at_once):
            where = self.element, self.mesh, np.arange(part.start, part.stop)
            yield data_numbers(*where), NodalCells.of(*where)

    def __repr__(self) -> str:
        return (
            f"Space({self.element.title}; {len(self.mesh.triangles)} triangles; "
            f"{self.size} coefficients)"
        )
