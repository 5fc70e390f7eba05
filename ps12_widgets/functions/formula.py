"""Reading a typed formula in x and y. Only mathematics gets through, and nothing is executed."""

from __future__ import annotations

import cmath
import math
import numbers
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
_INVERTIBLE = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS: dict[str, Callable[..., sympy.Expr]] = {
    **{
        prefix + name: getattr(sympy, "a" + name if prefix else name)
        for name in _INVERTIBLE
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
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|{_NAME}|\*\*|[-+*/^(),|]|\s")
_SIGNS = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/", "π": "pi"})
_BRACKETS = str.maketrans({"√": "sqrt ", "[": "(", "]": ")", "{": "(", "}": ")"})
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_TO_RAISED = str.maketrans("0123456789-", _RAISED)
_FROM_RAISED = str.maketrans(_RAISED, "0123456789-")
_SPELLINGS = {
    **{"**": "^", "*": "·", "-": "−", "pi": "π", "E": "e", "sqrt": "√", "Abs": "abs", "log": "ln"},
    **{f"a{name}": f"arc{name}" for name in _INVERTIBLE},
}
_WORD = re.compile(r"[^\W\d]\w*")
# A free letter, such as a, ω or c_1, starts a word. Only x, y or a function may follow in that
# word, so that an unknown function such as sec or max is not read as a product of letters.
_LETTER = re.compile(
    rf"(?![xye])[^\W\d_](?:_?[0-9]+|[₀-₉]+)?(?=[xy]*$|(?:{'|'.join(_FUNCTIONS)})[xy]*$)", re.I
)


def parse_formula(text: str, *, free_letters: bool = False) -> sympy.Expr:
    """Read text such as ``"2x^2 - sin(pi y)"`` as a sympy expression. Decimals are read exactly.

    With ``free_letters``, other letters than x, y and e become symbols, and keep their case.
    Text that mathematicians would read in two ways is refused, with both readings.
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}")
    tokens = _tokens(text, free_letters)
    narrow = (parser := _Parser(tokens, widely=False)).formula()
    if parser.has_doubts and (wide := _Parser(tokens, widely=True).formula()) != narrow:
        raise ValueError(
            f"the formula can be read as {reading(narrow)} or as {reading(wide)}: "
            "add brackets to say which"
        )
    return narrow


def reading(formula: str | sympy.Expr) -> str:
    """Write a formula on one line with all its brackets, as in ``3·x² − sin(π·y)``."""
    text = str(parse_formula(formula, free_letters=True) if isinstance(formula, str) else formula)
    text = re.sub(r"\*\*(\d+)(?![\d.*]\*|[\d.])", lambda n: n[1].translate(_TO_RAISED), text)
    return re.sub(r"\*\*?|-|\w+", lambda word: _SPELLINGS.get(word[0], word[0]), text)


def as_formula(function: Any) -> sympy.Expr:
    """Turn text, a number or a sympy expression into an expression in ``X`` and ``Y``."""
    if isinstance(function, str):
        return parse_formula(function)
    if isinstance(function, numbers.Real):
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
    text = re.sub(f"[{_RAISED}]+", lambda run: f"^({run[0].translate(_FROM_RAISED)})", text)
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
    if stray := _TOKEN.sub("", text.lower()):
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
    """Recursive descent. Factors side by side multiply, with the precedence of ``*``.

    Where it is in doubt whether an argument, a divisor or an exponent goes on, ``widely`` decides.
    """

    def __init__(self, tokens: list[str], widely: bool) -> None:
        pairs = [pair for pair in zip(tokens, [" ", *tokens], strict=False) if pair[0].strip()]
        self.tokens = ["", *(token for token, _ in reversed(pairs))]
        self.before = [" ", *(before for _, before in reversed(pairs))]
        self.widely, self.depth = widely, 0
        self.in_bars = self.has_doubts = False

    def doubt(self) -> bool:
        self.has_doubts = True
        return self.widely

    def touches(self) -> bool:
        """Whether a factor comes next, with no space before it."""
        return self.starts_factor() and not self.before[len(self.tokens) - 1].isspace()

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
            factors.append(
                _checked(1 / self.divisor(factors)) if operator == "/" else self.signed()
            )
        return _checked(sympy.Mul(*factors))

    def divisor(self, dividend: list[sympy.Expr]) -> sympy.Expr:
        """1/xy and 1/2π are in doubt, but 1/2x has the coefficient 1/2."""
        result = self.signed()
        is_coefficient = result.is_Rational and dividend[-1].is_Rational
        if is_coefficient and self.tokens[-1] not in ("pi", "sqrt"):
            return result
        while self.touches() and self.doubt():
            result *= self.signed()
        return result

    def exponent(self, base: sympy.Expr) -> sympy.Expr:
        """e^2x and x^1/2 are in doubt, but x^2y is x²y."""
        is_open = self.tokens[-1] != "("
        result = self.signed()
        is_growth = is_open and base.is_number and base != sympy.pi
        while is_growth and self.touches() and _is_symbol(self.tokens[-1]) and self.doubt():
            result *= self.signed()
        if is_open and abs(result) == 1 and self.tokens[-1] == "/" and self.doubt():
            self.take("/")
            result = _checked(result / self.signed())
        return result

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
                result = _power(result, self.exponent(result))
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
        """Reads sin(2x), sin 2x, sin^2(x) and sin^-1(x)."""
        exponent = sympy.S.One
        if self.take("^", "**"):
            sign = -1 if self.take("-") else 1
            if not _is_number(self.tokens[-1]) and self.tokens[-1] != "(":
                self.fail(f"a number, as in {name}^2(x)")
            exponent = sign * self.atom()
        if exponent.is_negative:
            if exponent != -1 or name not in _INVERTIBLE:
                raise ValueError(
                    f"{name}^({exponent}) can mean a power of {name} or of its inverse: write "
                    f"{name}(x)^({exponent}) for the first, or name the inverse function"
                )
            name, exponent = f"a{name}", sympy.S.One
        if self.take("("):
            arguments = self.enclosed(")", 2 if name in _TWO_ARGUMENTS else 1)
        elif name in _TWO_ARGUMENTS or (name[-1].isdigit() and self.touches()):
            self.fail(f"'(' after {name}")
        else:
            arguments = [self.signed()]
            while (
                self.root_goes_on(*arguments) if name == "sqrt" else self.goes_on(name, *arguments)
            ):
                power = -1 if self.take("*", "/") == "/" else 1
                arguments[0] = _checked(arguments[0] * self.signed() ** power)
        result = _power(sympy.E, *arguments) if name == "exp" else _FUNCTIONS[name](*arguments)
        return _power(_checked(result), exponent)

    def root_goes_on(self, argument: sympy.Expr) -> bool:
        """√3 x and √3(x + y) have the factor √3, but √3x and √x y are in doubt."""
        if argument.is_number:
            return self.touches() and _is_symbol(self.tokens[-1]) and self.doubt()
        return self.starts_factor() and not self.starts_function(0) and self.doubt()

    def goes_on(self, name: str, argument: sympy.Expr) -> bool:
        """Whether an argument that has no brackets takes in the next factor.

        It takes letters, up to the next function. The sine of a mere number is seldom meant, so
        sin π(x + y) goes on too. sin x (1 − y), sin x/2 and sin π*x are in doubt.
        """
        token = self.tokens[-1]
        if token in ("*", "/"):
            is_open = token == "/" or argument.is_number
            return is_open and not self.starts_function(1) and self.doubt()
        if not self.starts_factor() or (self.starts_function(0) and not argument.is_number):
            return False
        is_angle = argument.is_number and name in _INVERTIBLE and token in ("(", "|", "sqrt")
        return _is_symbol(token) or is_angle or self.doubt()

    def starts_function(self, skipped: int) -> bool:
        """Whether a function, or a power of e, comes after so many tokens."""
        first, *rest = self.tokens[-1 - skipped : -3 - skipped : -1]
        return first in _FUNCTIONS or (first == "e" and rest in (["^"], ["**"]))
