"""Exact numbers as JSON trees, as docs/saving.md specifies them.

A tree is rebuilt node by node from a fixed list of operations. The cost of each is bounded
first, since a few bytes can spell a number such as 9^(9^9).
"""

from __future__ import annotations

import math
import re
from fractions import Fraction
from typing import Any, NamedTuple

from ..files import shorten

_MAX_DIGITS = 4000
_MAX_DEPTH = 40
# sympy's work can double with each power or function inside another.
_MAX_FUNCTION_DEPTH = 8
_MAX_BITS = 200_000
_MAX_TERMS = 100_000
# A spline multiplies its numbers out. Saved ones are so already, and do not grow at all.
_MAX_GROWTH = 20

_RATIONAL = re.compile(rf"(-?[0-9]{{1,{_MAX_DIGITS}}})(?:/([1-9][0-9]{{0,{_MAX_DIGITS - 1}}}))?")
# The file's names, which never change, and sympy's.
_CONSTANTS = {"pi": "pi", "e": "E"}
_OPERATORS = {"add": "Add", "mul": "Mul", "pow": "Pow", "abs": "Abs", "atan2": "atan2"}
_OPERATORS |= {name: name for name in ("exp", "log", "sign", "erf", "erfc")}
_OPERATORS |= {
    name: name
    for base in ("sin", "cos", "tan", "cot", "sec", "csc")
    for name in (base, f"a{base}", f"{base}h", f"a{base}h")
}
_FILE_NAMES = {theirs: ours for ours, theirs in _OPERATORS.items()} | {"Pi": "pi", "Exp1": "e"}


def to_tree(number: Any) -> str | list:
    """Return the tree of a Fraction, an integer or a sympy number."""
    if hasattr(number, "denominator"):
        top, bottom = int(number.numerator), int(number.denominator)
        if max(abs(top), bottom) >= 10**_MAX_DIGITS:
            raise ValueError(f"an exact number has more than {_MAX_DIGITS} digits")
        return str(Fraction(top, bottom))
    name = _FILE_NAMES.get(type(number).__name__)
    if name is None:
        raise ValueError(f"the file format has no exact form for {type(number).__name__}")
    return [name, *map(to_tree, number.args)]


def from_tree(tree: object) -> Any:
    """Return the Fraction or sympy number of a tree, or raise ValueError."""
    if isinstance(tree, str):
        return _fraction(tree)
    from ...numerics.symbolic import expanded_size, written_size

    number = _build(tree, ()).number
    if expanded_size(number) > _MAX_GROWTH * written_size(number):
        raise ValueError(f"the exact number {shorten(tree)} is too large once multiplied out")
    return number


class _Node(NamedTuple):
    """A number, its rough value, and bounds on its size once multiplied out."""

    number: Any
    value: Any
    bits: float
    terms: int


def _fraction(text: str) -> Fraction:
    if not (match := _RATIONAL.fullmatch(text)):
        raise ValueError(f"{shorten(text)} is not a rational number")
    return Fraction(int(match[1]), int(match[2] or 1))


def _build(tree: object, outer: tuple[str, ...]) -> _Node:
    import mpmath
    import sympy

    match tree:
        case str():
            top, bottom = _fraction(tree).as_integer_ratio()
            length = max(top.bit_length(), bottom.bit_length())
            return _Node(sympy.Rational(top, bottom), mpmath.fdiv(top, bottom), length, 1)
        case [str(name)] if name in _CONSTANTS:
            return _Node(getattr(sympy, _CONSTANTS[name]), +getattr(mpmath, name), 2, 1)
        case [str(name), *branches] if name in _OPERATORS and _takes(name, len(branches)):
            path = (*outer, name)
            functions = len(path) - path.count("add") - path.count("mul")
            if len(path) > _MAX_DEPTH or functions > _MAX_FUNCTION_DEPTH:
                raise ValueError("an exact number is nested too deeply")
            nodes = [_build(branch, path) for branch in branches]
        case _:
            raise ValueError(f"{shorten(tree)} is not an exact number")

    bits, terms = _cost(name, nodes)
    if bits > _MAX_BITS or terms > _MAX_TERMS:
        raise ValueError(f"the exact number {shorten(tree)} is too large")
    values = [node.value for node in nodes]
    try:
        with mpmath.workdps(60):
            if name in ("add", "mul"):
                value = mpmath.fsum(values) if name == "add" else mpmath.fprod(values)
            else:
                value = getattr(mpmath, {"pow": "power", "abs": "fabs"}.get(name, name))(*values)
    except (ArithmeticError, ValueError):
        value = mpmath.nan
    if not (isinstance(value, mpmath.mpf) and mpmath.isfinite(value)):
        raise ValueError(f"the exact number {shorten(tree)} is not real and finite")
    # A function was simplified before it was saved, and trying again can take very long.
    evaluate = name in ("add", "mul", "pow")
    number = getattr(sympy, _OPERATORS[name])(*(node.number for node in nodes), evaluate=evaluate)
    return _Node(number, value, bits, terms)


def _takes(name: str, count: int) -> bool:
    return count >= 2 if name in ("add", "mul") else count == (2 if name in ("pow", "atan2") else 1)


def _cost(name: str, nodes: list[_Node]) -> tuple[float, int]:
    bits, terms = [node.bits for node in nodes], [node.terms for node in nodes]
    if name == "add":
        return max(bits) + len(nodes), sum(terms)
    if name == "mul":
        return sum(bits), math.prod(terms)
    argument = float(abs(nodes[-1].value))
    if name == "pow":
        power = math.ceil(min(max(argument, 1), _MAX_BITS + 1))
        if bits[0] * power > _MAX_BITS:
            return math.inf, 1
        return bits[0] * power + bits[1], math.comb(terms[0] + power - 1, power)
    grows = name in ("exp", "sinh", "cosh", "sech", "csch", "erfc")
    return sum(bits) + (2 * argument if grows else 0), 1
