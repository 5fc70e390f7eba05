"""A formula's derivatives up to order 3, by arithmetic on truncated Taylor series.

The work grows with the formula's length alone, where symbolic derivatives can swell without bound.
A series is an array (·, n): the coefficients of the powers, in the order of a jet, at n points.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import factorial
from typing import Any

import numpy as np
import sympy

from ..numerics import exact
from ..scheme.jets import column, exponents, jet_size
from ..scheme.polynomials import factorials
from .formula import MAX_EXPONENT, X, Y
from .numbers import symbolic

_PRODUCTS = {
    jet_size(order): [
        (column(i, j), column(k, n), column(i + k, j + n))
        for i, j in exponents(order)
        for k, n in exponents(order - i - j)
    ]
    for order in range(4)
}
_U, _V = sympy.symbols("u v", real=True, cls=sympy.Dummy)


def taylor_jets(formula: sympy.Expr, points: np.ndarray, order: int = 3) -> np.ndarray:
    """Jets (n, ·) at points (n, 2), in their kind of number; not finite where there are none."""

    @cache
    def series(node: sympy.Expr) -> np.ndarray:
        if node.is_number or node.is_Symbol:
            result = exact.zeros((jet_size(order), len(points)), points)
            if node.is_Symbol:
                axis = (X, Y).index(node)
                result[0], result[1 + axis : 2 + axis] = points[:, axis], 1
            else:
                result[0] = _constant(node, points)
            return exact.tidy(result)
        if node.is_Add:
            return sum(map(series, node.args[1:]), series(node.args[0]))
        if node.is_Mul:
            return reduce(_times, map(series, node.args))
        varying = [argument for argument in node.args if argument.free_symbols]
        if (
            len(varying) == 1
            and isinstance(varying[0], sympy.Expr)
            and not node.has(sympy.Piecewise)
        ):
            outer = node.func(*(_U if a is varying[0] else a for a in node.args))
            return _composed(outer, series(varying[0]), order)
        real = node.xreplace({X: _U, Y: _V})
        partials = [_at(_derivative(real, i, j), *points.T) for i, j in exponents(order)]
        return np.array(partials) / factorials(order)[:, None]

    with np.errstate(all="ignore"):
        return exact.tidy(series(formula).T * factorials(order))


def _constant(number: sympy.Expr, model: np.ndarray) -> Any:
    if exact.is_exact(model):
        return exact.exact_number(number)
    return np.nan if complex(number).imag else complex(number).real


def _times(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    product = exact.zeros(a.shape, a)
    for i, j, k in _PRODUCTS[len(a)]:
        product[k] += a[i] * b[j]
    return exact.tidy(product)


def _composed(outer: sympy.Expr, inner: np.ndarray, top: int) -> np.ndarray:
    """The series of outer(inner), by Horner's scheme in inner's change from its value."""
    is_exponential = outer.is_Pow and outer.exp == _U
    if exact.is_exact(inner) and is_exponential and max(map(abs, inner[0])) > MAX_EXPONENT:
        raise ValueError(f"the formula is too large to be exact: an exponent passes {MAX_EXPONENT}")
    change = inner.copy()
    change[0] = exact.zeros((1,), inner)
    result = exact.zeros(inner.shape, inner)
    for order in range(top, -1, -1):
        result = _times(result, change) if order < top else result
        result[0] = _at(_derivative(outer, order, 0), inner[0], inner[0]) / factorial(order)
    return result


@lru_cache(maxsize=1024)
def _derivative(expression: sympy.Expr, i: int, j: int) -> sympy.Expr:
    derivative = expression.diff(_U, i, _V, j) if i or j else expression
    # At a kink there is no second derivative, and beside it the delta is zero.
    return derivative.replace(
        sympy.DiracDelta, lambda z, *_: sympy.Piecewise((sympy.nan, sympy.Eq(z, 0)), (0, True))
    )


def _at(expression: sympy.Expr, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    if not exact.is_exact(u):
        return np.broadcast_to(_compiled(expression)(u, v), u.shape).astype(float)
    factor, power = expression.as_coeff_Mul()
    base, exponent = power.as_base_exp()
    if base == _U and exponent.is_Integer and factor.is_Rational:
        bases = u if exponent > 0 else exact.inverse(u)
        return exact.tidy(Fraction(factor.p, factor.q) * bases ** abs(int(exponent)))
    values = [{_U: symbolic(a), _V: symbolic(b)} for a, b in zip(u, v, strict=True)]
    return exact.to_exact([expression.xreplace(value) for value in values])


@lru_cache(maxsize=1024)
def _compiled(expression: sympy.Expr) -> Callable[..., np.ndarray]:
    try:
        return sympy.lambdify((_U, _V), expression, ["scipy", "numpy"], docstring_limit=0)
    except (NotImplementedError, ValueError) as error:
        raise ValueError(f"cannot differentiate the formula three times: {error}") from None
