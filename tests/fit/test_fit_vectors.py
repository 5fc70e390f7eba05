"""SciPy's habits: several values at each point, complex values, and a fill value."""

import numpy as np
import pandas as pd
import pytest
from scattered import uniform
from scipy.interpolate import CloughTocher2DInterpolator

import ps12_widgets as ps

POINTS = np.vstack([uniform(12), [(0, 0), (1, 0), (0, 1), (1, 1)]])
QUERIES = 1.4 * uniform(24, seed=1).reshape(4, 6, 2) - 0.2
SLOPES = {
    "three": np.array([[1, 0, 2], [0, -1, 3]]),
    "complex": np.array([1 + 2j, -1j]),
    "two complex": np.array([[1j, 2], [3, 1 - 1j]]),
    "matrix": np.arange(12).reshape(2, 2, 3),
}
each_kind = pytest.mark.parametrize("slopes", SLOPES.values(), ids=SLOPES)


def planes(points, slopes):
    return 5 + np.tensordot(points, slopes, 1)


@each_kind
@pytest.mark.parametrize("options", [{}, {"fill_value": -1}])
def test_results_are_those_of_scipy(slopes, options, tmp_path):
    values = planes(POINTS, slopes)
    fitted = ps.interpolate(POINTS, values, method="energy", **options)
    fitted.save(tmp_path / "a.ps12")
    peer = CloughTocher2DInterpolator(POINTS, values, tol=1e-12, **options)
    x, y = np.moveaxis(QUERIES, -1, 0)
    for surface in (fitted, ps.load(tmp_path / "a.ps12")):
        for call in ((QUERIES,), ((x, y),), (x, y), (0.3, 0.4), (2, 2), ([0.3, 0.4],)):
            np.testing.assert_allclose(surface(*call), peer(*call), atol=1e-8, strict=True)


@each_kind
def test_derivatives_and_integrals(slopes):
    surface = ps.interpolate(POINTS, planes(POINTS, slopes), method="energy")
    np.testing.assert_allclose(surface.gradient(0.3, 0.4), slopes, atol=1e-8)
    np.testing.assert_allclose(surface(0.3, 0.4, "y"), slopes[1], atol=1e-8)
    np.testing.assert_allclose(surface.jet([0.3] * 7, 0.4)[6, ..., 1], slopes[0], atol=1e-8)
    np.testing.assert_allclose(surface.integral(), planes([0.5, 0.5], slopes))
    assert np.shape(surface.expected_error) == slopes.shape[1:]


def test_each_component_is_a_spline_on_the_one_mesh():
    values = np.exp(POINTS * [1j, 2j])
    surface = ps.interpolate(POINTS, values)
    first, second = surface
    parts = [first.real, first.imag, surface.real[1], second.imag]
    assert all(isinstance(part, ps.Spline) and part.mesh is surface.mesh for part in parts)
    np.testing.assert_allclose(
        np.transpose([p(POINTS) for p in parts]), values.view(float), atol=1e-12
    )
    np.testing.assert_array_equal(surface[::-1](POINTS), surface(POINTS)[:, ::-1])
    assert surface.expected_error[0] == pytest.approx(
        np.hypot(*(p.expected_error for p in parts[:2]))
    )
    assert "2 complex values" in repr(surface)


def test_new_values_may_have_other_components():
    scalar = ps.interpolate(POINTS, POINTS[:, :1], fill_value=7)
    vector = scalar.with_values(pd.DataFrame(POINTS))
    assert isinstance(scalar, ps.Spline) and isinstance(vector.with_values(POINTS[:, 0]), ps.Spline)
    np.testing.assert_allclose(vector([[0.3, 0.4], [2, 2]]), [[0.3, 0.4], [7, 7]])
    assert vector.with_values(pd.Series(POINTS @ [1, 1j]))(0.3, 0.4) == pytest.approx(0.3 + 0.4j)


def test_components_on_a_grid_come_last():
    x, y = np.meshgrid([0, 1, 2], [0, 1, 2, 3])
    for points in ((x, y), (x[0], y[:, 0])):
        np.testing.assert_allclose(ps.interpolate(points, np.dstack([y, x]))(0.5, 2), [2, 0.5])
    with pytest.raises(ValueError, match=r"\(2, 4, 3\). Put the components last"):
        ps.interpolate((x, y), [y, x])


@each_kind
@pytest.mark.filterwarnings("ignore:The surface overshoots")
def test_known_gradients_reach_their_own_components(slopes):
    fx, fy = (np.multiply.outer(np.arange(16), slope) for slope in slopes)
    surface = ps.interpolate(POINTS, planes(POINTS, slopes), method="energy", gradients=(fx, fy))
    np.testing.assert_allclose(surface.gradient(POINTS), (fx, fy), atol=1e-7)


def test_a_row_with_any_nan_is_dropped_and_repeats_are_averaged():
    points = np.vstack([POINTS, POINTS[:1], (0.5, 0.5)])
    values = np.vstack([POINTS, POINTS[0] + (0, 2), (9, np.nan)])
    with pytest.warns(UserWarning, match="dropped 1 of 18") as caught:
        surface = ps.interpolate(points, values, duplicates="mean", method="energy")
    assert caught[0].filename == __file__ and len(surface.mesh.points) == 16
    np.testing.assert_allclose(surface(*POINTS[0]), POINTS[0] + (0, 1))


def test_cross_validation_takes_the_length_of_the_error_and_prints_a_table():
    values, options = np.sin(3 * POINTS[:, 0]), {"methods": "clough-tocher"}
    one = ps.cross_validate(POINTS, values, **options)
    errors = one["clough-tocher"]
    for several in (np.outer(values, [3, 4]), values * (3 + 4j)):
        found = ps.cross_validate(POINTS, several, **options)["clough-tocher"]
        assert found.rms == pytest.approx(5 * errors.rms, rel=1e-4)
    header, row, footer = str(one).splitlines()
    assert header.split() == ["method", "RMS", "error", "worst"]
    assert row.split() == ["clough-tocher", f"{errors.rms:.3g}", f"{errors.worst:.3g}"]
    assert footer.startswith(f"At {errors.count} points")


def test_cross_validation_of_least_squares():
    errors = ps.cross_validate(POINTS, POINTS @ [1, 2j], methods=["least_squares"], folds=2)
    assert errors["least_squares"].count > 5 and errors["least_squares"].worst < 1e-6
