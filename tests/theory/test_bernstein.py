"""Bernstein-Bézier forms, against sympy's calculus in the power basis."""

import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import Rational as R

from ps12_widgets import bernstein

X, Y = sympy.symbols("x y")
TRIANGLE = [(1, -1), (4, R(1, 2)), (0, 3)]
POINT = (R(7, 5), R(2, 3))


def polynomial(degree, seed=0):
    draw = random.Random(seed)
    return sum(draw.randint(1, 9) * X**i * Y**j for i, j, _ in bernstein.indices(degree))


def net(expression, degree, triangle=TRIANGLE):
    return bernstein.from_polynomial(expression, (X, Y), triangle, degree)


def test_indices_descend_in_i_then_j():
    assert bernstein.indices(2) == [
        (2, 0, 0), (1, 1, 0), (1, 0, 1), (0, 2, 0), (0, 1, 1), (0, 0, 2)
    ]  # fmt: skip


@pytest.mark.parametrize(("function", "total"), [("barycentric", 1), ("directional", 0)])
def test_coordinates_combine_the_corners_into_their_argument(function, total):
    b = getattr(bernstein, function)(TRIANGLE, POINT)
    assert sum(b) == total
    assert tuple(sympy.Matrix([b]) * sympy.Matrix(TRIANGLE)) == POINT


def test_roots_fractions_and_numpy_numbers_stay_exact():
    equilateral = [np.array([0, 0]), (Fraction(1), 0), (R(1, 2), sympy.sqrt(3) / 2)]
    assert bernstein.barycentric(equilateral, (R(1, 2), sympy.sqrt(3) / 6)) == (R(1, 3),) * 3
    assert bernstein.barycentric([(0, 0), (1, 0), (0, 1)], (0.25, 0.5)) == (0.25, 0.25, 0.5)


def test_a_linear_function_has_its_values_at_the_domain_points_as_coefficients():
    points = bernstein.domain_points(TRIANGLE, 5)
    assert points[0] == TRIANGLE[0]
    assert net(2 * X - 3 * Y + 1, 5) == [2 * x - 3 * y + 1 for x, y in points]


@pytest.mark.parametrize("degree", [0, 1, 2, 5])
def test_de_casteljau_gives_the_polynomial_back(degree):
    p = polynomial(degree)
    assert bernstein.de_casteljau(net(p, degree), bernstein.barycentric(TRIANGLE, (X, Y))) == p


def test_weights_without_directions_are_the_bernstein_polynomials():
    a, b, c = sympy.symbols("a b c")
    assert bernstein.weights(2, (a, b, c)) == [a**2, 2 * a * b, 2 * a * c, b**2, 2 * b * c, c**2]


@pytest.mark.parametrize("order", range(7))
def test_directional_derivatives_match_calculus(order):
    vectors = [(1, 2), (R(-1, 3), 1), (5, 0), (2, -1), (1, 1), (0, 1)][:order]
    expected = polynomial(5)
    for u, v in vectors:
        expected = u * expected.diff(X) + v * expected.diff(Y)
    expected = expected.subs({X: POINT[0], Y: POINT[1]})
    c, b = net(polynomial(5), 5), bernstein.barycentric(TRIANGLE, POINT)
    directions = [bernstein.directional(TRIANGLE, vector) for vector in vectors]
    assert bernstein.de_casteljau(bernstein.derivative(c, *directions), b) == expected
    assert np.dot(bernstein.weights(5, b, *directions), c) == expected


@pytest.mark.parametrize("smoothness", range(4))
def test_conditions_hold_exactly_up_to_the_smoothness_of_the_join(smoothness):
    apex, (_, v2, v3) = (5, 4), TRIANGLE
    distance = bernstein.barycentric(TRIANGLE, (X, Y))[0]
    p = polynomial(5)
    q = p + distance ** (smoothness + 1) * polynomial(4 - smoothness, seed=1)
    near = dict(zip(bernstein.indices(5), net(p, 5), strict=True))
    far = dict(zip(bernstein.indices(5), net(q, 5, [apex, v2, v3]), strict=True))
    b = bernstein.barycentric(TRIANGLE, apex)
    for n in range(smoothness + 2):
        for j in range(6 - n):
            stencil = bernstein.smoothness_condition(b, 5, n, j)
            predicted = sum(weight * near[index] for index, weight in stencil.items())
            assert (predicted == far[n, j, 5 - n - j]) == (n <= smoothness)


@pytest.mark.parametrize("order", range(5))
def test_the_collinear_form_is_the_general_one(order):
    h = sympy.Symbol("h", positive=True)
    general = bernstein.smoothness_condition((-h, 0, 1 + h), order, order)
    line = bernstein.collinear_condition(h, order)
    # Past the edge, the row holds what the conditions of each order predict.
    near = sympy.symbols(f"e:{order + 1}")
    far = [
        sum(
            w * near[i]
            for (i, _, _), w in bernstein.smoothness_condition((-h, 0, 1 + h), order, n).items()
        )
        for n in range(1, order + 1)
    ]
    assert len(general) == order + 1
    assert sympy.expand(np.dot(line, [*near[::-1], *far])) == 0
    assert order == 0 or line[-1] == -1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: bernstein.barycentric([(0, 0), (1, 1), (2, 2)], POINT), ValueError, "zero area"),
        (lambda: bernstein.barycentric(TRIANGLE[:2], POINT), ValueError, "3 corners"),
        (lambda: bernstein.barycentric(TRIANGLE, ("1", 2)), TypeError, "must hold numbers"),
        (lambda: bernstein.de_casteljau([1, 2, 3, 4], (1, 0, 0)), ValueError, "not 4"),
        (lambda: bernstein.de_casteljau([], (1, 0, 0)), ValueError, "not 0"),
        (lambda: bernstein.de_casteljau([1, 2, 3], (1, 0)), ValueError, "3 coordinates"),
        (lambda: bernstein.indices(10**9), ValueError, "limit is 30"),
        (lambda: bernstein.indices(2.5), TypeError, "whole number"),
        (lambda: bernstein.smoothness_condition((-1, 1, 1), 5, 3, 3), ValueError, "limit is 2"),
        (lambda: bernstein.collinear_condition(-1, 2), ValueError, "positive"),
        (lambda: net(X**6, 5), ValueError, "degree 6"),
        (lambda: net(sympy.sin(X), 5), ValueError, "not a polynomial"),
        (lambda: net("x", 5), TypeError, "sympy expressions"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
