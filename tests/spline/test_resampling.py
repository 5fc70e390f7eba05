"""A spline given as the function of another spline."""

from fractions import Fraction

import numpy as np
import pytest
from samples import random_mesh, random_spline

import ps12_widgets as ps

CORNERS = [(-1, -1), (1.3, -1), (-1, 1.37)]


def test_a_fill_value_is_not_taken_for_data():
    surface = ps.interpolate(CORNERS, [1, 1, 1], fill_value=-9999)
    with pytest.raises(ValueError, match="does not cover"):
        ps.Spline.from_function(ps.meshes.square(2), surface)
    assert ps.Spline.from_function(surface.mesh.refine(), surface)(0, 0) == pytest.approx(1)


@pytest.mark.parametrize("element", ["quintic", "quadratic"])
def test_a_spline_comes_back_on_its_own_mesh(element):
    spline = random_spline(random_mesh(3), element=element)
    again = ps.Spline.from_function(spline.mesh, spline, element=element)
    assert np.allclose(again.refine(3).values, spline.refine(3).values, rtol=0, atol=1e-10)


def test_an_exact_spline_comes_back_exactly_on_the_quarters_of_its_triangle():
    bump = ps.Spline.basis(ps.meshes.triangle(), vertex=0, exact=True)
    again = ps.Spline.from_function(bump.mesh.refine(), bump, exact=True)
    point = Fraction(2, 7), Fraction(3, 11)
    assert again(*point) == bump(*point) != 0


def test_a_surface_of_several_values_is_refused():
    with pytest.raises(ValueError, match="one real value"):
        ps.Spline.from_function(ps.Triangulation(CORNERS), ps.interpolate(CORNERS, [1, 2, 3j]))
