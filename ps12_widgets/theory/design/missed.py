"""A spline that a failing design cannot tell from zero."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy

from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...numerics.arrays import Numbers, floats, frozen
from ...scheme.polynomials import jets_at, power_coefficients
from ...spline.evaluation.arrays import are_exact
from ..pieces import polynomial_pieces


class MissedSpline:
    """A spline of a design's space that is not zero, although all its data are.

    Adding it to any spline changes none of that spline's data, so the data cannot determine one.

    Attributes
    ----------
    mesh : Triangulation
        The split triangle on which it lives.
    degree : int
        The degree of its pieces.
    coefficients : (n,) array of Fraction
        Its B-coefficient at each of the space's ``domain_points``. The largest in size is 1.

    Examples
    --------
    Values and gradients at the corners miss the cubic that is zero on all three edges:

    >>> import ps12_widgets as ps
    >>> cubics = ps.BezierSpace(ps.meshes.triangle(), degree=3, smoothness=0)
    >>> ps.design_element(cubics, vertex_order=1).missed
    MissedSpline(degree 3, 1 of its 10 B-coefficients not zero)
    """

    def __init__(
        self, mesh: Triangulation, degree: int, coefficients: np.ndarray, numbers: np.ndarray
    ) -> None:
        self.mesh, self.degree, self.coefficients = mesh, degree, frozen(coefficients)
        self._by_face = coefficients[numbers]

    def __call__(self, x: Numbers, y: Numbers, derivative: str = "") -> Any:
        """Evaluate the spline, or a derivative of any order, at points.

        Parameters
        ----------
        x, y : float or array
            The coordinates, which broadcast against each other.
        derivative : str, optional
            Letters x and y, such as ``"xxy"``.

        Returns
        -------
        float or array
            NaN outside the triangle. The answer is exact for integers and Fractions.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> cubics = ps.BezierSpace(ps.meshes.triangle(), degree=3, smoothness=0)
        >>> missed = ps.design_element(cubics, vertex_order=1).missed
        >>> print(missed(1, 0, "y"), missed(0.25, 0.5))
        0 0.1875
        """
        if not isinstance(derivative, str) or set(derivative) - set("xy"):
            raise ValueError(f'a derivative is named by letters such as "xy", not {derivative!r}')
        is_exact, face = are_exact(x, y), self.mesh.locate(x, y)[0]
        corners = self.mesh.coordinates(is_exact)[self.mesh.triangles]
        table = exact.like(self._by_face, corners)[:, None]
        powers = power_coefficients(corners, table, self.degree)[face.ravel(), 0].T
        dx, dy = (
            (exact.like(z if is_exact else floats(z, "x"), corners) - corners[face, 0, axis])
            for axis, z in enumerate((x, y))
        )
        order = range(len(derivative), len(derivative) + 1)
        jets = jets_at(powers, self.degree, np.ravel(dx), np.ravel(dy), order)
        values = jets[:, derivative.count("y")].reshape(face.shape)
        return np.where(face < 0, np.nan, values)[()]

    def pieces(self) -> list[tuple[tuple[Any, ...], sympy.Expr]]:
        """Give the polynomial pieces as sympy expressions.

        Returns
        -------
        list of (corners, polynomial)
            For each triangle of ``mesh``, its three corners and its polynomial in x and y.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> cubics = ps.BezierSpace(ps.meshes.triangle(), degree=3, smoothness=0)
        >>> corners, polynomial = ps.design_element(cubics, vertex_order=1).missed.pieces()[0]
        >>> polynomial.factor()
        -6*x*y*(x + y - 1)
        """
        return polynomial_pieces(self.mesh.exact_points[self.mesh.triangles], self._by_face)

    def __repr__(self) -> str:
        return (
            f"MissedSpline(degree {self.degree}, {np.count_nonzero(self.coefficients)} of its "
            f"{len(self.coefficients)} B-coefficients not zero)"
        )
