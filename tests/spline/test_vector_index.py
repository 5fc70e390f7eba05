"""A surface with several values is indexed as NumPy indexes those values."""

import math

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.spline.vector import VectorSpline

S = np.s_
POINTS = np.array([(0.2, 0.3), (0.5, 0.1)])
INDICES = [0, -1, S[..., 0], S[..., 1], S[::-1], S[[1, 0, 1]], S[None], S[...], [True, False]]
MATRIX_INDICES = [S[0, 1], S[:, 2], S[1, ::2], S[[0, 1], [2, 0]], np.eye(2, 3, dtype=bool)]


def planes(shape, unit):
    """A surface whose values are slopes × x, and the slopes, which all differ."""
    slopes = (1 + np.arange(math.prod(shape))).reshape(shape) * unit
    x = ps.Spline.from_function(ps.meshes.triangle(), "x")
    parts = [slope * x for slope in slopes.ravel().view(float)]
    return VectorSpline(parts, shape, isinstance(unit, complex)), slopes


@pytest.mark.parametrize("unit", [1.0, 1 + 10j])
@pytest.mark.parametrize("shape", [(2,), (2, 3)])
def test_an_index_picks_the_values_that_numpy_picks(shape, unit):
    surface, slopes = planes(shape, unit)
    for index in INDICES + MATRIX_INDICES * (len(shape) == 2):
        part, expected = surface[index], np.multiply.outer(POINTS[:, 0], slopes[index])
        assert part(POINTS).shape == expected.shape
        np.testing.assert_allclose(part(POINTS), expected)
        assert isinstance(part, ps.Spline) == isinstance(slopes[index][()], float)


@pytest.mark.parametrize("index", [2, S[0, 0], S[:, 1], S[5:], "x", 0.5])
def test_a_wrong_index_is_refused(index):
    with pytest.raises(IndexError):
        planes((2,), 1 + 10j)[0][index]


def test_points_are_given_as_to_a_spline():
    surface, slopes = planes((2, 3), 1 + 10j)
    for points in (POINTS, tuple(POINTS.T[:, None])):
        np.testing.assert_allclose(surface.jet(points)[..., 1].reshape(2, 2, 3), [slopes] * 2)
