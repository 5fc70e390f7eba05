"""The operations on exact numbers that lead out of the rationals, and so need sympy.

Importing this module loads sympy, so ``exact.py`` imports it only when it meets such a number.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from math import comb, prod
from typing import Any

import sympy


def symbolic(number: Any) -> sympy.Expr:
    """An integer, Fraction or sympy number as a sympy number."""
    if isinstance(number, sympy.Basic):
        return number
    return sympy.Rational(number.numerator, number.denominator)


def square_root(number: Any) -> sympy.Expr:
    return sympy.sqrt(symbolic(number))


@lru_cache(maxsize=1024)
def reciprocal(number: sympy.Expr) -> sympy.Expr:
    """1 / number, with the roots moved out of the denominator."""
    return sympy.radsimp(1 / number)


def add_terms(terms: Iterable[tuple[Any, Any]]) -> sympy.Expr:
    """The sum of the products weight × atom, in which each weight is rational."""
    return sympy.Add(*(symbolic(weight) * atom for weight, atom in terms))


def written_size(expression: sympy.Basic) -> int:
    """How many symbols, that is numbers, letters and operations, an expression has."""
    return sum(1 for _ in sympy.preorder_traversal(expression))


def expanded_size(number: sympy.Basic) -> int:
    """About how many symbols ``number.expand()`` would have, found without expanding it."""
    return _terms_and_symbols(number)[1]


@lru_cache(maxsize=4096)
def _terms_and_symbols(number: sympy.Basic) -> tuple[int, int]:
    if not (number.is_Mul or number.is_Pow):
        parts = [_terms_and_symbols(argument) for argument in number.args]
        terms = sum(count for count, _ in parts) if number.is_Add else 1
        return terms, 1 + sum(size for _, size in parts)
    above: list[tuple[int, int]] = []
    below: list[tuple[int, int]] = []
    for factor in sympy.Mul.make_args(number):
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        (count, size), whole = _terms_and_symbols(base), exponent.as_coeff_Add()[0]
        power = abs(int(whole))
        # A sum's whole power is multiplied out, and each term keeps what is left of the exponent.
        terms = comb(power + count - 1, power)
        symbols = terms * min(power, count) * size // count
        if not exponent.is_Integer:
            symbols += terms * (size + expanded_size(exponent))
        (below if whole < 0 else above).append((terms, symbols))
    # The denominator is multiplied out by itself, and then stands under each term.
    terms, symbols = _product(above)
    return terms, symbols + terms * _product(below)[1]


def _product(factors: list[tuple[int, int]]) -> tuple[int, int]:
    terms = prod(count for count, _ in factors)
    return terms, sum(size * terms // count for count, size in factors)
