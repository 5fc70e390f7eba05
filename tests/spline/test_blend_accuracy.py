"""A blend's derivatives at a point are those that exact arithmetic gives."""

from fractions import Fraction

import numpy as np
import pytest

import ps12_widgets as ps

MESH = ps.Triangulation([(0, 0), (Fraction(5, 4), Fraction(1, 8)), (Fraction(1, 4), 1)])
# None lies on a lattice, so each is reached at the last level. The second is close to a corner.
POINTS = np.array([(Fraction(3, 10), Fraction(2, 7)), (Fraction(1, 1000), Fraction(1, 900))])


@pytest.mark.parametrize("weight", ["1/2", "999/1000"])
def test_floats_agree_with_fractions_in_every_order(weight):
    spline = ps.Spline.from_function(MESH, "x^4 y + x y + 1", True, element=f"blend:{weight}")
    expected = spline.jet(POINTS).astype(float)
    assert abs(expected[:, 6:]).max() > 1
    np.testing.assert_allclose(spline.to_float().jet(POINTS.astype(float)), expected, atol=1e-9)


def test_a_quadratic_has_no_third_derivatives():
    spline = ps.Spline.from_function(ps.meshes.square(2), "x^2 + x y + 1000", element="blend:0.5")
    assert abs(spline.jet(np.random.default_rng(0).random((50, 2)))[:, 6:]).max() < 1e-6
