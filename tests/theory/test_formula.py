import re

import numpy as np
import pytest
import sympy
from sympy import E, Rational, cos, exp, log, pi, sin, sqrt

import ps12_widgets as ps
from ps12_widgets.functions.formula import parse_formula, reading
from ps12_widgets.functions.formula_jets import formula_jets
from ps12_widgets.spline.derivatives import JET_NAMES

x, y = sympy.symbols("x y")
TWO = ps.meshes.two_triangles()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^2 + 2x - 0.1", x**2 + 2 * x - Rational(1, 10)),
        ("3xy**2", 3 * x * y**2),
        ("-x^2", -(x**2)),
        ("2^3^2 x^-1", 512 / x),
        ("x^2y", x**2 * y),
        ("1/2x", x / 2),
        ("x - -y", x + y),
        ("(x+1)(y-1)", (x + 1) * (y - 1)),
        ("2e^x + 1e-3 + 2e", 2 * exp(x) + Rational(1, 1000) + 2 * E),
        ("sin(pi x) cos 2y", sin(pi * x) * cos(2 * y)),
        ("sinx cosy", sin(x) * cos(y)),
        ("sin^2(x) + sin(y)^2", sin(x) ** 2 + sin(y) ** 2),
        ("z = X² − π·√(1 + y³)", x**2 - pi * sqrt(1 + y**3)),
        ("f(x, y) = np.exp(x) * ln[y]", exp(x) * log(y)),
        ("arctan2(y, x) + log10(x)", sympy.atan2(y, x) + log(x) / log(10)),
        ("2|x - y|", 2 * sympy.Abs(x - y)),
        ("tan⁻¹(x/y) + sin^-1 x", sympy.atan(x / y) + sympy.asin(x)),
        ("cosh^(-1)(x) + tan(y)^-1", sympy.acosh(x) + 1 / sympy.tan(y)),
        ("sin π(x+y) cos 2|x|", sin(pi * (x + y)) * cos(2 * abs(x))),
        ("cos 2π√(x² + y²)", cos(2 * pi * sqrt(x**2 + y**2))),
        ("sin x e^y + sin x * y", sin(x) * exp(y) + y * sin(x)),
        ("sin x / cos y", sin(x) / cos(y)),
        (
            "x - 2√3 y + √2(x + 1) + √3/2 x",
            x - 2 * sqrt(3) * y + sqrt(2) * (x + 1) + sqrt(3) * x / 2,
        ),
        ("x^2/2 y + e^-x y", x**2 * y / 2 + y * exp(-x)),
    ],
)
def test_what_people_type(text, expected):
    assert parse_formula(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("x +", "found its end"),
        ("sin(x", r"expected '\)'"),
        ("2 3", "expected an operator"),
        ("1,5x", "decimals with a point"),
        ("x + t", "unknown name 't'"),
        ("__import__('os')", "unknown name '__import__'"),
        ("x.real", "unknown name 'real'"),
        ("x; y", "';'"),
        ("x!", "'!'"),
        ("sin^-2(x)", "a power of sin or of its inverse"),
        ("ln⁻¹ x", "a power of ln or of its inverse"),
        ("log2x", r"expected '\(' after log2"),
        ("1/0", "undefined"),
        ("sqrt(-1) x", "not real"),
        ("(-8)^(1/3)", "not real"),
        ("9**9**9", "too large"),
        ("2^999^999", "too large"),
        ("exp(exp(exp(9)))", "too large"),
        ("exp(1e9 log(9))", "too large"),
        ("e^(x + 1e9 ln 9)", "too large"),
        ("1e999999999", "too large"),
        ("(1.0000001^999)^999", "too large"),
        ("(x + y + 1)^1000", "too large"),
        ("((x + y)^20 + 1)^20", "degree 400"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("sin " * 500 + "x", "nested"),
        ("sin^" * 900 + "2x", "expected a number"),
        ("x+" * 5000 + "x", "the limit is 4,000"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        parse_formula(text)


@pytest.mark.parametrize(
    ("text", "narrow", "wide"),
    [
        ("sin x (1 - y)", "sin(x) (1 - y)", "sin(x (1 - y))"),
        ("sin πx/2", "sin(πx)/2", "sin(πx/2)"),
        ("sin pi*x", "0", "sin(πx)"),
        ("ln 2 (x + y)", "ln(2) (x + y)", "ln(2x + 2y)"),
        ("√3x", "√(3) x", "√(3x)"),
        ("√x y", "y √(x)", "√(xy)"),
        ("1/xy", "y/x", "1/(xy)"),
        ("x/2π", "πx/2", "x/(2π)"),
        ("e^2x", "x exp(2)", "exp(2x)"),
        ("x^1/2", "x/2", "√(x)"),
    ],
)
def test_doubtful_text_is_refused_with_both_readings(text, narrow, wide):
    with pytest.raises(ValueError, match="can be read as") as refusal:
        parse_formula(text)
    shown = re.search("read as (.*) or as (.*):", str(refusal.value)).groups()
    assert [*map(parse_formula, shown)] == [parse_formula(narrow), parse_formula(wide)]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("pi x^5", "π·x⁵"),
        ("e y", "e·y"),
        ("tan⁻¹ x - a|y|", "−a·abs(y) + arctan(x)"),
        ("x^2.5 + 2^3^y", "2^(3^y) + x^(5/2)"),
        ("x^12 ln y", "x¹²·ln(y)"),
    ],
)
def test_the_reading_can_be_typed_again(text, shown):
    assert reading(text) == shown
    assert parse_formula(shown, free_letters=True) == parse_formula(text, free_letters=True)


@pytest.mark.parametrize(
    ("text", "nonzero"),
    [
        ("abs(x)^5", {}),
        ("(x^2 + y^2)^(5/2)", {}),
        ("|x|^3.5", {}),
        ("x^3 |x| + sin y", {"y": 1, "yyy": -1}),
        ("cos(3 sqrt(x^2 + y^2))", {"": 1, "xx": -9, "yy": -9}),  # 1 − 9r²/2 + …
        ("sin(x)/x", {"": 1, "xx": Rational(-1, 3)}),  # 1 − x²/6 + …
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_a_smooth_formula_of_parts_that_are_not(text, nonzero, exact):
    jet = ps.Spline.from_function(ps.meshes.triangle(), text, exact).vertex_data[0].tolist()
    expected = [nonzero.get(name, 0) for name in JET_NAMES]
    assert jet == (expected if exact else pytest.approx([*map(float, expected)], abs=1e-12))


@pytest.mark.parametrize("place", [0, 1 / 3, 1e6 + 0.1])
def test_a_formula_need_be_only_as_smooth_as_the_data_ask(place):
    mesh = ps.Triangulation(TWO.points + np.array([place, 0]), TWO.triangles)
    smooth = ps.Spline.from_function(mesh, f"|x - {place}|^5 + y")
    assert smooth.vertex_data[0] == pytest.approx([0, 0, 1, *[0] * 7], abs=1e-12)
    kinked = f"|x - {place}|^3 + y"
    assert ps.Spline.from_function(mesh, kinked, element="quadratic").vertex_data[0, 2] == 1
    with pytest.raises(ValueError, match="its derivative fxxx is not"):
        ps.Spline.from_function(mesh, kinked)


@pytest.mark.parametrize("constant", [np.int64(3), np.uint8(3), np.float32(3), np.float64(3)])
def test_a_numpy_number_is_a_constant(constant):
    assert ps.Spline.from_function(TWO, constant)(0.3, 0.4) == pytest.approx(3)


@pytest.mark.parametrize(
    "formula",
    [
        sin(3 * x) * exp(x * y) / (1 + y**2),
        sqrt(x + y) ** 3 + log(x) * 2**y,
        x**y + sympy.atan2(y, x) + sympy.atan2(y, 2),
        sympy.besselj(0, x * y) + sympy.erf(x) + sympy.tanh(y),
        sympy.Piecewise((x**4, x > y), (sin(y), True)),
        sympy.Integer(7),
    ],
)
def test_jets_are_sympys_derivatives(formula):
    partials = [formula.diff(*map(sympy.Symbol, name)) if name else formula for name in JET_NAMES]
    expected = [float(partial.subs({x: 0.7, y: 0.4})) for partial in partials]
    assert formula_jets(formula, [0.7, 0.4]) == pytest.approx(expected, rel=1e-12, abs=1e-13)
    for order, size in enumerate((1, 3, 6)):
        lower = formula_jets(formula, [0.7, 0.4], order)
        assert lower == pytest.approx(expected[:size], rel=1e-12, abs=1e-13)
    exact = formula_jets(formula, np.array([Rational(7, 10), Rational(2, 5)]))
    assert exact.astype(float) == pytest.approx(expected, rel=1e-12, abs=1e-13)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/(x + y)", r"singular at \(0, 0\): its value"),
        ("sqrt(x^2 + y^2)", r"singular at \(0, 0\): its derivative fx"),
        ("|x - 1|", r"singular at \(1, 0\): its derivative fx"),
        ("x/|x|", r"singular at \(0, 0\): its value"),
        ("exp(exp(1/x^2))", r"singular at \(0, 0\): its value"),
        ("1/(x - 0.3)", r"singular at \(0.3, .*x - 3/10 is zero"),
        ("1/((x - 0.3)^2 + (y - 0.2)^2)", r"singular at \(0.3, 0.2\)"),
        ("log((x - 0.3)^2 + (y - 0.2)^2)", r"singular at \(0.3, 0.2\)"),
        ("tan(2x)", r"singular at \(0.785398, "),
        ("sqrt((x - 0.3)^2 + (y - 0.3)^2 - 0.01)", r"singular at \(0\.[23]\d*, 0\.[23]"),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_a_singular_formula_says_where(text, message, exact):
    with pytest.raises(ValueError, match=message):
        ps.Spline.from_function(TWO, text, exact)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1/(1 + 25x^2)", 1),
        ("1/(x - 1.01)", -1 / 1.01),
        ("sin(x - 0.3)/(x - 0.3)", np.sinc(0.3 / np.pi)),
    ],
)
def test_near_and_removable_singularities_pass(text, value):
    assert ps.Spline.from_function(TWO, text)(0, 0) == pytest.approx(value)


def test_a_pole_in_a_hole_or_at_an_unused_point_passes():
    grid = ps.meshes.square(4)
    mesh = ps.Triangulation(grid.points, grid.triangles[(grid.triangles != 12).all(axis=1)])
    assert ps.Spline.from_function(mesh, "1/((x - 0.5)^2 + (y - 0.5)^2)")(0, 0) == pytest.approx(2)


def test_huge_exact_values_are_refused():
    with pytest.raises(ValueError, match="too large to be exact"):
        ps.Spline.from_function(TWO, "(sin x + cos y + exp(x) + atan(x + y))^40", exact=True)
    with pytest.raises(ValueError, match="too large to be exact"):
        ps.Spline.from_function(TWO, "1.000000001^(1e9 x)", exact=True)


def test_sympy_expressions():
    real_x = sympy.Symbol("x", real=True)
    assert ps.Spline.from_function(TWO, 0.1 * real_x, exact=True)(1, 0) == Rational(1, 10)
    with pytest.raises(ValueError, match="x and y only, but has a"):
        ps.Spline.from_function(TWO, x * sympy.Symbol("a"))
