"""Bernstein-Bézier forms on a triangle, in exact arithmetic.

A polynomial of degree d is the list of its (d + 1)(d + 2)/2 B-coefficients c_ijk, in the order
of `indices`. A triangle is three points (x, y). Numbers may be integers, fractions or sympy
expressions, symbols included; results are sympy expressions, and floats stay floats.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import isqrt, perm
from numbers import Number
from typing import Any

import sympy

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
    """List the (i, j, k) that sum to `degree`, with i descending, then j descending."""
    d = bounded(degree, "degree", most=_MAX_DEGREE)
    return [(i, j, d - i - j) for i in range(d, -1, -1) for j in range(d - i, -1, -1)]


def barycentric(triangle: Iterable[Any], point: Iterable[Any]) -> _Triple:
    """Find the weights of a triangle's corners that sum to 1 and give `point`."""
    corners = _corners(triangle)
    x, y = _numbers(point, "point", 2)
    b1, b2, b3 = directional(corners, (x - corners[0][0], y - corners[0][1]))
    return (b1 + 1, b2, b3)


def directional(triangle: Iterable[Any], vector: Iterable[Any]) -> _Triple:
    """Find the weights of a triangle's corners that sum to 0 and give `vector`."""
    (x1, y1), (x2, y2), (x3, y3) = _corners(triangle)
    x, y = _numbers(vector, "vector", 2)
    area = sympy.expand((x2 - x1) * (y3 - y1) - (x3 - x1) * (y2 - y1))
    if area.is_zero:
        raise ValueError("the triangle has zero area: its corners lie on one line")
    a2 = sympy.expand((x * (y3 - y1) - y * (x3 - x1)) / area)
    a3 = sympy.expand((y * (x2 - x1) - x * (y2 - y1)) / area)
    return (-a2 - a3, a2, a3)


def domain_points(triangle: Iterable[Any], degree: int) -> list[_Triple]:
    """List the points (i v₁ + j v₂ + k v₃)/degree, to which the B-coefficients belong."""
    v1, v2, v3 = _corners(triangle)
    d = bounded(degree, "degree", least=1, most=_MAX_DEGREE)
    return [
        tuple((i * p + j * q + k * r) / d for p, q, r in zip(v1, v2, v3, strict=True))
        for i, j, k in indices(d)
    ]


def de_casteljau(coefficients: Iterable[Any], point: Iterable[Any]) -> sympy.Expr:
    """Evaluate a polynomial at a point given in barycentric coordinates."""
    net, b = _net(coefficients), _numbers(point, "point", 3)
    while len(net) > 1:
        net = _step(net, b)
    return net[0]


def derivative(coefficients: Iterable[Any], *directions: Iterable[Any]) -> list[sympy.Expr]:
    """Differentiate once along each direction, given in directional coordinates.

    Returns
    -------
    list
        The B-coefficients of the derivative, whose degree is one less for each direction.
    """
    net = _net(coefficients)
    for direction in directions:
        a, degree = _numbers(direction, "direction", 3), _degree(net)
        net = [degree * c for c in _step(net, a)] if degree else [sympy.S.Zero]
    return net


def weights(degree: int, point: Iterable[Any], *directions: Iterable[Any]) -> list[sympy.Expr]:
    """Give the weight of each B-coefficient in a value or derivative at a barycentric point.

    With no directions these are the Bernstein basis polynomials at the point.
    """
    order = indices(degree)
    factors = [_numbers(direction, "direction", 3) for direction in directions]
    product = _product(factors + [_numbers(point, "point", 3)] * (degree - len(factors)))
    return [perm(degree, len(factors)) * product.get(index, sympy.S.Zero) for index in order]


def from_polynomial(
    polynomial: Any, variables: Sequence[sympy.Symbol], triangle: Iterable[Any], degree: int
) -> list[sympy.Expr]:
    """Find the B-coefficients on a triangle of a sympy polynomial in two `variables`."""
    order, corners = indices(degree), _corners(triangle)
    (expression,) = _numbers([polynomial], "polynomial", 1)
    if len(variables) != 2 or not expression.is_polynomial(*variables):
        raise ValueError(f"{expression} is not a polynomial in two variables {tuple(variables)}")
    xs, ys = zip(*corners, strict=True)
    total: dict[_Index, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    for (p, q), factor in sympy.Poly(expression, *variables).terms():
        if p + q > degree:
            raise ValueError(f"the polynomial has degree {p + q}, which is more than {degree}")
        for index, term in _product([xs] * p + [ys] * q + [(1, 1, 1)] * (degree - p - q)).items():
            total[index] += factor * term
    multinomials = weights(degree, (1, 1, 1))
    return [sympy.expand(total[index] / n) for index, n in zip(order, multinomials, strict=True)]


def smoothness_condition(
    apex: Iterable[Any], degree: int, order: int, position: int = 0
) -> dict[_Index, sympy.Expr]:
    """Give one condition for a smooth join of ⟨v₁, v₂, v₃⟩ and ⟨ṽ₁, v₂, v₃⟩.

    The join is Cʳ when the conditions of every order up to r hold at every position.

    Parameters
    ----------
    apex
        The barycentric coordinates of ṽ₁ in the first triangle.
    degree
        The degree d of both polynomials.
    order
        The row n of the second triangle's coefficients, counted from the shared edge.
    position
        The place j along that row, from 0 beside v₃ to d − n beside v₂.

    Returns
    -------
    dict
        The nonzero weight of each c_ijk in the sum that c̃ with index (n, j, d − n − j) must equal.
    """
    d = bounded(degree, "degree", most=_MAX_DEGREE)
    n = bounded(order, "order", most=d)
    j = bounded(position, "position", most=d - n)
    row = zip(indices(n), weights(n, apex), strict=True)
    return {(nu, j + mu, d - n - j + kappa): w for (nu, mu, kappa), w in row if w != 0}


def collinear_condition(ratio: Any, order: int) -> list[sympy.Expr]:
    """Give the smoothness condition along a straight line v₁, v₃, ṽ₁, from finite differences.

    Parameters
    ----------
    ratio
        The length of ⟨v₃, ṽ₁⟩ over that of ⟨v₁, v₃⟩.
    order
        The order n of the derivative that is to be continuous.

    Returns
    -------
    list
        Weights for the 2n + 1 B-coefficients in a row, from the side of v₁ to that of ṽ₁. The
        weighted sum is the jump of the n-th difference, and must be zero.
    """
    (h,) = _numbers([ratio], "ratio", 1)
    if h.is_positive is False:
        raise ValueError(f"ratio is a quotient of lengths and must be positive, not {h}")
    n = bounded(order, "order", most=_MAX_DEGREE)
    difference = [(-1) ** (n - i) * sympy.binomial(n, i) for i in range(n + 1)]
    before, after = difference + [0] * n, [0] * n + difference
    return [h**n * p - q for p, q in zip(before, after, strict=True)]


def _numbers(values: Iterable[Any], name: str, count: int | None = None) -> _Triple:
    items = list(values)
    for item in items:
        if not isinstance(item, Number | sympy.Expr):
            raise TypeError(f"{name} must hold numbers or sympy expressions, not {item!r}")
    if count is not None and len(items) != count:
        raise ValueError(f"{name} must have {count} coordinates, not {len(items)}")
    return tuple(sympy.sympify(item, strict=True) for item in items)


def _corners(triangle: Iterable[Any]) -> list[_Triple]:
    corners = [_numbers(corner, "a corner", 2) for corner in triangle]
    if len(corners) != 3:
        raise ValueError(f"a triangle has 3 corners, not {len(corners)}")
    return corners


def _degree(net: Sequence[Any]) -> int:
    return (isqrt(8 * len(net) + 1) - 3) // 2


def _net(coefficients: Iterable[Any]) -> list[sympy.Expr]:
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


def _product(factors: Iterable[Sequence[Any]]) -> dict[_Index, sympy.Expr]:
    """Multiply out linear forms in three variables, giving each monomial's coefficient."""
    product = {(0, 0, 0): sympy.S.One}
    for p, q, r in factors:
        terms, product = product, defaultdict(lambda: sympy.S.Zero)
        for (i, j, k), term in terms.items():
            product[i + 1, j, k] += p * term
            product[i, j + 1, k] += q * term
            product[i, j, k + 1] += r * term
    return dict(product)
