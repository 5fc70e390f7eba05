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


def test_the_12_split_is_numbered_as_in_the_paper():
    mesh = ps.Triangulation([(0, 0), (12, 0), (0, 12)], [(0, 1, 2)], values=[0, 12, 24]).split(12)
    new = [[6, 0], [6, 6], [0, 6], [3, 3], [6, 3], [3, 6], [4, 4]]
    assert mesh.exact_points[3:].tolist() == new
    np.testing.assert_allclose(mesh.values, mesh.points @ [1, 2])


@pytest.mark.parametrize(("pieces", "on_edges", "inside"), [(12, 1, 4), (6, 1, 1), (3, 0, 1)])
@pytest.mark.parametrize("make", [ring, lambda: random_mesh(12), ps.meshes.hexagon])
def test_a_split_is_exact_and_fills_each_triangle(make, pieces, on_edges, inside):
    mesh = make()
    split = pickle.loads(pickle.dumps(mesh.split(pieces)))
    old = len(mesh.points)
    assert split.is_exact
    assert len(split.points) == old + on_edges * len(mesh.edges) + inside * len(mesh.triangles)
    assert split.exact_points[:old].tolist() == mesh.exact_points.tolist()
    np.testing.assert_allclose(split.exact_points.astype(float), split.points, atol=1e-15)
    np.testing.assert_allclose(split.areas.reshape(-1, pieces).sum(axis=1), mesh.areas)
    centres = split.exact_points[split.triangles[pieces - 1 :: pieces, 2]]
    assert not (3 * centres - mesh.exact_points[mesh.triangles].sum(axis=1)).any()


def test_splits_that_are_refused(monkeypatch):
    with pytest.raises(ValueError, match="12, 6 or 3 pieces, not 4"):
        ps.meshes.triangle().split(4)
    monkeypatch.setattr("ps12_widgets.geometry.triangulation.MOST_MADE_TRIANGLES", 20)
    with pytest.raises(ValueError, match="2 × 12 triangles, over the limit of 20"):
        ps.meshes.square().split(12)


@pytest.mark.parametrize("n", [1, 2, 7])
def test_a_disc_is_its_own_mirror_image_to_the_last_digit(n):
    points = ps.meshes.disc(n).points
    for mirror in ([-1, 1], [1, -1]):
        assert set(map(tuple, points * mirror)) == set(map(tuple, points))
