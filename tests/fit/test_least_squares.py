"""ps.least_squares: its accuracy, what smoothing means, and the input that it takes."""

import pickle

import numpy as np
import pytest
from samples import random_mesh, random_spline
from scattered import franke, grid, uniform
from scipy.interpolate import CloughTocher2DInterpolator

import ps12_widgets as ps
from ps12_widgets.fit import progress
from ps12_widgets.fit.request import FitRequest

INSIDE = 0.02 + 0.96 * grid(40, 40)
SQUARE = ps.meshes.square(3)


def wave(x, y):
    return np.sin(5 * x) * np.cos(4 * y)


def noisy(count, function=wave, noise=0.1):
    points = uniform(count)
    return points, function(*points.T) + np.random.default_rng(1).normal(0, noise, count)


def rms(numbers):
    return np.sqrt(np.mean(np.square(numbers)))


def error(surface, function=wave):
    return rms(surface(*INSIDE.T) - function(*INSIDE.T))


@pytest.mark.parametrize("mesh", [None, ps.meshes.square(6)])
def test_twenty_thousand_noisy_points_give_a_small_accurate_spline(mesh, tmp_path):
    fit = ps.least_squares(*noisy(20_000), mesh)
    assert error(fit) < 0.01
    assert fit.expected_error == pytest.approx(0.1, rel=0.02)
    stored = pickle.dumps(fit)
    assert len(stored) < 20_000
    again = pickle.loads(stored)
    assert (again.method, again.model, again.reason) == ("least_squares", fit.model, fit.reason)
    fit.save(tmp_path / "fit.ps12")
    assert ps.load(tmp_path / "fit.ps12")(0.3, 0.4) == again(0.3, 0.4) == fit(0.3, 0.4)


def test_the_grid_follows_the_data():
    def ridges(x, y):
        return np.sin(40 * x) * y

    fit = ps.least_squares(*noisy(1500, ridges, 0.05))
    columns, rows = fit.model.cells
    assert columns >= 4 * rows
    assert len(fit.mesh.triangles) == 2 * columns * rows
    assert error(fit, ridges) < 0.025


def test_no_smoothing_is_plain_weighted_least_squares():
    (points, values), weights = noisy(1500), np.random.default_rng(2).uniform(0.1, 3, 1500)
    space = ps.Space(ps.meshes.square(1))
    matrix = space.collocation(*points.T).toarray()
    best = np.linalg.lstsq(matrix * weights[:, None] ** 0.5, values * weights**0.5)[0]
    fit = ps.least_squares(points, values, space.mesh, weights=weights, smoothing=0)
    np.testing.assert_allclose(fit(*points.T), matrix @ best, atol=1e-6)


def test_a_spline_on_the_mesh_is_recovered():
    spline = random_spline(random_mesh(0, side=2))
    points = (
        np.random.default_rng(0).dirichlet([1] * 3, 150) @ spline.mesh.points[spline.mesh.triangles]
    ).reshape(-1, 2)
    fit = ps.least_squares(points, spline(*points.T), spline.mesh)
    np.testing.assert_allclose(fit(*points.T), spline(*points.T), atol=1e-5)


@pytest.mark.parametrize("smoothing", [0.1, 0.2, 0.075])
def test_a_number_is_how_far_the_surface_misses(smoothing):
    points, values = noisy(300)
    fit = ps.least_squares(points, values, smoothing=smoothing)
    assert rms(fit(*points.T) - values) == pytest.approx(smoothing, rel=0.06)


def test_a_noise_that_is_right_to_within_chance_gives_a_good_fit():
    points, values = noisy(20_000)
    for smoothing in (0.099, 0.101):
        assert error(ps.least_squares(points, values, SQUARE, smoothing=smoothing)) < 0.01


def test_a_misfit_out_of_reach_is_reported():
    with pytest.warns(UserWarning, match="cannot come within smoothing=0.01"):
        ps.least_squares(*noisy(1000), SQUARE, smoothing=0.01)


def test_weights_favour_the_better_measurements():
    points, sigma = uniform(2000), np.tile([0.01, 1], 1000)
    values = wave(*points.T) + np.random.default_rng(1).normal(0, sigma)
    weighted = ps.least_squares(points, values, SQUARE, weights=1e9 / sigma**2)
    assert error(weighted) < 0.005 < 0.05 < error(ps.least_squares(points, values, SQUARE))


def test_units_offsets_order_and_copies_of_rows_do_not_reach_the_result():
    points, values = noisy(150, franke, 0.02)
    expected = ps.least_squares(points, values)(*INSIDE.T)
    scale, offset = np.array([86400, 1e-3]), np.array([1.7e9, 50])
    rows = np.random.default_rng(0).permutation(300) % 150
    fit = ps.least_squares((points * scale + offset)[rows], 1e-20 * (values[rows] + 1000))
    np.testing.assert_allclose(1e20 * fit(*(INSIDE * scale + offset).T) - 1000, expected, atol=1e-6)


def test_empty_triangles_pieces_and_unused_points_are_no_failure():
    points, values = noisy(3000, noise=0.02)
    ring = np.hypot(*(points - 0.5).T) > 0.2
    square = ps.meshes.square(6)
    apart = [[2, 0], [3, 0], [2, 1], [9, 9]]
    mesh = ps.Triangulation([*square.points, *apart], [*square.triangles, [49, 50, 51]])
    fit = ps.least_squares(points[ring], values[ring], mesh)
    assert error(fit) < 0.01
    assert abs(fit(2.2, 0.2)) < 3


@pytest.mark.filterwarnings("ignore:these values hold little noise")
@pytest.mark.parametrize(("lines", "count"), [(5, 90), (7, 128), (8, 40)])
def test_the_surface_does_not_swing_between_survey_lines(lines, count):
    def gentle(x, y):
        return np.sin(2 * x + 1) * np.cos(2 * y + 2) + x

    points = grid(lines, count)
    values = gentle(*points.T).round(4)
    fit = ps.least_squares(points, values)
    assert error(fit, gentle) < error(CloughTocher2DInterpolator(points, values), gentle)
    assert fit.expected_error > error(fit, gentle) / 2


def test_the_surface_does_not_swing_between_tight_clusters():
    def rough(x, y):
        return wave(x, y) + 0.1 * np.sin(150 * x) * np.sin(170 * y)

    points = uniform(25).repeat(12, axis=0) + np.random.default_rng(0).normal(0, 0.005, (300, 2))
    fit = ps.least_squares(points, rough(*points.T))
    assert np.abs(fit.refine(3).values).max() < 2
    assert rms(fit(*points.T) - rough(*points.T)) < 0.05
    assert rms(fit(*(middle := 0.2 + 0.6 * INSIDE).T) - wave(*middle.T)) < 0.2


def test_a_mesh_with_slivers_and_specks():
    corners = np.vstack([grid(2, 2), uniform(25, 3), 0.5 + 1e-6 * uniform(3), [0.5, 1e-6]])
    assert error(ps.least_squares(*noisy(3000), ps.Triangulation(corners))) < 0.025


@pytest.mark.parametrize("count", [3, 4, 12])
def test_a_few_points_on_a_plane_give_that_plane(count):
    points = uniform(count)
    fit = ps.least_squares(points, 1 + points @ [2, -3])
    np.testing.assert_allclose(fit.vertex_data[:, 1:3], [[2, -3]] * 4, atol=1e-9)
    assert np.isnan(fit.expected_error) == (count == 3)


def test_points_on_a_circle_leave_the_middle_calm():
    angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    values = np.cos(2 * angles) + np.random.default_rng(0).normal(0, 0.01, 100)
    assert abs(ps.least_squares((np.cos(angles), np.sin(angles)), values)(0, 0)) < 0.2


def test_a_grid_of_values_is_read_as_interpolate_reads_it():
    x, y = np.linspace(0, 1, 12), np.linspace(0, 1, 8)
    X, Y = np.meshgrid(x, y)
    for points in ((X, Y), (x, y)):
        assert ps.least_squares(points, X * Y, SQUARE)(0.3, 0.9) == pytest.approx(0.27)
    with pytest.raises(ValueError, match="transpose"):
        ps.least_squares((X, Y), X * Y, weights=np.ones((12, 8)))


def test_rows_that_cannot_be_used_are_dropped_with_a_warning():
    points, values = noisy(300)
    expected = ps.least_squares(points[4:], values[4:], SQUARE)
    weights = np.ones(300)
    values[0], weights[1], weights[2], points[3] = np.nan, np.nan, 0, (2, 2)
    with pytest.warns(UserWarning) as caught:
        fit = ps.least_squares(points, values, SQUARE, weights=weights)
    assert [str(warning.message) for warning in caught] == [
        "dropped 2 of 300 rows that hold NaN or are masked: rows 0, 1 (counted from 0)",
        "dropped 1 of 300 rows whose points are outside the mesh: row 3 (counted from 0)",
    ]
    assert {warning.filename for warning in caught} == {__file__}
    np.testing.assert_array_equal(fit.vertex_data, expected.vertex_data)


def test_a_long_fit_shows_its_progress(monkeypatch, capsys):
    ps.least_squares(*noisy(50), SQUARE)
    assert not capsys.readouterr().err
    monkeypatch.setattr(progress, "_PATIENCE", -1)
    ps.least_squares(*noisy(50), SQUARE)
    assert "Fitting on 18 triangles" in capsys.readouterr().err


def test_callers_that_show_no_progress_get_no_bar(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", -1)
    FitRequest("least_squares", progress=False).fit(*noisy(12), None)
    ps.cross_validate(*noisy(12), methods="least_squares", folds=2, progress=False)
    assert not capsys.readouterr().err


LINE = np.linspace(0, 1, 9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"points": (LINE, 6e6 + 0.3 * LINE)}, "on one line"),
        ({"points": (LINE, 0 * LINE), "mesh": SQUARE}, "on one line"),
        ({"weights": LINE > 0.8}, "at least 3 distinct points, not 2"),
        ({"weights": 0 * LINE}, "no row is left"),
        ({"weights": LINE - 0.2}, "weights are negative in rows 0, 1 "),
        ({"weights": [1, 2]}, "weights must have shape"),
        ({"values": np.ones((9, 2))}, "one component at a time"),
        ({"points": 5 + uniform(9), "mesh": SQUARE}, "all the points are outside"),
        ({"mesh": ps.meshes.square(100)}, "20,000 triangles .* coarser mesh"),
        ({"mesh": SQUARE, "domain": (0, 1, 0, 1)}, "either a mesh or a domain"),
        ({"robust": "yes"}, "robust must be"),
        ({"bounds": (1, 0)}, "bounds must be"),
        ({"mesh": 6}, "mesh must be a ps.Triangulation"),
        *(({"smoothing": bad}, "smoothing must be") for bad in (-1, np.nan, "gcv", True, None)),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ps.least_squares(**{"points": uniform(9), "values": LINE} | changes)
