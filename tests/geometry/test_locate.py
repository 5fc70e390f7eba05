import numpy as np
import pytest
from matplotlib import tri
from samples import random_mesh, ring

import ps12_widgets as ps


def graded(random, count):
    spiral = 10 ** random.uniform(-5, 0, count) * np.exp(2j * np.pi * random.random(count))
    return np.column_stack([spiral.real, spiral.imag])


def fan(count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = [[0, 0], *np.column_stack([np.cos(angles), np.sin(angles)])]
    return ps.Triangulation(points, [[0, i + 1, (i + 1) % count + 1] for i in range(count)])


@pytest.mark.parametrize("name", ["graded", "fan", "ring"])
def test_agrees_with_matplotlib(name):
    random = np.random.default_rng(0)
    mesh = {"graded": ps.Triangulation(graded(random, 1500)), "fan": fan(700), "ring": ring()}[name]
    queries = 4 * graded(random, 20_000)
    expected = tri.Triangulation(*mesh.points.T, mesh.triangles).get_trifinder()(*queries.T)
    found, weights = mesh.locate(*queries.T)
    assert np.array_equal(found, expected)
    inside = found >= 0
    rebuilt = (weights[inside, None] @ mesh.points[mesh.triangles[found[inside]]])[:, 0]
    assert np.allclose(rebuilt, queries[inside], rtol=1e-9, atol=1e-14)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-6, 0), (0.37, (512345.1, 6123456.7))])
def test_rounded_points_of_an_edge_belong_to_its_lowest_triangle(seed, scale, offset):
    mesh = random_mesh(seed)
    mesh = ps.Triangulation(mesh.points * scale + offset, mesh.triangles)
    share = np.random.default_rng(seed).uniform(0.001, 0.999, (200, 1, 1))
    points = (1 - share) * mesh.points[mesh.edges[:, 0]] + share * mesh.points[mesh.edges[:, 1]]
    assert (mesh.locate(points[..., 0], points[..., 1])[0] == mesh.edge_triangles[:, 0]).all()
    lowest = [(mesh.triangles == v).any(axis=1).argmax() for v in range(len(mesh.points))]
    assert mesh.locate(*mesh.points.T)[0].tolist() == lowest


def test_holes_and_non_numbers_are_outside():
    x = [1.5, 1 + 1e-10, -1e-10, np.nan, np.inf, -1e308, 1, 3]
    found, weights = ring().locate(x, 1.5)
    assert (found >= 0).tolist() == [False] * 6 + [True] * 2
    assert np.isnan(weights[:6]).all()


def test_a_sliver_claims_nothing_beyond_its_tips():
    mesh = ps.Triangulation([[0, 0], [1, 1], [0.5, 0.5 + 1e-14]], [[0, 1, 2]])
    assert mesh.locate([1.01, -0.01, 0.3], [1.01, -0.01, 0.3])[0].tolist() == [-1, -1, 0]
