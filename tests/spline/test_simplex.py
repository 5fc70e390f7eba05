"""The simplex-spline bases and control points, against the recurrence that defines them."""

from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import sympy

import ps12_widgets as ps
from ps12_widgets.spline.simplex import control_mesh, control_points, simplex_basis
from ps12_widgets.theory.nodal import ControlledTriangle

# v1 ... v6 and v10 in the triangle (0, 0), (1, 0), (0, 1).
V = dict(enumerate([(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)])) | {9: (1 / 3, 1 / 3)}
POINTS = np.random.default_rng(1).dirichlet([1, 1, 1], 300)[:, 1:]
# The second triangle runs clockwise, and neither lists its vertices in order.
MESH = ps.Triangulation([(0, 0), (2, 0.3), (0.4, 1.5), (2.2, 2)], [(1, 2, 0), (3, 1, 2)])
both = pytest.mark.parametrize("name", ["quintic", "quadratic"])


def by_recurrence(name, points):
    """The basis (points, functions). No point may lie on a line between knots."""
    lifted = np.column_stack([np.ones(len(points)), points]).T

    @cache
    def simplex_spline(knots):
        for three in combinations([i for i in range(6) if knots[i]], 3):
            frame = np.array([(1, *V[i]) for i in three]).T
            if (share := abs(np.linalg.det(frame))) < 1e-9:
                continue
            weights = np.linalg.solve(frame, lifted)
            if sum(knots) == 3:
                return (weights > 0).all(axis=0) / share
            fewer = [tuple(m - (i == gone) for i, m in enumerate(knots)) for gone in three]
            return sum(w * simplex_spline(rest) for w, rest in zip(weights, fewer, strict=True))
        return np.zeros(len(points))

    basis = simplex_basis(ps.elements.get(name))
    return np.column_stack([float(f.weight) * simplex_spline(f.knots) for f in basis])


def ours(name, points):
    triangle = ControlledTriangle(ps.meshes.triangle(), 0, ps.elements.get(name))
    return np.column_stack(
        [triangle.spline(row)(*points.T) for row in np.eye(len(triangle.places))]
    )


@both
def test_a_unit_control_point_gives_its_simplex_spline(name):
    np.testing.assert_allclose(ours(name, POINTS), by_recurrence(name, POINTS), atol=1e-11)


@both
@pytest.mark.parametrize("basis", [by_recurrence, ours])
def test_the_basis_is_a_nonnegative_partition_of_unity_with_marsdens_identity(name, basis):
    values, element = basis(name, POINTS), ps.elements.get(name)
    assert values.shape[1] == {"quintic": 39, "quadratic": 12}[name]
    assert values.min() > -1e-12
    np.testing.assert_allclose(values.sum(axis=1), 1, atol=1e-11)
    for a, b, c in np.random.default_rng(2).normal(size=(25, 3)):
        duals = [
            np.prod([a + b * V[i][0] + c * V[i][1] for i in function.dual_points])
            for function in simplex_basis(element)
        ]
        np.testing.assert_allclose(
            values @ duals, (a + POINTS @ [b, c]) ** element.degree, atol=1e-8
        )


@pytest.mark.parametrize(("name", "norm"), [("quintic", 72.7901), ("quadratic", 28 / 9)])
@pytest.mark.parametrize("basis", [by_recurrence, ours])
def test_the_condition_number(name, norm, basis):
    places = control_points(ps.Spline.basis(ps.meshes.triangle(), 0, element=name))[0, :, :2]
    off_the_knot_lines = places + 1e-10 * ([0.29, 0.37] - places)
    inverse = np.linalg.inv(basis(name, off_the_knot_lines))
    assert np.linalg.norm(inverse, np.inf) == pytest.approx(norm, abs=5e-5)


@both
def test_control_points_give_back_a_spline_on_each_triangle(name):
    element, random = ps.elements.get(name), np.random.default_rng(3)
    data = random.normal(size=(4, element.vertex_size))
    spline = ps.Spline(MESH, data, random.normal(size=(5, len(element.edge_dofs))), element=name)
    weights = np.column_stack([1 - POINTS.sum(axis=1), POINTS])
    for triangle, points in enumerate(control_points(spline)):
        x, y = (weights @ MESH.points[MESH.triangles[triangle]]).T
        expected = np.column_stack([x, y, spline(x, y)])
        np.testing.assert_allclose(by_recurrence(name, POINTS) @ points, expected, atol=1e-10)
        again = ControlledTriangle(MESH, triangle, element).spline(points[:, 2])
        np.testing.assert_allclose(again(x, y), expected[:, 2], atol=1e-10)


def test_an_exact_spline_has_exact_control_points():
    points = control_points(ps.Spline.from_function(ps.meshes.triangle(), "x^2", exact=True))[0]
    # Over the edge y = 0 they are the B-spline coefficients of x², with a double knot at 1/2.
    on_edge = sorted((x, z) for x, y, z in points if y == 0)
    assert [40 * z for _, z in on_edge] == [0, 0, 1, 5, 13, 25, 32, 40]
    assert {type(number) for number in points.ravel()} == {Fraction}
    plane = ps.Spline.from_function(ps.meshes.hexagon(), "x + y/3", True, element="quadratic")
    x, y, z = control_points(plane).reshape(-1, 3).T
    assert sympy.sqrt(3) / 2 in list(y)
    assert all(sympy.expand(gap) == 0 for gap in z - x - y / 3)


@both
def test_the_control_mesh_joins_neighbours_and_runs_round_the_boundary(name):
    element = ps.elements.get(name)
    places = np.array([function.domain_point for function in simplex_basis(element)], float)
    ends = places[np.array(control_mesh(element))]
    lengths = np.abs(ends[:, 0] - ends[:, 1]).sum(axis=1) / 2
    assert lengths.max() <= 1 / element.degree + 1e-12
    assert lengths[(ends.sum(axis=1) == 0).any(axis=1)].sum() == pytest.approx(3)


@pytest.mark.parametrize("name", ["quintic6", "blend:1/2"])
def test_other_elements_are_refused(name):
    with pytest.raises(ValueError, match=f"'{name}' has no simplex-spline basis"):
        control_points(ps.Spline.basis(MESH, 0, element=name))
