"""Dimensions by rank, against the paper and against Schumaker's formula for a cell."""

from math import comb

import pytest

import ps12_widgets as ps
from ps12_widgets.theory.dimension import nodal_family


@pytest.mark.parametrize(
    ("space", "dimension"),
    [((12, 5, 3), 39), ((6, 5, 3), 30), ((12, 2, 1), 12), ((12, 5, 2), 61), ((12, 8, 5), 81)],
)
def test_known_dimensions(space, dimension):
    assert ps.spline_dimension(*space) == dimension


@pytest.mark.parametrize("degree", range(7))
def test_the_six_split_is_a_cell_with_three_slopes(degree):
    for r in range(degree + 1):
        extra = sum(max(r + j + 1 - 3 * j, 0) for j in range(1, degree - r + 1))
        expected = comb(r + 2, 2) + 6 * comb(degree - r + 1, 2) + extra
        assert ps.spline_dimension(6, degree, r) == expected


def test_the_extremes_of_smoothness():
    assert ps.spline_dimension(12, 3, -1) == 12 * 10
    assert ps.spline_dimension(12, 1, 0) == 10
    assert ps.spline_dimension(12, 3, 10**9) == 10


@pytest.mark.parametrize(("n", "corank"), [(1, 0), (2, 0), (3, 3)])
def test_the_closing_remark(n, corank):
    member = nodal_family(n)
    assert member.count == member.dimension == (15 * n**2 + 9 * n) // 2
    assert (member.corank, member.unisolvent) == (corank, corank == 0)


def test_the_octic_functionals_are_independent_under_c4():
    member = nodal_family(3, smoothness=4)
    assert (member.rank, member.corank, member.unisolvent) == (81, 0, False)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ps.spline_dimension(12, 15, 2), ValueError, "degree 15 .* limit is 14"),
        (lambda: ps.spline_dimension(12, -1, 0), ValueError, "degree cannot be negative"),
        (lambda: ps.spline_dimension(12, 5, -2), ValueError, "smoothness must be at least -1"),
        (lambda: ps.spline_dimension(12, 5.0, 2), TypeError, "whole number"),
        (lambda: ps.spline_dimension(4, 5, 2), ValueError, "12 or 6"),
        (lambda: nodal_family(6), ValueError, "limit is 5"),
        (lambda: nodal_family(0), ValueError, "at least 1"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
