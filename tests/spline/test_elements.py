"""The quadratic, the 6-split quintics and the blends."""

from fractions import Fraction

import numpy as np
import pytest
from samples import assert_jets_close, irregular, random_mesh, random_spline

import ps12_widgets as ps
from ps12_widgets.geometry.lattice import lattice_triangles
from ps12_widgets.spline.derivatives import JET_NAMES


def as_element(spline, element):
    element = ps.elements.get(element)
    data = (
        spline.vertex_data[:, : element.vertex_size],
        spline.edge_data[:, : len(element.edge_dofs)],
    )
    return ps.Spline(spline.mesh, *data, element=element)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("name", ["quintic", "quadratic", "quintic6", "blend:0.4", "blend:1"])
def test_each_reproduces_its_degree_and_no_more(name, exact):
    element = ps.elements.get(name)
    assert ps.check_reproduction(irregular(), level=2, exact=exact, element=element).passed
    higher = ps.check_reproduction(
        irregular(), None, 2, exact, degree=element.degree + 1, element=name
    )
    assert not higher.passed


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["quadratic", "quintic6", "blend:0", "blend:0.5"])
def test_each_is_as_smooth_as_it_says_and_no_more(name, seed):
    spline = random_spline(mesh := random_mesh(seed, side=2), seed, name)
    order, at = spline.element.smoothness, np.linspace(0, 1, 17)
    for edge in mesh.edges[mesh.interior_edges]:
        for derivative in (name for name in JET_NAMES if len(name) <= order):
            assert np.abs(spline.jump(edge, derivative, at)).max() < 1e-9
        assert np.abs(spline.jump(edge, "n" * (order + 1), at)).max() > 1e-6


@pytest.mark.parametrize("name", ["quadratic", "quintic6", "blend:0.3"])
def test_points_agree_with_the_lattice(name):
    spline = random_spline(irregular(), element=name)
    refined = spline.refine(5, "rules" if name == "quadratic" else None)
    assert_jets_close(spline.jet_in([[0], [1], [2]], refined.barycentric), refined.jets, 1e-11)
    assert_jets_close(
        refined.jets[:, :3, : spline.element.vertex_size],
        spline.vertex_data[spline.mesh.triangles],
        1e-11,
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_6_split_is_c2_inside(seed):
    spline = random_spline(random_mesh(seed), seed, "quintic6")
    faces = spline.element.split(spline.mesh)[4]
    spokes = (0.37 * faces[:, :2] + 0.63 * faces[:, 2:]).reshape(-1, 3)
    step = 1e-11 * np.array([1, 2.3, -3.3])
    one, other = spline.jet_in(4, spokes + step), spline.jet_in(4, spokes - step)
    assert_jets_close(one[:, :6], other[:, :6], 1e-8)
    assert_jets_close(one[1::2], other[1::2], 1e-8)  # and C³ towards the edge points


def test_the_6_split_is_at_incentres_and_ignores_numbering():
    mesh = ps.Triangulation([[0, 0], [4, 0], [0, 3], [5, 4]], [[0, 1, 2], [1, 2, 3]])
    spline = random_spline(mesh, element="quintic6")
    assert spline.element.split(mesh)[0, 0, 2] @ mesh.points[:3] == pytest.approx([1, 1])
    turned = ps.Triangulation(mesh.points, [[3, 2, 1], [1, 2, 0]])
    twin = ps.Spline(turned, spline.vertex_data, element="quintic6")
    x, y = np.random.default_rng(0).uniform(0, 3, (2, 50))
    assert_jets_close(twin.jet(x, y), spline.jet(x, y), 1e-11)


def test_the_barycentre_split_is_what_the_subdivision_rules_make():
    mesh = ps.Triangulation(irregular().exact_points[:3], [[0, 2, 1]])
    data = np.random.default_rng(0).integers(-9, 10, (3, 10)) * Fraction(1, 3)
    spline = ps.Spline(mesh, data, element=ps.elements.quintic6("barycentre"))
    assert np.array_equal(spline.refine(3, "rules").jets, spline.refine(3, "tables").jets)


def test_what_an_element_cannot_do_is_refused():
    with pytest.raises(ValueError, match=r"not C² across edge \(0, 2\)"):
        ps.Spline.basis(irregular(), 0, element="quintic6:barycentre")
    with pytest.raises(ValueError, match="has no rules"):
        ps.Spline.basis(irregular(), 0, element="quintic6").refine(1, "rules")
    with pytest.raises(ValueError, match="no polynomial pieces"):
        ps.Spline.basis(irregular(), 0, element="blend:0.5").b_coefficients()
    with pytest.raises(ValueError, match="from 0 to 1"):
        ps.elements.blend(1.5)


def test_the_ends_of_the_blend():
    quintic = random_spline(irregular())
    assert_jets_close(
        as_element(quintic, "blend:1").refine(4, "rules").jets, quintic.refine(4).jets, 1e-11
    )
    low, quadratic = as_element(quintic, "blend:0"), as_element(quintic, "quadratic")
    assert_jets_close(low.refine(4).jets[..., :3], quadratic.refine(4).jets[..., :3], 1e-12)
    weights = np.random.default_rng(0).dirichlet([1, 1, 1], 40)
    assert_jets_close(low.jet_in(1, weights)[:, :3], quadratic.jet_in(1, weights)[:, :3], 1e-4)
    assert_jets_close(low.jet_in(1, weights)[:, :1], quadratic.jet_in(1, weights)[:, :1], 1e-9)


def test_in_a_blend_gradients_converge_and_second_derivatives_do_not():
    def steps(spline, level):
        jets, small = spline.refine(level, triangles=[0]).jets[0], lattice_triangles(level)
        step = np.abs(jets[small[:, 0]] - jets[small[:, 1]])
        return np.array([step[:, 1:3].max(), step[:, 3:6].max()])

    spline = ps.Spline.basis(ps.meshes.two_triangles(), 2, element="blend:0.5")
    gradients, second = steps(spline, 8) / steps(spline, 4)
    assert gradients < 0.1
    assert second > 1
    assert np.abs(spline.jump((1, 2), "", np.linspace(0, 1, 257))).max() < 1e-12
