"""From the arguments of ``ps.design_scheme`` to two whole tables of rules."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from numbers import Real
from typing import Any

from ..numerics.exact import exact_number
from . import rules as paper
from .jets import exponents
from .reading import Weights, derivative_name, read_weights, weights_text
from .rules import Rules
from .steps import Scheme

BASES = {
    "quintic": Scheme(paper.INITIALIZATION, paper.SUBDIVISION),
    "quadratic": Scheme(paper.QUADRATIC_INITIALIZATION, paper.QUADRATIC_SUBDIVISION),
}
# The left-hand side of an equation, with the letters of its derivative.
_RESULT = re.compile(r"\bf\^?\{?([tm]*)\}?(?:\(AB\)|_\{?AB\}?)?\s*=")


def nonzero(rules: Rules) -> Rules:
    return {name: {datum: w for datum, w in rule.items() if w} for name, rule in rules.items()}


def symbol(name: str) -> str:
    """How text writes a derivative: "f" or "f^tm"."""
    return f"f^{name}" if name else "f"


def designed_rules(
    rules: Any, base: Scheme | None, first: Any, letters: Mapping[str, Fraction] | None = None
) -> tuple[Rules, Rules]:
    """The rules of the first step and of the later ones, each in the order of a jet."""
    texts = _texts(rules), _texts({} if first is None else first)
    order = max(map(len, [*(base.later if base else ()), *texts[0], *texts[1], "t"]))
    everywhere, at_first = (
        {name: _weights(name, text, order, letters) for name, text in step.items()}
        for step in texts
    )
    # A rule that reads an edge's data can only be the first step's. The base has the later one.
    for name in [name for name, rule in everywhere.items() if _edge_data(rule)]:
        if name in at_first:
            raise ValueError(
                f"the rule for {symbol(name)} reads {_edge_data(everywhere[name])[0]}, which only "
                "the first step has"
            )
        at_first[name] = everywhere.pop(name)
        base = base or next((each for each in BASES.values() if each.order == order), None)
    known = (base.first, base.later) if base else ({}, {})
    steps = nonzero(known[0] | everywhere | at_first), nonzero(known[1] | everywhere)
    names = ["t" * i + "m" * j for i, j in exponents(order)]
    if missing := [name or "f" for name in names if name not in steps[1]]:
        raise ValueError(
            f"the later steps of a scheme of order {order} need rules for {', '.join(missing)}. "
            'Give them, or take them from base="quintic" or base="quadratic"'
        )
    # The element takes every edge datum that the base or the user names, so as to fit their data.
    named = [site for rule in known[0].values() for _, site in rule]
    named += [site for rule in at_first.values() for _, site in rule]
    if (most := max(map(len, named), default=1)) > 1:
        steps[0]["m"].setdefault(("m" * (most - 1), "AAB"[-most:]), Fraction(0))
    first, later = ({name: dict(sorted(step[name].items())) for name in names} for step in steps)
    return first, later


def _edge_data(rule: Weights) -> list[str]:
    return [f"{symbol(name)}_{site}" for (name, site), w in rule.items() if w and len(site) > 1]


def _texts(rules: Any) -> dict[str, str]:
    """The right-hand side of each rule as text, by the name of its derivative."""
    if isinstance(rules, Mapping):
        pairs = [(name, _text(rule)) for name, rule in rules.items()]
    else:
        equations = "\n".join(map(_text, rules if isinstance(rules, list | tuple) else [rules]))
        heading, *parts = _RESULT.split(equations)
        if heading.strip() and not re.fullmatch("Rules of degree .*\n", heading):
            raise ValueError(
                f'say what "{heading.strip()[:60]}" gives: start it with "f(AB) =" or the like, or '
                'pass a dict such as {"f": rule}'
            )
        pairs = list(zip(parts[::2], parts[1::2], strict=True))
    texts: dict[str, str] = {}
    for key, text in pairs:
        if not (match := re.fullmatch(r"(?:f\^?)?([tm]{0,3})", str(key))):
            raise ValueError(
                f'{key!r} names no rule: use "f", or up to three letters t and m, as in "ttm"'
            )
        if (name := derivative_name(match[1])) in texts:
            raise ValueError(f"there are two rules for {symbol(name)}")
        if (result := _RESULT.match(text := text.strip())) and derivative_name(result[1]) != name:
            raise ValueError(f'the rule for {symbol(name)} starts with "{result[0]}"')
        texts[name] = text[result.end() :] if result else text
    return texts


def _text(rule: Any) -> str:
    if isinstance(rule, str) or hasattr(rule, "derivative"):
        return str(rule)
    if isinstance(rule, Mapping) and all(isinstance(k, tuple) and len(k) == 2 for k in rule):
        return weights_text({datum: _weight(weight) for datum, weight in rule.items()})
    raise TypeError(f"a rule is text, a Rule, or weights by (derivative, site), not {rule!r:.60}")


def _weight(number: Any) -> Any:
    """A float stands for the simple fraction that rounds to it, as 1 / 192 does."""
    if not isinstance(number, Real) or not math.isfinite(number):
        raise ValueError(f"a weight is a fraction or a finite float, not {number!r:.60}")
    simple = exact_number(number).limit_denominator(10**6)
    return simple if isinstance(number, float) and float(simple) == number else exact_number(number)


def _weights(name: str, text: str, order: int, letters: Mapping[str, Fraction] | None) -> Weights:
    try:
        return read_weights(text, order, letters)
    except ValueError as error:
        raise ValueError(f"in the rule for {symbol(name)}, {error}") from None
