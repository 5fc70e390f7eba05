"""The test for gross outliers, and the fit without them, on residuals of known kinds."""

from types import SimpleNamespace

import numpy as np
import pytest
from scattered import uniform

from ps12_widgets.fit.outliers import OutlierWarning, fit_robustly, gross_outliers, warn_of_outliers

POINTS = uniform(1000)
NOISE = np.random.default_rng(1).normal(size=1000)


def found(residuals, points=POINTS):
    return np.flatnonzero(gross_outliers(points, residuals, residuals)).tolist()


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_a_lone_large_residual_is_gross_in_any_units(unit):
    residuals = NOISE.copy()
    residuals[[3, 500]] = 15, -1e6
    assert found(unit * residuals, POINTS * [unit, 1]) == [3, 500]


def test_noise_is_not_gross_even_where_it_is_far_larger_than_elsewhere():
    assert found(NOISE) == []
    assert found(NOISE * np.exp(5 * POINTS[:, 0])) == []


def test_a_peak_that_the_fit_misses_is_not_gross():
    assert found(NOISE + 50 * np.exp(-200 * ((POINTS - 0.5) ** 2).sum(axis=1))) == []


@pytest.mark.parametrize("error", [100, -100])
def test_a_good_value_that_is_predicted_from_an_outlier_is_not_gross(error):
    points, values, residuals = POINTS.copy(), NOISE.copy(), NOISE.copy()
    points[4] = points[3] + 1e-4
    values[3] += error
    residuals[[3, 4]] += error, -0.8 * error
    assert np.flatnonzero(gross_outliers(points, values, residuals)).tolist() == [3]


def test_rounding_is_not_gross():
    residuals = np.where(np.arange(1000) == 5, 1e-16, 0)
    assert not gross_outliers(POINTS, np.ones(1000), residuals).any()


def test_the_warning_names_the_rows_and_the_option():
    with pytest.warns(OutlierWarning, match="rows 3, 17 .* robust=True"):
        warn_of_outliers(np.array([3, 17]))


def test_a_robust_mean_is_that_of_the_good_values():
    values = NOISE + 100 * (np.arange(1000) < 300)

    def mean(is_kept):
        return SimpleNamespace(is_kept=is_kept, residuals=values - values[is_kept].mean())

    fit, is_gross = fit_robustly(POINTS, values, mean)
    assert (
        np.flatnonzero(is_gross).tolist() == np.flatnonzero(~fit.is_kept).tolist() == [*range(300)]
    )
