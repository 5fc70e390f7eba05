"""Gradients, smoothing, rescaling, new values, progress and cross-validation."""

import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib import tri
from scattered import Case, franke, grid, quintic, terrain, uniform
from scipy.interpolate import CloughTocher2DInterpolator

import ps12_widgets as ps
from ps12_widgets.fit import progress
from ps12_widgets.fit.interpolation import METHODS
from ps12_widgets.fit.validation import PEER, clough_tocher, cross_validate

QUERIES = 0.1 + 0.8 * uniform(1000, seed=9)


def franke_gradients(points):
    """By complex steps, which are exact to rounding."""
    return np.column_stack([franke(*(points + 1e-30j * e).T).imag * 1e30 for e in np.eye(2)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [80, 500])
def test_known_gradients_are_met_and_help(method, count):
    case = Case.of(franke, uniform(count), QUERIES)
    gradients = franke_gradients(case.points)
    spline = ps.interpolate(case.points, case.values, method=method, gradients=gradients)
    np.testing.assert_allclose(spline.vertex_data[:, 1:3], gradients, rtol=1e-14)
    assert case.rms(spline) < 0.8 * case.rms(
        ps.interpolate(case.points, case.values, method=method)
    )


def test_some_gradients_may_be_unknown():
    case = Case.of(franke, uniform(100), QUERIES)
    gradients = franke_gradients(case.points)
    gradients[::5] = gradients[1, 0] = np.nan
    spline = ps.interpolate(case.points, case.values, gradients=tuple(gradients.T))
    known = ~np.isnan(gradients)
    np.testing.assert_allclose(spline.vertex_data[:, 1:3][known], gradients[known], rtol=1e-14)
    assert case.rms(spline) < case.rms(ps.interpolate(case.points, case.values))


@pytest.mark.parametrize(("count", "left"), [(300, 1 / 2), (1500, 1 / 3)])
def test_smoothing_removes_noise(count, left):
    points = uniform(count)
    noisy = franke(*points.T) + np.random.default_rng(3).normal(0, 0.05, count)
    case = Case(points, noisy, QUERIES, franke(*QUERIES.T))
    by_size, by_itself = (ps.interpolate(points, noisy, smoothing=s) for s in (0.05, "auto"))
    assert np.std(by_size(*points.T) - noisy) == pytest.approx(0.05, rel=0.05)
    assert max(case.rms(by_size), case.rms(by_itself)) < 0.05 * left
    assert by_itself.model.noise == pytest.approx(np.mean((by_itself(points) - noisy) ** 2) ** 0.5)


def test_the_ends_of_smoothing():
    points = uniform(100)
    values = franke(*points.T)
    for smoothing in (1e-9, "auto"):
        spline = ps.interpolate(points, values, smoothing=smoothing)
        np.testing.assert_allclose(
            spline(*points.T), values, atol=1e-8 if smoothing == 1e-9 else 0.02
        )
    design = np.column_stack([np.ones(100), points])
    plane = design @ np.linalg.lstsq(design, values)[0]
    np.testing.assert_allclose(
        ps.interpolate(points, values, smoothing=9)(*points.T), plane, atol=1e-4
    )


@pytest.mark.parametrize("smoothing", [0.1, "auto"])
@pytest.mark.parametrize("points", [uniform(3), uniform(4), uniform(7), grid(420, 2)])
def test_smoothing_keeps_a_plane(points, smoothing):
    spline = ps.interpolate(points, points @ [1, 2], smoothing=smoothing)
    np.testing.assert_allclose(spline(*points.T), points @ [1, 2], atol=1e-9)


@pytest.mark.parametrize("function", [franke, terrain])
@pytest.mark.parametrize("method", ["auto", "energy"])
def test_rescaling_makes_the_units_of_each_axis_irrelevant(function, method):
    points, units = uniform(120), np.array([3e4, 7e-3])
    plain, stretched = (
        ps.interpolate(points * u, function(*points.T), method=method, rescale=True)
        for u in (1, units)
    )
    for derivative, factor in [("", 1), ("y", units[1]), ("xx", units[0] ** 2)]:
        wanted = plain(*QUERIES.T, derivative)
        found = stretched(*(QUERIES * units).T, derivative) * factor
        np.testing.assert_allclose(found, wanted, atol=1e-6 * np.nanmax(np.abs(wanted)))


def test_rescaling_with_gradients_reproduces_a_quintic():
    points, units = uniform(60), np.array([500, 0.1])
    gradients = np.column_stack([quintic(*points.T, 1, 0), quintic(*points.T, 0, 1)]) / units
    spline = ps.interpolate(points * units, quintic(*points.T), gradients=gradients, rescale=True)
    refined = spline.refine(2)
    np.testing.assert_allclose(refined.values.T, quintic(*(refined.points / units).T), atol=1e-9)


def test_new_values_use_the_same_mesh_and_options():
    points = uniform(80)[[*range(80), 3]]
    first = ps.interpolate(points, quintic(*points.T), duplicates="mean", rescale=True)
    values = terrain(*points.T) + np.arange(81)
    second = first.with_values(values)
    assert second.mesh is first.mesh
    assert (first.method, second.method) == ("smooth", "rough")
    fresh = ps.interpolate(points, values, duplicates="mean", rescale=True)
    np.testing.assert_array_equal(second.edge_data, fresh.edge_data)
    values[0] = np.nan
    with pytest.warns(UserWarning, match="dropped 1 "):
        assert len(first.with_values(values).mesh.points) == 79


def test_the_result_is_an_immutable_spline_that_pickles():
    points = uniform(30)
    spline = ps.interpolate(points, franke(*points.T))
    assert isinstance(spline, ps.Spline) and repr(spline.method) in repr(spline)
    with pytest.raises(AttributeError):
        spline.method = "other"
    copy = pickle.loads(pickle.dumps(spline))
    assert copy.reason == spline.reason
    assert copy.with_values(2 * franke(*points.T))(0.5, 0.5) == pytest.approx(2 * spline(0.5, 0.5))


def test_as_the_interpolator_of_refine_field():
    triangulation = tri.Triangulation(*uniform(60).T)
    triangulation.set_mask(tri.TriAnalyzer(triangulation).get_flat_tri_mask(0.1))
    values = quintic(triangulation.x, triangulation.y)
    spline = ps.interpolate(triangulation, values)
    fine, heights = tri.UniformTriRefiner(triangulation).refine_field(values, spline, subdiv=2)
    used = np.unique(fine.get_masked_triangles())
    np.testing.assert_allclose(heights[used].filled(), quintic(fine.x, fine.y)[used], atol=1e-9)


@pytest.mark.parametrize(
    ("shown", "patience", "is_seen"),
    [(None, 1e9, False), (None, -1, True), (True, 1e9, True), (False, -1, False)],
)
def test_the_progress_bar(shown, patience, is_seen, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", patience)
    ps.interpolate(uniform(30), np.arange(30), progress=shown)
    output = capsys.readouterr()
    assert (output.out, "Taking derivatives" in output.err) == ("", is_seen)


def test_the_progress_bar_does_without_a_console(monkeypatch):
    monkeypatch.setattr("sys.stderr", None)
    assert ps.interpolate(uniform(30), np.ones(30), progress=True)(0.5, 0.5) == pytest.approx(1)


def test_the_progress_bar_leaves_nothing_in_a_notebook(monkeypatch, capsys):
    first, updates = [], []
    shell = SimpleNamespace(kernel=object())
    handle = SimpleNamespace(update=lambda data, raw: updates.append(data))
    monkeypatch.setattr("IPython.get_ipython", lambda: shell)
    monkeypatch.setattr("IPython.display.display", lambda data, **_: first.append(data) or handle)
    ps.interpolate(uniform(30), np.arange(30), progress=True)
    assert first == [{}] and updates[-1] == {} and capsys.readouterr() == ("", "")
    assert any("Taking derivatives" in data.get("text/plain", "") for data in updates)


def test_cross_validation_against_a_plain_loop():
    points = uniform(20)
    values = franke(*points.T)
    found = cross_validate(points, values, methods=["rough", PEER], folds=20)
    for name, make in [
        ("rough", lambda p, v: ps.interpolate(p, v, method="rough")),
        (PEER, CloughTocher2DInterpolator),
    ]:
        others = ~np.eye(20, dtype=bool)
        errors = [make(points[k], values[k])(*points[~k].T) - values[~k] for k in others]
        assert found[name].count == np.isfinite(errors).sum()
        assert found[name].rms == pytest.approx(np.sqrt(np.nanmean(np.square(errors))), rel=1e-4)
        assert found[name].worst == pytest.approx(np.nanmax(np.abs(errors)), rel=1e-4)


def test_cross_validation_of_too_few_points():
    found = cross_validate(uniform(3), [1, 2, 3])
    assert list(found) == [*METHODS, PEER]
    assert all(errors.count == 0 and np.isnan(errors.rms) for errors in found.values())
    with pytest.raises(ValueError, match="method must be"):
        cross_validate(uniform(3), [1, 2, 3], methods=["linear"])


def test_the_peer_loses_no_point_far_from_the_origin():
    points = uniform(300) + np.array([512345, 6123456])
    values = np.random.default_rng(0).random(300)
    found = clough_tocher(points, values)(*points.T)
    np.testing.assert_allclose(found, values, atol=1e-6)
