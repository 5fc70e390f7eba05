"""Dimensions of spline spaces, and the sequence of elements in the paper's last remark."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from numbers import Number

from ..geometry.triangulation import MeshLike
from ._limits import bounded
from .design.trial import nodal_data, reading
from .spaces.elimination import rank
from .spaces.space import MAX_DEGREE, BezierSpace
from .systems import split_triangle


def spline_dimension(split: int | MeshLike, degree: int, smoothness: int) -> int:
    """Count the free parameters of the splines of some degree and smoothness, exactly.

    This is short for ``BezierSpace(mesh, degree, smoothness).dimension``.

    Parameters
    ----------
    split : Triangulation, 12 or 6
        The mesh. The numbers 12 and 6 stand for the Powell-Sabin splits of one triangle.
    degree : int
        The degree of the pieces, at most 14.
    smoothness : int
        The pieces join with this many continuous derivatives; −1 leaves them unjoined.

    Returns
    -------
    int
        The dimension of the space.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.spline_dimension(12, 5, 3)
    39
    >>> ps.spline_dimension(ps.meshes.hexagon(), 3, 1)
    21
    """
    mesh = split_triangle(split) if isinstance(split, Number) else split
    return BezierSpace(mesh, degree, smoothness).dimension


@dataclass(frozen=True)
class NodalFamily:
    """What `nodal_family` found: whether some data determine the splines of a space.

    A *functional* is one datum, such as the value or a derivative at a point.

    Attributes
    ----------
    degree, smoothness, dimension : int
        These describe the space, which lives on the 12-split of one triangle.
    count : int
        The number of functionals.
    rank : int
        How many of them are independent on the space.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> quintic = ps.nodal_family(2)
    >>> quintic.dimension, quintic.corank, quintic.unisolvent
    (39, 0, True)
    """

    degree: int
    smoothness: int
    dimension: int
    count: int
    rank: int

    @property
    def corank(self) -> int:
        """How many of the functionals follow from the others."""
        return self.count - self.rank

    @property
    def unisolvent(self) -> bool:
        """Whether any values of the functionals belong to exactly one spline."""
        return self.count == self.rank == self.dimension

    def __repr__(self) -> str:
        return (
            f"degree {self.degree}, C^{self.smoothness}: dimension {self.dimension}, "
            f"{self.count} functionals of rank {self.rank}, corank {self.corank}"
        )


def nodal_family(n: int, *, smoothness: int | None = None) -> NodalFamily:
    """Test whether the pattern of the quadratic and quintic elements goes on to higher degrees.

    This is the question of the paper's last remark. Member n has pieces of degree 3n − 1 on the
    12-split. Its data at each corner are the value and the derivatives up to order 2n − 1.

    On each edge it takes k derivatives of order k, for k = 1, …, n. They are taken at the centres
    of k equal parts of the edge, in the direction from the opposite corner to the edge's midpoint.
    Where the pieces disagree on a derivative, the lowest-numbered piece counts.

    Parameters
    ----------
    n : int
        1 for the quadratic, 2 for the quintic, and at most 5.
    smoothness : int, optional
        The smoothness inside the triangle; 2n − 1 by default.

    Returns
    -------
    NodalFamily
        The dimension of the space, the number of data, and how many of them are independent.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.nodal_family(3)
    degree 8, C^5: dimension 81, 81 functionals of rank 78, corank 3
    """
    n = bounded(n, "n", least=1, most=(MAX_DEGREE + 1) // 3)
    order = 2 * n - 1 if smoothness is None else smoothness
    space = BezierSpace(split_triangle(12), 3 * n - 1, order)
    on_edges = tuple((k, Fraction(2 * i + 1, 2 * k)) for k in range(1, n + 1) for i in range(k))
    functionals = [reading(space._net, datum) for datum in nodal_data(2 * n - 1, on_edges)]
    missed = space._net.size - rank(space._all_equations + functionals)
    return NodalFamily(
        space.degree, space.smoothness, space.dimension, len(functionals), space.dimension - missed
    )
