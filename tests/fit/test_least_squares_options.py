"""ps.least_squares on awkward data, and with outliers, a domain or a shape."""

import pickle
import pickletools

import numpy as np
import pytest
from scattered import franke, grid, table, uniform
from scipy.optimize import lsq_linear

import ps12_widgets as ps
from ps12_widgets.fit.cautions import FitWarning
from ps12_widgets.fit.factor import Factors
from ps12_widgets.fit.least_squares import score
from ps12_widgets.fit.least_squares.equations import NormalEquations
from ps12_widgets.fit.least_squares.model import LeastSquaresModel
from ps12_widgets.fit.least_squares.samples import Samples
from ps12_widgets.fit.outliers import OutlierWarning
from ps12_widgets.fit.progress import Progress
from ps12_widgets.fit.shape import program
from ps12_widgets.fit.shape.wishes import Wishes

INSIDE = 0.05 + 0.9 * grid(40, 40)
ONE, THREE = ps.meshes.square(1), ps.meshes.square(3)


def noisy(count, function=franke, noise=0.02):
    points = uniform(count)
    return points, function(*points.T) + np.random.default_rng(1).normal(0, noise, count)


def error(surface, function=franke, at=INSIDE):
    return np.sqrt(np.mean((surface(at) - function(*at.T)) ** 2))


def ramp(x, y):
    return 1 / (1 + np.exp(9 - 24 * x + 6 * y))


@pytest.mark.parametrize("by_formula", [True, False])
def test_the_errors_in_the_holes_are_those_of_fits_without_them(by_formula, monkeypatch):
    monkeypatch.setattr(score, "_FEW_POINTS", 80 * by_formula)
    points, values = noisy(80)
    weights, model = 1 + points[:, 0], LeastSquaresModel(None, False, 2, -3)
    test = score.HoleTest(samples := Samples(points, values, weights))
    equations = NormalEquations(ONE, ONE.points, samples, Progress(False))
    fit = test.scorer(equations)(model)
    basis = ps.Space(ONE).collocation(*points.T).toarray()
    holes = test._holes.members if by_formula else test._folds
    assert max(map(len, holes)) > 1
    penalty, shifts = (equations.matrix(model) - equations.gram).toarray(), []
    for k, centre in enumerate(test.rows):
        weighted = basis.T * samples.weights * ~np.isin(np.arange(80), holes[k % len(holes)])
        without = np.linalg.solve(weighted @ basis + penalty, weighted @ samples.heights)
        shifts.append(basis[centre] @ (fit.coefficients - without))
    np.testing.assert_allclose(fit.shifts, shifts, atol=1e-7)


def test_an_uneven_table_does_not_swing_between_its_columns():
    def front(x, y):
        return np.tanh((x - 22 - 60 * y) / (6 + 40 * y))

    points = table([*range(10, 21, 2), 22, 25, 30, 35, 40, 50, 60, 80, 100], np.linspace(0, 1, 12))
    with pytest.warns(FitWarning, match="use ps.interpolate"):
        fit = ps.least_squares(points, front(*points.T))
    assert error(fit, front, grid(60, 30) * [90, 1] + [10, 0]) < 0.01


@pytest.mark.filterwarnings("ignore:.*use ps.interpolate")
def test_a_few_exact_values_give_more_than_a_plane():
    points = grid(5, 5) + np.random.default_rng(0).uniform(-0.04, 0.04, (25, 2))
    assert error(ps.least_squares(points, franke(*points.T))) < 0.07


def test_transects_that_wobble_by_rounding():
    points = grid(4, 20) + 1e-15 * uniform(80)
    fit = ps.least_squares(points, points[:, 0] * points[:, 1])
    assert error(fit, np.multiply) < 1e-3


def test_two_transects_are_joined_without_a_bulge():
    points = grid(2, 40)
    values = 1 + points[:, 0] * np.sin(3 * points[:, 1]) + 0.01 * uniform(80)[:, 0]
    assert error(ps.least_squares(points, values), lambda x, y: 1 + x * np.sin(3 * y)) < 0.15


@pytest.mark.filterwarnings("error")
def test_noise_at_repeated_points_is_no_reason_to_interpolate():
    points = grid(5, 5).repeat(6, axis=0)
    values = np.sin(points @ [2, 1]) + np.random.default_rng(0).normal(0, 0.05, 150)
    assert ps.least_squares(points, values).expected_error == pytest.approx(0.05, rel=0.3)


def test_a_stray_point_does_not_coarsen_the_grid():
    points, values = noisy(150)
    fit = ps.least_squares([*points, (30, 30)], [*values, 0.3])
    assert fit.model.graded
    assert error(fit) < 0.025


@pytest.mark.parametrize("smoothing", ["auto", 0.02])
def test_a_few_precise_rows_do_not_shrink_the_expected_error(smoothing):
    points, values = noisy(500)
    values[:5] = franke(*points[:5].T)
    weights = np.where(np.arange(500) < 5, 1e4, 1)
    fit = ps.least_squares(points, values, THREE, weights=weights, smoothing=smoothing)
    assert fit.expected_error == pytest.approx(np.hypot(error(fit), 0.02), rel=0.3)


def test_outliers_are_named_and_a_given_noise_does_not_chase_them():
    points, values = noisy(500)
    values[[4, 9, 300]] += 1
    values[0] = np.nan
    with pytest.warns(UserWarning) as caught:
        fit = ps.least_squares(points, values, THREE, smoothing=0.02)
    (warning,) = (w.message for w in caught if w.category is OutlierWarning)
    assert warning.rows.tolist() == [4, 9, 300]
    assert np.abs(fit.refine(3).values).max() < 1.5
    assert fit.outliers.tolist() == []


def test_too_small_a_noise_does_not_make_the_surface_swing():
    with pytest.warns(FitWarning, match="cannot come within"):
        fit = ps.least_squares(*noisy(300, noise=0.1), THREE, smoothing=0.02)
    assert np.abs(fit.refine(3).values).max() < 1.5


def test_a_robust_fit_is_as_good_as_one_without_the_outliers():
    points, values = noisy(1000)
    clean = ps.least_squares(points, values, THREE)
    values[:20] += np.linspace(0.4, 2, 20) * (-1) ** np.arange(20)
    fit = ps.least_squares(points, values, THREE, robust=True)
    assert fit.outliers.tolist() == list(range(20))
    assert error(fit) < 1.1 * error(clean)
    assert fit.expected_error == pytest.approx(0.02, rel=0.15)


def test_a_fill_value_in_a_corner_is_set_aside():
    points, values = noisy(100)
    values[corner := points.sum(axis=1).argmax()] = 1e30
    fit = ps.least_squares(points, values, ps.meshes.square(2), robust=True)
    assert fit.outliers.tolist() == [corner]
    assert error(fit) < 0.03


def test_a_plane_goes_on_over_a_wide_domain():
    points = uniform(30)
    fit = ps.least_squares(points, 3 + points @ [1, 2], domain=(-1e3, 1e3, -1e3, 1e3))
    assert error(fit, lambda x, y: 3 + x + 2 * y, 2e3 * INSIDE - 1e3) < 1e-3


def test_all_the_options_together():
    points, values = noisy(120, ramp, 0.05)
    values[5] = 20
    slit = np.array([(0, 0), (1, 0), (1, 0.4), (0.3, 0.5), (1, 0.6), (1, 1), (0, 1)])
    with pytest.warns(FitWarning, match="outside the domain"):
        fit = ps.least_squares(
            points,
            values,
            weights=1 + points[:, 0],
            smoothing=0.05,
            robust=True,
            domain=slit,
            bounds=(0, 1),
            increasing="x",
            decreasing="y",
        )
    assert fit.outliers.tolist() == [5]
    assert fit.mesh.areas.sum() == pytest.approx(0.93)
    assert np.isnan(fit(0.9, 0.5))
    assert error(fit, ramp, INSIDE[np.abs(INSIDE[:, 1] - 0.5) > 0.1]) < 0.05
    fine = fit.refine(4)
    assert -1e-9 < fine.values.min() < fine.values.max() < 1 + 1e-9
    assert (fine.gradients * [1, -1]).min() > -1e-7


def test_a_convex_fit_bends_upwards_everywhere():
    def bowl(x, y):
        return np.hypot(x - 0.4, y - 0.5)

    fit = ps.least_squares(*noisy(100, bowl, 0.05), convex=True)
    hessians = fit.jet(*INSIDE.T)[:, [3, 4, 4, 5]].reshape(-1, 2, 2)
    assert np.linalg.eigvalsh(hessians).min() > -1e-6
    assert error(fit, bowl) < 0.025


@pytest.mark.parametrize("strength", [9, 13, 17])
@pytest.mark.parametrize("mesh", [ONE, THREE], ids=["one cell", "nine cells"])
def test_under_a_stiff_penalty_the_fit_is_the_best_plane_with_the_shape(mesh, strength):
    points, values = noisy(200, lambda x, y: x - 0.1 * y - 0.2)
    samples, model = (
        Samples(points, values, np.ones(200)),
        LeastSquaresModel(None, False, 2, strength),
    )
    equations = NormalEquations(mesh, mesh.points, samples, Progress(False))
    free = Factors(equations.matrix(model)).solve(equations.load)
    fit = equations.spline(free, Wishes((0, None), "xy"), model)
    # On the unit square, a + bx + cy has this shape just if a, b and c are at least 0.
    a, b, c = lsq_linear(np.column_stack([np.ones(200), points]), values, (0, np.inf)).x
    assert error(fit, lambda x, y: a + b * x + c * y) < 1e-3


@pytest.mark.parametrize(
    ("truth", "wishes"),
    [
        (lambda x, y: x, {"bounds": (0, 1), "increasing": "xy"}),
        (lambda x, y: 0 * x, {"bounds": (0, 100)}),
        (lambda x, y: (x - 0.5) ** 2, {"bounds": (0, None), "convex": True}),
    ],
)
@pytest.mark.parametrize("smoothing", ["auto", 0.2])
def test_a_true_shape_does_not_spoil_the_fit_of_a_noisy_polynomial(truth, wishes, smoothing):
    fit = ps.least_squares(*noisy(300, truth, 0.1), smoothing=smoothing, **wishes)
    assert error(fit, truth) < 0.1


def test_a_solver_that_fails_gives_no_surface(monkeypatch):
    monkeypatch.setattr(program, "least_change", lambda matrix, *_: 0 * matrix.diagonal())
    with pytest.raises(ValueError, match=r"failed to make the surface at least 0.5"):
        ps.least_squares(*noisy(50), ONE, bounds=(0.5, None))


def test_a_pickle_holds_the_model_as_plain_data():
    fit = ps.least_squares(*noisy(30), ONE)
    stored = pickle.dumps(fit)
    assert "LeastSquaresModel" not in [argument for _, argument, _ in pickletools.genops(stored)]
    assert pickle.loads(stored).model == fit.model
