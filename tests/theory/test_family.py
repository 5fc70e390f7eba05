"""Formulas with free letters."""

import numpy as np
import pytest
import sympy
from sympy import cos, exp, sin

import ps12_widgets as ps
from ps12_widgets.functions.family import Family
from ps12_widgets.functions.formula import parse_formula

x, y, a, b, k, A, omega, c1 = sympy.symbols("x y a b k A ω c_1")
HEXAGON, QUINTIC = ps.meshes.hexagon(), ps.elements.quintic()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a sin(k x) y", a * sin(k * x) * y),
        ("ax^2 + 2bxy", a * x**2 + 2 * b * x * y),
        ("z = A e^(a X) + 1e-1k", A * exp(a * x) + k / 10),
        ("bcos ωx sin k y + c_1", b * cos(omega * x) * sin(k * y) + c1),
        ("asin(x) + a(x + 1)", sympy.asin(x) + a * (x + 1)),
    ],
)
def test_what_people_type(text, expected):
    assert parse_formula(text, free_letters=True) == expected


@pytest.mark.parametrize("text", ["sec(x)", "max(x, y)", "sinn(x)", "ab x", "x2", "__import__(x)"])
def test_an_unknown_word_is_not_read_as_a_product_of_letters(text):
    with pytest.raises(ValueError, match=r"unknown name|expected an operator"):
        Family(text)


def test_a_plain_spline_still_refuses_letters():
    with pytest.raises(ValueError, match="unknown name 'a'"):
        ps.Spline.from_function(HEXAGON, "a x")


@pytest.mark.parametrize(
    "text", ["a sin(k x) y", "x^k + y^(k + 1)/a", "a^x + atan2(y, a) + sqrt(a)", "(k + x)^(a y)"]
)
def test_new_values_give_the_formulas_derivatives_and_compile_nothing(text, monkeypatch):
    family = Family(text)
    family.spline(HEXAGON, QUINTIC, {"a": 1, "k": 3})
    with monkeypatch.context() as patch:
        patch.delattr(sympy, "lambdify")
        spline = family.spline(HEXAGON, QUINTIC, {"a": 1.5, "k": 2})
    formula = parse_formula(text, free_letters=True).subs({a: 1.5, k: 2})
    orders = [(total - j, j) for total in range(4) for j in range(total + 1)]
    for point, jet in zip(HEXAGON.points[:2], spline.vertex_data, strict=False):
        at = dict(zip((x, y), point, strict=True))
        expected = [float(formula.diff(x, i, y, j).xreplace(at)) for i, j in orders]
        np.testing.assert_allclose(jet, expected, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "given", "expected"),
    [
        ("b x + a", {"b": 3}, {"a": 1, "b": 3}),
        ("sqrt(r - x^2 - y^2)", {}, {"r": 2}),
        ("x/(a - b)", {}, {"a": 2, "b": 3}),
    ],
)
def test_letters_start_where_the_formula_is_regular(text, given, expected):
    assert Family(text).completed(HEXAGON, QUINTIC, given) == expected


def test_a_pole_between_the_data_is_found():
    family = Family("(x - c)^n")
    family.check(HEXAGON, {"c": 0.3, "n": 2})
    with pytest.raises(ValueError, match=r"singular at \(0\.3,"):
        family.check(HEXAGON, {"c": 0.3, "n": -1})
