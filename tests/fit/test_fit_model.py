"""With no hints, a fit finds how to measure distance, how much to smooth, and how good it is."""

import re

import numpy as np
import pytest
from scattered import Case, franke, grid, swell, table, tables_and_transects, terrain, uniform
from scipy.interpolate import RBFInterpolator
from scipy.spatial import Delaunay

import ps12_widgets as ps
from ps12_widgets.fit.holes import chained_holes
from ps12_widgets.fit.local.kernels import CUBIC
from ps12_widgets.fit.local.metric import Composed, Metric
from ps12_widgets.fit.local.polyharmonic import Frame, LocalSystem
from ps12_widgets.fit.model.model import Model
from ps12_widgets.fit.model.reason import describe

CASES = tables_and_transects()
QUERIES = 0.05 + 0.9 * uniform(2000, seed=9)


def hills(x, y):
    return terrain(0.3 + 0.2 * x, 0.3 + 0.2 * y)


@pytest.mark.parametrize("name", CASES)
def test_tables_and_transects_are_about_as_good_as_by_clough_tocher(name):
    case = CASES[name]
    spline = ps.interpolate(case.points, case.values)
    assert case.rms(spline) < 1.2 * case.rms(case.clough_tocher)
    np.testing.assert_allclose(spline(*case.points.T), case.values, rtol=0, atol=1e-9)


@pytest.mark.parametrize("function", [franke, hills])
@pytest.mark.parametrize("units", [(86400, 1), (1e-6, 1e3)])
def test_scattered_points_in_unlike_units_lose_little(function, units):
    case = Case.of(function, uniform(150), QUERIES)
    spline = ps.interpolate(case.points * units, case.values)
    error = case.rms(lambda x, y: spline(x * units[0], y * units[1]))
    assert error < 1.15 * case.rms(ps.interpolate(case.points, case.values))
    assert 1 / 2.1 < spline.model.metric.x_in_y * units[0] / units[1] < 2.1


@pytest.mark.parametrize("box", [(1, 1), (1, 0.1)])
def test_a_map_keeps_its_distances_and_its_delaunay_triangles(box):
    points = uniform(150) * box
    spline = ps.interpolate(points, hills(*points.T))
    assert spline.model.metric.x_in_y == pytest.approx(1) and not spline.model.metric.bends.any()
    found, wanted = np.sort(spline.mesh.triangles), np.sort(Delaunay(points).simplices)
    assert set(map(tuple, found)) == set(map(tuple, wanted))


def test_derivatives_on_a_logarithmic_axis_are_in_the_users_units():
    points = table(np.geomspace(1, 100, 12), np.linspace(300, 900, 7))
    p, t = points.T
    spline = ps.interpolate(points, t * np.log(p))
    # From 1 to 100, the slope of a logarithm falls a hundredfold.
    np.testing.assert_allclose(spline.model.metric.bends, [np.log(100), 0], atol=0.01)
    for derivative, wanted in [("x", t / p), ("xy", 1 / p), ("xx", -t / p**2)]:
        np.testing.assert_allclose(spline(p, t, derivative), wanted, rtol=0.01)


def test_a_slanted_cliff_is_measured_along_its_grain():
    case = Case.of(
        lambda x, y: np.tanh(60 * (x + 0.3 * y - 0.6)) + np.sin(3 * y), uniform(800), QUERIES
    )
    spline = ps.interpolate(case.points, case.values)
    along, across = np.diff(spline.model.metric(np.array([[0.3, -1], [0, 0], [1, 0.3]])), axis=0)
    assert np.hypot(*across) > 4 * np.hypot(*along)
    assert case.rms(spline) < 0.3 * case.rms(case.clough_tocher)


def test_the_model_finds_the_rounding_of_transects():
    case = CASES["4 transects"]
    model = ps.interpolate(case.points, case.values).model
    # Rounding to two decimals is uniform noise, with a standard deviation of 0.01 / √12.
    assert model.noise == pytest.approx(0.01 / 12**0.5, rel=0.2) and model.nugget > 0


def test_the_reason_is_written_from_the_model():
    metric = Metric(np.zeros(2), np.array([100.0, 1]), np.array([3.0, 0]), np.eye(2))
    assert describe(Model(metric, CUBIC, 1, 0.25), "rough", "rough", True, 0.5) == (
        "Method 'rough', as asked. Distance is not measured as on a map: a step of 1 in x counts "
        "as much as one of 0.01 in y; steps in x count for more at its low end, as on a log scale. "
        "Smoothing moved the values by 0.25 RMS."
    )


@pytest.mark.parametrize("points", [uniform(60), grid(4, 30) + 0.002 * uniform(120)])
def test_errors_in_holes_are_those_of_fitting_again_without_them(points):
    values, nowhere = franke(*points.T), np.zeros(len(points), bool)
    holes = chained_holes(points, len(points), nowhere)
    system = LocalSystem(Frame(points, len(points)), CUBIC)
    found = system.errors_in_holes(system.fit(values[:, None]), holes)[0]
    for hole, square in zip(holes.members, found, strict=True):
        rest = np.delete(points, hole, axis=0), np.delete(values, hole)
        wanted = RBFInterpolator(*rest, kernel="cubic")(points[hole[:1]]) - values[hole[0]]
        assert square**0.5 == pytest.approx(abs(wanted[0]), rel=1e-4, abs=1e-9)


def test_a_hole_is_one_random_point_or_a_stretch_of_one_line():
    nowhere = np.zeros(200, bool)
    assert np.median([len(h) for h in chained_holes(uniform(200), 200, nowhere).members]) == 1
    lines = grid(4, 50)
    for hole in chained_holes(lines, 200, nowhere).members:
        x, y = lines[hole].T
        assert np.ptp(x) == 0 and np.ptp(y) > 1 / 3 - 1 / 49  # The gap, less one step.


class Exponential:
    """exp(u + 2v), each of whose derivatives is a multiple of itself."""

    def __call__(self, points):
        return np.exp(points @ [[1], [2]])

    def jets(self, points, blur, order):
        return self(points)[:, None] * 2.0 ** np.array([0, 0, 1, 0, 1, 2, 0, 1, 2, 3])[:, None]


def test_the_chain_rule_of_a_metric_against_sympy():
    sympy = pytest.importorskip("sympy")
    x, y = sympy.symbols("x y")
    u = sympy.log(1 + (sympy.exp(2) - 1) * (x - 1) / 4) / 2
    v = -sympy.log(1 + (sympy.exp(-1) - 1) * y / 2)
    f = sympy.exp((u - v / 2) + 2 * (u / 4 + v))
    parts = [1, 0], [4, 2], [2, -1], [[1, 0.25], [-0.5, 1]]
    found = Composed(Exponential(), Metric(*(np.array(part, float) for part in parts)))
    orders = [(total - j, j) for total in (1, 2, 3) for j in range(total + 1)]
    wanted = [float(f.diff(x, i, y, j).subs({x: 2, y: 0.5})) for i, j in orders]
    np.testing.assert_allclose(found.jets(np.array([[2.0, 0.5]]), None, 3).ravel()[1:], wanted)


def test_given_triangles_stay_whatever_the_metric():
    case = CASES["motor map"]
    mesh = ps.Triangulation(case.points)
    spline = ps.interpolate(mesh, case.values)
    assert np.array_equal(spline.mesh.triangles, mesh.triangles)
    assert case.rms(spline) < 1.5 * case.rms(case.clough_tocher)


@pytest.mark.parametrize(("function", "noise"), [(hills, 0), (hills, 30), (swell, 0.1)])
def test_automatic_smoothing_does_no_harm_and_the_expected_error_is_honest(function, noise):
    random, points = np.random.default_rng(4), uniform(250)
    seen, new = (function(*p.T) + random.normal(0, noise, len(p)) for p in (points, QUERIES))
    case, errors = Case(points, seen, QUERIES, new), []
    for smoothing in (0, "auto"):
        spline = ps.interpolate(points, seen, smoothing=smoothing)
        errors.append(case.rms(spline))
        assert 1 / 1.3 < spline.expected_error / errors[-1] < 1.3
    assert errors[1] < 1.02 * errors[0]


@pytest.mark.parametrize("smoothing", [0, "auto"])
@pytest.mark.parametrize(("function", "lines"), [(hills, 6), (franke, 7), (franke, 9)])
def test_the_expected_error_of_transects_is_that_between_them(function, lines, smoothing):
    case = Case.of(function, table(np.linspace(0, 1, lines), np.linspace(0, 1, 60)), QUERIES)
    spline = ps.interpolate(case.points, case.values, smoothing=smoothing)
    assert 1 / 2 < spline.expected_error / case.rms(spline) < 2


@pytest.mark.parametrize("seed", range(3))
def test_automatic_smoothing_leaves_exact_values_alone(seed):
    case = Case.of(franke, uniform(100, seed), QUERIES)
    plain, smoothed = (ps.interpolate(case.points, case.values, smoothing=s) for s in (0, "auto"))
    assert case.rms(smoothed) < 1.2 * case.rms(plain)


def test_three_points_cannot_tell_their_error():
    spline = ps.interpolate(uniform(3), [1, 2, 4])
    assert np.isnan(spline.expected_error)


def gauges(seed):
    random = np.random.default_rng(seed)
    points = random.random((20, 2))
    if seed % 2:
        return points, random.gamma(2, 20, 20)
    return points, 60 + 30 * np.sin(3 * points[:, 0]) + random.normal(0, 15, 20)


# Left to their local fits, these overshoot by 0.6 to 1.5 times the range of the values.
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", [12, 153, 168, 258])
def test_noisy_gauges_stay_near_their_range(seed):
    points, rain = gauges(seed)
    spline = ps.interpolate(points, rain)
    heights = spline.refine(3).values
    assert max(heights.max() - rain.max(), rain.min() - heights.min()) < 0.25 * np.ptp(rain)
    np.testing.assert_allclose(spline(*points.T), rain)


@pytest.mark.filterwarnings("error")
def test_a_true_peak_above_all_the_values_is_no_spike():
    points = 2 * uniform(200) - 1
    points = points[np.hypot(*points.T) > 0.7]
    spline = ps.interpolate(points, np.cos(1.4 * np.hypot(*points.T)))
    assert spline(0, 0) == pytest.approx(1, abs=0.02)


@pytest.mark.filterwarnings("error")
def test_a_bump_that_given_slopes_make_is_no_spike():
    points = table([0, np.pi, 2 * np.pi], [0, 1, 2])
    slopes = np.column_stack([10 * np.cos(points[:, 0]), np.zeros(9)])
    assert ps.interpolate(points, np.zeros(9), gradients=slopes)(np.pi / 2, 1) > 3


@pytest.mark.filterwarnings("error:The surface overshoots")
def test_a_spike_that_the_mesh_forces_is_located_and_smoothing_or_bounds_remove_it():
    points = np.vstack([uniform(80), uniform(1) + 1e-6])
    values = franke(*points.T) + 0.05 * (np.arange(81) == 80)
    with pytest.warns(UserWarning, match="overshoots near") as caught:
        spline = ps.interpolate(points, values)
    x, y, height = re.search(r"\((.+), (.+)\): it reaches (\S+)", str(caught[0].message)).groups()
    assert abs(float(height)) > 2 and np.hypot(*(points[0] - [float(x), float(y)])) < 0.15
    assert "overshoots" in spline.reason
    bounded = ps.interpolate(points, values, bounds=(-0.1, 1.3))
    assert np.abs(bounded.refine(3).values).max() <= 1.3 + 1e-9
    calm = ps.interpolate(points, values, smoothing="auto")
    assert np.abs(calm.refine(3).values).max() < 1.5


@pytest.mark.filterwarnings("error")
def test_the_method_smooth_names_its_spike_without_a_warning():
    points = np.vstack([uniform(80), uniform(1) + 1e-6])
    values = franke(*points.T) + 0.05 * (np.arange(81) == 80)
    assert "overshoots near" in ps.interpolate(points, values, method="smooth").reason
