"""Reading what a student hands in, and comparing it. Text goes to the formula parser only."""

from __future__ import annotations

import math
import re
import reprlib
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any

import numpy as np
import sympy

from ..functions.formula import X, Y, as_formula

_DIGITS = 50
_HUGE = 1e100
# Two formulas are taken to be equal if they agree, to 35 digits, at these unremarkable points.
_PROBES = [
    {X: sympy.Rational(x, 1009), Y: sympy.Rational(y, 1013)}
    for x, y in ((317, 571), (-1231, 811), (2027, -439), (-97, -1723))
]
_OUTER_COMMA = re.compile(r"[,;](?![^()]*\))")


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
        return str(value).replace("**", "^")[:300]
    if isinstance(value, tuple | list) and len(value) <= 12 and not hasattr(value, "_fields"):
        inside = ", ".join(map(brief, value))
        return f"({inside})" if isinstance(value, tuple) else f"[{inside}]"
    if callable(value) and hasattr(value, "__name__"):
        return value.__name__
    shortener = reprlib.Repr()
    shortener.maxother = 120
    return shortener.repr(value)


def entries(answer: Any, count: int) -> list[Any]:
    """The `count` parts of an answer, from a sequence, an array or text with commas."""
    if isinstance(answer, np.ndarray | sympy.MatrixBase):
        answer = np.asarray(answer).ravel().tolist()
    if isinstance(answer, str) and count > 1:
        text = answer.strip()
        bare = _OUTER_COMMA.split(text)
        answer = _OUTER_COMMA.split(text[1:-1]) if text[:1] == "[" or len(bare) == 1 else bare
        answer = answer if len(answer) > 1 else [text]
    parts = list(answer) if isinstance(answer, tuple | list | sympy.Tuple) else [answer]
    if any(p is None or p is ... or (isinstance(p, str) and not p.strip(". ")) for p in parts):
        raise Unanswered
    if len(parts) != count:
        if isinstance(answer, set | dict):
            raise Unreadable("Order matters here: use round brackets, not curly ones.")
        wanted = "one value" if count == 1 else f"{count} values, with commas between them"
        comma = " Decimals take a point, not a comma." if len(parts) > count else ""
        raise Unreadable(f"This needs {wanted}, and it has {len(parts)}.{comma}")
    return parts


def read_formula(item: Any) -> sympy.Expr:
    """Text, a number or a sympy expression in x and y. A decimal counts exactly as written."""
    if isinstance(item, bool) or not isinstance(
        item, str | Real | Decimal | sympy.Expr | sympy.Poly
    ):
        raise Unreadable(f"{brief(item)} is not a number or a formula.")
    if isinstance(item, Rational) and abs(int(item.numerator)) + int(item.denominator) > _HUGE:
        raise Unreadable("That is not a number of a sensible size.")
    if isinstance(item, Integral):
        return sympy.Integer(int(item))
    if isinstance(item, float | np.floating | Decimal):
        if not math.isfinite(item):
            raise Unreadable(f"{item} is not a finite number.")
        item = str(item)
    try:
        formula = as_formula(item)
    except ValueError as error:
        raise Unreadable(f"{brief(item)} is not understood: {error}.") from None
    return formula.xreplace({f: sympy.Rational(str(f)) for f in formula.atoms(sympy.Float)})


def read_number(item: Any) -> float:
    """Anything that `read_formula` takes, if it is a constant."""
    formula = read_formula(item)
    if formula.free_symbols:
        raise Unreadable(f"A number is needed, and {brief(formula)} has a variable in it.")
    if (values := samples(formula)) is None:
        raise Unreadable(f"{brief(item)} is not a real number of a sensible size.")
    return float(values[0])


def samples(formula: sympy.Expr) -> list[sympy.Expr] | None:
    """A formula's values at the probes, or None if one is huge or not real."""
    if formula.is_Rational:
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
    """Whether two formulas are the same function of x and y, however they are written."""
    if first == second:
        return True
    ours, theirs = samples(first), samples(second)
    if ours is None or theirs is None:
        return False
    return all(abs(a - b) <= tolerance * abs(b) + 1e-40 for a, b in zip(ours, theirs, strict=True))
