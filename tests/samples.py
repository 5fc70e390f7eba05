"""Meshes and splines that several test files use."""

from fractions import Fraction

import numpy as np

import ps12_widgets as ps

ORDERS = [slice(0, 1), slice(1, 3), slice(3, 6), slice(6, 10)]


def irregular():
    """Three unlike triangles of mixed orientation, with no edge of rational length."""
    points = [[0, 0], [2, Fraction(1, 4)], [Fraction(1, 3), Fraction(3, 2)], [3, 2], [-1, 1]]
    return ps.Triangulation(points, [[0, 1, 2], [3, 1, 2], [4, 2, 0]])


def ring():
    """The square [0, 3]² with the hole (1, 2)²."""
    grid = ps.meshes.square(3)
    return ps.Triangulation(3 * grid.points, np.delete(grid.triangles, [8, 9], axis=0))


def random_mesh(seed, side=3):
    """A shaken grid with its vertices, triangles and corners in random order."""
    random, grid = np.random.default_rng(seed), ps.meshes.square(side)
    points = side * grid.points + random.uniform(-0.22, 0.22, grid.points.shape)
    numbers = random.permutation(len(points))
    triangles = random.permuted(random.permutation(numbers[grid.triangles]), axis=1)
    return ps.Triangulation(points[np.argsort(numbers)], triangles)


def random_spline(mesh, seed=0, element="quintic"):
    random, element = np.random.default_rng(seed), ps.elements.get(element)
    vertex_data = random.normal(size=(len(mesh.points), element.vertex_size))
    edge_data = random.normal(size=(len(mesh.edges), len(element.edge_dofs)))
    return ps.Spline(mesh, vertex_data, edge_data, element=element)


def assert_jets_close(actual, expected, tolerance):
    """Each order is within the tolerance, as a share of its largest expected value."""
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert actual.shape == expected.shape
    for order in ORDERS:
        if expected[..., order].size:
            error = np.abs(actual - expected)[..., order].max()
            assert error <= tolerance * np.abs(expected[..., order]).max(), (order, error)
