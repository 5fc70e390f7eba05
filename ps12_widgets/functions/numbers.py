"""Exact numbers in formulas."""

from __future__ import annotations

import sympy

from ..numerics.symbolic import symbolic

__all__ = ["symbolic", "without_floats"]


def without_floats(formula: sympy.Expr) -> sympy.Expr:
    """The formula with each float read as it prints: 0.1 is 1/10."""
    return formula.xreplace({n: sympy.Rational(repr(float(n))) for n in formula.atoms(sympy.Float)})
