"""Edits of a mesh, and what they do to a spline's data."""

from contextlib import suppress

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.geometry.editing import add_vertex, flip_edge, move_vertex, remove_vertex
from ps12_widgets.geometry.plane import doubled_areas
from ps12_widgets.spline.remeshing import carried_over

SQUARE = ps.meshes.square(2)


def signs(mesh):
    return np.sign(doubled_areas(mesh.points[mesh.triangles])).tolist()


def test_a_free_move_arrives_and_moves_nothing_else():
    moved = move_vertex(SQUARE, 4, (0.6, 0.3)).mesh
    assert moved.points[4].tolist() == [0.6, 0.3]
    np.testing.assert_array_equal(np.delete(moved.points, 4, 0), np.delete(SQUARE.points, 4, 0))


def test_a_moved_mesh_is_like_one_made_afresh():
    moved = move_vertex(SQUARE, 4, (0.6, 0.3)).mesh
    np.testing.assert_equal(vars(moved), vars(ps.Triangulation(moved.points, moved.triangles)))


def test_a_move_that_would_fold_stops_short_and_slides_along_the_edge():
    mesh = SQUARE
    for _ in range(50):
        mesh = move_vertex(mesh, 4, (3, 0.7)).mesh
    np.testing.assert_allclose(mesh.points[4], (0.99, 0.7))


def test_the_boundary_cannot_be_moved_over_another_part():
    points = [(0, 0), (1, 0), (0, 1), (2, 0), (3, 0), (2, 1)]
    mesh = ps.Triangulation(points, [(0, 1, 2), (3, 4, 5)])
    assert move_vertex(mesh, 1, (2.2, 0.2)).mesh is mesh
    assert move_vertex(mesh, 1, (1.8, 0.2)).mesh.points[1].tolist() == [1.8, 0.2]


@pytest.mark.parametrize(
    ("place", "lands", "triangles", "area"),
    [
        ((0.3, 0.1), (0.3, 0.1), 10, 1),
        ((0.25, 0.5), (0.25, 0.5), 10, 1),
        ((0.25, 0.0), (0.25, 0), 9, 1),
        ((0.25, -0.01), (0.25, 0), 9, 1),
        ((0.25, -0.2), (0.25, -0.2), 9, 1.05),
        ((0.5, -0.4), (0.5, -0.4), 10, 1.2),
    ],
)
def test_adding_inside_on_an_edge_and_outside(place, lands, triangles, area):
    mesh, origins = add_vertex(SQUARE, place)
    np.testing.assert_allclose(mesh.points[9], lands, atol=1e-12)
    assert (len(mesh.triangles), origins.tolist()) == (triangles, [*range(9), -1])
    assert mesh.areas.sum() == pytest.approx(area)


@pytest.mark.parametrize(("vertex", "area"), [(4, 1), (1, 1), (2, 0.875), (0, 0.875)])
def test_removing_fills_the_gap_as_far_as_the_other_vertices_reach(vertex, area):
    mesh, origins = remove_vertex(SQUARE, vertex)
    np.testing.assert_array_equal(mesh.points, np.delete(SQUARE.points, vertex, 0))
    np.testing.assert_array_equal(SQUARE.points[origins], mesh.points)
    assert mesh.areas.sum() == pytest.approx(area)


def test_a_flip_takes_the_other_diagonal():
    edges = flip_edge(ps.meshes.two_triangles(), (2, 1)).mesh.edges.tolist()
    assert edges == [[0, 1], [0, 2], [0, 3], [1, 3], [2, 3]]


@pytest.mark.parametrize(
    ("edit", "mesh", "where", "message"),
    [
        (flip_edge, SQUARE, (0, 1), "on the boundary"),
        (flip_edge, add_vertex(SQUARE, (0.3, 0.1)).mesh, (0, 9), "would fold"),
        (remove_vertex, ps.meshes.triangle(), 0, "no triangle"),
        (remove_vertex, SQUARE, 9, "has vertex 9"),
        (add_vertex, SQUARE, (0.501, 0.5), "too near vertex 4"),
        (add_vertex, SQUARE, (np.nan, 0), "finite numbers"),
    ],
)
def test_refusals_name_their_cause(edit, mesh, where, message):
    with pytest.raises(ValueError, match=message):
        edit(mesh, where)


def test_random_edits_never_fold_the_mesh_or_open_a_hole():
    random, mesh, removed = np.random.default_rng(4), ps.meshes.square(3), 0
    for _ in range(80):
        mesh = move_vertex(
            mesh, random.integers(len(mesh.points)), random.uniform(-0.2, 1.2, 2)
        ).mesh
        with suppress(ValueError):
            mesh = add_vertex(mesh, random.uniform(-0.2, 1.2, 2)).mesh
        with suppress(ValueError):
            mesh = flip_edge(mesh, random.choice(mesh.edges)).mesh
        rim = mesh.edges[mesh.edge_triangles[:, 1] < 0]
        if len(inner := np.setdiff1d(mesh.triangles, rim)):
            before, mesh = mesh.areas.sum(), remove_vertex(mesh, random.choice(inner)).mesh
            assert mesh.areas.sum() == pytest.approx(before)
            removed += 1
        assert set(signs(ps.Triangulation(mesh.points, mesh.triangles))) == {1}
    assert removed > 20


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6"])
def test_data_travel_with_a_vertex_and_new_data_come_from_the_surface(element):
    spline = ps.Spline.from_function(SQUARE, "x^2 - 3x y", element=element)
    moved = carried_over(spline, move_vertex(SQUARE, 4, (0.6, 0.3)))
    assert moved(0.6, 0.3) == pytest.approx(-0.5)
    x, y = np.random.default_rng(5).random((2, 50))
    for edit in (
        add_vertex(SQUARE, (0.3, 0.1)),
        remove_vertex(SQUARE, 4),
        flip_edge(SQUARE, (0, 4)),
    ):
        np.testing.assert_allclose(carried_over(spline, edit)(x, y), x**2 - 3 * x * y, atol=1e-10)
    plane = ps.Spline.from_function(SQUARE, "1 + x - 2y", element=element)
    assert carried_over(plane, add_vertex(SQUARE, (0.25, -0.4)))(0.25, -0.2) == pytest.approx(1.65)
