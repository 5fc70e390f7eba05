"""Interpolants that keep bounds and trends, checked by dense samples as well as by coefficients."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from scattered import table, uniform

import ps12_widgets as ps
from ps12_widgets.fit.shape import conflicts, interpolant, program
from ps12_widgets.fit.shape.refine import refined
from ps12_widgets.fit.shape.wishes import Wishes

POINTS = uniform(40)
RAIN = np.maximum(0, 1 - 3 * np.hypot(*(POINTS - 0.5).T))
AT_LEAST_0 = {"bounds": (0, None)}
# A short edge between the values 1 and 0, with two long triangles that lean the same way.
THIN = [(0, 0), (1, 0), (6, 4), (6, -4), (-3, 0), (9, 0)], [1, 0, 0, 0, 1, 0]
THIN_TRIANGLES = [(0, 1, 2), (0, 3, 1), (4, 0, 2), (4, 3, 0), (1, 5, 2), (1, 3, 5)]


def sampled(surface, derivative=None):
    weights = np.random.default_rng(0).dirichlet([1, 1, 1], 60)
    x, y = (weights @ surface.mesh.points[surface.mesh.triangles]).reshape(-1, 2).T
    return surface(x, y, derivative=derivative)


def assert_within(surface, low, high, rounding=1e-10):
    for heights in (sampled(surface), surface.control_points()[..., 2]):
        assert low - rounding <= heights.min() and heights.max() <= high + rounding


def test_a_bounded_surface_meets_the_data_and_has_no_new_peak():
    free, bounded = ps.interpolate(POINTS, RAIN), ps.interpolate(POINTS, RAIN, **AT_LEAST_0)
    assert sampled(free).min() < -1e-3
    assert_within(bounded, 0, np.inf)
    np.testing.assert_allclose(bounded(POINTS), RAIN, atol=1e-13)
    assert sampled(bounded).max() <= 1.05 * sampled(free).max()


def test_a_progress_bar_is_shown(capsys):
    ps.interpolate(POINTS, RAIN, progress=True, **AT_LEAST_0)
    assert "Keeping the shape" in capsys.readouterr().err


def test_only_the_neighbourhood_of_a_dip_changes():
    points = table(np.arange(12), np.arange(4))
    values = np.maximum(points[:, 0] - 2, 0) * (1 + points[:, 1] / 9)
    free, bounded = ps.interpolate(points, values), ps.interpolate(points, values, **AT_LEAST_0)
    is_changed = (free.vertex_data != bounded.vertex_data).any(axis=1)
    assert is_changed.any()
    assert points[is_changed, 0].max() <= 4


def test_a_fit_that_has_the_shape_is_left_alone():
    values = 2 + POINTS[:, 0] - POINTS[:, 1] ** 2 - POINTS[:, 1]
    kept = ps.interpolate(POINTS, values, bounds=(-1, 4), increasing="x", decreasing="y")
    np.testing.assert_array_equal(kept.vertex_data, ps.interpolate(POINTS, values).vertex_data)


@pytest.mark.parametrize(
    ("scale", "origin", "unit", "level"),
    [(1e-9, 0, 1e-20, 0), (100, (5e5, 6e6), 1, 1e6), ((1e6, 1e-3), 0, 1e12, 0)],
)
def test_two_bounds_hold_in_any_units(scale, origin, unit, level):
    points, values = POINTS * scale + origin, level + unit * (RAIN > 0.2)
    surface = ps.interpolate(points, values, bounds=(level, level + unit))
    assert_within(surface, level, level + unit, 1e-10 * unit + 1e-13 * level)
    np.testing.assert_array_equal(surface.vertex_data[:40, 0], values)


@pytest.mark.filterwarnings("ignore::ps12_widgets.fit.cautions.FitWarning")
@pytest.mark.parametrize("seed", [0, 1, 4])
def test_unlike_units_do_not_spoil_a_table_whose_columns_wobble(seed):
    points = table(np.linspace(0, 1, 8), np.linspace(0, 1, 14))
    points = points + np.random.default_rng(seed).normal(0, 1e-4, points.shape)
    values = np.maximum(0, np.sin(9 * points[:, 0]) * np.cos(7 * points[:, 1]))
    alike, unlike = (ps.interpolate(points * [unit, 1], values, **AT_LEAST_0) for unit in (1, 1e7))
    assert unlike.control_points()[..., 2].min() >= -1e-10
    x, y = (0.1 + 0.8 * uniform(500)).T
    assert np.std(unlike(1e7 * x, y) - alike(x, y)) < 0.02
    assert len(unlike.mesh.points) < len(points) + 30


def test_vertices_are_added_after_the_users_and_all_components_share_them():
    points = np.r_[POINTS, np.add(POINTS[:4], (1e-4, 0))]
    values = np.column_stack([np.r_[RAIN, RAIN[:4] + 0.5], 1 + points[:, 0]])
    surface = ps.interpolate(points, values, **AT_LEAST_0)
    assert len(points) < len(surface.mesh.points) < 2 * len(points)
    np.testing.assert_array_equal(surface.mesh.points[: len(points)], points)
    assert surface.mesh.areas.sum() == pytest.approx(ps.Triangulation(points).areas.sum())
    np.testing.assert_allclose(surface(points), values, atol=1e-9)
    assert_within(surface[0], 0, np.inf)
    x, y = 0.3 + 0.4 * uniform(500, 1).T
    np.testing.assert_allclose(surface[1](x, y), 1 + x, atol=1e-6)


def test_a_given_mesh_is_kept_or_the_place_of_the_trouble_is_named():
    mesh = ps.meshes.square(3)
    values = np.maximum(0, mesh.points.sum(axis=1) - 1)
    surface = ps.interpolate(mesh, values, **AT_LEAST_0)
    np.testing.assert_array_equal(surface.mesh.triangles, mesh.triangles)
    assert_within(surface, 0, np.inf)
    with pytest.raises(ValueError, match=r"given triangles: it fails in triangles [01].*rows 0, 1"):
        ps.interpolate(*THIN, THIN_TRIANGLES, **AT_LEAST_0)
    assert_within(ps.interpolate(*THIN, **AT_LEAST_0), 0, np.inf)


def test_a_table_with_a_step_and_plateaus_rises_and_falls_everywhere():
    points = table(1e5 * np.array([1, 2, 5, 10, 20]), [300, 400, 500])
    values = 1e-6 * ((points[:, 0] > 3e5) + 0.5 * (points[:, 1] < 450))
    assert sampled(ps.interpolate(points, values), "x").min() < -1e-15
    surface = ps.interpolate(points, values, increasing="x", decreasing="y")
    assert sampled(surface, "x").min() > -1e-8 * 1e-6 / 1e5
    assert sampled(surface, "y").max() < 1e-8 * 1e-6 / 100
    np.testing.assert_allclose(surface(points), values, atol=1e-20)


def test_smoothing_takes_data_that_break_the_wishes():
    points = uniform(20)
    noisy = np.maximum(0, points[:, 0] - 0.5) + np.random.default_rng(0).normal(0, 0.05, 20)
    surface = ps.interpolate(points, noisy, smoothing=0.03, increasing="x", **AT_LEAST_0)
    assert noisy.min() < 0 and len(surface.mesh.points) == 20
    assert_within(surface, 0, np.inf)
    assert sampled(surface, "x").min() > -1e-7
    assert np.std(surface(points) - noisy) < 0.06


def test_the_shape_reaches_over_a_domain_and_lasts_through_pickles_and_new_values():
    first = ps.interpolate(POINTS, RAIN, domain=(-0.2, 1.2, -0.2, 1.2), **AT_LEAST_0)
    second = pickle.loads(pickle.dumps(first)).with_values(RAIN**2)
    for surface in (first, second):
        assert surface.mesh.areas.sum() == pytest.approx(1.4**2)
        assert_within(surface, 0, np.inf)
    with pytest.raises(ValueError, match="cannot be at least 0"):
        second.with_values(RAIN - 0.1)


def test_given_gradients_are_kept():
    gradients = np.full((40, 2), np.nan)
    gradients[RAIN.argmax()] = 3, -2
    surface = ps.interpolate(POINTS, RAIN, gradients=gradients, **AT_LEAST_0)
    np.testing.assert_allclose(surface.vertex_data[RAIN.argmax(), 1:3], [3, -2])
    assert_within(surface, 0, np.inf)


def test_data_that_break_a_wish_are_named_by_the_users_rows():
    points = [(0, 0), (0, 0), (2, 0), (0, 2), (2, 2), (1, 1)]  # The repeat shifts the vertices.
    with pytest.raises(ValueError, match=r"at least 0: it is given as -1 in row 3 "):
        ps.interpolate(points, [1, 1, 2, -1, 4, 0], **AT_LEAST_0)
    with pytest.raises(ValueError, match=r"5 at \(1, 1\), but as 4 at \(2, 2\).* row 4 "):
        ps.interpolate(points, [1, 1, 2, 3, 4, 5], increasing="xy")
    with pytest.raises(ValueError, match=r"gradients in rows 0, 1, 2, 3, 4, 5 .* the other way"):
        ps.interpolate(points, [0, 0, 2, 0, 2, 1], gradients=[(-1, 0)] * 6, increasing="x")
    with pytest.raises(ValueError, match=r"row 5 .* lie on a bound"):
        ps.interpolate(points, [1, 1, 2, 3, 4, 0], gradients=[(1, 0)] * 6, **AT_LEAST_0)


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, 0), (0, 1)])
def test_the_search_for_rows_out_of_order_agrees_with_comparing_all_pairs(signs):
    random = np.random.default_rng(0)
    points = np.unique(random.integers(0, 9, (50, 2)), axis=0).astype(float)
    values, steps = random.random(len(points)), points[:, None] - points
    is_before = np.where(signs, steps * signs >= 0, steps == 0).all(axis=2)
    found = conflicts._highest_before(points, values, np.array(signs))
    np.testing.assert_array_equal(values[found], np.where(is_before, values, -1).max(axis=1))


def test_a_solver_that_fails_is_an_error(monkeypatch):
    monkeypatch.setattr(program, "_solve", lambda matrix, costs, *_: costs - 1)
    monkeypatch.setattr(interpolant, "_TRIES", 2)
    for fit in (ps.interpolate, ps.least_squares):
        with pytest.raises(ValueError, match="the solver failed to make the surface at least 0"):
            fit(POINTS, RAIN, **AT_LEAST_0)


def test_the_convex_fit_of_concave_data_is_their_plane():
    points = table(np.linspace(0, 1, 9), np.linspace(0, 1, 5))
    values = -np.maximum(0, points[:, 0] - 0.5)
    surface = ps.least_squares(points, values, ps.meshes.square(2), convex=True)
    line = np.polyval(np.polyfit(points[:, 0], values, 1), points[:, 0])
    np.testing.assert_allclose(surface(points), line, atol=1e-4)


def test_refining_keeps_the_region_with_its_hole():
    mesh = ps.meshes.square(3)
    centres = mesh.points[mesh.triangles].mean(axis=1)
    mesh = ps.Triangulation(mesh.points, mesh.triangles[np.abs(centres - 0.5).max(axis=1) > 1 / 6])
    for _ in range(4):
        finer, kept = refined(mesh, np.arange(len(mesh.triangles)))
        assert len(finer.points) > len(mesh.points)
        assert finer.areas.sum() == pytest.approx(8 / 9)
        np.testing.assert_array_equal(finer.triangles[: len(kept)], mesh.triangles[kept])
        mesh = finer


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": 0}, "a pair"),
        ({"bounds": ("0", None)}, "a pair"),
        ({"bounds": (1, 0)}, "low less than high"),
        ({"bounds": (np.nan, 1)}, "low less than high"),
        ({"increasing": True}, '"x", "y" or "xy"'),
        ({"increasing": "xy", "decreasing": "y"}, "both increasing and decreasing in y"),
        ({"convex": "yes"}, "True or False"),
    ],
)
def test_bad_wishes(options, message):
    with pytest.raises(ValueError, match=message):
        Wishes(**options)


def test_cross_validation_keeps_the_shape_and_tells_of_a_method_that_cannot():
    methods = ["energy", "clough-tocher"]
    free, bounded = (
        ps.cross_validate(POINTS, RAIN, methods=methods, folds=2, bounds=bounds)
        for bounds in (None, (0, None))
    )
    assert bounded["energy"].rms != free["energy"].rms
    assert bounded["clough-tocher"] == free["clough-tocher"]
    with pytest.warns(UserWarning, match="'energy' failed to make .* at least 0"):
        errors = ps.cross_validate(POINTS, RAIN - 1, methods=methods, folds=2, **AT_LEAST_0)
    assert np.isnan(errors["energy"].rms) and errors["clough-tocher"].count > 0
    for option in ("convex", "robust"):
        with pytest.raises(ValueError, match=f"{option}=True needs"):
            ps.cross_validate(POINTS, RAIN, **{option: True})


def test_robust_cross_validation_does_not_count_the_outlier():
    points = uniform(60)
    values = points[:, 0] + np.random.default_rng(0).normal(0, 0.01, 60)
    values[np.hypot(*(points - 0.5).T).argmin()] = 50
    errors = ps.cross_validate(
        points, values, methods=["rough", "clough-tocher"], folds=2, smoothing="auto", robust=True
    )
    assert errors["rough"].worst < 0.05 and errors["clough-tocher"].worst < 0.5


def test_a_free_fit_does_not_import_the_solver():
    code = "import sys, ps12_widgets as ps; data = [(0, 0), (1, 0), (0, 1), (1, 1)], [0, 0, 0, 1]\n"
    code += "ps.interpolate(*data); ps.least_squares(*data); sys.exit('piqp' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
