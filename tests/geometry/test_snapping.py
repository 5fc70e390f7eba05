"""Edits that keep a mesh exact. Each expected point is worked out by hand."""

from fractions import Fraction as F

import numpy as np
import pytest

import ps12_widgets as ps
from ps12_widgets.geometry.snapping import edited_exactly, morgan_scott_guides

FAN = [(k, (k + 1) % 4, 4) for k in range(4)]


def moved(mesh, vertex, place, reach=0.01):
    return edited_exactly(mesh, "move", (vertex,), place, reach)


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (F(1, 10**6), 0), (1000, 5_000_000)])
def test_a_vertex_snaps_to_a_crossing_then_to_a_line_then_to_a_grid(scale, offset):
    corners = np.array([(0, 0), (3, 0), (2, 2), (0, 1), (1, F(1, 3))], object)
    mesh = ps.Triangulation(corners * scale + offset, FAN)

    def drop(*place):
        edit = moved(mesh, 4, np.array(place) * float(scale) + offset, 0.01 * float(scale))
        return (*(edit.mesh.exact_points[4] - offset) / scale, edit.guides.is_met.sum())

    # The diagonals are y = x and x + 3y = 3.
    assert drop(0.753, 0.746) == (F(3, 4), F(3, 4), 2)
    x, y, met = drop(1.5, 0.504)
    assert (x + 3 * y, met) == (3, 1)
    assert float(x) == pytest.approx(1.5, abs=0.01)
    x, y, met = drop(1.6, 1.1)
    assert (float(x), float(y), met) == pytest.approx((1.6, 1.1, 0), abs=0.006)


@pytest.mark.parametrize("vertex", range(6))
def test_each_vertex_of_morgan_scott_can_restore_the_meeting_of_its_diagonals(vertex):
    mesh = moved(ps.meshes.morgan_scott(), 3, (0.62, 0.31)).mesh
    assert morgan_scott_guides(mesh).is_met.tolist() == [False] * 3
    assert ps.spline_dimension(mesh, 2, 1) == 6
    # Where the other two diagonals cross, and the nearest point on the line to there.
    p, (a, b) = mesh.points, [k for k in range(3) if k != vertex % 3]
    share = np.linalg.solve(np.column_stack([p[a + 3] - p[a], p[b] - p[b + 3]]), p[b] - p[a])[0]
    start = p[(vertex + 3) % 6]
    along = p[a] + share * (p[a + 3] - p[a]) - start
    place = start + along * ((p[vertex] - start) @ along) / (along @ along)
    mended = moved(mesh, vertex, place + 0.003).mesh
    assert morgan_scott_guides(mended).is_met.tolist() == [True] * 3
    assert ps.spline_dimension(mended, 2, 1) == 7


def test_a_vertex_added_on_an_edge_is_exactly_on_it():
    mesh = ps.Triangulation([(0, 0), (1, 0), (F(1, 3), F(6, 7))], [(0, 1, 2)])
    x, y = edited_exactly(mesh, "add", (), (0.16, 0.4), 0.01).mesh.exact_points[3]
    assert y / x == F(18, 7)


def test_the_regular_hexagon_can_be_counted_after_each_kind_of_edit():
    away = moved(ps.meshes.hexagon(), 0, (0.13, 0.31)).mesh
    # The lower bound 6 + 6 - 3 holds for one inner vertex with three slopes or more.
    assert ps.spline_dimension(away, 2, 1) == 9
    assert moved(away, 0, (0.004, 0.003)).mesh.exact_points[0].tolist() == [0, 0]
    for action, item in [("add", ()), ("remove", (2,)), ("flip", (0, 1))]:
        edited = edited_exactly(ps.meshes.hexagon(), action, item, (0.5, 0.3), 0.01).mesh
        space = ps.BezierSpace(edited, 2, 1)
        assert space.dimension == space.lower_bound
