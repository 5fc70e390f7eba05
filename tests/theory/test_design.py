"""The check of a design, against findings that were computed over Q by independent code."""

import re
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from designs import MIDPOINT, QUINTIC_DATA, TRIANGLE, design

import ps12_widgets as ps
from ps12_widgets.functions.formula import X as x
from ps12_widgets.functions.formula import Y as y

MEDIANS = [(0, 6), (1, 7), (2, 8), *((point, 9) for point in range(3, 9))]
OCTIC_DATA = [*QUINTIC_DATA, (3, F(1, 6)), (3, F(1, 2)), (3, F(5, 6))]


def report(element):
    return " ".join(str(element).split())


@pytest.mark.parametrize(
    ("arguments", "size", "smoothness"),
    [
        ((12, 5, 3, 3, QUINTIC_DATA), 39, 2),
        ((3, 3, 1, 1, MIDPOINT), 12, 1),
        ((1, 5, 1, 2, MIDPOINT), 21, 1),
        ((12, 2, 1, 1, MIDPOINT), 12, 1),
        ((6, 2, 1, 1), 9, 0),
        ((6, 5, 3, 3), 30, 0),
        ((1, 2, 0, 0, [(0, 0.5)]), 6, 0),
    ],
    ids=["paper", "Clough-Tocher", "Argyris", "quadratic", "quadratic 6", "quintic 6", "Lagrange"],
)
def test_designs_that_pass(arguments, size, smoothness):
    element = design(*arguments)
    assert (element.dimension, element.count, element.rank) == (size, size, size)
    assert element.is_unisolvent
    assert (element.smoothness, element.reproduces) == (smoothness, arguments[1])
    assert element.missed is None
    assert report(element).startswith("✓")


def test_the_reconstructed_element_has_42_data_and_is_twice_differentiable():
    element = ps.elements.get("quintic42")
    assert (element.dimension, element.rank, element.smoothness) == (42, 42, 2)
    assert "reconstruct" in element.title


def test_the_octic_of_the_last_remark_misses_a_spline():
    element = design(12, 8, 5, 5, OCTIC_DATA)
    assert (element.dimension, element.count, element.rank) == (81, 81, 78)
    assert not element.is_unisolvent
    assert element.smoothness is element.reproduces is None
    assert "only 78 of the data are independent" in report(element)
    with pytest.raises(ValueError, match="only 78"):
        ps.Spline.basis(TRIANGLE, 0, element=element)


def test_the_less_smooth_octic_has_data_with_two_values():
    element = design(12, 8, 4, 5, OCTIC_DATA)
    assert (element.dimension, element.count, element.rank) == (109, 81, 81)
    assert "two values, 18 at the corners" in report(element)
    assert "needs 109 data, not 81" in report(element)


def test_the_mended_octic_passes_but_makes_no_spline():
    extra = {"across_edges": dict.fromkeys(MEDIANS, 5), "at_vertices": dict.fromkeys([3, 4, 5], 5)}
    element = design(12, 8, 4, 5, [*OCTIC_DATA, (4, F(1, 4)), (4, F(3, 4))], **extra)
    assert (element.dimension, element.count, element.rank) == (87, 87, 87)
    assert (element.smoothness, element.reproduces) == (3, 8)
    assert "cannot be used as element=" in report(element)
    with pytest.raises(ValueError, match=r"data of order 5.*only up to order 3"):
        ps.Space(TRIANGLE, element=element)
    with pytest.raises(ValueError, match=r"data of order 5.*only up to order 3"):
        ps.Spline.from_function(TRIANGLE, "x", element=element)


def test_the_spline_that_a_design_misses_has_no_data():
    """On the reference triangle, by sympy's derivatives of its pieces."""
    element = design(3, 4, 1, 1, [*MIDPOINT, (1, F(1, 4)), (1, F(3, 4)), (1, F(1, 3))])
    assert (element.dimension, element.count) == (21, 21)
    assert not element.is_unisolvent
    pieces = [piece for _, piece in element.missed.pieces()]
    assert any(pieces)
    edges = [((0, 0), (1, 0)), ((1, 0), (0, 1)), ((0, 0), (0, 1))]
    for piece, ends in zip(pieces, edges, strict=True):
        start, end = np.array(ends)
        jet = sympy.Matrix([piece, piece.diff(x), piece.diff(y)])
        assert not any(jet.subs({x: start[0], y: start[1]}))
        assert not any(jet.subs({x: end[0], y: end[1]}))
        for _, position in element.edge_dofs:
            (px, py), (tx, ty) = start + position * (end - start), end - start
            assert (jet[2] * tx - jet[1] * ty).subs({x: px, y: py}) == 0
    inside = {x: F(1, 2), y: F(1, 8)}
    assert element.missed(*inside.values(), "xy") == pieces[0].diff(x, y).subs(inside)
    values = element.missed([0.5, 2], 0.125)
    np.testing.assert_allclose(values, [float(pieces[0].subs(inside)), np.nan])


def test_a_missed_spline_has_no_data_in_any_piece():
    """Each of the three pieces must vanish at both of its corners, which leaves the centre."""
    element = design(3, 1, -1, 0)
    assert "dimension 3, and the attribute" in report(element)
    for corners, piece in element.missed.pieces():
        assert [piece.subs({x: px, y: py}) for px, py in corners[:2]] == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1, 3, 0, 1), "dimension 10 needs 10 data, not 9"),
        ((1, 2, 0, 1), "dimension 6 cannot match 9 data"),
        ((1, 2, 0, 0, [(3, 0.5)]), "only 3 of the data are independent"),
        ((1, 5, 0, 2, [(2, 0.5)]), "On the triangle that you gave, only 20 of"),
        ((6, 2, 0, 0, [(1, 0.5)]), "two values, 3 on the edges"),
        ((1, 2, 0, 0, MIDPOINT), "Not continuous .* do not share"),
        ((1, 3, 0, 0, [(0, 0.25), (0, 3**-0.5)]), "f at 1/4, f at 0.57735"),
    ],
)
def test_the_report_says_why(arguments, words):
    assert re.search(words, report(design(*arguments)))


def test_sides_that_are_split_at_different_places_do_not_join():
    points = [(0, 0), (4, 0), (0, 3), (1, 1), (2, 0), (2, F(3, 2)), (0, 1)]
    faces = [(0, 4, 3), (4, 1, 3), (1, 5, 3), (5, 2, 3), (2, 6, 3), (6, 0, 3)]
    element = ps.design_element(ps.BezierSpace(ps.Triangulation(points, faces), 2, 1), 1)
    assert element.smoothness == -1
    assert "compute them differently" in report(element)


@pytest.mark.parametrize(
    "corners",
    [
        [(0, 0), (1, 0), (F(1, 2), sympy.sqrt(3) / 2)],
        [(500000.123, 6e6), (500000.1, 6000000.017), (500000.2, 6000000.3)],
    ],
)
def test_the_element_does_not_depend_on_the_triangle_that_it_was_designed_on(corners):
    space = ps.BezierSpace(ps.Triangulation(corners, [(0, 1, 2)]).split(3), 3, 1)
    element = ps.design_element(space, 1, [(1, 0.5)])
    assert element == design(3, 3, 1, 1, MIDPOINT) != design(3, 3, 1, 1, [(1, 0.4)])
    assert element.smoothness == 1


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((3, 3, 1, -1), ValueError, "vertex_order cannot be negative"),
        ((3, 3, 1, 1, (1, 0.5)), TypeError, "a list of pairs"),
        ((3, 3, 1, 1, [(0.5, 1)]), TypeError, "order must be a whole number"),
        ((3, 3, 1, 1, [(1, 1)]), ValueError, "between 0 and 1"),
        ((3, 3, 1, 1, [(1, np.nan)]), ValueError, "between 0 and 1"),
        ((3, 3, 1, 1, [(1, F(1, 10**50))]), ValueError, "more than 40 digits"),
        ((3, 3, 1, 1, MIDPOINT * 31), ValueError, "the limit is 30"),
        ((3, 0, 0, 0), ValueError, "degree 1 or more"),
    ],
)
def test_bad_data_are_refused(arguments, error, words):
    with pytest.raises(error, match=words):
        design(*arguments)


def test_bad_spaces_are_refused():
    with pytest.raises(TypeError, match="BezierSpace"):
        ps.design_element(TRIANGLE, 1)
    with pytest.raises(ValueError, match="has 4 corners"):
        ps.design_element(ps.BezierSpace(ps.meshes.square(2), 2, 1), 1)
    with pytest.raises(ValueError, match="the limit is 1,500"):
        ps.design_element(ps.BezierSpace(TRIANGLE.split(12).split(12), 5, 1), 1)


def test_a_design_whose_edge_data_fix_the_whole_piece_has_no_jump_across_edges():
    corners = [(0, 0), (1, 0), (0, 1), (F(1, 5), F(1, 2))]
    split = ps.Triangulation(corners, [(0, 1, 3), (1, 2, 3), (2, 0, 3)])
    planes = ps.BezierSpace(split, 1, -1, at_vertices={0: 0, 1: 0, 2: 0})
    element = ps.design_element(planes, 0, [(1, F(1, 3))])
    assert (element.is_unisolvent, element.smoothness) == (True, -1)
    assert "are the same polynomial" in " ".join(str(element).split())
