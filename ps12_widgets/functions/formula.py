"""Reading a typed formula in x and y. Only mathematics gets through, and nothing is executed."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn

import sympy

from .numbers import symbolic

X, Y = sympy.symbols("x y")

MAX_LENGTH = 4000
MAX_DEPTH = 30
MAX_DEGREE = 60
MAX_EXPONENT = 1000
_MAX_BITS = 8192

_CONSTANTS = {"x": X, "y": Y, "pi": sympy.pi, "e": sympy.E}
_FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    **{
        prefix + name: getattr(sympy, "a" + name if prefix else name)
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for prefix in ("", "a", "arc")
    },
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "erf", "atan2")},
    "arctan2": sympy.atan2,
    "ln": sympy.log,
    "log2": lambda z: sympy.log(z, 2),
    "log10": lambda z: sympy.log(z, 10),
    "abs": lambda z: sympy.Abs(z, evaluate=z.is_number),
}
_TWO_ARGUMENTS = {"atan2", "arctan2"}
_NAME = "|".join(sorted([*_FUNCTIONS, *_CONSTANTS], key=len, reverse=True))
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|{_NAME}|\*\*|[-+*/^(),|]")
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "π": "pi"})
_BRACKETS = str.maketrans({"√": "sqrt ", "[": "(", "]": ")", "{": "(", "}": ")"})
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_WORD = re.compile(r"[^\W\d]\w*")
# A free letter, such as a, ω or c_1, starts a word. Only x, y or a function may follow in that
# word, so that an unknown function such as sec or max is not read as a product of letters.
_LETTER = re.compile(
    rf"(?![xye])[^\W\d_](?:_?[0-9]+|[₀-₉]+)?(?=[xy]*$|(?:{'|'.join(_FUNCTIONS)})[xy]*$)", re.I
)


def parse_formula(text: str, *, free_letters: bool = False) -> sympy.Expr:
    """Read text such as ``"2x^2 - sin(pi y)"`` as a sympy expression. Decimals are read exactly.

    With ``free_letters``, other letters than x, y and e become symbols, and keep their case.
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}")
    return _Parser(_tokens(text, free_letters)).formula()


def as_formula(function: Any) -> sympy.Expr:
    """Turn text, a number or a sympy expression into an expression in ``X`` and ``Y``."""
    if isinstance(function, str):
        return parse_formula(function)
    if isinstance(function, (int, float, Fraction)):
        return parse_formula(str(function))
    if isinstance(function, sympy.Lambda):
        function = function(X, Y)
    if isinstance(function, sympy.Poly):
        function = function.as_expr()
    if not isinstance(function, sympy.Expr):
        raise TypeError(f"a formula is text or a sympy expression, not {type(function).__name__}")
    if others := sorted({symbol.name for symbol in function.free_symbols} - {"x", "y"}):
        raise ValueError(f"the formula may depend on x and y only, but has {', '.join(others)}")
    return function.xreplace({symbol: _CONSTANTS[symbol.name] for symbol in function.free_symbols})


def degree_bound(formula: sympy.Expr) -> float:
    """The degree that expanding the formula could reach, counting a function as degree 1."""
    if formula.is_Rational:
        return 0
    if formula.is_Pow and formula.exp.is_number:
        return degree_bound(formula.base) * abs(complex(formula.exp))
    degrees = [degree_bound(argument) for argument in formula.args]
    return sum(degrees) if formula.is_Mul else max([1, *degrees])


def _tokens(text: str, free_letters: bool) -> list[str]:
    text = text.replace("Π", "π").translate(_SIGNS).translate(_BRACKETS)
    ignored = r"^\s*(z|f|f\s*\(\s*x\s*,\s*y\s*\))\s*=|\b(np|numpy|math)\.(?=[a-z])"
    text = re.sub(ignored, "", text, flags=re.I)
    lowered = str.maketrans(_RAISED, "0123456789-")
    text = re.sub(f"[{_RAISED}]+", lambda run: f"^({run[0].translate(lowered)})", text)
    tokens, start = [], 0
    for word in _WORD.finditer(text):
        if not _TOKEN.sub("", word[0].lower()):
            continue
        if not (free_letters and (letter := _LETTER.match(word[0]))):
            letters = ", single letters with a space between them," if free_letters else ""
            raise ValueError(
                f"unknown name {word[0].lower()[:40]!r} in the formula: it may use x, y, pi, e"
                f"{letters} and " + ", ".join(n for n in _FUNCTIONS if not n.startswith("arc"))
            )
        tokens += [*_known_tokens(text[start : word.start()]), letter[0]]
        start = word.start() + letter.end()
    return tokens + _known_tokens(text[start:])


def _known_tokens(text: str) -> list[str]:
    if stray := _TOKEN.sub("", text.lower()).strip():
        raise ValueError(f"the formula has {stray[0]!r}, which is not a number, name or operator")
    return _TOKEN.findall(text.lower())


def _is_number(token: str) -> bool:
    return token[:1].isdigit() or token[:1] == "."


def _is_symbol(token: str) -> bool:
    """Whether the token is x, y, a constant or a free letter."""
    return token[:1].isalpha() and token not in _FUNCTIONS


def _too_large(what: str) -> NoReturn:
    raise ValueError(f"the formula is too large: {what}")


def _bits(formula: sympy.Expr) -> int:
    return max((max(abs(n.p), n.q).bit_length() for n in formula.atoms(sympy.Rational)), default=1)


def _checked(formula: sympy.Expr) -> sympy.Expr:
    if formula.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
        raise ValueError("the formula is undefined everywhere: it has 1/0, log(0) or the like")
    if _bits(formula) > _MAX_BITS or (formula.is_number and not cmath.isfinite(complex(formula))):
        _too_large("it has a number beyond the range of floats")
    if formula.has(sympy.I) or (formula.is_number and complex(formula).imag):
        raise ValueError(f"the formula is not real: it has {formula}")
    if degree_bound(formula) > MAX_DEGREE and not formula.is_number:
        _too_large(f"it has degree {degree_bound(formula):.0f}, and the limit is {MAX_DEGREE}")
    return formula


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """Raise to a power, but refuse beforehand if sympy would work out a huge number."""
    for term in sympy.Add.make_args(exponent):
        factor = term if term.is_number and base != sympy.E else term.as_coeff_Mul()[0]
        unfolds = term.has(sympy.log) or (term.is_number and base != sympy.E)
        size = abs(complex(factor))
        if unfolds and (size > MAX_EXPONENT or size * _bits(base) > _MAX_BITS):
            _too_large(f"it has a power with exponent {size:.6g}")
    if exponent.is_Rational and exponent.q > MAX_EXPONENT:
        exponent = sympy.Float(exponent, 17)
    return _checked(base**exponent)


class _Parser:
    """Recursive descent. Factors side by side multiply, with the precedence of ``*``."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = ["", *reversed(tokens)]
        self.depth = 0
        self.in_bars = False

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in choices else ""

    def fail(self, expected: str) -> NoReturn:
        found = repr(self.tokens[-1]) if self.tokens[-1] else "its end"
        raise ValueError(f"cannot read the formula: expected {expected}, but found {found}")

    def formula(self) -> sympy.Expr:
        if not self.tokens[-1]:
            raise ValueError("the formula is empty")
        result = self.sum()
        if self.tokens[-1]:
            self.fail("an operator" + " (write decimals with a point)" * (self.tokens[-1] == ","))
        return result

    def sum(self) -> sympy.Expr:
        terms = [self.product()]
        while self.tokens[-1] in ("+", "-"):
            terms.append(self.product())
        return _checked(sympy.Add(*terms))

    def product(self) -> sympy.Expr:
        factors = [self.signed()]
        while (operator := self.take("*", "/")) or self.starts_factor():
            factors.append(_checked(1 / self.signed()) if operator == "/" else self.signed())
        return _checked(sympy.Mul(*factors))

    def starts_factor(self) -> bool:
        token = self.tokens[-1]
        return token == "(" or token[:1].isalpha() or (token == "|" and not self.in_bars)

    def signed(self) -> sympy.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            _too_large(f"it is nested more than {MAX_DEPTH} deep")
        if sign := self.take("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.take("^", "**"):
                result = _power(result, self.signed())
        self.depth -= 1
        return result

    def atom(self) -> sympy.Expr:
        token = self.tokens[-1]
        if _is_number(token):
            if len(token.partition("e")[2]) > 4 or len(token) > 400 or math.isinf(float(token)):
                _too_large("it has a number beyond the range of floats")
            return symbolic(Fraction(self.tokens.pop()))
        if _is_symbol(token):
            return _CONSTANTS.get(self.tokens.pop(), sympy.Symbol(token))
        if token in _FUNCTIONS:
            return self.call(self.tokens.pop())
        if self.take("("):
            return self.enclosed(")", 1)[0]
        if self.take("|"):
            return _FUNCTIONS["abs"](*self.enclosed("|", 1))
        self.fail("a number, x, y, a function or a bracket")

    def enclosed(self, closing: str, count: int) -> list[sympy.Expr]:
        outer, self.in_bars = self.in_bars, closing == "|"
        parts = []
        for ending in [","] * (count - 1) + [closing]:
            parts.append(self.sum())
            if not self.take(ending):
                self.fail(repr(ending))
        self.in_bars = outer
        return parts

    def call(self, name: str) -> sympy.Expr:
        """Reads sin(2x), sin 2x and sin^2(x). Without brackets, a function ends at the next."""
        exponent = None
        if self.take("^", "**"):
            if not _is_number(self.tokens[-1]) and self.tokens[-1] != "(":
                self.fail(f"a number, as in {name}^2(x)")
            exponent = self.atom()
        if self.take("("):
            arguments = self.enclosed(")", 2 if name in _TWO_ARGUMENTS else 1)
        elif name in _TWO_ARGUMENTS:
            self.fail("'('")
        else:
            arguments = [self.signed()]
            while _is_symbol(self.tokens[-1]):
                arguments[0] *= self.signed()
        result = _power(sympy.E, *arguments) if name == "exp" else _FUNCTIONS[name](*arguments)
        return _checked(result) if exponent is None else _power(_checked(result), exponent)
