"""The check of a design, against findings that were computed over Q by independent code."""

from fractions import Fraction as F

import pytest

import ps12_widgets as ps

TRIANGLE = ps.meshes.triangle()
MEDIANS = [(0, 6), (1, 7), (2, 8), *((point, 9) for point in range(3, 9))]
MIDPOINT = [(1, F(1, 2))]
QUINTIC_DATA = [*MIDPOINT, (2, F(1, 4)), (2, F(3, 4))]
OCTIC_DATA = [*QUINTIC_DATA, (3, F(1, 6)), (3, F(1, 2)), (3, F(5, 6))]


def design(split, degree, smoothness, vertex_order, edge_data=(), **extra):
    mesh = TRIANGLE.split(split) if split > 1 else TRIANGLE
    space = ps.BezierSpace(mesh, degree, smoothness, **extra)
    return ps.design_element(space, vertex_order, edge_data)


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
    assert "needs 28 more" in report(element)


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
