"""What converges in a blend."""

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.theory.regularity import blended, measure_regularity

SKEW = ps.Triangulation([[0, 0], [2, 0.2], [0.3, 1], [1.7, 1.6]], [[0, 1, 2], [3, 2, 1]])
FORMULA = "sin(2x) cos(2y)"
WAVE = ps.Spline.from_function(SKEW, FORMULA)


def test_the_ends_have_the_factors_of_their_smoothness():
    # Linear interpolation is off by h² on a C² function, h at a kink, and 1 at a jump.
    quintic, quadratic = (measure_regularity(WAVE, weight) for weight in (1, 0))
    assert quintic.factors == pytest.approx([1 / 4, 1 / 4, 1 / 4, 1 / 2], abs=0.04)
    assert quadratic.factors == pytest.approx([1 / 4, 1 / 2, 1, 0], abs=0.04)
    assert quintic.verdicts == ("converges",) * 4
    assert quadratic.verdicts == ("converges", "converges", "does not converge", "no change")
    assert list(quintic.jumps > 0) == [False, False, False, True]
    assert list(quadratic.jumps[:3] > 0) == [False, False, True]


@pytest.mark.parametrize(
    ("weight", "second"),
    [(0.05, "does not converge"), (0.5, "does not converge"), (0.95, "converges slowly")],
)
def test_between_the_ends_third_derivatives_diverge_and_the_gradient_jumps(weight, second):
    found = measure_regularity(WAVE, weight)
    assert found.verdicts == ("converges", "converges", second, "diverges")
    assert found.jumps[0] == 0 < found.jumps[1]


def test_the_quintic_does_not_hide_a_blend_that_is_close_to_it():
    assert measure_regularity(WAVE, 0.9999).verdicts[3] == "diverges"


def test_jumps_agree_with_the_limits_on_the_edge():
    at = np.arange(1, 128) / 128
    limits = max(np.abs(blended(WAVE, 0.5).jump((1, 2), axis, at)).max() for axis in "xy")
    assert measure_regularity(WAVE, 0.5).jumps[1] == pytest.approx(limits)


def test_changes_of_a_parabola_are_known_and_its_noise_is_not_evidence():
    found = measure_regularity(ps.Spline.from_function(ps.meshes.triangle(), "x^2"), 0.3)
    assert found.changes[:, 0] == pytest.approx(0.25 ** np.arange(1, 8))
    assert found.verdicts == ("converges", "no change", "no change", "no change")
    assert found.jumps is None


def test_the_ends_are_the_two_elements_on_the_same_data():
    for weight, element in ((0, "quadratic"), (1, "quintic")):
        expected = ps.Spline.from_function(SKEW, FORMULA, element=element)
        assert blended(WAVE, weight).refine(2).jets == pytest.approx(expected.refine(2).jets)


@pytest.mark.parametrize("element", ["quadratic", "quintic6"])
def test_data_are_read_off_a_spline_of_any_element(element):
    spline = ps.Spline.from_function(SKEW, "x^2 - 3x y", element=element)
    assert blended(spline, 0.5)(1, 0.5) == pytest.approx(-0.5)


def test_a_large_mesh_is_measured_where_the_spline_bends():
    mesh = ps.meshes.square(10)
    found = measure_regularity(ps.Spline.basis(mesh, vertex=82), 0.5)
    assert len(found.triangles) <= 12
    assert (mesh.triangles[found.triangles] == 82).sum() >= 3
    assert found.verdicts[3] == "diverges"


def test_a_design_with_fewer_data_at_its_vertices_is_sampled_anew():
    edge_data = ps.elements.quintic().edge_dofs
    cubics = ps.BezierSpace(ps.meshes.triangle().split(3), 3, 1)
    element = ps.design_element(cubics, 0, edge_data)
    spline = ps.Spline.from_function(SKEW, "x^2 y", element=element)
    assert blended(spline, 1)(1, 0.5) == pytest.approx(0.5)
