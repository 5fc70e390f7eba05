"""A spline given as the function of another spline."""

import pytest

import ps12_widgets as ps

CORNERS = [(-1, -1), (1.3, -1), (-1, 1.37)]


def test_a_fill_value_is_not_taken_for_data():
    surface = ps.interpolate(CORNERS, [1, 1, 1], fill_value=-9999)
    with pytest.raises(ValueError, match="does not cover"):
        ps.Spline.from_function(ps.meshes.square(2), surface)
    assert ps.Spline.from_function(surface.mesh.refine(), surface)(0, 0) == pytest.approx(1)
