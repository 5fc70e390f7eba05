"""A short formula or a small file is computed exactly, or refused before the work is done."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y, parse_formula
from ps12_widgets.functions.formula_jets import formula_jets
from ps12_widgets.io.saved.exact import from_tree, to_tree
from ps12_widgets.numerics.symbolic import expanded_size, written_size
from ps12_widgets.scheme.jets import exponents

POINTS = np.array([(Fraction(1, 3), Fraction(1, 2)), (Fraction(1, 5), Fraction(0))])
SINES = [sympy.sin(k) for k in range(1, 7)]


@pytest.mark.parametrize(
    "text",
    [
        "sin(" * 8 + "x y" + ")" * 8,
        "atan2(2 + " * 5 + "x" + ", 3 + y)" * 5,
        "x + (1 + (pi + e + sin 1)^7 / 1000000)^7",
    ],
)
def test_a_formula_that_swells_is_refused(text):
    with pytest.raises(ValueError, match=r"too large to be exact.*exact=False"):
        ps.Spline.from_function(ps.meshes.hexagon(), text, exact=True)


@pytest.mark.parametrize("text", ["sin(sin(x y))", "(2 + x)^(1 + y^2)", "atan2(1 + x y, 2 + x)"])
def test_nested_formulas_agree_with_symbolic_derivatives(text):
    formula = parse_formula(text)
    derivatives = sympy.lambdify((X, Y), [formula.diff(X, i, Y, j) for i, j in exponents(3)])
    expected = [derivatives(*point) for point in POINTS.astype(float)]
    for points in (POINTS, POINTS.astype(float)):
        np.testing.assert_allclose(formula_jets(text, points).astype(float), expected, atol=1e-12)


@pytest.mark.parametrize(
    "number",
    [
        sum(SINES[:3]) ** 6,
        sum(SINES[:3]) ** sympy.Rational(7, 2),
        sympy.exp(sympy.cos(sum(SINES[:3]) ** 4)),
        sympy.prod(1 / (2 + sine) for sine in SINES),
    ],
)
def test_the_size_of_a_number_is_foreseen(number):
    assert 0.4 < expanded_size(number) / written_size(number.expand()) < 2.5
    assert from_tree(to_tree(number.expand())).evalf() == pytest.approx(number.evalf())


def test_a_saved_number_that_would_swell_is_refused():
    with pytest.raises(ValueError, match="too large once multiplied out"):
        from_tree(["pow", ["add", ["pi"], ["e"], ["sin", "1"], "1"], "80"])
