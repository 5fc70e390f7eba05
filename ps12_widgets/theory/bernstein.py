"""Evaluate, differentiate and join polynomials on triangles, in Bernstein-Bézier form.

A point's *barycentric coordinates* b₁, b₂, b₃ are the weights, with sum 1, that give it as a mean
of the triangle's corners. The *Bernstein polynomials* of degree d are d!/(i! j! k!) b₁ⁱ b₂ʲ b₃ᵏ,
with i + j + k = d. Any polynomial of that degree is a weighted sum of them, and the weights c_ijk
are its *B-coefficients*.

Here a polynomial is the list of its B-coefficients, in the order of `indices`.
`Spline.b_coefficients` uses the same order. Numbers may be integers, fractions or sympy
expressions, symbols included. The results are sympy expressions, which are exact unless you pass
floats.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import isqrt, perm
from numbers import Number
from typing import SupportsFloat

import sympy

from ..numerics.linear_forms import multiply_out
from ._limits import bounded

__all__ = [
    "barycentric",
    "collinear_condition",
    "de_casteljau",
    "derivative",
    "directional",
    "domain_points",
    "from_polynomial",
    "indices",
    "smoothness_condition",
    "weights",
]

_Index = tuple[int, int, int]
_Triple = tuple[sympy.Expr, ...]
_MAX_DEGREE = 30


def indices(degree: int) -> list[_Index]:
    """List the indices (i, j, k) of the B-coefficients, with i descending and then j.

    Parameters
    ----------
    degree : int
        The degree d, at most 30.

    Returns
    -------
    list of tuples
        All (i, j, k) that sum to the degree.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.bernstein.indices(2)
    [(2, 0, 0), (1, 1, 0), (1, 0, 1), (0, 2, 0), (0, 1, 1), (0, 0, 2)]
    """
    d = bounded(degree, "degree", most=_MAX_DEGREE)
    return [(i, j, d - i - j) for i in range(d, -1, -1) for j in range(d - i, -1, -1)]


def barycentric(
    triangle: Iterable[Iterable[SupportsFloat]], point: Iterable[SupportsFloat]
) -> _Triple:
    """Find the barycentric coordinates of a point.

    Parameters
    ----------
    triangle : three points (x, y)
        The corners v₁, v₂, v₃, which must not lie on one line.
    point : (x, y)
        It may lie outside the triangle.

    Returns
    -------
    tuple of three sympy expressions
        The weights of the corners that sum to 1 and give the point.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> triangle = [(0, 0), (2, 0), (0, 2)]
    >>> ps.bernstein.barycentric(triangle, (1, 0))
    (1/2, 1/2, 0)
    """
    corners = _corners(triangle)
    x, y = _numbers(point, "point", 2)
    b1, b2, b3 = directional(corners, (x - corners[0][0], y - corners[0][1]))
    return (b1 + 1, b2, b3)


def directional(
    triangle: Iterable[Iterable[SupportsFloat]], vector: Iterable[SupportsFloat]
) -> _Triple:
    """Find a vector's directional coordinates, which are to it as barycentric ones to a point.

    Parameters
    ----------
    triangle : three points (x, y)
        The corners v₁, v₂, v₃, which must not lie on one line.
    vector : (x, y)
        The direction. It is not scaled to unit length.

    Returns
    -------
    tuple of three sympy expressions
        The weights of the corners that sum to 0 and give the vector.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> triangle = [(0, 0), (2, 0), (0, 2)]
    >>> ps.bernstein.directional(triangle, (1, 0))
    (-1/2, 1/2, 0)
    """
    (x1, y1), (x2, y2), (x3, y3) = _corners(triangle)
    x, y = _numbers(vector, "vector", 2)
    area = sympy.expand((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1))
    if area.is_zero:
        raise ValueError("the triangle has zero area: its corners lie on one line")
    a2 = sympy.expand((x * (y3 - y1) - y * (x3 - x1)) / area)
    a3 = sympy.expand((y * (x2 - x1) - x * (y2 - y1)) / area)
    return (-a2 - a3, a2, a3)


def domain_points(triangle: Iterable[Iterable[SupportsFloat]], degree: int) -> list[_Triple]:
    """List the domain points: the places in the triangle to which the B-coefficients belong.

    Parameters
    ----------
    triangle : three points (x, y)
        The corners v₁, v₂, v₃.
    degree : int
        The degree d, from 1 to 30.

    Returns
    -------
    list of (x, y)
        The points (i v₁ + j v₂ + k v₃)/d, in the order of `indices`.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> triangle = [(0, 0), (2, 0), (0, 2)]
    >>> ps.bernstein.domain_points(triangle, 2)
    [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    """
    v1, v2, v3 = _corners(triangle)
    d = bounded(degree, "degree", least=1, most=_MAX_DEGREE)
    return [
        tuple((i * p + j * q + k * r) / d for p, q, r in zip(v1, v2, v3, strict=True))
        for i, j, k in indices(d)
    ]


def de_casteljau(
    coefficients: Iterable[SupportsFloat], point: Iterable[SupportsFloat]
) -> sympy.Expr:
    """Evaluate a polynomial at a point, by de Casteljau's algorithm.

    Parameters
    ----------
    coefficients : sequence of numbers
        The B-coefficients, in the order of `indices`. Their count gives the degree.
    point : three numbers
        Barycentric coordinates, as `barycentric` gives them.

    Returns
    -------
    sympy expression
        The value.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> from fractions import Fraction
    >>> middle = (Fraction(1, 2), Fraction(1, 2), 0)
    >>> ps.bernstein.de_casteljau([0, 0, 0, 1, 0, 0], middle)
    1/4
    """
    net, b = _net(coefficients), _numbers(point, "point", 3)
    while len(net) > 1:
        net = _step(net, b)
    return net[0]


def derivative(
    coefficients: Iterable[SupportsFloat], *directions: Iterable[SupportsFloat]
) -> list[sympy.Expr]:
    """Differentiate a polynomial once along each of some directions.

    Parameters
    ----------
    coefficients : sequence of numbers
        The B-coefficients, in the order of `indices`. Their count gives the degree.
    *directions : three numbers each
        Directional coordinates, as `directional` gives them.

    Returns
    -------
    list of sympy expressions
        The B-coefficients of the derivative, whose degree is one less for each direction.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> along_first_edge = (-1, 1, 0)
    >>> ps.bernstein.derivative([0, 0, 0, 1, 0, 0], along_first_edge)
    [0, 2, 0]
    """
    net = _net(coefficients)
    for direction in directions:
        a, degree = _numbers(direction, "direction", 3), _degree(net)
        net = [degree * c for c in _step(net, a)] if degree else [sympy.S.Zero]
    return net


def weights(
    degree: int, point: Iterable[SupportsFloat], *directions: Iterable[SupportsFloat]
) -> list[sympy.Expr]:
    """Give the weight of each B-coefficient in a value or a derivative at a point.

    Parameters
    ----------
    degree : int
        The degree d, at most 30.
    point : three numbers
        Barycentric coordinates, as `barycentric` gives them.
    *directions : three numbers each
        Directional coordinates, as `directional` gives them.

    Returns
    -------
    list of sympy expressions
        The weights, in the order of `indices`. With no directions they are the values of the
        Bernstein basis polynomials.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.bernstein.weights(2, (1, 0, 0), (-1, 1, 0))
    [-2, 2, 0, 0, 0, 0]
    """
    order = indices(degree)
    factors = [_numbers(direction, "direction", 3) for direction in directions]
    at_point = [_numbers(point, "point", 3)] * (degree - len(factors))
    product = multiply_out(factors + at_point, sympy.S.One)
    return [perm(degree, len(factors)) * product.get(index, sympy.S.Zero) for index in order]


def from_polynomial(
    polynomial: SupportsFloat,
    variables: Sequence[sympy.Symbol],
    triangle: Iterable[Iterable[SupportsFloat]],
    degree: int,
) -> list[sympy.Expr]:
    """Find the B-coefficients of a polynomial on a triangle.

    Parameters
    ----------
    polynomial : sympy expression or number
        Symbols other than the variables count as constants.
    variables : two sympy symbols
        The symbols that stand for x and y.
    triangle : three points (x, y)
        The corners v₁, v₂, v₃.
    degree : int
        The degree of the form: at least that of the polynomial, and at most 30.

    Returns
    -------
    list of sympy expressions
        The B-coefficients, in the order of `indices`.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> from sympy.abc import x, y
    >>> triangle = [(0, 0), (2, 0), (0, 2)]
    >>> ps.bernstein.from_polynomial(x * y, (x, y), triangle, 2)
    [0, 0, 0, 0, 2, 0]
    """
    order, corners = indices(degree), _corners(triangle)
    (expression,) = _numbers([polynomial], "polynomial", 1)
    if len(variables) != 2 or not expression.is_polynomial(*variables):
        raise ValueError(f"{expression} is not a polynomial in two variables {tuple(variables)}")
    xs, ys = zip(*corners, strict=True)
    total: dict[_Index, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    for (p, q), factor in sympy.Poly(expression, *variables).terms():
        if p + q > degree:
            raise ValueError(f"the polynomial has degree {p + q}, which is more than {degree}")
        factors = [xs] * p + [ys] * q + [(1, 1, 1)] * (degree - p - q)
        for index, term in multiply_out(factors, sympy.S.One).items():
            total[index] += factor * term
    multinomials = weights(degree, (1, 1, 1))
    return [sympy.expand(total[index] / n) for index, n in zip(order, multinomials, strict=True)]


def smoothness_condition(
    apex: Iterable[SupportsFloat], degree: int, order: int, position: int = 0
) -> dict[_Index, sympy.Expr]:
    """Give one condition for a smooth join of the triangles ⟨v₁, v₂, v₃⟩ and ⟨ṽ₁, v₂, v₃⟩.

    The triangles share the edge from v₂ to v₃. A condition says that one B-coefficient c̃ of the
    second triangle is a weighted sum of coefficients c of the first. The derivatives up to order r
    are continuous when the conditions of every order up to r hold at every position.

    Parameters
    ----------
    apex : three numbers
        The barycentric coordinates of ṽ₁ in the first triangle.
    degree : int
        The degree d of both polynomials.
    order : int
        The order n of the derivative. The coefficient c̃ is n rows away from the shared edge.
    position : int
        The place j along that row, from 0 beside v₃ to d − n beside v₂.

    Returns
    -------
    dict
        The nonzero weight of each c_ijk in the sum that c̃ with index (n, j, d − n − j) must equal.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.bernstein.smoothness_condition((-1, 1, 1), degree=2, order=1)
    {(1, 0, 1): -1, (0, 1, 1): 1, (0, 0, 2): 1}
    """
    d = bounded(degree, "degree", most=_MAX_DEGREE)
    n = bounded(order, "order", most=d)
    j = bounded(position, "position", most=d - n)
    row = zip(indices(n), weights(n, apex), strict=True)
    return {(nu, j + mu, d - n - j + kappa): w for (nu, mu, kappa), w in row if w != 0}


def collinear_condition(ratio: SupportsFloat, order: int) -> list[sympy.Expr]:
    """Give the simpler smoothness condition that holds when v₁, v₃ and ṽ₁ lie on one line.

    The triangles are those of `smoothness_condition`. The condition then involves only one row of
    B-coefficients, parallel to that line, as for a spline in one variable.

    Parameters
    ----------
    ratio : number
        The distance from v₃ to ṽ₁, divided by the distance from v₁ to v₃.
    order : int
        The order n of the derivative that is to be continuous.

    Returns
    -------
    list of sympy expressions
        Weights for the 2n + 1 B-coefficients in a row, from the side of v₁ to that of ṽ₁. The
        weighted sum is the jump of the n-th difference, and must be zero.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.bernstein.collinear_condition(ratio=2, order=1)
    [-2, 3, -1]
    """
    (h,) = _numbers([ratio], "ratio", 1)
    if h.is_positive is False:
        raise ValueError(f"ratio is a quotient of lengths and must be positive, not {h}")
    n = bounded(order, "order", most=_MAX_DEGREE)
    difference = [(-1) ** (n - i) * sympy.binomial(n, i) for i in range(n + 1)]
    before, after = difference + [0] * n, [0] * n + difference
    return [h**n * p - q for p, q in zip(before, after, strict=True)]


def _numbers(values: Iterable[SupportsFloat], name: str, count: int | None = None) -> _Triple:
    items = list(values)
    for item in items:
        if not isinstance(item, Number | sympy.Expr):
            raise TypeError(f"{name} must hold numbers or sympy expressions, not {item!r}")
    if count is not None and len(items) != count:
        raise ValueError(f"{name} must have {count} coordinates, not {len(items)}")
    return tuple(sympy.sympify(item, strict=True) for item in items)


def _corners(triangle: Iterable[Iterable[SupportsFloat]]) -> list[_Triple]:
    corners = [_numbers(corner, "a corner", 2) for corner in triangle]
    if len(corners) != 3:
        raise ValueError(f"a triangle has 3 corners, not {len(corners)}")
    return corners


def _degree(net: Sequence[SupportsFloat]) -> int:
    return (isqrt(8 * len(net) + 1) - 3) // 2


def _net(coefficients: Iterable[SupportsFloat]) -> list[sympy.Expr]:
    net = list(_numbers(coefficients, "coefficients"))
    if not net or len(indices(_degree(net))) != len(net):
        raise ValueError(f"a polynomial has 1, 3, 6, 10, 15, … B-coefficients, not {len(net)}")
    return net


def _step(net: list[sympy.Expr], b: _Triple) -> list[sympy.Expr]:
    """Take one de Casteljau step, which lowers the degree by one."""
    degree = _degree(net)
    c = dict(zip(indices(degree), net, strict=True))
    return [
        sympy.expand(b[0] * c[i + 1, j, k] + b[1] * c[i, j + 1, k] + b[2] * c[i, j, k + 1])
        for i, j, k in indices(degree - 1)
    ]
