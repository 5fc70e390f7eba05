"""The paper's Examples 1 and 2, against the numbers that its text and its main proof print."""

import numpy as np
import pytest
import sympy
from sympy import Rational as R

from ps12_widgets import bernstein
from ps12_widgets.geometry.splits import SPLIT_POINTS
from ps12_widgets.theory.derive import degrees_of_freedom
from ps12_widgets.theory.spaces.elimination import Elimination, fraction
from ps12_widgets.theory.spaces.net import BezierNet, Condition
from ps12_widgets.theory.systems import datum, split_triangle

C1, C2, C3 = sympy.symbols("c1:4")
CORNERS = np.array([(0, 0), (5, 1), (2, 7)])
V = {n: tuple(np.array(b, dtype=object) @ CORNERS) for n, b in enumerate(SPLIT_POINTS, 1)}
APEX = (-1, R(3, 2), R(1, 2))
NET = BezierNet(split_triangle(12), 5)


def ratio(start, middle, end):
    return sympy.Point(V[middle]).distance(V[end]) / sympy.Point(V[middle]).distance(V[start])


def test_example_1_barycentric_coordinates():
    assert bernstein.barycentric([V[7], V[10], V[6]], V[9]) == APEX


def test_example_1_stencils():
    first, second, third = (bernstein.smoothness_condition(APEX, 5, n) for n in (1, 2, 3))
    assert first == {(1, 0, 4): -1, (0, 1, 4): R(3, 2), (0, 0, 5): R(1, 2)}
    assert list(second.values()) == [1, -3, -1, R(9, 4), R(3, 2), R(1, 4)]
    # The proof prints all of these but the last, whose coefficient it already knows.
    printed = [-1, R(9, 2), R(3, 2), R(-27, 4), R(-9, 2), R(-3, 4), R(27, 8), R(27, 8), R(9, 8)]
    assert list(third.values()) == [*printed, R(1, 8)]


def test_example_2_equal_lengths_across_v1_v7():
    assert ratio(6, 7, 4) == 1
    assert bernstein.collinear_condition(1, 1) == [-1, 2, -1]
    assert bernstein.collinear_condition(1, 2) == [1, -2, 0, 2, -1]
    assert bernstein.collinear_condition(1, 3) == [-1, 3, -3, 2, -3, 3, -1]


def test_example_2_one_third_across_v6_v7():
    assert bernstein.barycentric([V[1], V[6], V[7]], V[10]) == (R(-1, 3), 0, R(4, 3))
    assert ratio(1, 7, 10) == R(1, 3)
    # The proof: behind three zeros, each coefficient is 3/4 of the next.
    row = [0, 0, 0, R(27, 64), R(9, 16), R(3, 4), 1]
    for n in (1, 2, 3):
        assert np.dot(bernstein.collinear_condition(R(1, 3), n), row[3 - n : 4 + n]) == 0


@pytest.fixture(scope="module")
def proof():
    """The proof's unknown coefficients in terms of c1, c2, c3, when all 39 data are zero.

    Across the three edges from a midpoint to the centre it has used C¹, and C³ at the midpoint.
    """
    rows = [datum(NET, *name) for name in degrees_of_freedom(12, 5)]
    rows += [
        NET.equation(Condition(*edge, n, j))
        for edge in NET.sides
        for n in range(4)
        for j in range(6 - n)
        if edge not in [(3, 9), (4, 9), (5, 9)] or n < 2 or n + j <= 3
    ]
    solved = Elimination(rows)
    kernel = [solved.solution(free) for free in solved.free(NET.size)]
    assert len(kernel) == 3
    basis = sympy.Matrix(NET.size, 3, lambda i, j: fraction(kernel[j].get(i, 0)))
    named = [unknown({10: 3, midpoint: 2}) for midpoint in (6, 4, 5)]
    return (basis * basis[named, :].inv() * sympy.Matrix([C1, C2, C3])).expand()


def unknown(powers):
    powers = {vertex - 1: n for vertex, n in powers.items() if n}
    face = next(f for f, corners in enumerate(NET.triangles) if set(powers) <= set(corners))
    return NET.number(face, powers)


@pytest.mark.parametrize(
    ("powers", "printed"),
    [
        ({7: 3, 6: 2}, R(3, 4) ** 3 * C1),
        ({7: 4, 6: 1}, R(3, 4) ** 3 * (C1 + C2 / 2)),
        ({7: 5}, R(3, 4) ** 4 * (C1 + C2)),
        ({10: 4, 6: 1}, C1 + C2 / 3 + C3 / 3),
        ({10: 4, 7: 1}, (2 * C1 + 2 * C2 + C3) / 3),
        ({10: 5}, R(5, 9) * (C1 + C2 + C3)),
    ],
    ids=["c4", "c5", "c6", "c58", "c59", "c64"],
)
def test_the_proofs_coefficients(proof, powers, printed):
    assert proof[unknown(powers)] == sympy.expand(printed)


def test_example_2_along_v4_v9_has_ratio_one_half(proof):
    """The paper says 1/3 here; its own conclusion, c2 = (c1 + c3)/2, needs the true 1/2."""
    assert ratio(4, 10, 9) == R(1, 2)
    row = [proof[unknown({4 if n < 0 else 9: abs(n), 10: 5 - abs(n)})] for n in range(-3, 4)]
    half, third = (np.dot(bernstein.collinear_condition(R(1, k), 3), row) for k in (2, 3))
    assert sympy.solve(half, C2) == [(C1 + C3) / 2]
    assert sympy.solve(third, C2) != [(C1 + C3) / 2]


def test_the_proofs_last_step_needs_the_middle_stencil(proof):
    """The paper gets 18/16 c1 from the stencil at the centre, whose terms in fact sum to 0."""
    equal = proof.subs({C2: C1, C3: C1})
    stencils = [NET.equation(Condition(5, 9, 3, position)) for position in range(3)]
    sums = [sum(fraction(weight) * equal[u] for u, weight in row.items()) for row in stencils]
    assert sums == [0, R(-9, 32) * C1, 0]
