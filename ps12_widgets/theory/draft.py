"""A scheme whose rules are being changed, by weights, by typed text, or by letters in that text."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..scheme.design import BASES, designed_rules, nonzero, symbol
from ..scheme.factors import measure_factors
from ..scheme.reading import Weights, letters_in, read_weights, weights_text
from ..scheme.rules import Rules
from ..scheme.steps import Scheme
from ..spline import elements
from ..spline.elements.element import Element, RuledElement
from ..spline.elements.schemes import DesignedScheme
from .notation import Rule, Term

# Which rule: its derivative, and "first", "later" or "" for every step.
RuleKey = tuple[str, str]
# What a slider moves: the number of a term in the rule at hand, or a letter.
Knob = int | str

CUBICS = DesignedScheme(
    *designed_rules({"t": "-3/2 f_A-B - 1/4 f^t_A+B"}, BASES["quadratic"], None),
    title="cubics along the edges",
)
# Where factors are plotted, from the low end of a slider to the high. They can leap at the middle.
_SAMPLES = [
    Fraction(n, 400) for n in (-400, -280, -180, -100, -35, -1, 0, 1, 35, 100, 180, 280, 400)
]
_PLOT_DEPTH = 20


class Span(NamedTuple):
    """A knob's value, and its slider, which goes ``reach`` each way from the original value."""

    value: Fraction
    original: Fraction
    reach: Fraction


@dataclass(frozen=True, eq=False)
class Draft:
    """An element with rules, and what it was changed from.

    Attributes
    ----------
    origin : Element
        The unchanged scheme.
    keys : tuple of RuleKey
        The rules that can be picked. One that is the same in both steps is changed in both.
    layout : Scheme
        The rules as last typed. Their terms stay on the screen when a weight is dragged to 0.
    typed : dict
        The text of the rules that have letters.
    letters : dict
        The ``Span`` of each letter.
    """

    element: RuledElement
    origin: RuledElement
    keys: tuple[RuleKey, ...]
    layout: Scheme
    typed: dict[RuleKey, str] = field(default_factory=dict)
    letters: dict[str, Span] = field(default_factory=dict)

    @staticmethod
    def of(element: Element) -> Draft | None:
        """Start from an element, if it has rules. A user's scheme counts as a changed base."""
        if not (isinstance(element, RuledElement) and element._has_rules):
            return None
        scheme, base = element._scheme, _base_of(element)
        origin = (
            elements.get(base) if base and not (element._is_stock or element == CUBICS) else element
        )
        first, later = nonzero(scheme.first), nonzero(scheme.later)
        keys = [
            (name, step)
            for name in later
            for step in ([""] if first[name] == later[name] else ["first", "later"])
        ]
        assert isinstance(origin, RuledElement)
        return Draft(element, origin, tuple(keys), scheme)

    def terms(self, key: RuleKey) -> list[Term]:
        now = _weights(self.element._scheme, key)
        terms = Rule(key[0], now if key in self.typed else _weights(self.layout, key)).terms
        return [term._replace(weight=now.get(_datum(term), Fraction(0))) for term in terms]

    def text(self, key: RuleKey) -> str:
        """The right-hand side of a rule."""
        return self.typed.get(key) or _right_side(key[0], _weights(self.element._scheme, key))

    def knobs(self, key: RuleKey) -> list[Knob]:
        """The letters, and the weights of a rule that has none."""
        return [*self.letters, *(() if key in self.typed else range(len(self.terms(key))))]

    def label(self, key: RuleKey, knob: Knob) -> str:
        """What a plot calls a knob."""
        if isinstance(knob, str):
            return knob
        term = self.terms(key)[knob]
        return f"weight of {symbol(term.derivative)}({term.subscript})"

    def span(self, key: RuleKey, knob: Knob) -> Span:
        if isinstance(knob, str):
            return self.letters[knob]
        term = self.terms(key)[knob]
        typed = _weights(self.layout, key)[_datum(term)]
        original = _weights(self.origin._scheme, key).get(_datum(term), typed)
        return Span(term.weight, original, max(abs(original), abs(typed - original)))

    def with_text(self, key: RuleKey, text: str) -> Draft:
        """Type a rule. A new letter starts where a weight has its original value."""
        typed = self.typed | {key: text}
        used = dict.fromkeys(letter for each in typed.values() for letter in letters_in(each))
        values = {k: self.letters[k].value if k in self.letters else Fraction(7, 11) for k in used}
        for letter in [letter for letter in used if letter not in self.letters]:
            one, other = (
                _weights(
                    Scheme(*self._rules({key: text}, values | {letter: values[letter] + n})), key
                )
                for n in (0, 1)
            )
            now = _weights(self.element._scheme, key) | _weights(self.origin._scheme, key)
            moved = [datum for datum in now if one.get(datum, 0) != other.get(datum, 0)]
            for datum in moved[:1]:
                start = one.get(datum, 0)
                values[letter] += (now[datum] - start) / (other.get(datum, 0) - start)
            values[letter] *= bool(moved)
        letters = {
            k: self.letters.get(k, Span(v, v, abs(v) or Fraction(1))) for k, v in values.items()
        }
        lettered = {key: text for key, text in typed.items() if letters_in(text)}
        new = replace(self, typed=lettered, letters=letters)._changed(typed)
        return replace(new, layout=new.element._scheme)

    def with_value(self, key: RuleKey, knob: Knob, value: Fraction | str) -> Draft:
        """Set a weight or a letter, to a number or to text such as "9/50"."""
        number = read_weights(f"({value}) f_A")["", "A"]
        if isinstance(knob, str):
            letters = self.letters | {knob: self.letters[knob]._replace(value=number)}
            return replace(self, letters=letters)._changed(self.typed)
        term = self.terms(key)[knob]
        signs = zip(term.sites, (1, -1 if term.joint == "-" else 1), strict=False)
        weights = {(term.derivative, site): sign * number for site, sign in signs}
        return self._changed({key: weights_text(_weights(self.element._scheme, key) | weights)})

    def sweep(self, key: RuleKey, knob: Knob) -> tuple[np.ndarray, np.ndarray]:
        """Values along a knob's slider, and the factors (values, orders) there; NaN if refused."""
        _, original, reach = self.span(key, knob)
        values = [original + share * reach for share in _SAMPLES]
        factors = np.full((len(values), self.layout.order + 1), np.nan)
        for row, value in zip(factors, values, strict=True):
            with suppress(ValueError):  # a division by zero, or a weight past the limits
                row[:] = _factors(self.with_value(key, knob, value).element)
        return np.array(values, float), factors

    def _rules(self, texts: dict[RuleKey, str], values: dict[str, Fraction]) -> tuple[Rules, Rules]:
        scheme = self.element._scheme
        later = {name: text for (name, step), text in texts.items() if step != "first"}
        first = {name: weights_text(scheme.first[name]) for name in later}
        first |= {name: text for (name, step), text in texts.items() if step != "later"}
        return designed_rules(later, scheme, first, values)

    def _changed(self, texts: dict[RuleKey, str]) -> Draft:
        rules = self._rules(texts, {letter: span.value for letter, span in self.letters.items()})
        origin = self.origin._scheme
        is_unchanged = [*map(nonzero, rules)] == [nonzero(origin.first), nonzero(origin.later)]
        return replace(self, element=self.origin if is_unchanged else DesignedScheme(*rules))


def call_for(element: Element) -> str:
    """Python that makes an element; nothing for one from ``design_element``."""
    if not elements.is_own_scheme(element):
        return f"ps.elements.get({element.name!r})" if element._is_stock else ""
    base, scheme = _base_of(element), element._scheme
    known_first, known_later = (BASES[base].first, BASES[base].later) if base else ({}, {})
    later = {k: rule for k, rule in nonzero(scheme.later).items() if rule != known_later.get(k)}
    first = {
        k: rule for k, rule in nonzero(scheme.first).items() if rule != (known_first | later).get(k)
    }
    arguments = [
        _table_text(later),
        *[f'base="{base}"'] * bool(base),
        *[f"first={_table_text(first)}"] * bool(first),
    ]
    return f"ps.design_scheme({', '.join(arguments)})"


def _base_of(element: RuledElement) -> str:
    """The name of the base that takes the same data, if there is one."""
    scheme = element._scheme
    return next((name for name, base in BASES.items() if base.data_size == scheme.data_size), "")


def _table_text(rules: Rules) -> str:
    lines = [f'    "{name or "f"}": "{_right_side(name, rule)}",\n' for name, rule in rules.items()]
    return "{\n" + "".join(lines) + "}" if lines else "{}"


def _right_side(name: str, weights: Weights) -> str:
    return repr(Rule(name, weights)).partition(" = ")[2]


def _weights(scheme: Scheme, key: RuleKey) -> Weights:
    rule = (scheme.first if key[1] == "first" else scheme.later)[key[0]]
    return {datum: weight for datum, weight in rule.items() if weight}


def _datum(term: Term) -> tuple[str, str]:
    return term.derivative, term.sites[0]


@lru_cache(maxsize=256)
def _factors(element: RuledElement) -> tuple[float, ...]:
    """Equal rules make equal elements, so a drag does not measure its plot again."""
    return measure_factors(element._scheme, _PLOT_DEPTH).changes
