"""Errors against known surfaces, and against SciPy's Clough-Tocher on the same data."""

import numpy as np
import pytest
import scattered
from samples import assert_jets_close, ring
from scattered import Case, franke, grid, quintic, quintic_jets, terrain, uniform
from scipy.interpolate import RBFInterpolator

import ps12_widgets as ps

needs_data = pytest.mark.skipif(
    not scattered.PUBLIC_POINTS.is_dir(), reason="../shared/data is absent"
)
QUERIES = uniform(3000, seed=99)


@pytest.mark.parametrize(
    ("make", "ratio", "method"),
    [
        pytest.param(scattered.franke_nodes, 0.4, "smooth", marks=needs_data),
        (scattered.franke_halton, 0.02, "smooth"),
        (scattered.jacksboro, 1.0, "rough"),
        pytest.param(scattered.rainfall, 0.93, "rough", marks=needs_data),
    ],
)
def test_auto_beats_clough_tocher(make, ratio, method):
    case = make()
    spline = ps.interpolate(case.points, case.values)
    assert case.rms(spline) <= ratio * case.rms(case.clough_tocher)
    assert spline.method == method
    assert (spline.model.kernel.power > 3) == (method == "smooth")


def test_terrain_is_as_good_as_a_global_thin_plate_spline():
    case = Case.of(terrain, uniform(1000), QUERIES)
    peer = RBFInterpolator(case.points, case.values)
    limit = 1.02 * case.rms(lambda x, y: peer(np.column_stack([x, y])))
    assert case.rms(ps.interpolate(case.points, case.values)) <= limit


def layout(name):
    random = np.random.default_rng(1)
    if name == "clusters":
        sizes = np.geomspace(0.002, 0.08, 12)
        return np.vstack([random.random(2) + random.normal(0, s, (40, 2)) for s in sizes])
    if name == "tracks":
        return grid(90, 6) + random.normal(0, [1e-3, 1e-4], (540, 2))
    if name == "void":
        return uniform(600)[np.hypot(*(uniform(600) - 0.5).T) > 0.25]
    return {"lines": grid(90, 5), "grid": grid(21, 21), "few": uniform(25)}[name]


def cliff(x, y):
    return franke(x, y) + (x + 0.3 * y > 0.8)


@pytest.mark.parametrize("name", ["clusters", "tracks", "lines", "void", "grid", "few"])
@pytest.mark.parametrize(
    ("function", "noise"), [(franke, 0), (franke, 0.01), (terrain, 0), (cliff, 0)]
)
def test_auto_never_explodes(name, function, noise):
    points = layout(name)
    values = function(*points.T) + np.random.default_rng(2).normal(0, noise, len(points))
    case = Case(points, values, QUERIES, function(*QUERIES.T))
    spline = ps.interpolate(points, values)
    assert case.rms(spline) <= 1.1 * case.rms(case.clough_tocher)
    # Slivers have no area for the queries to fall in, so look at every triangle.
    heights = spline.refine(2).values
    assert max(heights.max() - values.max(), values.min() - heights.min()) < 0.35 * np.ptp(values)


@pytest.mark.parametrize(
    ("function", "lines", "width", "angle", "decimals"),
    [
        (lambda x, y: franke(y, x), 5, 1, 0, 2),
        (lambda x, y: franke(y, x), 6, 1, 0, 2),
        (lambda x, y: np.tanh(6 * (y - 0.3 - 0.4 * x)), 6, 1, 0, 14),
        (franke, 4, 3, 0.5, 14),
        (franke, 7, 10, 0.5, 14),
    ],
)
@pytest.mark.parametrize("smoothing", [0, "auto"])
def test_the_surface_neither_swings_nor_sags_between_transects(
    function, lines, width, angle, decimals, smoothing
):
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    square, place = grid(90, lines), np.diag([1, width]) @ turn
    values = function(*square.T).round(decimals)
    case = Case(square @ place, values, QUERIES @ place, function(*QUERIES.T))
    spline = ps.interpolate(case.points, values, smoothing=smoothing)
    assert case.rms(spline) <= 1.2 * case.rms(case.clough_tocher)


def test_a_cliff_does_not_spoil_the_smooth_part():
    points = uniform(3000)
    far = QUERIES[(np.abs(QUERIES - [0.2, 0.4]) < [0.1, 0.2]).all(axis=1)]
    case = Case.of(cliff, points, far)
    spline = ps.interpolate(points, case.values)
    assert case.rms(spline) < 0.01 * case.rms(case.clough_tocher)
    assert np.abs(spline.refine(2).values - 1).max() < 1.6


@needs_data
def test_real_ship_tracks():
    table = scattered.public_table("bathymetry_irregular.csv")
    held = np.arange(len(table)) % 10 == 0
    case = Case(table[~held, :2], table[~held, 2], table[held, :2], table[held, 2])
    spline = ps.interpolate(case.points, case.values)
    assert case.rms(spline) < case.rms(case.clough_tocher)
    np.testing.assert_allclose(spline(*case.points.T), case.values, atol=1e-6)


@pytest.mark.parametrize("method", ["smooth", "auto"])
@pytest.mark.parametrize(
    "points", [uniform(40), uniform(700), grid(7, 7), grid(30, 30), grid(80, 8)]
)
def test_quintics_are_reproduced(points, method):
    spline = ps.interpolate(points, quintic(*points.T), method=method)
    x, y = 0.25 + QUERIES.T / 2
    assert_jets_close(spline.vertex_data, quintic_jets(*points.T), 1e-9)
    assert_jets_close(spline.jet(x, y), quintic_jets(x, y), 1e-6)
    np.testing.assert_allclose(
        np.nan_to_num(spline(*QUERIES.T) - quintic(*QUERIES.T)), 0, atol=1e-9
    )


def test_21_points_are_enough_for_a_quintic():
    spline = ps.interpolate(uniform(21), quintic(*uniform(21).T), method="smooth")
    np.testing.assert_allclose(spline(0.5, 0.5), quintic(0.5, 0.5), atol=1e-9)


def test_three_lines_give_what_they_can():
    def surface(x, y):
        return x**5 + x**3 * y**2 - y

    points = grid(12, 3)
    spline = ps.interpolate(points, surface(*points.T), method="smooth")
    np.testing.assert_allclose(spline(*QUERIES.T), surface(*QUERIES.T), atol=1e-10)


def test_second_derivatives_converge():
    x, y = 0.1 + 0.8 * QUERIES.T
    errors = []
    for count in (300, 1200):
        points = uniform(count)
        spline = ps.interpolate(points, np.sin(5 * points[:, 0]) * np.exp(points[:, 1]))
        errors.append(np.abs(spline(x, y, "xy") - 5 * np.cos(5 * x) * np.exp(y)))
    # One query in a sliver makes up half of the mean, so the rate is taken from the medians.
    assert np.median(errors[1]) < np.median(errors[0]) / 8 and errors[1].mean() < 1e-4


def test_the_integral():
    points = np.vstack([grid(2, 2), uniform(60)])
    nodes, weights = np.polynomial.legendre.leggauss(3)
    expected = weights @ quintic(*np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)) @ weights / 4
    assert ps.interpolate(points, quintic(*points.T)).integral() == pytest.approx(
        expected, abs=1e-11
    )
    holed = ring()
    assert ps.interpolate(holed, holed.points[:, 0]).integral() == pytest.approx(8 * 1.5)
