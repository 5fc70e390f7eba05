"""A smoothed surface is one smooth function, whose curvature is that of the truth."""

import numpy as np
import pytest
from scattered import franke, grid, uniform
from scipy.interpolate import RBFInterpolator

import ps12_widgets as ps
from ps12_widgets.fit.local.blend import Blend, divide
from ps12_widgets.fit.local.kernels import Kernel
from ps12_widgets.fit.local.polyharmonic import Frame, LocalSystem

INSIDE = 0.1 + 0.8 * grid(120, 120)


def wave(x, y):
    return np.sin(3 * x) * np.cos(2 * y)


def noisy(function, points, noise=0.05):
    return function(*points.T) + np.random.default_rng(3).normal(0, noise, len(points))


def largest_laplacian(function, step=1e-4):
    around = sum(function(*(INSIDE + sign * step * e).T) for e in np.eye(2) for sign in (1, -1))
    return np.abs(around - 4 * function(*INSIDE.T)).max() / step**2


@pytest.mark.parametrize(
    ("function", "points", "options"),
    [
        (franke, uniform(100), {}),
        (franke, uniform(100, seed=3), {"method": "rough"}),
        (franke, uniform(100), {"smoothing": 0.05}),
        (wave, uniform(40), {"method": "rough"}),
        (wave, uniform(100), {"domain": (0, 1, 0, 1)}),
        (wave, grid(8, 40), {}),
        (franke, uniform(1200), {"method": "rough"}),
    ],
)
def test_no_curvature_is_invented(function, points, options):
    surface = ps.interpolate(points, noisy(function, points), **{"smoothing": "auto", **options})
    found = surface(INSIDE, derivative="xx") + surface(INSIDE, derivative="yy")
    assert np.nanmax(np.abs(found)) < 3 * largest_laplacian(function)


def test_the_model_is_the_one_that_smoothed():
    points = uniform(100)
    surface = ps.interpolate(
        points, values := noisy(wave, points), smoothing="auto", method="rough"
    )
    model, sites = surface.model, surface.model.metric(points)
    assert model.kernel.power <= 3 and model.kernel.degree == 1
    gram = model.kernel(((sites[:, None] - sites) ** 2).sum(axis=2)) + model.nugget * np.eye(100)
    planes = np.column_stack([np.ones(100), sites])
    system = np.block([[gram, planes], [planes.T, np.zeros((3, 3))]])
    weights = np.linalg.solve(system, np.append(values, [0, 0, 0]))[:100]
    np.testing.assert_allclose(surface(points), values - model.nugget * weights, atol=1e-7)


def test_many_noisy_values_are_averaged_over_the_whole_set():
    points = uniform(4000)
    surface = ps.interpolate(points, noisy(wave, points, 0.2), smoothing="auto", progress=False)
    # Some 20 numbers describe the wave, and each is known to the noise over √4000.
    assert np.std(surface(INSIDE) - wave(*INSIDE.T)) < 0.2 * (20 / 4000) ** 0.5


def test_a_pooled_value_counts_as_its_measurements_do():
    points, counts = uniform(30), 1 + np.arange(30) % 4
    kernel, values = Kernel("multiquadric", 1, 1, width=0.5), franke(*points.T)
    fit = LocalSystem(Frame(points, 30), kernel, 0.01, counts).fit(values[:, None])
    # SciPy's kernel is -√(1 + (εr)²), which is ours over the width.
    peer = RBFInterpolator(
        points, values, smoothing=0.02 / counts, kernel="multiquadric", epsilon=2, degree=1
    )
    np.testing.assert_allclose(fit(INSIDE[::50])[:, 0], peer(INSIDE[::50]), atol=1e-10)


def test_the_derivatives_of_a_blend_are_those_of_its_values():
    points, kernel = uniform(300), Kernel("rounded", 3, 1, width=0.2)
    parts, root = divide(points, 120, 5)
    values, places = noisy(franke, points)[:, None], uniform(200, seed=1)
    fits = [LocalSystem(Frame(points[k], len(k)), kernel, 1e-3).fit(values[k]) for k in parts]
    blend = Blend(fits, root, kernel, 1e-3)

    def jets(at):
        return blend.jets(at, np.zeros(len(at)), 3)[..., 0]

    assert len(parts) > 3
    np.testing.assert_allclose(jets(places)[:, 0], blend(places)[:, 0])
    for step, columns in ([1e-6, 0], [1, 3, 4, 6, 7, 8]), ([0, 1e-6], [2, 4, 5, 7, 8, 9]):
        differences = (jets(places + step) - jets(places - step))[:, :6] / 2e-6
        np.testing.assert_allclose(jets(places)[:, columns], differences, rtol=1e-4, atol=1e-3)


@pytest.mark.parametrize("has_triangles", [False, True])
def test_a_smoothed_trend_exists_even_against_the_data(has_triangles):
    points = uniform(50)
    values = noisy(lambda x, y: -x, points)
    where = ps.Triangulation(points) if has_triangles else points
    surface = ps.interpolate(where, values, smoothing="auto", increasing="x")
    assert np.nanmin(surface(INSIDE, derivative="x")) > -1e-7
    assert surface.mesh.areas.sum() == pytest.approx(ps.Triangulation(points).areas.sum(), rel=1e-4)
    # No rising surface does much better than the mean.
    assert surface.expected_error == pytest.approx(values.std(), rel=0.15)
    assert "increasing in x" in surface.reason


def test_the_components_of_a_smoothed_trend_share_their_mesh():
    points = uniform(60)
    values = np.column_stack([noisy(lambda x, y: np.sin(5 * x), points), points[:, 0]])
    pair = ps.interpolate(points, values, smoothing="auto", increasing="x")
    assert np.nanmin(pair(INSIDE, derivative="x")) > -1e-7
    np.testing.assert_allclose(pair[1](points), points[:, 0], atol=1e-5)


def test_the_report_counts_what_bounds_cost():
    points = uniform(30)
    values = 50 + noisy(wave, points)
    surface = ps.interpolate(points, values, smoothing=0.05, bounds=(0, 1))
    miss = np.mean((surface(points) - values) ** 2) ** 0.5
    assert (surface.model.noise, surface.expected_error) == pytest.approx((miss, miss), rel=1e-3)
