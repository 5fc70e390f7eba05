"""Reading a rule from text. The text is parsed, and never run.

A rule is a sum of weights times data, in the notation of ``rules.py`` or as a ``Rule`` prints.
Weights may be any arithmetic on numbers, and on letters that are given values.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NoReturn

# A rule's weights, by the derivative and the site of the datum that each multiplies.
Weights = dict[tuple[str, str], Fraction]

# For the edge opposite each corner: its midpoint, and then its two quarterpoints.
EDGE_SITES = (("BC", "BBC", "BCC"), ("CA", "CCA", "CAA"), ("AB", "AAB", "ABB"))
# Within these limits, the data of all 15 levels fit in floats, and exact checks stay quick.
LARGEST_WEIGHT, _MOST_DIGITS, _LONGEST_TEXT, _DEEPEST_BRACKETS = 10**6, 40, 10_000, 100

_SITES = {
    "".join(sorted(site)): site for sites in ("ABC", *EDGE_SITES) for site in sites
}  # under the corners in any order
_PAIR = r"[A-Z]+(?: ?[+-] ?[A-Z]+)?"
_TOKEN = re.compile(
    rf"(?P<datum>f\^?(?P<along>[a-zA-Z]*)(?:_(?P<below>{_PAIR})|\((?P<inside>{_PAIR})\))?)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?)|[a-zA-Z]+|\S"
)
_TYPOGRAPHY = str.maketrans("−–·×ᵗᵐ", "--**tm", "{}")
_NUMBER = ("", "")  # the key of a plain number among weights
_LETTER = re.compile("[a-eg-z]")


def read_weights(
    text: str, order: int = 3, letters: Mapping[str, Fraction] | None = None
) -> Weights:
    """The weights of a rule's right-hand side, which may read derivatives up to ``order``."""
    if len(text) > _LONGEST_TEXT or text.count("(") > _DEEPEST_BRACKETS:
        raise ValueError(
            f"it has over {_LONGEST_TEXT:,} characters or {_DEEPEST_BRACKETS} brackets"
        )
    return _Reader(text, order, letters or {}).rule()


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
    """A recursive descent through sums, products and factors, each of which gives weights."""

    def __init__(self, text: str, order: int, letters: Mapping[str, Fraction]) -> None:
        self._text = " ".join(text.translate(_TYPOGRAPHY).split())
        self._tokens, self._at = list(_TOKEN.finditer(self._text)), 0
        self._order, self._letters = order, letters

    def rule(self) -> Weights:
        weights = self._sum(is_rule=True)
        if self._next:
            self._refuse(self._at, "has no opening bracket")
        for datum, weight in weights.items():
            if abs(weight) > LARGEST_WEIGHT or weight.denominator > 10**_MOST_DIGITS:
                raise ValueError(
                    f"the weight of {weights_text({datum: 1})[2:]} is past the limits, which are a "
                    f"size of {LARGEST_WEIGHT:,} and a denominator of {_MOST_DIGITS} digits"
                )
        return {datum: weight for datum, weight in weights.items() if datum != _NUMBER}

    @property
    def _next(self) -> str:
        return self._tokens[self._at][0] if self._at < len(self._tokens) else ""

    def _take(self, *signs: str) -> str:
        sign = self._next if self._next in signs else ""
        self._at += bool(sign)
        return sign

    def _refuse(self, first: int, reason: str) -> NoReturn:
        """Raise an error that quotes the tokens from ``first`` to the last one that was read."""
        tokens = self._tokens[first : max(self._at, first + 1)]
        part = self._text[tokens[0].start() : tokens[-1].end()]
        raise ValueError(f'"{textwrap.shorten(part, 60, break_long_words=True)}" {reason}')

    def _sum(self, is_rule: bool = False) -> Weights:
        total: Weights = {}
        while True:
            first = self._at
            for datum, weight in self._product().items():
                if is_rule and datum == _NUMBER and weight:
                    self._refuse(first, "has a number that multiplies no datum, such as f_A")
                total[datum] = total.get(datum, 0) + weight
            self._take("+")
            if self._tokens[self._at - 1][0] != "+" and self._next != "-":
                return total

    def _product(self) -> Weights:
        first, product = self._at, self._factor()
        while self._next not in ("", "+", "-", ")"):
            operator = self._take("*", "/")
            lacks_sign = not operator and self._tokens[self._at]["number"]
            factor = self._factor()
            if operator == "/":
                if set(factor) != {_NUMBER} or not factor[_NUMBER]:
                    self._refuse(first, "divides by zero or by a datum")
                factor = {_NUMBER: 1 / factor[_NUMBER]}
            if set(factor) != {_NUMBER}:
                product, factor = factor, product
            if lacks_sign or set(factor) != {_NUMBER}:
                self._refuse(first, "lacks a + or a - between two terms")
            product = {datum: weight * factor[_NUMBER] for datum, weight in product.items()}
        return product

    def _factor(self) -> Weights:
        sign, first = -1 if self._take("+", "-") == "-" else 1, self._at
        if not self._next:
            raise ValueError(f'a term is missing after "{self._text[-20:]}"')
        token, self._at = self._tokens[first], first + 1
        if token[0] == "(":
            weights = self._sum()
            if not self._take(")"):
                self._refuse(first, "has no closing bracket")
        elif token["datum"]:
            weights = self._data(token["along"], token["below"] or token["inside"] or "")
        elif token["number"] or token[0] in self._letters:
            weights = {_NUMBER: Fraction(token["number"] or self._letters[token[0]])}
        else:
            self._refuse(first, "is not a number, nor a datum such as f_A or f^tm_A+B")
        return {datum: sign * weight for datum, weight in weights.items()}

    def _data(self, along: str, sites: str) -> Weights:
        """One datum, or the sum or the difference of two."""
        at = self._at - 1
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
