"""The fast path of refinement: small tables, stacked products and threads."""

import numpy as np
import pytest
from samples import assert_jets_close, random_mesh, random_spline

import ps12_widgets as ps
from ps12_widgets.numerics import products, threads


@pytest.fixture
def three_threads(monkeypatch):
    monkeypatch.setattr(products, "thread_count", lambda: 3)
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    monkeypatch.setattr(products, "_SHARE_BYTES", 2**12)


@pytest.mark.parametrize("count", [1, 2, 11, 12, 13, 200, 1001])
@pytest.mark.parametrize("width", [3, 561])
def test_products_of_whole_numbers_are_exact_in_a_strided_result(three_threads, count, width):
    random = np.random.default_rng(count)
    rows, table = random.integers(-9, 9, (count, 2, 7)), random.integers(-9, 9, (7, width))
    out = np.full((count, 2, width + 1), np.nan)
    factors = rows.astype(float), products.as_table(table)
    products.multiply([(factors[0][:, k], factors[1], out[:, k, 1:]) for k in (0, 1)])
    assert np.array_equal(out[..., 1:], rows @ table)
    assert np.isnan(out[..., 0]).all()


def test_a_large_refinement_shared_among_threads_is_right_everywhere(monkeypatch):
    monkeypatch.setattr(products, "thread_count", lambda: 3)
    monkeypatch.setattr(threads, "thread_count", lambda: 3)
    refined = ps.Spline.from_function(ps.meshes.square(33), "x^3 y^2 - y").refine(5)
    x, y = np.moveaxis(refined.points, -1, 0)
    assert refined.values.shape == (2 * 33**2, 561)
    assert np.abs(refined.values - (x * x * x * y * y - y)).max() < 1e-13


@pytest.mark.parametrize("element", ["quintic", "quadratic"])
@pytest.mark.parametrize("level", [0, 2, 6, 7])
def test_tables_give_what_the_pieces_do_at_every_lattice_point(three_threads, element, level):
    spline = random_spline(random_mesh(1, side=5), element=element)
    refined, triangle = spline.refine(level), 37
    expected = spline.jet_in(triangle, refined.barycentric)
    assert_jets_close(refined.gradients[triangle], expected[:, 1:3], 1e-12)
    assert np.allclose(refined.derivative("xy")[triangle], expected[:, 4], rtol=0, atol=1e-10)
    assert_jets_close(refined.jets[triangle], expected, 1e-12)
    corners = spline.mesh.points[spline.mesh.triangles]
    assert np.allclose(refined.points, refined.barycentric @ corners, rtol=0, atol=1e-14)


@pytest.mark.parametrize("level", [0, 3, 7])
def test_corners_keep_their_data_to_the_last_digit(level):
    mesh = ps.meshes.square(8)
    refined = ps.Spline.basis(mesh, 40).refine(level)
    assert np.array_equal(refined.jets[:, :3], refined.spline.vertex_data[mesh.triangles])


def test_a_large_constant_does_not_reach_the_derivatives_at_the_corners_of_slivers():
    mesh = ps.Triangulation(np.random.default_rng(0).random((300, 2)))
    spline = ps.Spline.from_function(mesh, "sin(3x) exp(y) + 1000")
    assert_jets_close(spline.refine(2).jets[:, :3], spline.vertex_data[mesh.triangles], 1e-8)
