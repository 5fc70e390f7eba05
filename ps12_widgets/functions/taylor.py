"""A formula's derivatives up to order 3, by arithmetic on truncated Taylor series.

The work grows with the formula's length alone, where symbolic derivatives can swell without bound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache, lru_cache, partial, reduce
from math import factorial, prod
from typing import Any

import numpy as np
import sympy

from ..numerics import exact
from ..numerics.symbolic import symbolic
from ..scheme.jets import column, exponents, jet_size
from ..scheme.polynomials import factorials
from .formula import MAX_EXPONENT, X, Y

_PRODUCTS = {
    order: [
        (column(i, j), column(k, n), column(i + k, j + n))
        for i, j in exponents(order)
        for k, n in exponents(order - i - j)
    ]
    for order in range(4)
}
_U, _V = sympy.symbols("u v", real=True, cls=sympy.Dummy)

# The values of a formula's free letters.
Letters = Mapping[sympy.Symbol, float]
# The coefficient of each power at n points, by the power's column in a jet. A coefficient that is
# the same everywhere has length 1, and one that is zero by the formula's form is left out.
Series = dict[int, np.ndarray]
Tidy = Callable[[np.ndarray], np.ndarray]


def taylor_jets(
    formula: sympy.Expr,
    points: np.ndarray,
    order: int = 3,
    letters: Letters | None = None,
    tidy: Tidy = exact.tidy,
) -> np.ndarray:
    """Compute jets (n, ·) at points (n, 2), exactly if the points are exact.

    An entry is not finite where that derivative does not exist. Free letters need float points;
    their values are arguments of the compiled functions, so new values compile nothing.
    ``tidy`` multiplies out each exact result on the way.
    """
    values = letters or {}

    @cache
    def series(node: sympy.Expr) -> Series:
        if not node.has(X, Y):
            return {0: tidy(np.array([_constant(node, points, values)], points.dtype))}
        if node in (X, Y):
            axis = (X, Y).index(node)
            return {0: points[:, axis]} | ({1 + axis: exact.like([1], points)} if order else {})
        if node.is_Add:
            return _sum((term for part in node.args for term in series(part).items()), tidy)
        if node.is_Mul:
            return reduce(partial(_times, order=order, tidy=tidy), map(series, node.args))
        varying = [argument for argument in node.args if argument.has(X, Y)]
        is_plain = all(isinstance(a, sympy.Expr) for a in varying) and not node.has(sympy.Piecewise)
        if is_plain and len(varying) <= 2:
            names = iter((_U, _V))
            outer = node.func(*(next(names) if a in varying else a for a in node.args))
            return _composed(outer, [series(a) for a in varying], order, values, tidy)
        real = node.xreplace({X: _U, Y: _V})
        x, y = points.T
        partials = [tidy(_at(_derivative(real, i, j), x, y, values)) for i, j in exponents(order)]
        return dict(enumerate(np.array(partials) / factorials(order)[:, None]))

    jets, scales = exact.zeros((jet_size(order), len(points)), points), factorials(order)
    with np.errstate(all="ignore"):
        for k, coefficient in series(formula).items():
            jets[k] = coefficient * scales[k : k + 1]
    series.cache_clear()  # It refers to itself, so its arrays would wait for the collector.
    return exact.tidy(jets.T)


def _constant(number: sympy.Expr, model: np.ndarray, letters: Letters) -> Any:
    if number.free_symbols:
        return _at(number, np.zeros(()), np.zeros(()), letters)
    return number if exact.is_exact(model) else _real(number)


@lru_cache(maxsize=1024)
def _real(number: sympy.Expr) -> float:
    return np.nan if (value := complex(number)).imag else value.real


def _sum(terms: Iterable[tuple[int, np.ndarray]], tidy: Tidy) -> Series:
    total: Series = {}
    for k, term in terms:
        total[k] = total[k] + term if k in total else term
    return {k: tidy(coefficient) for k, coefficient in total.items()}


def _times(a: Series, b: Series, order: int, tidy: Tidy) -> Series:
    return _sum(((k, a[i] * b[j]) for i, j, k in _PRODUCTS[order] if i in a and j in b), tidy)


def _composed(
    outer: sympy.Expr, inners: list[Series], top: int, letters: Letters, tidy: Tidy
) -> Series:
    """Give the series of outer(u) or outer(u, v), by Horner's scheme in u − u[0] and v − v[0]."""
    u, v = inners[0][0], inners[-1][0]
    is_exponential = outer.is_Pow and outer.exp in (_U, _V)
    if exact.is_exact(v) and is_exponential and max(map(abs, v)) > MAX_EXPONENT:
        raise ValueError(f"the formula is too large to be exact: an exponent passes {MAX_EXPONENT}")
    du, dv = ({k: c for k, c in inner.items() if k} for inner in (inners[0], inners[-1]))
    result: Series = {}
    for i in range(top, -1, -1):
        row: Series = {}
        for j in range(top - i if len(inners) == 2 else 0, -1, -1):
            row = _times(row, dv, top - i - j, tidy)
            row[0] = tidy(_partial(outer, i, j, u, v, letters)) / (factorial(i) * factorial(j))
        result = _times(result, du, top - i, tidy)
        result |= {k: result[k] + term if k in result else term for k, term in row.items()}
    return result


def _partial(
    outer: sympy.Expr, i: int, j: int, u: np.ndarray, v: np.ndarray, letters: Letters
) -> np.ndarray:
    if not (outer.is_Pow and outer.base == _U and outer.exp.free_symbols) or outer.has(_V):
        return _at(_derivative(outer, i, j), u, v, letters)
    # sympy writes the derivative of uⁿ as n uⁿ / u, which has no value at u = 0.
    exponent = float(_constant(outer.exp, u, letters))
    factor = prod(exponent - k for k in range(i))
    return factor * u ** (exponent - i) if factor else np.zeros_like(u)


@lru_cache(maxsize=1024)
def _derivative(expression: sympy.Expr, i: int, j: int) -> sympy.Expr:
    derivative = expression.diff(_U, i, _V, j) if i or j else expression
    # At a kink there is no second derivative, and beside it the delta is zero.
    return derivative.replace(
        sympy.DiracDelta, lambda z, *_: sympy.Piecewise((sympy.nan, sympy.Eq(z, 0)), (0, True))
    )


def _at(expression: sympy.Expr, u: np.ndarray, v: np.ndarray, letters: Letters) -> np.ndarray:
    """The values at points. Exact ones have yet to be multiplied out."""
    if not exact.is_exact(u):
        values = _compiled(expression, *letters)(u, v, *map(np.float64, letters.values()))
        return np.broadcast_to(values, u.shape).astype(float)
    factor, power = expression.as_coeff_Mul()
    base, exponent = power.as_base_exp()
    if base == _U and exponent.is_Integer and factor.is_Rational:
        bases = u if exponent > 0 else exact.inverse(u)
        return Fraction(factor.p, factor.q) * bases ** abs(int(exponent))
    places = [{_U: symbolic(a), _V: symbolic(b)} for a, b in zip(u, v, strict=True)]
    return np.array([expression.xreplace(place) for place in places], object)


@lru_cache(maxsize=1024)
def _compiled(expression: sympy.Expr, *letters: sympy.Symbol) -> Callable[..., np.ndarray]:
    try:
        # With dummify, no name that the user typed enters the generated code.
        arguments, modules = (_U, _V, *letters), ["scipy", "numpy"]
        return sympy.lambdify(arguments, expression, modules, dummify=True, docstring_limit=0)
    except (NotImplementedError, ValueError) as error:
        raise ValueError(f"cannot differentiate the formula three times: {error}") from None
