"""A formula's jet where its parts have none: |x|⁵ and sin(r)/r are smooth at 0, though |x| is not.

The jet there is the limit of the Taylor coefficients of polynomials that interpolate the formula
ever closer to the point. Those lose many digits, so they are computed with many more.
"""

from __future__ import annotations

from functools import cache
from typing import Any

import mpmath
import numpy as np
import sympy

from ..numerics.symbolic import symbolic
from ..scheme.jets import exponents
from .formula import X, Y
from .taylor import Letters

_MP = mpmath.mp.clone()
_MP.dps = 160
_OPERATIONS = {
    "Add": lambda *terms: _MP.fsum(terms),
    "Mul": lambda *factors: _MP.fprod(factors),
    "Pow": _MP.power,
    "Abs": abs,
}


def limit_jet(formula: sympy.Expr, point: np.ndarray, order: int, letters: Letters) -> np.ndarray:
    """The jet at a point, in floats. It is NaN from the first order that has no limit."""
    # Nearer than this, the rounding of the point would decide on which side of a kink it lies.
    reach = 64 * np.spacing(np.abs(point).max() + 1e-20)
    degrees = np.sum(exponents(order), axis=1)

    def estimate(size: float, seed: int) -> np.ndarray:
        nodes, inverse = _stencil(seed)
        places = ({X: x, Y: y, **letters} for x, y in point + nodes * _MP.mpf(size))
        values = [_value(formula, place) for place in places]
        return [_MP.fdot(row, values) for row in inverse[: len(degrees)]] / _MP.mpf(size) ** degrees

    try:
        near, also_near, far, also_far = (estimate(reach * k, n) for k in (1, 1e6) for n in (0, 1))
    except (ArithmeticError, AttributeError, TypeError, ValueError):  # mpmath cannot evaluate it
        return np.full(len(degrees), np.nan)
    gap, far_gap = abs(near - also_near), abs(far - also_far)
    jet = near.astype(complex)
    error = 100 * gap.astype(float) + 1e-40
    fails = (gap > far_gap / 100 + 1e-40) | (abs(jet.imag) > error)
    jet = np.where(abs(jet) > error, jet.real, 0)
    return np.where(degrees < degrees[fails].min(initial=4), jet, np.nan)


def exact_limit_jet(formula: sympy.Expr, point: np.ndarray, order: int) -> list[sympy.Expr]:
    """The jet at an exact point, where `limit_jet` has shown that there is one."""
    (u, v), step = sympy.symbols("u v", real=True), sympy.Dummy(positive=True)
    real = formula.xreplace({X: u, Y: v})
    ray = {u: symbolic(point[0]) + 35 * step / 37, v: symbolic(point[1]) + 12 * step / 37}
    partials = (real.diff(u, i, v, j) if i or j else real for i, j in exponents(order))
    smooth = (partial.replace(sympy.DiracDelta, lambda *_: 0) for partial in partials)
    return [sympy.limit(partial.xreplace(ray), step, 0) for partial in smooth]


@cache
def _stencil(seed: int) -> tuple[np.ndarray, list[list[Any]]]:
    """Ten points round the origin, and the matrix from a cubic's values there to its jet."""
    nodes = np.random.default_rng(seed).uniform(-1, 1, (10, 2)) * _MP.one
    taylor = [[x**i * y**j / _MP.fac(i) / _MP.fac(j) for i, j in exponents(3)] for x, y in nodes]
    return nodes, _MP.inverse(taylor).tolist()


def _value(node: sympy.Expr, place: dict[sympy.Symbol, Any]) -> Any:
    if not node.args:
        return _MP.convert(place.get(node, node))
    name = node.func.__name__
    value = (_OPERATIONS.get(name) or getattr(_MP, name))(*(_value(a, place) for a in node.args))
    if _MP.mag(value) > 4000:  # a function of this could take for ever
        raise OverflowError
    return value
