"""The operations on exact numbers that lead out of the rationals, and so need sympy.

Importing this module loads sympy, so ``exact.py`` imports it only when it meets such a number.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy


def symbolic(number: Any) -> sympy.Expr:
    """An integer, Fraction or sympy number as a sympy number."""
    if isinstance(number, sympy.Basic):
        return number
    return sympy.Rational(number.numerator, number.denominator)


def square_root(number: Any) -> sympy.Expr:
    return sympy.sqrt(symbolic(number))


def reciprocal(number: sympy.Expr) -> sympy.Expr:
    """1 / number, with the roots moved out of the denominator."""
    return sympy.radsimp(1 / number)


def add_terms(terms: Iterable[tuple[Any, Any]]) -> sympy.Expr:
    """The sum of the products weight × atom, in which each weight is rational."""
    return sympy.Add(*(symbolic(weight) * atom for weight, atom in terms))
