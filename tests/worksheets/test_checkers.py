"""How the three kinds of exercise read an answer, and what they say about it."""

import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import sparse

from ps12_widgets.worksheets import Exact, Function, Numbers, Worksheet
from ps12_widgets.worksheets.cards import WorksheetCard

x, y = sympy.symbols("x y")
TEXTS = {"hints": ["first", "second"], "moral": "Well done."}
NUMBER = Numbers(0.375, mistakes={"That is the mean.": 0.6}, **TEXTS)
PAIR = Numbers((2.5, -7), **TEXTS)
ROOT = Exact((sympy.sqrt(2) / 2, Fraction(1, 3)), **TEXTS)
FORMULA = Exact((x + y) ** 2 / 4, mistakes={"No cross term.": (x**2 + y**2) / 4}, **TEXTS)
CUBIC = Exact("(x - 1)^3 / 3", **TEXTS)
ZERO = Exact((0, 1), **TEXTS)
MANY = Numbers(np.arange(1, 8), **TEXTS)
HALVES = Function(
    lambda values: np.repeat(values, 2) / 2,
    trials=[[2], [2, 4, 6]],
    mistakes={"The last is missing.": lambda values: np.repeat(values, 2)[:-1] / 2},
    **TEXTS,
)
FUNCTION = Function(
    lambda a, b: (a + b, abs(a - b)),
    trials=[(3, 1), (5, 2), (1, 4)],
    mistakes={"Mind the sign.": lambda a, b: (a + b, a - b)},
    **TEXTS,
)


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        *((NUMBER, a) for a in (0.375, 0.3751, "3/8", Fraction(3, 8), Decimal("0.375"), [0.375])),
        *((NUMBER, a) for a in (np.float32(0.375), np.array(0.375), sympy.Rational(3, 8))),
        *((PAIR, a) for a in ("2.5, -7", "(5/2; −7)", "[2.5, -7]", np.array([2.5, -7]))),
        *((PAIR, a) for a in (("5/2", np.int64(-7)), sympy.Matrix([2.5, -7]), "(5)/2, -(7)")),
        *((ROOT, a) for a in ("1/sqrt(2), 2/6", "(cos(pi/4), 1/3)", ("√2/2", Fraction(1, 3)))),
        (ROOT, "(sqrt(3 + 2 sqrt(2)) - 1)/2, log(2)/log(8)"),
        *((FORMULA, a) for a in ("x²/4 + xy/2 + y²/4", "0.25 (y + x)^2", (0.5 * x + 0.5 * y) ** 2)),
        (FORMULA, "(x+y)^3 (sin(x)^2 + cos(x)^2) / (4x + 4y)"),
        (FORMULA, (sympy.Symbol("x", real=True) + y) ** 2 / 4),
        (ROOT, (2**-0.5, 1 / 3)),
        (ROOT, "(0.7071067811865476, cos(pi/3) / (3/2))"),
        (ZERO, (0.1 + 0.2 - 0.3, np.float64(1))),
        (FORMULA, 0.25 * (x + y) ** 2.0),
        (FORMULA, sympy.expand((x / 3 + y / 3) ** 2 * 2.25)),
        (FORMULA, sympy.Lambda(sympy.symbols("u v"), sympy.sympify("(u + v)**2 / 4"))),
        (FORMULA, sympy.Eq(sympy.Symbol("z"), (x + y) ** 2 / 4)),
        (FORMULA, sympy.Derivative((x + y) ** 3 / 12, x)),
        (CUBIC, np.poly1d(np.polyfit([0, 1, 2, 4], [-1 / 3, 0, 1 / 3, 9], 3))),
        (CUBIC, np.polynomial.Polynomial.fit([0, 1, 2, 4], [-1 / 3, 0, 1 / 3, 9], 3)),
        (CUBIC, sympy.Poly((x - 1) ** 3 / 3)),
        (CUBIC, sympy.solveset(3 * y - (x - 1) ** 3, y)),
        (PAIR, sympy.solve([2 * x - 5, y + 7])),
        (PAIR, sympy.solve([2 * x - 5, y + 7], dict=True)),
        (PAIR, sympy.linsolve([2 * x - 5, y + 7], x, y)),
        (PAIR, sympy.Point(2.5, -7)),
        (PAIR, sympy.Array([[2.5], [-7]])),
        (PAIR, np.array([2.5 + 1e-16j, -7])),
        (PAIR, sparse.csr_array([[2.5, -7]])),
        (PAIR, [np.array(2.5), np.array([-7])]),
        (PAIR, pd.DataFrame({"a": [2.5], "b": [-7]}).mean()),
        (MANY, range(1, 8)),
        (HALVES, lambda values: (value / 2 for value in values for _ in "ab")),
        (FUNCTION, lambda a, b: pd.Series({"sum": a + b, "gap": abs(b - a)})),
        (FUNCTION, lambda a, b: np.array([a + b, abs(b - a)])),
        (FUNCTION, lambda *pair: [Fraction(sum(pair)), sympy.Abs(pair[0] - pair[1])]),
    ],
)
def test_any_form_of_the_right_answer_is_right(exercise, answer):
    assert exercise.mark(answer)[:2] == ("right", "Well done.")


def raises_a_name_error(a, b):
    return a + c  # noqa: F821


def calls_itself(a, b):
    return calls_itself(a, b)


@pytest.mark.parametrize(
    ("exercise", "answer", "words"),
    [
        (NUMBER, 0.6, "That is the mean."),
        (NUMBER, 0.38, "Keep more digits"),
        (NUMBER, -0.375, "wrong sign"),
        (NUMBER, 0.75, "factor of 2"),
        (NUMBER, 0.125, "factor of 3"),
        (NUMBER, 0.47, "too high"),
        (NUMBER, 0, "too low"),
        (NUMBER, (0, 375), "Decimals take a point"),
        (NUMBER, "3x", "has a variable"),
        (NUMBER, float("nan"), "not a finite number"),
        (NUMBER, 10**400, "sensible size"),
        (FORMULA, Fraction(1, 10**5000), "sensible size"),
        (NUMBER, 1j, "not a number or a formula"),
        (NUMBER, True, "not a number or a formula"),
        (NUMBER, np.zeros((50, 50)), "it has 2500"),
        (NUMBER, "three eighths", "unknown name 'three'"),
        (PAIR, 2.5, "needs 2 values"),
        (PAIR, {2.5, -7}, "Order matters"),
        (PAIR, (-7, 2.5), "wrong order"),
        (PAIR, (2.5, -6.1), "the first is right and the second is too high"),
        (MANY, (1, 2, 3, 4, 5.7, 6, 9), "number 5 is the first to be wrong: it is too high"),
        (MANY, range(7, 0, -1), "wrong order"),
        (ZERO, (1e-7, 1), "must be exact"),
        (CUBIC, 0.3333 * (x - 1) ** 3, "must be exact"),
        (CUBIC, 0.7 * (x - 1) ** 3, "constant factor"),
        (HALVES, lambda values: np.repeat(values, 2)[:-1] / 2, "The last is missing."),
        (HALVES, lambda values: [1, 1], "needs 6 values"),
        (ROOT, (0.70710678, 0.33333333), "must be exact"),
        (ROOT, "sqrt(2)/2, 1/3 + 10^-25", "must be exact"),
        (ROOT, "sqrt(2), 1/3", "the first is off by a factor of 2"),
        (ROOT, "x, 1/3", "should be a number"),
        (FORMULA, "(x^2 + y^2)/4", "No cross term."),
        (FORMULA, "(x + y)^2", "constant factor"),
        (FORMULA, "-(x + y)^2/4", "wrong sign"),
        (FORMULA, "(x + y)^2/4 + 1", "added constant"),
        (FORMULA, "x^2", "should depend on y"),
        (FORMULA, "(x + y)^3/4", "has degree 3, and should have degree 2"),
        (FORMULA, "(x - y)^2/4", "is 0 at x = 1, y = 1, which is too low"),
        (FORMULA, "(x + y) |x + y| / 4", "not between them"),
        (FORMULA, "sqrt(x + y)", "not real"),
        (FORMULA, "(x + y", "expected ')'"),
        (FORMULA, sympy.Symbol("h") * x, "has h"),
        (FORMULA, sympy.Function("g")(x), "not real"),
        (FORMULA, lambda: 1, "not a number or a formula"),
        (FUNCTION, lambda a, b: (a + b, a - b), "Mind the sign."),
        (FUNCTION, lambda a, b: (a + b, 0), "the second of the values"),
        (FUNCTION, lambda a, b: (4, 2), "passes 1 of 3"),
        (FUNCTION, lambda a, b: (np.nan, np.inf), "not return the right values"),
        (FUNCTION, lambda a, b: a + b, "This needs 2 values"),
        (FUNCTION, lambda a, b: "4, 2", "real numbers only"),
        (FUNCTION, lambda a, b: (x, 2j), "real numbers only"),
        (FUNCTION, lambda a, b: iter(int, 1), "needs 2 values"),
        (FUNCTION, lambda a: a, "must take 2 arguments"),
        (FUNCTION, (4, 2), "needs a function"),
        (FUNCTION, raises_a_name_error, "line “return a + c  # noqa: F821” with NameError"),
        (FUNCTION, calls_itself, "without end"),
        (FUNCTION, lambda a, b: (a / 2) ^ 2, "written **"),
        (FUNCTION, lambda a, b: sys.exit(), "SystemExit"),
    ],
)
def test_a_wrong_answer_is_told_what_is_off(exercise, answer, words):
    verdict = exercise.mark(answer)
    assert verdict.state == "wrong"
    assert words in verdict.message


def test_a_wrong_function_is_shown_its_first_failing_case():
    verdict = FUNCTION.mark(lambda a, b: (a + b, a - b))
    assert verdict.reading == "f(1, 4) gave 5, -3, and should give 5, 3"


@pytest.mark.parametrize("exercise", [NUMBER, FORMULA])
@pytest.mark.parametrize(
    ("answer", "echo"),
    [
        (0.5555555555555556, "0.5555555555555556"),
        (np.array([0.1], np.float32), "0.1"),
        (" 0.556", "0.556"),
        (2.5e-7, "2.5e-07"),
        (3, "3"),
    ],
)
def test_a_float_is_echoed_as_it_was_typed(exercise, answer, echo):
    assert exercise.mark(answer).reading == f"Your answer: {echo}"


def nbgraders_stub(a, b):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        *((NUMBER, blank) for blank in (..., None, "", "...")),
        (PAIR, (2.5, ...)),
        (FORMULA, ...),
        *((FUNCTION, f) for f in (..., lambda a, b: ..., lambda a, b: None, nbgraders_stub)),
    ],
)
def test_a_blank_is_not_yet_answered(exercise, answer):
    assert exercise.mark(answer).state == "unanswered"


def test_text_is_never_executed(tmp_path):
    target = tmp_path / "written"
    for exercise in (NUMBER, FORMULA):
        assert exercise.mark(f"open({str(target)!r}, 'w')").state == "wrong"
    assert not target.exists()


@pytest.mark.parametrize("text", ["9**9**9", "exp(exp(exp(exp(exp(exp(x + y))))))"])
def test_huge_answers_are_turned_down(text):
    assert FORMULA.mark(text).state == "wrong"


def test_a_function_can_neither_spoil_the_trials_nor_write_to_stderr(capsys):
    def untidy(values):
        warnings.warn("noise", stacklevel=1)
        print("noise", file=sys.stderr)
        return values.pop()

    exercise = Function(lambda values: values[-1], trials=[([1, 2],)], **TEXTS)
    assert [exercise.mark(untidy).state for _ in range(2)] == ["right", "right"]
    assert not capsys.readouterr().err


def test_hints_unfold_one_from_another_and_answers_stay_text():
    page = WorksheetCard(
        "wrong", "Title", "<b>$x$", ["<script>"], ["first", "second"]
    )._repr_html_()
    assert page.index("first") < page.rindex("<details") < page.index("second")
    assert page.index("second") < page.index("</details>")
    assert not any(markup in page for markup in ("<b>", "<script>", " open"))


@pytest.mark.parametrize("answer", [..., 1])
def test_only_nbgrader_gets_an_exception(answer, monkeypatch, capsys):
    monkeypatch.delenv("NBGRADER_EXECUTION", raising=False)
    Worksheet(3).check(1, answer)
    assert "Exercise 1 is not" in capsys.readouterr().out
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    with pytest.raises(AssertionError, match="Exercise 1 is not"):
        Worksheet(3).check(1, answer)


def test_bad_numbers_and_seeds_are_named():
    with pytest.raises(ValueError, match="no worksheet 99: they are numbered 1 to "):
        Worksheet(99)
    with pytest.raises(FileNotFoundError, match=r"lost\.py holds the exercises, and is not in"):
        Worksheet("lost.py")
    with pytest.raises(ValueError, match="no exercise 0"):
        Worksheet(1).check(0, 1)
    with pytest.raises(ValueError, match="no rule to watch"):
        Worksheet(1).watch(2, max)
    with pytest.raises(TypeError, match="seed must be a whole number, or text"):
        Worksheet(1, ...)
