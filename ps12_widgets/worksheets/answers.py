"""Reading what a student hands in, and comparing it. Text goes to the formula parser only."""

from __future__ import annotations

import cmath
import math
import reprlib
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, islice, pairwise
from numbers import Rational, Real
from typing import Any

import numpy as np
import sympy
from numpy.polynomial import Polynomial
from scipy.sparse import issparse

from ..functions.formula import X, Y, as_formula

_DIGITS = 50
_HUGE = 1e100
# Two formulas are taken to be equal if they agree, to 35 digits, at these unremarkable points.
_PROBES = [
    {X: sympy.Rational(x, 1009), Y: sympy.Rational(y, 1013)}
    for x, y in ((317, 571), (-1231, 811), (2027, -439), (-97, -1723))
]
# A float has 16 digits, of which a short computation loses a few.
_FLOAT_TOLERANCE = 1e-11
_MOST_PARTS = 10_000


class Unanswered(Exception):
    """There is nothing to mark yet."""


class Unreadable(Exception):
    """An answer that cannot be compared with the right one. The message says why."""


def brief(value: object) -> str:
    """Any value on one short line."""
    if isinstance(value, np.ndarray | np.generic) and value.size <= 12:
        value = value.tolist()
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, Fraction | sympy.Expr):
        return sympy.sstr(value, full_prec=False).replace("**", "^")[:300]
    if isinstance(value, tuple | list) and len(value) <= 12 and not hasattr(value, "_fields"):
        inside = ", ".join(map(brief, value))
        return f"({inside})" if isinstance(value, tuple) else f"[{inside}]"
    if callable(value) and hasattr(value, "__name__"):
        return value.__name__
    shortener = reprlib.Repr()
    shortener.maxother = 120
    return shortener.repr(value)


def entries(answer: Any) -> list[Any]:
    """The parts of an answer, from text with commas or from any container."""
    parts = _split(answer.strip()) if isinstance(answer, str) else _flattened(answer)
    if any(p is None or p is ... or (isinstance(p, str) and not p.strip(". ")) for p in parts):
        raise Unanswered("an answer is None, or is left blank")
    return parts


def _split(text: str) -> list[str]:
    """Cut at the commas that stand in no brackets, but for a pair round the whole text."""
    depths = list(accumulate((sign in "([") - (sign in ")]") for sign in text))
    outer = int(min(depths[:-1], default=0) > 0 and depths[-1] == 0)
    cuts = [k for k, sign in enumerate(text) if sign in ",;" and depths[k] == outer]
    return [text[a + 1 : b] for a, b in pairwise([outer - 1, *cuts, len(text) - outer])]


def _flattened(answer: Any) -> list[Any]:
    if isinstance(answer, set | frozenset | sympy.FiniteSet) and len(answer) > 1:
        raise Unreadable("Order matters here: use round brackets, not curly ones.")
    if isinstance(answer, Mapping):
        answer = answer.values()
    elif issparse(answer) or (hasattr(answer, "__array__") and not callable(answer)):
        return list(np.asarray(answer.toarray() if issparse(answer) else answer).flat)
    if isinstance(answer, str | sympy.Expr) or callable(answer) or not np.iterable(answer):
        return [answer]
    return [part for item in islice(answer, _MOST_PARTS) for part in _flattened(item)]


def miscount(found: int, count: int) -> str:
    wanted = "one value" if count == 1 else f"{count} values, with commas between them"
    return f"This needs {wanted}, and it has {found}."


def has_decimals(item: Any) -> bool:
    """Whether this is a float, or text with a decimal point."""
    return "." in item if isinstance(item, str) else isinstance(item, float | np.floating | Decimal)


def plain(item: Any) -> Any:
    """The number or the expression in x and y that a library's own type stands for."""
    match item:
        case np.poly1d() | Polynomial():
            return sympy.expand(item(X))
        case sympy.Lambda():
            return item.expr.xreplace(dict(zip(item.variables, (X, Y), strict=False)))
        case sympy.Equality():
            return item.rhs
        case sympy.Basic():
            return item.as_expr() if isinstance(item, sympy.Poly) else item.doit()
        case complex() | np.complexfloating() if cmath.isclose(item, item.real, rel_tol=1e-12):
            return item.real
    return item


def read_formula(item: Any) -> sympy.Expr:
    """Text, a number or a sympy expression in x and y. Decimals stay floats."""
    item = plain(item)
    if isinstance(item, bool) or not isinstance(item, str | Real | Decimal | sympy.Expr):
        raise Unreadable(f"{brief(item)} is not a number or a formula.")
    if isinstance(item, Rational) and abs(int(item.numerator)) + int(item.denominator) > _HUGE:
        raise Unreadable("That is not a number of a sensible size.")
    if isinstance(item, Rational):
        return sympy.Rational(int(item.numerator), int(item.denominator))
    if isinstance(item, Real | Decimal):
        if not math.isfinite(item):
            raise Unreadable(f"{item} is not a finite number.")
        return sympy.Float(float(item))
    try:
        return sympy.nfloat(as_formula(item)) if has_decimals(item) else as_formula(item)
    except ValueError as error:
        raise Unreadable(f"{brief(item)} is not understood: {error}.") from None


def read_number(item: Any) -> float:
    """Anything that `read_formula` takes, if it is a constant."""
    formula = read_formula(item)
    if formula.free_symbols:
        raise Unreadable(f"A number is needed, and {brief(formula)} has a variable in it.")
    if (values := samples(formula)) is None:
        raise Unreadable(f"{brief(item)} is not a real number of a sensible size.")
    return float(values[0])


@lru_cache(maxsize=256, typed=True)
def samples(formula: sympy.Expr) -> list[sympy.Expr] | None:
    """A formula's values at the probes, or None if one is huge or not real."""
    if formula.is_Rational or formula.is_Float:
        return [formula.evalf(_DIGITS)] * len(_PROBES) if abs(formula) < _HUGE else None
    values = []
    for probe in _PROBES:
        # From the inside out, so that a tower of powers is given up before it is worked out.
        known: dict[sympy.Basic, sympy.Expr] = {}
        for part in sympy.postorder_traversal(formula):
            value = part.func(*map(known.get, part.args)) if part.args else probe.get(part, part)
            if not isinstance(value, sympy.Expr):
                return None
            known[part] = value = value if value.is_Integer else value.evalf(_DIGITS)
            if not (value.is_number and value.is_finite and abs(value) < _HUGE):
                return None
        if not known[formula].is_real:
            return None
        values.append(known[formula])
    return values


def agree(first: sympy.Expr, second: sympy.Expr, tolerance: float = 1e-35) -> bool:
    """Whether two formulas are the same function of x and y, but for the rounding of floats."""
    ours, theirs = samples(first), samples(second)
    if ours is None or theirs is None:
        return first == second
    if first.has(sympy.Float) or second.has(sympy.Float):
        tolerance = max(tolerance, _FLOAT_TOLERANCE)
    size = max(map(abs, theirs)) or 1
    return all(abs(a - b) <= tolerance * size for a, b in zip(ours, theirs, strict=True))
