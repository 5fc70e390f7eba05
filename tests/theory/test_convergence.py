"""Orders of approximation, against those that the degrees promise."""

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.theory.convergence import fit_slope, measure_convergence

SKEW = ps.Triangulation([[0, 0], [1, 0.1], [0.2, 0.7], [0.9, 0.8]], [[0, 1, 2], [1, 2, 3]])


@pytest.mark.parametrize(
    ("element", "slopes"),
    [
        ("quintic", (6, 5, 4, 3)),
        ("quintic6", (6, 5, 4, 3)),
        ("quadratic", (3, 2, 1, 0)),
        ("blend:0.5", (3, 2, 1, 0)),
    ],
)
def test_slopes_on_an_irregular_mesh(element, slopes):
    study = measure_convergence("sin(3x) cos(2y)", SKEW, element)
    assert study.expected == slopes
    assert study.slopes == pytest.approx(slopes, abs=0.15)


def test_a_rough_function_sets_its_own_slopes():
    study = measure_convergence("|x - 1/3|^3.5", ps.meshes.square(1))
    assert study.slopes == pytest.approx((3.5, 2.5, 1.5, 0.5), abs=0.05)


def test_the_error_is_that_of_evaluating_the_spline():
    study = measure_convergence("exp(x + 2y)", ps.meshes.square(1), "quadratic")
    x, y = np.meshgrid(*[np.linspace(0, 1, 17)] * 2)
    error = np.abs(study.splines[1](x, y) - np.exp(x + 2 * y)).max()
    assert study.errors[1, 0] == pytest.approx(error)
    assert study.sizes == pytest.approx(np.sqrt(2) / 2 ** np.arange(6))


def test_rounding_noise_gets_no_slope():
    assert np.isnan(measure_convergence("x^5 - 3x^2 y^3", SKEW).slopes).all()
    # An offset drowns the finest meshes in noise, and the coarser ones still give the slope.
    study = measure_convergence("100000 + sin(3x) cos(2y)", ps.meshes.square(1))
    assert study.errors[-1, 0] < study.noise[-1, 0]
    assert study.slopes[0] == pytest.approx(6, abs=0.4)


def test_the_fit_takes_the_three_finest_above_the_noise():
    sizes, noise = 0.5 ** np.arange(6), np.full(6, 1e-5)
    errors = np.array([99, 2**-4, 2**-8, 2**-12, 3e-6, 8e-6])
    assert fit_slope(sizes, errors, noise) == pytest.approx(4)
    assert np.isnan(fit_slope(sizes, errors, noise + 1))


def test_a_large_mesh_is_halved_less_often_or_refused():
    assert len(measure_convergence("x", ps.meshes.square(10)).sizes) == 2
    with pytest.raises(ValueError, match="750 triangles, and this has 800"):
        measure_convergence("x", ps.meshes.square(20))
