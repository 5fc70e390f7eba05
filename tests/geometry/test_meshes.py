"""Stock meshes, refining a mesh, and its picture."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from IPython.core.formatters import DisplayFormatter
from samples import random_mesh, ring

import ps12_widgets as ps


def signed_areas(mesh):
    corners = mesh.points[mesh.triangles]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2


def shapes(mesh, points):
    return {frozenset(map(tuple, corners)) for corners in points[mesh.triangles].tolist()}


@pytest.mark.parametrize("n", [1, 2, 7])
def test_a_disc_is_a_regular_polygon_of_plump_triangles(n):
    mesh = ps.meshes.disc(n)
    assert (len(mesh.points), len(mesh.triangles)) == (1 + 3 * n * (n + 1), 6 * n**2)
    assert signed_areas(mesh).sum() == pytest.approx(3 * n * np.sin(np.pi / (3 * n)))
    rim = mesh.edges[mesh.edge_triangles[:, 1] < 0]
    assert len(rim) == 6 * n
    np.testing.assert_allclose(np.linalg.norm(mesh.points[rim], axis=-1), 1, rtol=1e-14)
    lengths = n * np.linalg.norm(np.diff(mesh.points[mesh.edges], axis=1), axis=-1)
    assert 0.99 < lengths.min() <= lengths.max() < 1.5


@pytest.mark.parametrize("n", [1, 3])
def test_the_l_shape_lacks_its_lower_right_quarter(n):
    mesh = ps.meshes.l_shape(n)
    np.testing.assert_allclose(signed_areas(mesh), np.full(6 * n**2, 0.5 / n**2))
    assert len(np.unique(mesh.triangles)) == len(mesh.points)
    assert (mesh.locate([0.01, 0.9, -0.5, 0.5], [-0.02, -0.01, -0.5, 0.5])[0] < 0).tolist() == [
        *(True, True, False, False)
    ]
    assert mesh.exact_points[1].tolist() == [Fraction(1, n) - 1, -1]
    assert np.array_equal(mesh.exact_points.astype(float), mesh.points)


def test_a_refined_square_is_the_finer_square_to_the_last_digit():
    refined, finer = ps.meshes.square(3).refine().refine(2), ps.meshes.square(24)
    assert shapes(refined, refined.points) == shapes(finer, finer.points)
    for mesh in (refined, pickle.loads(pickle.dumps(refined))):
        assert mesh.is_exact
        assert shapes(mesh, mesh.exact_points) == shapes(finer, finer.exact_points)


def test_a_refined_hexagon_is_exact():
    mesh = ps.meshes.hexagon().refine(2)
    assert ps.Spline.from_function(mesh, "1", True, element="quadratic").integral() == (
        3 * sympy.sqrt(3) / 2
    )
    np.testing.assert_allclose(mesh.exact_points.astype(float), mesh.points, atol=1e-15)


@pytest.mark.parametrize("coarse", [random_mesh(0), ring()])
def test_refining_keeps_numbers_orientation_unused_points_and_values(coarse):
    points = np.vstack([coarse.points, [9, 9]])
    coarse = ps.Triangulation(points, coarse.triangles, values=points @ [1, 2])
    mesh = coarse.refine()
    assert not mesh.is_exact
    assert np.array_equal(mesh.points, np.vstack([points, points[coarse.edges].mean(axis=1)]))
    np.testing.assert_allclose(signed_areas(mesh), signed_areas(coarse).repeat(4) / 4)
    np.testing.assert_allclose(mesh.values, mesh.points @ [1, 2], atol=1e-14)
    assert coarse.refine(0).triangles.tolist() == coarse.triangles.tolist()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ps.meshes.disc(0), "at least 1"),
        (lambda: ps.meshes.disc(1155), "at most 1154"),
        (lambda: ps.meshes.l_shape(2.0), "whole number"),
        (lambda: ps.meshes.square(2001), "at most 2000"),
        (lambda: ps.meshes.triangle().refine(-1), "cannot be negative"),
        (lambda: ps.meshes.triangle().refine(10**9), "over the limit of 8,000,000"),
    ],
)
def test_bad_sizes_are_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_a_copy_keeps_the_values_unless_it_is_given_others():
    mesh = ps.Triangulation([(0, 0), (1, 0), (0, 1)], values=[1, 2, 3])
    assert ps.Triangulation(mesh).values.tolist() == [1, 2, 3]
    assert ps.Triangulation(mesh, values=[4, 5, 6]).values.tolist() == [4, 5, 6]


def test_a_notebook_shows_a_picture_and_the_plain_text():
    shown, _ = DisplayFormatter().format(ps.meshes.hexagon())
    assert set(shown) == {"text/plain", "image/png"}
    assert shown["text/plain"] == "Triangulation(points=7, triangles=6, edges=12)"
