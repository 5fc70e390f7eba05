"""Outliers in ``ps.interpolate`` with smoothing: a warning, or ``robust=True``."""

import pickle
from functools import partial

import numpy as np
import pytest
from scattered import Case, franke, uniform

import ps12_widgets as ps
from ps12_widgets.fit.outliers import OutlierWarning

POINTS, QUERIES = uniform(200), 0.05 + 0.9 * uniform(1000, seed=9)
CLEAN = franke(*POINTS.T) + np.random.default_rng(1).normal(0, 0.02, 200)
ROWS = [7, 60, 133, 190]
SPOILED = CLEAN + np.isin(np.arange(200), ROWS) * np.resize([3, -2, 40], 200)
TRUTH = Case.of(franke, POINTS, QUERIES)


@pytest.mark.parametrize("smoothing", ["auto", 0.02])
def test_a_slipped_decimal_point_is_named_by_the_users_row(smoothing):
    points, values = np.vstack([[np.nan, 0], POINTS]), np.append(0, CLEAN)
    values[61] *= 100
    with pytest.warns(UserWarning, match="dropped 1"), pytest.warns(OutlierWarning) as caught:
        spline = ps.interpolate(points, values, smoothing=smoothing)
    assert any("in row 61 " in str(warning.message) for warning in caught)
    assert len(spline.outliers) == 0


@pytest.mark.filterwarnings("error::ps12_widgets.fit.outliers.OutlierWarning")
@pytest.mark.parametrize("seed", range(3))
def test_skewed_data_are_no_outliers(seed):
    rain = np.random.default_rng(seed).gamma(1, 1 + 5 * POINTS[:, 0])
    assert len(ps.interpolate(POINTS, rain, smoothing="auto").outliers) == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("smoothing", ["auto", 0.02])
def test_a_robust_fit_is_as_good_as_one_to_clean_values(smoothing):
    robust = ps.interpolate(POINTS, SPOILED, smoothing=smoothing, robust=True)
    assert robust.outliers.tolist() == ROWS
    assert TRUTH.rms(robust) < 1.1 * TRUTH.rms(ps.interpolate(POINTS, CLEAN, smoothing=smoothing))


@pytest.mark.parametrize(
    "fit", [ps.interpolate, partial(ps.least_squares, mesh=ps.meshes.square(3))]
)
@pytest.mark.parametrize("error", [-9999, 1])
def test_a_quarter_of_outliers_are_listed_and_left_out(fit, error):
    robust = fit(POINTS, CLEAN + error * (np.arange(200) < 50), smoothing="auto", robust=True)
    assert robust.outliers.tolist() == list(range(50)) and "leaves out 50 outliers" in robust.reason
    without = fit(POINTS[50:], CLEAN[50:], smoothing="auto")
    assert np.nanmax(np.abs(robust(QUERIES) - without(QUERIES))) < 0.005
    assert robust.expected_error == pytest.approx(without.expected_error, rel=0.05)


def test_a_true_peak_is_kept():
    values = np.exp(-100 * ((POINTS - 0.5) ** 2).sum(axis=1)) + (CLEAN - franke(*POINTS.T)) / 10
    robust = ps.interpolate(POINTS, values, smoothing="auto", robust=True)
    assert len(robust.outliers) == 0 and np.abs(robust(POINTS) - values).max() < 0.01


def test_many_codes_do_not_hide_each_other_from_the_warning():
    with pytest.warns(OutlierWarning):
        ps.least_squares(POINTS, np.where(np.arange(200) < 24, -9999, CLEAN), ps.meshes.square(2))


def test_a_code_for_missing_values_does_no_harm_in_any_units():
    values, units, origin = CLEAN.copy(), np.array([1e4, 0.1]), np.array([5e6, 3])
    values[ROWS] = -9.97e36
    robust = ps.interpolate(POINTS * units + origin, values, smoothing="auto", robust=True)
    assert robust.outliers.tolist() == ROWS
    assert TRUTH.rms(lambda x, y: robust(np.column_stack([x, y]) * units + origin)) < 0.02


def test_robust_combines_with_the_other_options_and_outlasts_a_pickle():
    options = {"smoothing": "auto", "robust": True, "bounds": (0.05, None), "domain": (0, 1, 0, 1)}
    first = pickle.loads(pickle.dumps(ps.interpolate(POINTS[:80], SPOILED[:80], **options)))
    assert first.outliers.tolist() == ROWS[:2]
    pair = first.with_values(np.column_stack([CLEAN[:80] + 5 * (np.arange(80) == 9), SPOILED[:80]]))
    assert (pair[0].outliers.tolist(), pair.outliers.tolist()) == ([9], [7, 9, 60])
    assert pair(uniform(2000, seed=3)).min() >= 0.05 - 1e-9


@pytest.mark.parametrize("count", [3, 4, 8])
def test_a_plane_through_few_points_has_no_outliers(count):
    plane = ps.interpolate(POINTS[:count], POINTS[:count] @ [1, 2], smoothing="auto", robust=True)
    np.testing.assert_allclose(plane(POINTS[:count]), POINTS[:count] @ [1, 2], atol=1e-9)
    assert len(plane.outliers) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [({"robust": True}, "needs smoothing"), ({"robust": "yes", "smoothing": 1}, "True or False")],
)
def test_robust_is_checked(options, message):
    with pytest.raises(ValueError, match=message):
        ps.interpolate(POINTS, CLEAN, **options)
