"""Grids, axes and dates: each number is matched to its own point, or the input is refused."""

import datetime

import numpy as np
import pandas as pd
import pytest

import ps12_widgets as ps

XS, YS = np.linspace(0, 3, 6), np.array([0, 0.5, 2, 3])
X, Y = np.meshgrid(XS, YS)
Z = X - 3 * Y
FLAT = np.column_stack([X.ravel(), Y.ravel()])
DAYS = np.datetime64("2024-03-01") + np.array([0, 9, 4, 7])


@pytest.mark.parametrize(
    ("points", "values"),
    [
        ((X, Y), Z),
        ((X, Y), Z.ravel()),
        ((X, Y), Z[..., None]),
        ((X.T, Y.T), Z.T),
        ((X, Y), pd.DataFrame(Z)),
        (FLAT, Z),
        ((XS, YS), Z),
        ((XS, YS), Z.T),
        ((XS.tolist(), [0, 3]), Z[[0, -1]].tolist()),
        (np.meshgrid(XS, YS, sparse=True), Z),
        (np.meshgrid(XS, YS, sparse=True, indexing="ij"), Z.T),
    ],
)
def test_each_way_to_give_a_grid(points, values):
    spline = ps.interpolate(points, values, method="energy")
    assert spline(1.3, 0.4) == pytest.approx(0.1)
    assert spline.with_values(2 * np.asarray(values))(1.3, 0.4) == pytest.approx(0.2)


@pytest.mark.parametrize("points", [(X, Y), FLAT, tuple(FLAT.T), (X * np.cos(Y), X * np.sin(Y))])
@pytest.mark.parametrize("wrong", [Z.T, Z.reshape(3, 8)])
def test_values_of_another_shape_are_refused(points, wrong):
    with pytest.raises(ValueError, match=r"shape \(4, 6\), but values has shape") as caught:
        ps.interpolate(points, wrong)
    assert str(wrong.shape) in str(caught.value)


@pytest.mark.parametrize("points", [(X, Y), FLAT])
def test_new_values_and_gradients_of_another_shape_are_refused(points):
    spline, both = ps.interpolate(points, Z, method="energy"), r"\(4, 6\).*\(6, 4\)"
    with pytest.raises(ValueError, match=both):
        spline.with_values(Z.T)
    for gradients in ((X.T, Y.T), (X, Y.T), np.dstack([X.T, Y.T])):
        with pytest.raises(ValueError, match=both):
            spline.with_values(Z, gradients=gradients)
    with pytest.raises(ValueError, match=both):
        ps.cross_validate(points, Z.T)


@pytest.mark.parametrize("gradients", [(Y, X), np.dstack([Y, X]), FLAT[:, ::-1]])
def test_gradients_on_a_grid(gradients):
    spline = ps.interpolate((X, Y), X * Y, method="energy", gradients=gradients)
    np.testing.assert_allclose(spline.gradient(X, Y), (Y, X), atol=1e-9)


def test_scattered_points_take_a_matrix_row_by_row():
    points = np.random.default_rng(0).random((24, 2))
    spline = ps.interpolate(points, (points @ [1, 2]).reshape(4, 6), method="energy")
    assert spline(0.5, 0.5) == pytest.approx(1.5)


def test_the_axes_of_a_square_matrix_are_ambiguous():
    with pytest.raises(ValueError, match=r'ambiguous.*np.meshgrid\(x, y, indexing="ij"\)'):
        ps.interpolate((XS[:4], YS), Z[:, :4])


def test_axes_with_flat_values_are_told_what_to_write():
    with pytest.raises(
        ValueError, match=r"matrix of shape \(4, 6\), not \(24,\), or pass np.meshgrid"
    ):
        ps.interpolate((XS, YS), Z.ravel())


@pytest.mark.parametrize(
    "times",
    [
        DAYS,
        list(DAYS),
        np.array([*DAYS[:3], "NaT"], "datetime64[ns]"),
        pd.Series([*DAYS[:3], pd.NaT]),
        pd.DatetimeIndex(DAYS, tz="UTC"),
        [datetime.date(2024, 3, day) for day in (1, 10, 5, 8)],
        DAYS - DAYS[0],
        pd.Series(DAYS - DAYS[0]),
    ],
)
def test_dates_are_refused_with_what_to_write(times):
    spline, advice = ps.interpolate(FLAT[[0, 1, 6, 7]], YS), r"/ np.timedelta64\(1, "
    for attempt in (
        lambda: ps.interpolate((times, YS), YS),
        lambda: ps.interpolate(pd.DataFrame({"t": times, "depth": YS}), YS),
        lambda: ps.interpolate(list(zip(times, YS, strict=True)), YS),
        lambda: spline.with_values(times),
        lambda: spline(times, YS),
    ):
        with pytest.raises(ValueError, match=advice):
            attempt()


def test_the_advice_on_dates_works_in_any_unit_and_drops_nat():
    def days(t):
        return (t - np.datetime64("2024-01-01")) / np.timedelta64(1, "D")

    with pytest.warns(UserWarning, match="dropped 1 of 5"):
        spline = ps.interpolate((days(pd.Series([*DAYS, pd.NaT])), [*YS, 1]), [0, 9, 4, 7, 99])
    assert spline(days(np.datetime64("2024-03-06T12:00")), 1) == pytest.approx(5.5)
