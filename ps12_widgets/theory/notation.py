"""A midpoint rule in the paper's notation, where f_{A±B} is short for f_A ± f_B."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .systems import site_edge

Datum = tuple[str, str]
"""What a rule reads: a derivative such as "tmm", and a site such as "A" or "AAB"."""

_SITES = ("A", "B", "AB", "AAB", "ABB", "C", "BC", "CA", "BBC", "BCC", "CCA", "CAA")
_MIRRORS = {"A": "B", "AAB": "ABB"}
_TERMS_IN_A_LINE = 5


class Term(NamedTuple):
    """A weight times one datum, or times the sum or difference of two mirrored data."""

    weight: Fraction
    derivative: str
    sites: tuple[str, ...]
    joint: str = ""

    @property
    def subscript(self) -> str:
        """The sites as written below f: "C", "A+B" or "A-B"."""
        return self.joint.join(self.sites)


def is_on_edge(site: str) -> bool:
    """Tell whether a site lies on AB, where the neighbouring triangle has the same data."""
    return "C" not in site


def medial_corner(site: str) -> str:
    """Give the X of the vector m_X that is meant at a site; nothing for the plain m of AB."""
    return {"AB": "", "BC": "A", "CA": "B"}[site_edge(site)]


@dataclass(frozen=True)
class Rule:
    """One subdivision rule: a derivative at the midpoint of AB, as a weighted sum of known data.

    It prints in the paper's notation, where ``f(A-B)`` is f at A minus f at B. A notebook typesets
    it.

    Attributes
    ----------
    derivative : str
        What it computes. ``"ttm"`` is the derivative twice along the edge and once across it, and
        ``""`` is the value.
    weights : mapping
        The nonzero weights as fractions, by (derivative, site). A site is a corner such as
        ``"A"``, a midpoint such as ``"AB"``, or ``"AAB"``, a quarter of the way from A to B.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> rule = ps.derive_rules(6, 2)[""]
    >>> rule
    f(AB) = 1/2 f(A+B) + 1/8 f^t(A-B)
    >>> rule.weights["t", "B"], rule.off_edge
    (Fraction(-1, 8), [])
    """

    derivative: str
    weights: Mapping[Datum, Fraction]

    @property
    def terms(self) -> list[Term]:
        """The right-hand side, the data on AB first, and with mirrored data paired.

        :meta private:
        """
        left, terms = dict(self.weights), []
        for name, site in sorted(left, key=_reading_order):
            if (weight := left.pop((name, site), None)) is None:
                continue
            mirror = (name, _MIRRORS.get(site, ""))
            if abs(left.get(mirror, 0)) == abs(weight):
                joint = "+" if left.pop(mirror) == weight else "-"
                terms.append(Term(weight, name, (site, mirror[1]), joint))
            else:
                terms.append(Term(weight, name, (site,)))
        return terms

    @property
    def off_edge(self) -> list[Datum]:
        """The (derivative, site) of each datum that it needs from outside the edge AB."""
        return [datum for datum in self.weights if not is_on_edge(datum[1])]

    @property
    def latex(self) -> str:
        """The rule in LaTeX, as rows for an ``aligned`` environment."""
        parts = _signed([(term.weight, _latex_term(term)) for term in self.terms])
        starts = range(0, len(parts), _TERMS_IN_A_LINE)
        lines = [" ".join(parts[start : start + _TERMS_IN_A_LINE]) for start in starts]
        return f"{_latex_term(self._result)} &= " + " \\\\[0.6ex]\n&\\quad ".join(lines)

    @property
    def _result(self) -> Term:
        return Term(Fraction(1), self.derivative, ("AB",))

    def __repr__(self) -> str:
        parts = _signed([(term.weight, _text_term(term)) for term in self.terms])
        return f"{_text_term(self._result)} = {' '.join(parts)}"

    def _repr_latex_(self) -> str:
        return aligned([self])


def aligned(rules: list[Rule]) -> str:
    """Typeset rules below one another."""
    rows = " \\\\[1ex]\n".join(rule.latex for rule in rules)
    return f"$\\displaystyle\\begin{{aligned}}\n{rows}\n\\end{{aligned}}$"


def _reading_order(datum: Datum) -> tuple[int, int, int]:
    name, site = datum
    return _SITES.index(site), len(name), name.count("m")


def _signed(parts: list[tuple[Fraction, str]]) -> list[str]:
    signed = [f"{'-' if weight < 0 else '+'} {text}" for weight, text in parts] or ["0"]
    return [signed[0].removeprefix("+ ").replace("- ", "-", 1), *signed[1:]]


def _text_term(term: Term) -> str:
    size, corner = abs(term.weight), medial_corner(term.sites[0])
    above = "".join(letter + corner for letter in term.derivative)
    return f"{'' if size == 1 else f'{size} '}f{'^' + above if above else ''}({term.subscript})"


def _latex_term(term: Term) -> str:
    size, corner = abs(term.weight), medial_corner(term.sites[0])
    factor = "" if size == 1 else str(size)
    if size.denominator > 1:
        factor = rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
    above = "".join(rf"\mathbf{{{v}}}" + (f"_{corner}" if corner else "") for v in term.derivative)
    return f"{factor} f{f'^{{{above}}}' if above else ''}_{{{term.subscript}}}".lstrip()
