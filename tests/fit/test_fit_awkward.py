"""Ordinary data that are awkward for the arithmetic: heavy weights, strays, far bounds, lines."""

import numpy as np
import pytest
from scattered import uniform

import ps12_widgets as ps
from ps12_widgets.fit.least_squares import samples

POINTS, QUERIES = uniform(150), 0.1 + 0.8 * uniform(1000, seed=9)
NOISE = np.random.default_rng(1).normal(size=150)


def wave(points):
    return np.sin(5 * points[:, 0]) * np.cos(4 * points[:, 1])


def error(found):
    return np.mean((found - wave(QUERIES)) ** 2) ** 0.5


@pytest.mark.parametrize(("count", "precise"), [(3, 1e-4), (3, 1e-9), (100, 1e-3)])
def test_precise_values_do_not_spoil_least_squares(count, precise):
    sigma = np.where(np.arange(150) < count, precise, 0.1)
    values = wave(POINTS) + sigma * NOISE
    fit = ps.least_squares(POINTS, values, ps.meshes.square(3), weights=sigma**-2)
    assert error(fit(QUERIES)) < 0.04
    assert np.abs(fit(POINTS) - values)[:count].max() < 3 * max(precise, 1e-4)


@pytest.mark.filterwarnings("ignore:The surface overshoots")
@pytest.mark.parametrize(("smoothing", "most"), [(0, 0.03), ("auto", 0.018)])
@pytest.mark.parametrize(("corner", "size"), [((5e5, 6.6e6), 50), ((-70, -33), 1)])
def test_a_lost_gps_fix_leaves_the_rest_of_the_surface_alone(corner, size, smoothing, most):
    points = np.vstack([corner + size * POINTS, [0, 0]])
    surface = ps.interpolate(points, np.append(wave(POINTS) + 0.03 * NOISE, 0), smoothing=smoothing)
    assert error(surface(corner + size * QUERIES)) < most


@pytest.mark.parametrize("fit", [ps.least_squares, ps.interpolate])
def test_a_far_bound_changes_nothing(fit):
    values = 1e-9 * np.maximum(0, wave(POINTS[:50]))
    wanted, found = (fit(POINTS[:50], values, bounds=(0, high))(QUERIES) for high in (None, 1))
    np.testing.assert_allclose(found, wanted, atol=1e-14)


@pytest.mark.filterwarnings("ignore:these values hold little noise")
@pytest.mark.parametrize("slope", [0, 0.5])
def test_no_sample_of_a_transect_loses_the_points_beside_it(monkeypatch, slope):
    monkeypatch.setattr(samples, "_ENOUGH_POINTS", 20)
    x = POINTS[:, 0]
    y = slope * x + np.pad([0.3, 0.6, 0.9], (0, 147))
    values = np.sin(3 * x) + y + 0.01 * NOISE
    assert np.std(ps.least_squares((x, y), values)(x, y) - values) < 0.02
