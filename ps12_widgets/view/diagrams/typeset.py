"""Worked sums as MathML, which a browser typesets by itself and so needs no network."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import Any, NamedTuple

from matplotlib.figure import FigureBase

from ...theory.notation import Term, is_on_edge, medial_corner
from ...theory.worked import Worked, WorkedCondition, WorkedRule
from ..components.stock import HTML
from ..drawing.labels import number

_LONGEST_FRACTION = 10
_LINE_INCHES = 0.3
_TEX_IN_A_LINE = 230


class _Summand(NamedTuple):
    """A weight times a symbol, which stands for one value or for the sum or difference of two."""

    weight: Fraction
    symbol: str
    values: Sequence[Any]
    joint: str = ""
    tone: str = "on-edge"


def fraction_text(value: Fraction) -> str:
    return str(value).replace("-", "−")


def _is_short(value: Any) -> bool:
    return isinstance(value, Fraction) and len(str(abs(value))) <= _LONGEST_FRACTION


def value_text(value: Any, noise: float, decimal: bool = False) -> str:
    """A short fraction as it is; any other number to six digits."""
    if _is_short(value) and not decimal:
        return fraction_text(value)
    return number(float(value), 6, noise=noise if isinstance(value, float) else 0)


def condition_text(worked: WorkedCondition) -> str:
    """The condition as plain text."""
    terms = [
        f"{'-' if w < 0 else '+'} {'' if abs(w) == 1 else f'{abs(w)} '}c_{_digits(index)}"
        for index, w in worked.weights.items()
    ]
    return f"c~_{_digits(worked.target)} = {' '.join(terms).removeprefix('+ ')}"


def verdict_text(worked: Worked) -> str:
    """How the sum compares with the spline. Floats can agree only to within rounding."""
    if worked.holds:
        rounding = ", to within rounding" * isinstance(worked.gap, float)
        return f"as the polynomial pieces give{rounding}"
    return f"but the pieces differ by {number(abs(float(worked.gap)))}: the condition fails"


class Formula(HTML):
    """A rule or a condition, the same with a spline's numbers put in, and the result."""

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ps12-formula"])
        self._lines: list[str] = []

    def show_rule(self, worked: WorkedRule) -> None:
        summands = [
            _Summand(
                term.weight,
                datum_markup(term),
                [worked.values[term.derivative, site] for site in term.sites],
                term.joint,
                "on-edge" if is_on_edge(term.sites[0]) else "off-edge",
            )
            for term in worked.rule.terms
        ]
        left = math_element(datum_markup(Term(Fraction(1), worked.rule.derivative, ("AB",))))
        tex = re.sub(r"&| \\\\.*", "", worked.rule.latex)
        self._show(worked, left, summands, tex.splitlines())

    def show_condition(self, worked: WorkedCondition) -> None:
        summands = [
            _Summand(weight, _coefficient("<mi>c</mi>", index), [worked.values[index]])
            for index, weight in worked.weights.items()
        ]
        tilde = '<mover accent="true"><mi>c</mi><mo stretchy="false">~</mo></mover>'
        left = math_element(_coefficient(tilde, worked.target), "off-edge")
        tex = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", condition_text(worked))
        tex = re.sub(r"_(\d+)", r"_{\1}", tex).replace("c~", r"\tilde{c}")
        self._show(worked, left, summands, textwrap.wrap(tex, _TEX_IN_A_LINE))

    def _show(self, worked: Worked, left: str, summands: list[_Summand], tex: list[str]) -> None:
        symbols = numbers = ""
        rounded = not all(_is_short(value) for summand in summands for value in summand.values)
        for n, summand in enumerate(summands):
            factor = _factor(summand.weight, first=n == 0)
            symbols += math_element(factor + summand.symbol, summand.tone)
            numbers += math_element(factor + _values(summand, worked.noise, rounded), summand.tone)
        total, verdict = value_text(worked.total, worked.noise), verdict_text(worked)
        signs = "=", "≈" if rounded else "=", "=" if _is_short(worked.total) else "≈"
        first, second, third = (math_element(f"<mo>{sign}</mo>") for sign in signs)
        self.value = (
            f'<div class="ps12-formula-rows"><div>{left}{first}</div><div>{symbols}</div>'
            f'<div>{second}</div><div class="ps12-numbers">{numbers}'
            f'<span class="ps12-total">{third}{math_element(number_markup(total))}'
            f'<span class="ps12-verdict{"" if worked.holds else " ps12-fails"}">{verdict}</span>'
            "</span></div></div>"
        )
        self._lines = [*(f"${line}$" for line in tex), f"     {signs[2]} {total}, {verdict}"]

    @property
    def inches(self) -> tuple[float, float]:
        """The size that ``paint`` needs."""
        return 7.0, _LINE_INCHES * (len(self._lines) + 0.5)

    def paint(self, figure: FigureBase) -> None:
        """Draw the formula and its result with matplotlib."""
        for row, text in enumerate(self._lines):
            height = 1 - (row + 0.7) / (len(self._lines) + 0.5)
            figure.text(0.06, height, text, size=11, va="center", parse_math=True)


def math_element(content: str, tone: str = "") -> str:
    return f'<math class="{tone and f"ps12-{tone}"}">{content}</math>'


def number_markup(text: str) -> str:
    sign, size = ("<mo>−</mo>", text[1:]) if text.startswith("−") else ("", text)
    parts = [f"<mn>{escape(part)}</mn>" for part in size.split("/")]
    size = parts[0] if len(parts) == 1 else f"<mfrac>{''.join(parts)}</mfrac>"
    return f"<mrow>{sign}{size}</mrow>"


def _factor(weight: Fraction, first: bool) -> str:
    sign = f'<mo form="{"prefix" if first else "infix"}">{"−" if weight < 0 else "+"}</mo>'
    size = "" if abs(weight) == 1 else number_markup(str(abs(weight))) + '<mspace width="0.15em"/>'
    return size if first and weight > 0 else sign + size


def _values(summand: _Summand, noise: float, decimal: bool) -> str:
    texts = [value_text(value, noise, decimal) for value in summand.values]
    inside = number_markup(texts[0])
    for text in texts[1:]:
        inside += _joint(summand.joint)
        inside += _bracketed(number_markup(text)) if text.startswith("−") else number_markup(text)
    return _bracketed(inside)


def _bracketed(content: str) -> str:
    return f"<mrow><mo>(</mo>{content}<mo>)</mo></mrow>"


def _joint(sign: str, space: str = "0.2em") -> str:
    return f'<mo lspace="{space}" rspace="{space}">{sign.replace("-", "−")}</mo>'


def datum_markup(term: Term) -> str:
    sites = ["".join(f"<mi>{corner}</mi>" for corner in site) for site in term.sites]
    below = _joint(term.joint, "0").join(sites)
    vectors = [f"<mi>{'𝐭' if letter == 't' else '𝐦'}</mi>" for letter in term.derivative]
    if corner := medial_corner(term.sites[0]):
        vectors = [f"<msub>{vector}<mi>{corner}</mi></msub>" for vector in vectors]
    return f"<msubsup><mi>f</mi><mrow>{below}</mrow><mrow>{''.join(vectors)}</mrow></msubsup>"


def _coefficient(letter: str, index: Sequence[int]) -> str:
    return f"<msub>{letter}<mn>{_digits(index)}</mn></msub>"


def _digits(index: Sequence[int]) -> str:
    return "".join(map(str, index))
