"""Reading a rule from text. Python's parser finds its structure, and nothing is run.

A rule is a sum of weights times data, in the notation of ``rules.py`` or as a ``Rule`` prints.
Weights may be any arithmetic on numbers, and on letters that are given values.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Mapping
from fractions import Fraction
from operator import add
from typing import Any, NoReturn

# A rule's weights, by the derivative and the site of the datum that each multiplies.
Weights = dict[tuple[str, str], Fraction]

# For the edge opposite each corner: its midpoint, and then its two quarterpoints.
EDGE_SITES = (("BC", "BBC", "BCC"), ("CA", "CCA", "CAA"), ("AB", "AAB", "ABB"))
# Within these limits, the data of all 15 levels fit in floats, and exact checks stay quick.
_LARGEST_WEIGHT, _MOST_DIGITS, _MOST_TOKENS = 10**6, 40, 600

_SITES = {
    "".join(sorted(site)): site for sites in ("ABC", *EDGE_SITES) for site in sites
}  # under the corners in any order
_PAIR = r"[A-Z]+(?: ?[+-] ?[A-Z]+)?"
_TOKEN = re.compile(
    rf"(?P<datum>f\^?(?P<along>[a-zA-Z]*)(?:_(?P<below>{_PAIR})|\((?P<inside>{_PAIR})\))?)"
    r"|(?P<number>(?:[0-9]{1,60}(?:\.[0-9]{0,60})?|\.[0-9]{1,60})(?:[eE][+-]?[0-9]{1,2})?)|[a-zA-Z]+|\S"
)
_TYPOGRAPHY = str.maketrans("−–·×ᵗᵐ", "--**tm", "{}")
_LETTER = re.compile("[a-eg-z]")


def read_weights(
    text: str, order: int = 3, letters: Mapping[str, Fraction] | None = None
) -> Weights:
    """The weights of a rule's right-hand side, which may read derivatives up to ``order``."""
    weights = _Reader(text, order, letters or {}).weights()
    for datum, weight in weights.items():
        if abs(weight) > _LARGEST_WEIGHT or weight.denominator > 10**_MOST_DIGITS:
            raise ValueError(
                f"the weight of {weights_text({datum: 1})[2:]} is past the limits, which are a "
                f"size of {_LARGEST_WEIGHT:,} and a denominator of {_MOST_DIGITS} digits"
            )
    return weights


def letters_in(text: str) -> list[str]:
    """The letters that stand for numbers in a rule."""
    tokens = (token[0] for token in _TOKEN.finditer(text.translate(_TYPOGRAPHY)))
    return list(dict.fromkeys(filter(_LETTER.fullmatch, tokens)))


def weights_text(weights: Mapping[tuple[str, str], Any]) -> str:
    """Text from which ``read_weights`` gets these weights back."""
    terms = (f"{w} f{name and '^'}{name}_{site}" for (name, site), w in weights.items())
    return " + ".join(terms).replace("+ -", "- ") or "0"


def derivative_name(letters: str) -> str:
    """The one spelling of a derivative along t and m: "ttm" for "mtt"."""
    return "".join(sorted(letters, reverse=True))


class _Reader:
    """Hands Python's parser a skeleton of the rule, with two characters for each token.

    In it every number, letter and datum is ``x``, and factors side by side have a ``*`` between.
    """

    def __init__(self, text: str, order: int, letters: Mapping[str, Fraction]) -> None:
        self._text = " ".join(text.translate(_TYPOGRAPHY).split())
        self._tokens, self._order, self._letters = list(_TOKEN.finditer(self._text)), order, letters

    def weights(self) -> Weights:
        if not 0 < len(self._tokens) <= _MOST_TOKENS:
            raise ValueError(f"there must be from 1 to {_MOST_TOKENS} numbers, signs and data")
        marks = [token[0] if token[0] in "+-*/()" else "x" for token in self._tokens]
        joints = [
            "*" if left in "x)" and right in "x(" and not token["number"] else " "
            for left, right, token in zip(marks, marks[1:], self._tokens[1:], strict=False)
        ]
        try:
            tree = ast.parse("".join(map(add, marks, [*joints, " "])), mode="eval").body
        except SyntaxError as error:
            near = self._tokens[min(max((error.offset or 0) - 1, -1) // 2, len(marks) - 1)]
            part = self._text[max(near.start() - 12, 0) : near.end() + 12]
            raise ValueError(f'a sign, a term or a bracket is missing near "{part}"') from None
        return self._as_weights(tree, self._value(tree))

    def _refuse(self, node: ast.expr, reason: str) -> NoReturn:
        tokens = self._tokens[node.col_offset // 2 : ((node.end_col_offset or 0) + 1) // 2]
        raise ValueError(f'"{self._text[tokens[0].start() : tokens[-1].end()]:.80}" {reason}')

    def _as_weights(self, node: ast.expr, value: Fraction | Weights) -> Weights:
        if isinstance(value, Fraction) and value:
            self._refuse(node, "is a number that multiplies no datum, such as f_A")
        return value if isinstance(value, dict) else {}

    def _value(self, node: ast.expr) -> Any:
        """A number, or the weights of some data."""
        if isinstance(node, ast.UnaryOp):
            return _times(self._value(node.operand), -1 if isinstance(node.op, ast.USub) else 1)
        if not isinstance(node, ast.BinOp):
            return self._atom(node, self._tokens[node.col_offset // 2])
        match self._value(node.left), node.op, self._value(node.right):
            case Fraction() as left, ast.Add() | ast.Sub(), Fraction() as right:
                return left + right if isinstance(node.op, ast.Add) else left - right
            case left, ast.Add() | ast.Sub(), right:
                left, right = self._as_weights(node.left, left), self._as_weights(node.right, right)
                sign = 1 if isinstance(node.op, ast.Add) else -1
                return left | {datum: left.get(datum, 0) + sign * w for datum, w in right.items()}
            case (Fraction() as k, ast.Mult(), value) | (value, ast.Mult(), Fraction() as k):
                return _times(value, k)
            case value, ast.Div(), Fraction() as divisor if divisor:
                return _times(value, 1 / divisor)
        is_product = isinstance(node.op, ast.Mult)
        self._refuse(node, "lacks a + or a -" if is_product else "divides by zero or by a datum")

    def _atom(self, at: ast.expr, token: re.Match[str]) -> Fraction | Weights:
        """A number, a letter's value, a datum, or the sum or the difference of two data."""
        if token["number"] or token[0] in self._letters:
            return Fraction(token["number"] or self._letters[token[0]])
        if not token["datum"]:
            self._refuse(at, "is not a number, nor a datum such as f_A or f^tm_A+B")
        along, sites = token["along"], token["below"] or token["inside"] or ""
        weights: Weights = {}
        if not re.fullmatch("(t|m[AB]?)*", along):
            self._refuse(at, "has a direction other than t and m")
        name = derivative_name(re.sub("[AB]", "", along))
        if len(name) > self._order:
            self._refuse(at, f"is of order {len(name)}, and the data end at order {self._order}")
        for sign, corners in re.findall("([+-]?) ?([A-Z]+)", sites) or [("", "")]:
            if not (site := _SITES.get("".join(sorted(corners)))):
                self._refuse(at, f"needs a site below it, one of {', '.join(_SITES.values())}")
            if len(site) > 1 and name != "m" * (len(site) - 1):
                self._refuse(at, "is no datum: a midpoint has only f^m, and a quarterpoint f^mm")
            if any(len(site) == 1 or corner in site for corner in re.findall("[AB]", along)):
                self._refuse(at, "has the m of another edge than its site's")
            weights[name, site] = weights.get((name, site), 0) + Fraction(f"{sign}1")
        return weights


def _times(value: Any, factor: Fraction | int) -> Any:
    return {d: w * factor for d, w in value.items()} if isinstance(value, dict) else value * factor
