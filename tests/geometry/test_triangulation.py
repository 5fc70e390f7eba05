import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib import tri
from samples import random_mesh, ring
from scipy.spatial import Delaunay

import ps12_widgets as ps
from ps12_widgets.geometry import lattice

SQUARE = [[0, 0], [1, 0], [0, 1], [1, 1]]
HANGING = [[0, 0], [2, 0], [0, 2], [2, 2], [1, 1]], [[0, 1, 2], [1, 3, 4], [4, 3, 2]]
STAR = [[0, 0], [6, 0], [3, 6], [0, 4], [6, 4], [3, -2]]
PLACES = [(1, (0, 0)), (1e-6, (0, 0)), (37.1, (512345.1, 6123456.7)), ((1e7, 1e-7), (0, 0))]


def test_numbering_is_kept_and_edges_are_sorted():
    mesh = ps.Triangulation([*SQUARE, [9, 9]], [[2, 1, 0], [3, 1, 2]])
    assert mesh.triangles.tolist() == [[2, 1, 0], [3, 1, 2]]
    assert mesh.edges.tolist() == [[0, 1], [0, 2], [1, 2], [1, 3], [2, 3]]
    assert mesh.edge_triangles.tolist() == [[0, -1], [0, -1], [0, 1], [1, -1], [1, -1]]
    assert mesh.triangle_edges.tolist() == [[0, 1, 2], [2, 4, 3]]
    assert mesh.edge_index((2, 1)) == 2


@pytest.mark.parametrize(
    ("points", "triangles", "message"),
    [
        ([[0, 0], [1, 1], [2, 2]], [[0, 1, 2]], r"triangle 0 \(0, 1, 2\) has zero area"),
        ([[0.1, 0.3], [0.2, 0.6], [0.7, 2.1]], [[0, 1, 2]], "zero area"),
        (SQUARE, [[0, 1, 2], [1, 3, 3]], "triangle 1 .* repeats a vertex"),
        (SQUARE, [[0, 1, 2], [2, 1, 0]], "triangle 1 .* repeated: triangle 0"),
        (SQUARE, [[0, 1, 2], [1, 2, 3], [1, 2, 0]], "triangle 2 .* repeated: triangle 0"),
        (SQUARE, [[0, 1, 4]], "triangle 0 has vertex 4, which is out of range"),
        (SQUARE, [[0, 1, 2], [1, 2, -1]], "triangle 1 has vertex -1"),
        (SQUARE, [[0, 1, 2.5]], "not a whole number"),
        ([*SQUARE, [2, 2]], [[0, 1, 2], [1, 2, 3], [1, 2, 4]], r"edge \(1, 2\) belongs to 3"),
        (SQUARE, [[0, 1, 2], [0, 1, 3]], r"folds over at edge \(0, 1\): triangles 0 and 1"),
        (*HANGING, r"vertex 4 is a hanging vertex.*edge \(1, 2\) of triangle 0"),
        (STAR, [[0, 1, 2], [3, 4, 5]], "triangles 0 and 1 overlap"),
        ([*STAR[:3], [2, 1], [4, 1], [3, 2]], [[0, 1, 2], [3, 4, 5]], "overlaps"),
        (SQUARE[:3] * 2, [[0, 1, 2], [3, 4, 5]], "overlaps"),
        ([[0, 0], [1, np.nan], [0, 1]], [[0, 1, 2]], r"points\[1, 1\] is NaN"),
        ([[0, 0], [np.inf, 0], [0, 1]], None, r"points\[1, 0\] is infinite"),
        ([[0, 0, 0]] * 3, None, r"points must have shape \(n, 2\), not \(3, 3\)"),
        ([[0, 0], [1], [0, 1]], None, "points must be a regular array"),
        ([[0, 0], [1j, 0], [0, 1]], None, "complex"),
        (SQUARE, [[0, 1, 3, 2]], r"triangles must have shape \(n, 3\), not \(1, 4\)"),
        (SQUARE, [], "at least one triangle"),
        (SQUARE[:2], None, "at least 3 points"),
        ([[0, 0], [1, 1], [2, 2], [3, 3]], None, "one line"),
        ([*SQUARE, [1, 0]], None, "points 1 and 4 are repeated"),
    ],
)
def test_errors_name_the_culprit(points, triangles, message):
    with pytest.raises(ValueError, match=message):
        ps.Triangulation(points, triangles)


@pytest.mark.parametrize(("scale", "offset"), PLACES)
def test_checks_hold_at_any_scale(scale, offset):
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    with pytest.raises(ValueError, match="hanging"):
        ps.Triangulation(HANGING[0] @ turn * scale + offset, HANGING[1])
    for mesh in ring(), random_mesh(1):
        assert ps.Triangulation(mesh.points @ turn * scale + offset, mesh.triangles).areas.min() > 0


@pytest.mark.parametrize(
    ("points", "triangles"),
    [
        ([[0, 0], [1, 0], [0.5, 1e-12], [0.5, 1]], [[0, 1, 2], [0, 2, 3], [2, 1, 3]]),
        ([[0, 0], [1, 1], [0.5, 0.5 + 1e-11]], [[0, 1, 2]]),
        ([[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]], [[0, 1, 2], [0, 3, 4]]),
        ([*SQUARE[:3], [1, 0], [0, 1], [1, 1]], [[0, 1, 2], [3, 4, 5]]),
    ],
    ids=["sliver", "lone sliver", "bow tie", "slit"],
)
def test_awkward_meshes_are_accepted(points, triangles):
    mesh = ps.Triangulation(points, triangles)
    centres = mesh.points[mesh.triangles].mean(axis=1)
    assert mesh.locate(*centres.T)[0].tolist() == list(range(len(triangles)))


def test_an_island_in_a_hole_is_no_overlap():
    points = [*ring().points, [1.2, 1.2], [1.8, 1.2], [1.5, 1.8]]
    mesh = ps.Triangulation(points, [*ring().triangles, [16, 17, 18]])
    assert mesh.locate([1.5, 1.1], [1.5, 1.9])[0].tolist() == [16, -1]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("offset", [(0, 0), (512345, 6123456)])
def test_delaunay_of_a_turned_grid_keeps_every_point_and_the_hull(seed, offset):
    angle, grid = np.random.default_rng(seed).uniform(0, 6), ps.meshes.square(9)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    mesh = ps.Triangulation(grid.points @ turn + offset)
    assert len(np.unique(mesh.triangles)) == 100
    assert mesh.areas.sum() == pytest.approx(1, abs=1e-7)
    assert (mesh.locate(*(ps.meshes.square(31).points @ turn + offset).T)[0] >= 0).all()
    ps.Triangulation(mesh.points, mesh.triangles)


def test_meshes_of_scipy_and_matplotlib():
    points = np.random.default_rng(0).random((9, 2))
    theirs = Delaunay(points)
    assert np.array_equal(ps.Triangulation(theirs).triangles, theirs.simplices)
    masked = tri.Triangulation(*points.T, theirs.simplices, np.arange(len(theirs.simplices)) == 0)
    assert np.array_equal(ps.Triangulation(masked).triangles, masked.triangles[1:])


def test_exact_points():
    assert ps.meshes.square(3).exact_points[5].tolist() == [Fraction(1, 3)] * 2
    for i, (x, y) in enumerate(pickle.loads(pickle.dumps(ps.meshes.hexagon())).exact_points[1:], 1):
        assert (x, y) == (sympy.cos(sympy.pi * i / 3), sympy.sin(sympy.pi * i / 3))
    typed = ps.Triangulation([[0, 0], [0.1, 0], [0, 2.0**-40]])
    assert typed.exact_points.max(axis=0).tolist() == [Fraction(1, 10), Fraction(1, 2**40)]


def test_a_mesh_cannot_change():
    points = np.array(SQUARE, float)
    mesh = pickle.loads(pickle.dumps(original := ps.Triangulation(points)))
    points[0] = 5
    assert original.points[0].tolist() == [0, 0]
    with pytest.raises(ValueError, match="read-only"):
        mesh.points[0] = 5
    with pytest.raises(AttributeError, match="immutable"):
        mesh.points = points


@pytest.mark.parametrize("level", range(4))
def test_lattice_tiles_and_welds(level):
    mesh = random_mesh(2)
    weights, small = lattice.lattice_points(level), lattice.lattice_triangles(level)
    assert np.allclose(np.linalg.det(weights[small]), np.full(4**level, 0.25**level))
    assert np.array_equal(lattice.lattice_points(level + 1)[: len(weights)], weights)
    points = (weights @ mesh.points[mesh.triangles]).reshape(-1, 2)
    numbers = lattice.weld(mesh, level).ravel()
    assert lattice.vertex_count(mesh, level) == numbers.max() + 1 == (3 * 2**level + 1) ** 2
    welded = np.empty((numbers.max() + 1, 2))
    welded[numbers] = points
    assert np.allclose(welded[numbers], points)
