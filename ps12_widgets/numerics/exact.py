"""Arrays of exact numbers, behind functions that pass float arrays straight through.

An exact array has dtype object. A rational entry is a ``Fraction``; any other is an expanded
sympy number, such as ``1/2 + sqrt(3)``, so that equal numbers compare equal.
"""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np

ZERO = Fraction(0)


def is_exact(array: np.ndarray) -> bool:
    return array.dtype == object


def exact_number(number: Any) -> Any:
    """The canonical exact form of a number. A float is read as it prints: 0.1 is 1/10."""
    if type(number) is Fraction:
        return number
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if hasattr(number, "expand") and not number.is_Float:
        number = number.expand()
        return Fraction(int(number.p), int(number.q)) if number.is_Rational else number
    readings = Fraction(float(number)), Fraction(repr(float(number)))
    return min(readings, key=lambda fraction: fraction.denominator)


def _each(function: Any, array: Any) -> np.ndarray:
    array = np.asarray(array, dtype=object)
    return np.frompyfunc(function, 1, 1)(array, out=np.empty(array.shape, object))


def to_exact(array: Any) -> np.ndarray:
    return _each(exact_number, array)


def like(array: Any, model: np.ndarray) -> np.ndarray:
    """``array`` in the kind of number that ``model`` holds."""
    return to_exact(array) if is_exact(model) else np.asarray(array, dtype=float)


def tidy(array: np.ndarray) -> np.ndarray:
    """Bring the result of elementwise arithmetic back to canonical form."""
    return to_exact(array) if is_exact(array) else array


def zeros(shape: tuple[int, ...], model: np.ndarray) -> np.ndarray:
    return np.full(shape, ZERO) if is_exact(model) else np.zeros(shape)


def inverse(array: np.ndarray) -> np.ndarray:
    if not is_exact(array):
        return 1 / array
    return tidy(_each(_reciprocal, tidy(array)))


def _reciprocal(number: Any) -> Any:
    if type(number) is Fraction:
        return 1 / number
    from .symbolic import reciprocal

    return reciprocal(number)


def sqrt(array: np.ndarray) -> np.ndarray:
    if not is_exact(array):
        return np.sqrt(array)
    from .symbolic import square_root

    return tidy(_each(square_root, tidy(array)))


def matmul(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """``a @ b``, exact if both are.

    An exact matrix is written as a sum of rational matrices, each times an *atom*: 1 or an
    irrational number such as √3. The rational matrices are then multiplied as integers, which is
    far quicker than arithmetic on Fractions or sympy numbers entry by entry.
    """
    if not (is_exact(a) and is_exact(b)):
        return np.asarray(a, dtype=float) @ np.asarray(b, dtype=float)
    if a.ndim > 2 and b.ndim > 2:
        return np.vectorize(matmul, [object], signature="(m,n),(n,p)->(m,p)")(a, b)
    (left, left_scale), (right, right_scale) = _integer_parts(a), _integer_parts(b)
    parts: dict[Any, np.ndarray] = {}
    for left_atom, left_part in left.items():
        for right_atom, right_part in right.items():
            product = left_part @ right_part
            for atom, weight in _terms(exact_number(left_atom * right_atom)).items():
                parts[atom] = parts.get(atom, 0) + (product if weight == 1 else product * weight)
    scale = left_scale * right_scale
    parts = {
        atom: _each(lambda n: Fraction(n, scale) if n else ZERO, p) for atom, p in parts.items()
    }
    product = parts.pop(1)
    if parts:
        from .symbolic import add_terms

        for index in np.ndindex(product.shape):
            if terms := [(part[index], atom) for atom, part in parts.items() if part[index]]:
                product[index] = add_terms([(product[index], 1), *terms])
    return product


def _terms(number: Any) -> dict[Any, Fraction]:
    if isinstance(number, (Fraction, int)):
        return {1: Fraction(number)}
    terms = number.as_coefficients_dict().items()
    return {1 if atom == 1 else atom: exact_number(weight) for atom, weight in terms}


def _integer_parts(array: np.ndarray) -> tuple[dict[Any, np.ndarray], int]:
    """Integer arrays by atom, and their common denominator."""
    parts: dict[Any, list[Any]] = {1: array.ravel().tolist()}
    for i, number in enumerate(parts[1]):
        if type(number) not in (Fraction, int):
            parts[1][i] = 0
            for atom, weight in _terms(number).items():
                if atom not in parts:
                    parts[atom] = [0] * array.size
                parts[atom][i] = weight
    scale = math.lcm(*{x.denominator for part in parts.values() for x in part})
    return {
        atom: np.array([x.numerator * (scale // x.denominator) for x in part], object).reshape(
            array.shape
        )
        for atom, part in parts.items()
    }, scale
