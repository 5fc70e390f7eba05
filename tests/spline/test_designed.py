"""Splines of elements that are made from a description."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from designs import MIDPOINT, QUINTIC_DATA, TRIANGLE, design, lopsided
from samples import assert_jets_close, irregular, random_mesh, random_spline
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

import ps12_widgets as ps
from ps12_widgets.functions.formula import X, Y
from ps12_widgets.spline.derivatives import JET_NAMES, directional, edge_directions

OWN = {
    "lopsided": lopsided,
    "Lagrange": lambda: design(1, 2, 0, 0, [(0, 0.5)]),
    "Morley": lambda: design(1, 2, 0, 0, MIDPOINT),
    # Each of its edge data bends the spline along the other edges too.
    "entangled": lambda: design(3, 3, 1, 1, [(2, 1 / 3)]),
}
ALL = ["quintic42", "clough-tocher", "argyris", *OWN]


@cache
def element_of(name):
    return OWN[name]() if name in OWN else ps.elements.get(name)


def test_the_papers_design_gives_the_papers_splines():
    element = design(12, 5, 3, 3, QUINTIC_DATA)
    ruled = random_spline(random_mesh(1))
    designed = ps.Spline(ruled.mesh, ruled.vertex_data, ruled.edge_data, element=element)
    assert_jets_close(designed.refine(3).jets, ruled.refine(3, "rules").jets, 1e-10)
    mesh = ps.Triangulation([(0, 3), (4, 0), (0, 0)], [(2, 0, 1)])
    data = np.random.default_rng(0).integers(-9, 10, 39) * Fraction(1, 3)
    tables = data[:30].reshape(3, 10), data[30:].reshape(3, 3)
    ruled, designed = (ps.Spline(mesh, *tables, element=e).refine(2) for e in ("quintic", element))
    assert (ruled.method, designed.method) == ("rules", "tables")
    assert np.array_equal(designed.jets, ruled.jets)


@pytest.mark.parametrize("name", ALL)
def test_a_spline_has_its_data_in_every_triangle(name):
    spline = random_spline(mesh := random_mesh(2, side=2), element=(element := element_of(name)))
    at_corners = spline.refine(0).jets[..., : element.vertex_size]
    assert_jets_close(at_corners, spline.vertex_data[mesh.triangles], 1e-10)
    for triangle, corner in np.ndindex(mesh.triangles.shape):
        edge, vertices = mesh.triangle_edges[triangle, corner], mesh.triangles[triangle]
        (low, high), normal = mesh.edges[edge], edge_directions(mesh, mesh.edges[edge])["n"]
        for (order, at), datum in zip(element.edge_dofs, spline.edge_data[edge], strict=True):
            jet = spline.jet_in(triangle, (1 - at) * (vertices == low) + at * (vertices == high))
            assert directional(jet, *[normal] * order) == pytest.approx(datum, abs=1e-9)


@pytest.mark.parametrize("name", ALL)
def test_a_spline_is_as_smooth_as_the_check_says_and_no_more(name):
    spline = random_spline(mesh := random_mesh(3, side=2), element=element_of(name))
    order, at = spline.element.smoothness, np.linspace(0, 1, 9)
    for edge in mesh.edges[mesh.interior_edges]:
        for derivative in (name for name in JET_NAMES if len(name) <= order):
            assert np.abs(spline.jump(edge, derivative, at)).max() < 1e-9
        assert np.abs(spline.jump(edge, "n" * (order + 1), at)).max() > 1e-6


@pytest.mark.parametrize("name", ALL)
def test_points_arrays_pieces_and_spaces_agree(name):
    spline = random_spline(mesh := random_mesh(4, side=1), element=element_of(name))
    weights = np.random.default_rng(0).dirichlet([1, 1, 1], 5)
    x, y = (weights @ mesh.points[mesh.triangles]).reshape(-1, 2).T
    jets = spline.jet(x, y)
    assert_jets_close([spline.jet(*point) for point in zip(x, y, strict=True)], jets, 1e-10)
    corners, piece = spline.pieces(1)[-1]
    centre = np.array(corners, float).mean(axis=0)
    assert float(piece.subs({X: centre[0], Y: centre[1]})) == pytest.approx(spline(*centre))
    space = ps.Space(mesh, element=spline.element)
    coefficients = space.coefficients(spline)
    np.testing.assert_allclose(space.collocation(x, y, "xy") @ coefficients, jets[:, 4], atol=1e-9)
    assert space.load(1) @ coefficients == pytest.approx(spline.integral())
    np.testing.assert_allclose((spline + 2)(x, y), jets[:, 0] + 2)


@pytest.mark.parametrize("name", ["quintic42", "argyris", "entangled"])
def test_polynomials_are_reproduced_exactly(name):
    mesh = ps.Triangulation(irregular().exact_points[:4], irregular().triangles[:2])
    assert ps.check_reproduction(mesh, level=1, exact=True, element=element_of(name)).passed


def test_the_42_has_three_more_functions_than_the_paper():
    """One is (2b₁ − 1)₊³ b₂ b₃. The other two follow by symmetry."""
    piece = (1 - 2 * X - 2 * Y) ** 3 * X * Y
    tables = ps.Spline.from_function(TRIANGLE, piece, element="quintic42")
    # Keep the data that lie in the corner where b₁ > 1/2.
    near = [[1], [0], [0]], [[1, 1, 0, 0], [1, 1, 0, 0], [0, 0, 0, 0]]
    spline = tables.with_data(tables.vertex_data * near[0], tables.edge_data * near[1])
    x, y = np.random.default_rng(0).dirichlet([1, 1, 1], 50).T[:2]
    np.testing.assert_allclose(
        spline(x, y), np.maximum(1 - 2 * x - 2 * y, 0) ** 3 * x * y, atol=1e-14
    )


@pytest.mark.parametrize(("side", "error"), [(2, 1.20e-4), (4, 2.50e-6), (8, 4.17e-8)])
def test_the_42_has_the_errors_that_were_computed_independently(side, error):
    mesh = ps.meshes.square(side)
    refined = ps.Spline.from_function(mesh, "sin(3x) exp(y)", element="quintic42").refine(5)
    x, y = np.moveaxis(refined.points, -1, 0)
    assert np.abs(refined.values - np.sin(3 * x) * np.exp(y)).max() == pytest.approx(
        error, rel=0.01
    )


def test_the_42_has_no_jump_at_a_midpoint():
    spline = random_spline(irregular(), element="quintic42")
    middle, quarter = spline.jump((1, 2), "mmm", [0.5, 0.25])
    assert abs(middle) < 1e-9 < 1 < abs(quarter)


@pytest.mark.parametrize("name", ["quintic42", "argyris", "clough-tocher"])
def test_a_clamped_plate_converges(name):
    """To the known deflection of the unit square under a unit load."""
    errors = []
    for side in (2, 6):
        space = ps.Space(ps.meshes.square(side), element=name)
        stiffness = space.gram("xx") + 2 * space.gram("xy") + space.gram("yy")
        free = space.vanishing(1)
        plate = space.spline(free @ spsolve(free.T @ stiffness @ free, free.T @ space.load(1)))
        errors.append(abs(plate(0.5, 0.5) / 0.00126532 - 1))
        assert np.abs(plate.gradient(np.linspace(0, 1, 17), 0)).max() < 1e-15
    assert errors[1] < errors[0] / 3**2


def test_a_triangle_on_which_the_design_fails_is_refused():
    """On the way to that shape, a basis spline passes through infinity."""

    def inverse_height(x):
        mesh = ps.Triangulation([(0, 0), (1, 0), (x, 0.5)], [(0, 1, 2)])
        spline = ps.Spline.basis(mesh, edge=(0, 1), element=element_of("entangled"))
        return 1 / spline.jet_in(0, [0.4, 0.3, 0.3])[0]

    with pytest.raises(ValueError, match="do not determine a spline on triangle 0"):
        brentq(inverse_height, -1.75, -1.5, xtol=1e-15)


@pytest.mark.parametrize("name", ["quintic42", "clough-tocher", "argyris", "Lagrange"])
def test_there_are_no_rules_and_no_control_points(name):
    spline = ps.Spline.basis(TRIANGLE, 0, element=element_of(name))
    with pytest.raises(ValueError, match="no rules"):
        spline.refine(1, "rules")
    with pytest.raises(ValueError, match="no control points"):
        spline.control_points()
