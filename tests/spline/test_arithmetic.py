"""Sums and multiples of splines."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from samples import irregular, random_mesh, random_spline

import ps12_widgets as ps

X, Y = np.random.default_rng(0).uniform(0.3, 2.7, (2, 20))


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6"])
def test_results_are_the_pointwise_ones(element):
    s, t = (random_spline(random_mesh(0), seed, element) for seed in (0, 1))
    for combine in (
        lambda s, t: 2 * s - t,
        lambda s, t: -s + t * Fraction(1, 4),
        lambda s, t: np.float64(1.5) * s + np.int8(3) * t / np.float32(4),
        lambda s, t: np.array(2.0) * +s,
        lambda s, t: sum([s, t, s]) - 4,
        lambda s, t: np.float64(1) - s + 2,
    ):
        result = combine(s, t)
        assert result.element == s.element
        np.testing.assert_allclose(
            result(X, Y), combine(s(X, Y), t(X, Y)).astype(float), atol=1e-12
        )


def test_the_result_is_exact_where_all_its_parts_are():
    s, t = (ps.Spline.from_function(irregular(), f, exact=True) for f in ("x^5", "x y^2"))
    root, half = sympy.sqrt(2), Fraction(1, 2)
    result = np.int64(2) * s / 3 - root * t / (1 + root) + half
    assert result(1, half) == Fraction(2, 3) - (2 - root) / 4 + half
    assert not np.any((s - s).edge_data)
    for rounded in (s + t.to_float(), 0.5 * s, s / sympy.Float(2), half * s.to_float(), s + 0.5):
        assert rounded.vertex_data.dtype == rounded.edge_data.dtype == float


def test_a_fitted_spline_gives_a_plain_one():
    mesh = ps.meshes.square(2)
    fitted = ps.interpolate(mesh, mesh.points @ [1, 2], method="energy")
    for result in (-fitted, 1 * fitted, fitted + fitted, fitted / 2):
        assert type(result) is ps.Spline
    assert (fitted - ps.Spline.from_function(mesh, "x"))(0.3, 0.4) == pytest.approx(0.8)


def test_what_cannot_be_combined_is_refused():
    mesh = ps.meshes.square(3)
    s = ps.Spline.basis(mesh, 0, exact=True)
    rounded_mesh = ps.Triangulation(mesh.points, mesh.triangles)
    for other in (
        ps.Spline.basis(ps.meshes.square(2), 0),
        ps.Spline.basis(ps.Triangulation(2 * mesh.points, mesh.triangles), 0),
        ps.Spline.basis(rounded_mesh, 0, exact=True),
    ):
        with pytest.raises(ValueError, match="same mesh"):
            s + other
    assert (s + ps.Spline.basis(rounded_mesh, 0))(0, 0) == 2
    with pytest.raises(ValueError, match="same element"):
        s - ps.Spline.basis(mesh, 0, element="blend:1/2")
    with pytest.raises(ZeroDivisionError):
        s.to_float() / np.float64(0)
    with pytest.raises(ValueError, match="finite number, not nan"):
        np.nan * s
    for factor in (s, "2", 1j, np.ones(10), None, sympy.Symbol("a"), np.timedelta64(1)):
        with pytest.raises(TypeError):
            s * factor
        with pytest.raises(TypeError):
            factor / s
