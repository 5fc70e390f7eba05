"""Derivatives of plain Python callables, against those of the same formulas."""

import math

import numpy as np
import pytest
from samples import assert_jets_close, ring
from scattered import JET, quintic, quintic_jets, terrain, uniform
from scipy.interpolate import RectBivariateSpline

import ps12_widgets as ps
from ps12_widgets.functions.callable_jets import callable_jets

SQUARE = ps.meshes.square(4)


def wave_jets(x, y):
    """Of sin(3x) exp(y)."""
    return np.stack([3**i * np.sin(3 * x + i * np.pi / 2) * np.exp(y) for i, _ in JET], axis=-1)


@pytest.mark.parametrize(
    "function",
    [lambda x, y: np.sin(3 * x) * np.exp(y), lambda x, y: math.sin(3 * x) * math.exp(y)],
    ids=["arrays", "scalars"],
)
@pytest.mark.parametrize(
    "mesh", [ps.meshes.triangle(), ps.meshes.hexagon(), ring(), ps.Triangulation(uniform(200))]
)
def test_jets(function, mesh):
    found = callable_jets(function, mesh, mesh.points)
    assert_jets_close(found, wave_jets(*mesh.points.T), 1e-7)


@pytest.mark.parametrize(
    ("size", "origin"),
    [((1e-6, 1e-6), (0, 0)), ((1e9, 1e-3), (0, 0)), ((100, 100), (512345, 6123456))],
)
def test_any_scale(size, origin):
    mesh = ps.Triangulation(SQUARE.points * size + origin, SQUARE.triangles)

    def function(x, y):
        return np.sin(3 * (x - origin[0]) / size[0]) * np.exp((y - origin[1]) / size[1])

    found = callable_jets(function, mesh, mesh.points) * np.prod(
        np.power(size, JET, dtype=float), axis=1
    )
    assert_jets_close(found, wave_jets(*SQUARE.points.T), 1e-7)


def test_a_quintic_is_exact_to_rounding():
    found = callable_jets(quintic, SQUARE, SQUARE.points)
    assert_jets_close(found, quintic_jets(*SQUARE.points.T), 1e-11)


def test_the_function_is_called_on_the_mesh_only():
    mesh, calls = ring(), []

    def function(x, y):
        calls.append(np.column_stack([x, y]))
        return np.log(np.hypot(x - 1.5, y - 1.5))

    found = ps.Spline.from_function(mesh, function)
    distance = np.abs(np.vstack(calls) - 1.5).max(axis=1)
    assert distance.min() >= 0.5 and distance.max() <= 1.5
    wanted = ps.Spline.from_function(mesh, "log((x - 3/2)^2 + (y - 3/2)^2) / 2")
    assert_jets_close(found.vertex_data, wanted.vertex_data, 1e-7)
    np.testing.assert_allclose(found.edge_data, wanted.edge_data, atol=1e-7)


def test_a_thin_slanted_triangle():
    mesh = ps.Triangulation([[0, 0], [1, 1], [0.5, 0.52]], [[0, 1, 2]])
    found = callable_jets(lambda x, y: np.sin(3 * x) * np.exp(y), mesh, mesh.points)
    assert_jets_close(found, wave_jets(*mesh.points.T), 1e-4)


def test_a_sharp_feature_and_a_branch():
    def function(x, y):
        return 1 / (1 + 1e4 * (x - 0.51) ** 2) if y < 0.9 else 5

    found = callable_jets(function, SQUARE, [[0.5, 0.5], [0.5, 1]])
    np.testing.assert_allclose(
        found[:, [0, 1, 3]], [[0.5, 50, 5000], [5, 0, 0]], rtol=1e-7, atol=1e-7
    )


@pytest.mark.parametrize(
    ("wrap", "tolerance"), [(lambda z: (z + 1e4) - 1e4, 1e-4), (np.float32, 0.05)]
)
def test_a_function_with_noise_of_its_own(wrap, tolerance):
    found = callable_jets(lambda x, y: wrap(np.sin(3 * x) * np.exp(y)), SQUARE, SQUARE.points)
    assert_jets_close(found, wave_jets(*SQUARE.points.T), tolerance)


def test_a_piecewise_function_is_not_taken_for_a_noisy_one():
    knots, points = np.linspace(0, 1, 30), uniform(40)
    cubic = RectBivariateSpline(knots, knots, terrain(*np.meshgrid(knots, knots)))
    found = callable_jets(cubic.ev, SQUARE, points)[:, :6]
    wanted = np.column_stack([cubic.ev(*points.T, i, j) for i, j in JET[:6]])
    assert_jets_close(found, wanted, 1e-6)


def test_constants_and_unused_vertices():
    mesh = ps.Triangulation([[0, 0], [1, 0], [0, 1], [9, 9]], [[0, 1, 2]])
    found = callable_jets(lambda x, y: 2, mesh, mesh.points)
    np.testing.assert_array_equal(found, np.outer([2, 2, 2, 0], np.eye(10)[0]))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, y: 1 / x, r"not finite at \(0, 0\)"),
        (lambda x, y: math.log(x), r"fails at \(0, 0\)"),
        (lambda x, y: np.hypot(x - 0.5, y - 0.25), r"not smooth at \(0.5, 0.25\)"),
        (lambda x, y: x + 1j, "not real"),
        (lambda x, y: (x, y), "one number"),
        (lambda x, y: None, "one number"),
    ],
)
def test_faults_say_where(function, message):
    with pytest.raises(ValueError, match=message):
        ps.Spline.from_function(SQUARE, function)
