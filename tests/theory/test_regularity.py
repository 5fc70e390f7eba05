"""What the derivatives of one spline do."""

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.theory.regularity import measure_regularity, with_element

SKEW = ps.Triangulation([[0, 0], [2, 0.2], [0.3, 1], [1.7, 1.6]], [[0, 1, 2], [3, 2, 1]])
FORMULA = "sin(2x) cos(2y)"
WAVE = ps.Spline.from_function(SKEW, FORMULA)


def blended(spline, weight):
    return with_element(spline, ps.elements.blend(weight))


@pytest.mark.parametrize(
    ("element", "factors", "first_jump"),
    [
        # Linear interpolation is off by h² on a C² function, h at a kink, and 1 at a jump.
        ("quintic", [1 / 4, 1 / 4, 1 / 4, 1 / 2], 3),
        ("quadratic", [1 / 4, 1 / 2, 1, 0], 2),
        ("clough-tocher", [1 / 4, 1 / 2, 1, 1], 2),
        ("argyris", [1 / 4] * 4, 2),
    ],
)
def test_pieces_have_the_factors_of_their_smoothness(element, factors, first_jump):
    spline = with_element(WAVE, ps.elements.get(element))
    found = measure_regularity(spline)
    assert list(found.factors) == factors
    assert (found.jumps > 0).argmax() == first_jump


def test_jumps_agree_with_the_limits_on_the_edge():
    at = np.arange(1, 128) / 128
    limits = max(np.abs(blended(WAVE, 0.5).jump((1, 2), axis, at)).max() for axis in "xy")
    assert measure_regularity(blended(WAVE, 0.5)).jumps[1] == pytest.approx(limits)


def test_changes_of_a_parabola_are_known_and_its_noise_is_not_evidence():
    found = measure_regularity(
        ps.Spline.from_function(ps.meshes.triangle(), "x^2", element="blend:0.3")
    )
    assert found.changes[:, 0] == pytest.approx(0.25 ** np.arange(1, 8))
    assert list(found.factors > 0) == [True, False, False, False]
    assert np.isnan(found.jumps).all()


def test_the_ends_are_the_two_elements_on_the_same_data():
    for weight, element in ((0, "quadratic"), (1, "quintic")):
        expected = ps.Spline.from_function(SKEW, FORMULA, element=element)
        gradients = blended(WAVE, weight).refine(2).gradients
        assert gradients == pytest.approx(expected.refine(2).gradients)


@pytest.mark.parametrize("element", ["quadratic", "quintic6"])
def test_data_are_read_off_a_spline_of_any_element(element):
    spline = ps.Spline.from_function(SKEW, "x^2 - 3x y", element=element)
    assert blended(spline, 0.5)(1, 0.5) == pytest.approx(-0.5)


def test_a_large_mesh_is_measured_where_the_spline_bends():
    mesh = ps.meshes.square(10)
    found = measure_regularity(ps.Spline.basis(mesh, vertex=82, element="blend:0.5"))
    assert len(found.triangles) <= 12
    assert (mesh.triangles[found.triangles] == 82).sum() >= 3
    assert found.changes[-1, 3] > found.changes[-2, 3]


def test_a_design_with_fewer_data_at_its_vertices_is_sampled_anew():
    edge_data = ps.elements.quintic().edge_dofs
    cubics = ps.BezierSpace(ps.meshes.triangle().split(3), 3, 1)
    element = ps.design_element(cubics, 0, edge_data)
    spline = ps.Spline.from_function(SKEW, "x^2 y", element=element)
    assert blended(spline, 1)(1, 0.5) == pytest.approx(0.5)
