"""The simplex-spline bases on the 12-split, and a spline's control points in them.

Like B-splines, these functions are nonnegative and sum to 1, so a surface lies in the convex hull
of its control points. The quadratic basis is Cohen, Lyche and Riesenfeld's. The quintic one is of
the kind in Lyche and Muntingh, "Stable simplex spline bases for C³ quintics on the Powell-Sabin
12-split". No simplex spline is evaluated here: as with B-splines, a coefficient is the blossom of
a polynomial piece at the function's dual points.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..geometry.splits import FACES_12, SPLIT_POINTS, face_12_at
from ..numerics import exact
from ..numerics.linear_forms import multiply_out
from ..numerics.ranges import chunks
from ..scheme.jets import column, frame_of, inverse_frame, jet_size
from . import elements
from .data import SplineData
from .elements.element import Element
from .size import check_size

# For each degree, one function of each kind; the triangle's symmetries give the others. A row has
# the multiplicities of the knots v1 ... v6, the weight, and the numbers of the dual points.
_KINDS = {
    2: (
        ("300101", "1/4", (1, 1)),
        ("210101", "1/2", (1, 4)),
        ("110111", "3/4", (4, 10)),
    ),
    5: (
        ("600101", "1/4", (1, 1, 1, 1, 1)),
        ("500201", "1/4", (1, 1, 1, 1, 4)),
        ("410201", "1/2", (1, 1, 1, 4, 4)),
        ("320201", "1/2", (1, 1, 2, 4, 4)),
        ("220211", "3/4", (1, 2, 4, 4, 10)),
        ("141110", "1", (2, 2, 2, 4, 5)),
        ("131210", "1/2", (1, 2, 2, 4, 5)),
        ("121211", "3/4", (1, 2, 4, 5, 10)),
    ),
}
# The rotations and then the reflections, as orders of the barycentric coordinates.
_SYMMETRIES = ((0, 1, 2), (2, 0, 1), (1, 2, 0), (1, 0, 2), (0, 2, 1), (2, 1, 0))


class SimplexSpline(NamedTuple):
    """One function of the basis.

    Attributes
    ----------
    knots : tuple of 6 int
        How often each of v₁ to v₆ is a knot.
    weight : Fraction
        The factor that makes the basis sum to 1.
    dual_points : tuple of int
        As rows of ``SPLIT_POINTS``, so that v₁ is 0.
    """

    knots: tuple[int, ...]
    weight: Fraction
    dual_points: tuple[int, ...]

    @property
    def domain_point(self) -> np.ndarray:
        """The mean of the dual points, in exact barycentric coordinates."""
        return np.array([SPLIT_POINTS[point] for point in self.dual_points]).mean(axis=0)


def has_simplex_basis(element: Element) -> bool:
    """Whether ``simplex_basis`` knows the element."""
    return element in (elements.quintic(), elements.quadratic(), elements.blend(1))


def simplex_basis(element: Element) -> tuple[SimplexSpline, ...]:
    """List an element's basis, in the order of its control points. The corners come first."""
    if not has_simplex_basis(element):
        raise ValueError(
            f"{element._in_messages} has no simplex-spline basis, and so no control points: "
            'only "quintic" and "quadratic", on the 12-split, have them'
        )
    return _basis(element.degree)


@cache
def _basis(degree: int) -> tuple[SimplexSpline, ...]:
    functions = []
    for knots, weight, dual_points in _KINDS[degree]:
        for order in _SYMMETRIES:
            image = [SPLIT_POINTS.index(tuple(point[k] for k in order)) for point in SPLIT_POINTS]
            moved_knots = tuple(int(knots[image.index(point)]) for point in range(6))
            moved_points = tuple(sorted(image[number - 1] for number in dual_points))
            functions.append(SimplexSpline(moved_knots, Fraction(weight), moved_points))
    return tuple(dict.fromkeys(functions))


@cache
def control_mesh(element: Element) -> tuple[tuple[int, int], ...]:
    """List the pairs of control points to join. As in a Bézier net, one dual point differs."""
    duals = [Counter(function.dual_points) for function in simplex_basis(element)]
    pairs = combinations(range(len(duals)), 2)
    return tuple((i, j) for i, j in pairs if (duals[i] - duals[j]).total() == 1)


@cache
def _tables(degree: int, is_exact: bool) -> tuple[np.ndarray, np.ndarray]:
    """Give the domain points, and the matrix from B-coefficients to control heights."""
    if not is_exact:
        domain_points, matrix = _tables(degree, True)
        return domain_points.astype(float), matrix.astype(float)
    basis, uv = _basis(degree), np.array(SPLIT_POINTS)[:, 1:]
    domain_points = np.array([function.domain_point for function in basis])
    corners = uv[np.array(FACES_12)]
    in_faces = exact.matmul(uv - corners[:, :1], inverse_frame(frame_of(corners)))
    in_faces = np.dstack([1 - in_faces.sum(axis=2), in_faces])
    matrix = np.full((len(FACES_12), jet_size(degree), len(basis)), exact.ZERO)
    for number, face in enumerate(face_12_at(*domain_points[:, 1:].astype(float).T)):
        blossom = multiply_out(in_faces[face, list(basis[number].dual_points)], Fraction(1))
        matrix[face, [column(j, k) for _, j, k in blossom], number] = list(blossom.values())
    return domain_points, matrix.reshape(-1, len(basis))


def control_points(spline: SplineData) -> np.ndarray:
    """Give x, y and the height (T, n, 3) of each triangle's control points."""
    mesh, size = spline.mesh, len(simplex_basis(spline.element))
    count = len(mesh.triangles)
    check_size(count * size * 3 * 8, f"the control points of {count:,} triangles")
    domain_points, matrix = _tables(spline.element.degree, spline.exact)
    points = exact.zeros((count, size, 3), matrix)
    for part in chunks(count, 1 if spline.exact else 2**12):
        rows = np.arange(part.start, part.stop)
        corners = mesh.coordinates(spline.exact)[mesh.triangles[rows]]
        _, coefficients = spline._patch(rows).b_coefficients()
        points[part, :, :2] = exact.matmul(domain_points, corners)
        points[part, :, 2] = exact.matmul(coefficients.reshape(len(rows), -1), matrix)
    return points
