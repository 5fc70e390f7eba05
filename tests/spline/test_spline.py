"""Using a spline: shapes, errors, limits of size, and other libraries."""

import copy
import math
import pickle
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib import tri
from samples import assert_jets_close, irregular, random_spline, ring

import ps12_widgets as ps
from ps12_widgets.spline import derivatives
from ps12_widgets.spline.facet_gap import limit_gap

TWO = ps.meshes.two_triangles()
CUBIC = ps.Spline.from_function(TWO, "x^2 y + 3")


def test_evaluation_broadcasts_and_is_nan_outside():
    spline = ps.Spline.from_function(ring(), "x y^2")
    expected = [[0.125, 0.375, np.nan], [1.125, np.nan, np.nan]]
    np.testing.assert_allclose(spline([0.5, 1.5, 4], [[0.5], [1.5]]), expected)
    assert isinstance(spline(3, 3), float)
    assert spline(3, 3, "yxy") == pytest.approx(2)
    assert spline.jet(np.zeros((4, 1)), np.zeros(0)).shape == (4, 0, 10)
    assert np.isnan(spline(np.ma.masked_equal([1, 2], 2), 0)).tolist() == [False, True]


def test_an_exact_spline_answers_in_the_kind_of_number_asked():
    spline = ps.Spline.from_function(ps.meshes.hexagon(), "x^2 y + pi", exact=True)
    assert spline(Fraction(1, 3), sympy.sqrt(3) / 5) == sympy.sqrt(3) / 45 + sympy.pi
    assert spline(0, 0, "xxy") == 2
    assert math.isnan(spline(5, 0))
    assert spline([0.5], 0.2).dtype == float


def test_basis_splines():
    assert ps.Spline.basis(TWO, vertex=1, derivative="yx").vertex_data.nonzero() == ([1], [4])
    assert ps.Spline.basis(TWO, edge=(2, 1), dof=2).edge_data.nonzero() == ([2], [2])
    exact = ps.Spline.basis(TWO, edge=(1, 2), dof=0, exact=True)
    assert exact(Fraction(1, 2), Fraction(1, 2), "x") == -sympy.sqrt(2) / 2


def test_refinement_shapes_and_views():
    refined = CUBIC.refine(2)
    x, y = np.moveaxis(refined.points, -1, 0)
    assert np.array_equal(refined.points, refined.barycentric @ TWO.points[TWO.triangles])
    for _ in range(2):  # before and after the jets are kept
        assert refined.values == pytest.approx(x * x * y + 3)
        assert refined.gradients[..., 1] == pytest.approx(x * x)
        assert refined.derivative("xy") == pytest.approx(2 * x)
        assert refined.derivative("mmm", edge=(1, 2)) == pytest.approx(np.full((2, 15), 0.75))
        assert refined.jets.shape == (2, 15, 10)


def test_blocks_make_up_the_whole():
    spline = random_spline(ring())
    blocks = [block.jets for block in spline.blocks(3, size=5)]
    assert [len(block) for block in blocks] == [5, 5, 5, 1]
    assert_jets_close(np.concatenate(blocks), spline.refine(3).jets, 1e-14)


def test_a_large_mesh_is_evaluated_and_refined_in_pieces():
    spline = ps.Spline.from_function(ps.meshes.square(130), "x^3 y^2")
    x, y = np.random.default_rng(0).random((2, 40_000))
    assert np.abs(spline(x, y, "x") - 3 * x * x * y * y).max() < 1e-10
    refined = spline.refine(1)
    x, y = np.moveaxis(refined.points, -1, 0)
    assert np.abs(refined.values - x**3 * y**2).max() < 1e-13


def test_a_deep_level_needs_little_working_memory():
    refined = ps.Spline.basis(ps.meshes.triangle(), 0).refine(10)
    tracemalloc.start()
    size, peak = refined.values.nbytes, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * size + 20e6


def test_sizes_are_refused_with_the_size_and_can_be_raised(monkeypatch):
    with pytest.raises(
        ValueError, match=r"level 14 \(268,484,610 points\) would take 24 GiB.*2 GiB"
    ):
        CUBIC.refine(14)
    with pytest.raises(ValueError, match="highest level is 15"):
        CUBIC.refine(10**12)
    with pytest.raises(ValueError, match="100,000 points in exact"):
        ps.Spline.basis(TWO, 0, exact=True).refine(9)
    with pytest.raises(ValueError, match="10,000,000,000 points"):
        CUBIC(np.zeros((10**5, 1)), np.zeros(10**5))
    monkeypatch.setattr(ps.settings, "max_bytes", 2000)
    with pytest.raises(ValueError, match="max_bytes"):
        CUBIC.refine(2)
    assert [block.values.shape for block in CUBIC.blocks(2)] == [(1, 15)] * 2
    monkeypatch.setattr(ps.settings, "max_bytes", 2**40)
    assert CUBIC.refine(14).level == 14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: CUBIC.refine(-1), "level cannot be negative"),
        (lambda: CUBIC.refine(1.5), "level must be a whole number"),
        (lambda: CUBIC.refine(1, "fast"), "method must be"),
        (lambda: CUBIC.refine(1, triangles=[2]), "triangle 2 is out of range"),
        (lambda: CUBIC(0, 0, "xz"), "unknown derivative 'xz'"),
        (lambda: CUBIC(0, 0, "m"), "belong to an edge"),
        (lambda: CUBIC(0, 0, "xxxx"), "order 4"),
        (lambda: CUBIC([0, 1], [0, 1, 2]), "do not broadcast"),
        (lambda: CUBIC.jump((0, 1)), "on the boundary"),
        (lambda: CUBIC.jump((0, 3)), r"no edge \(0, 3\)"),
        (lambda: CUBIC.jump((1, 2), at=[0.5, 2]), "from 0 to 1.*not 2"),
        (lambda: CUBIC.jet_in(0, [1, 1, 1]), "sum to 1"),
        (lambda: CUBIC.with_data(np.zeros((4, 9))), r"shape \(4, 10\), not \(4, 9\)"),
        (lambda: CUBIC.with_data(None, np.full((5, 3), np.nan)), r"edge_data\[0, 0\] is NaN"),
        (lambda: ps.Spline.basis(TWO), "one vertex= or to one edge="),
        (lambda: ps.Spline.basis(TWO, vertex=4), "vertex 4 is out of range"),
        (lambda: ps.Spline.basis(TWO, edge=(0, 1), dof=3), "dof 3 is out of range"),
        (lambda: ps.Spline.basis(TWO, 0, "xx", element="quadratic"), "no vertex datum 'xx'"),
        (lambda: ps.Spline.basis(TWO, 0, element="cubic"), "unknown element 'cubic'"),
        (lambda: ps.Spline.basis(TWO.points, 0), "must be a ps.Triangulation"),
        (lambda: ps.Spline.from_function(TWO, math.hypot, exact=True), "needs a formula"),
    ],
)
def test_errors(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("element", ["quintic", "quadratic", "quintic6", "blend:1/3"])
@pytest.mark.parametrize("exact", [False, True])
def test_immutable_and_picklable(element, exact):
    spline = ps.Spline.from_function(irregular(), "x^3 y", exact, element=element)
    value = spline(1, 1)
    for twin in pickle.loads(pickle.dumps(spline)), copy.deepcopy(spline):
        assert (type(twin), twin.element, twin(1, 1)) == (ps.Spline, spline.element, value)
        with pytest.raises(ValueError, match="read-only"):
            twin.vertex_data[0, 0] = 1
        with pytest.raises(AttributeError, match="immutable"):
            twin.edge_data = None


def test_a_spline_serves_matplotlibs_refiner():
    refiner = tri.UniformTriRefiner(tri.Triangulation(*TWO.points.T, TWO.triangles))
    fine, values = refiner.refine_field(CUBIC.vertex_data[:, 0], triinterpolator=CUBIC)
    assert values.filled(np.nan) == pytest.approx(fine.x**2 * fine.y + 3)
    assert CUBIC.__class__ is ps.Spline


def test_curvatures_of_a_sphere():
    spline = ps.Spline.from_function(TWO, "-sqrt(9 - x^2 - y^2)")
    assert derivatives.gaussian_curvature(spline.vertex_data) == pytest.approx([1 / 9] * 4)
    assert derivatives.mean_curvature(spline.vertex_data) == pytest.approx([1 / 3] * 4)


def test_gap_of_a_cubic_is_found_between_the_midpoints():
    gap = limit_gap(ps.Spline.from_function(TWO, "x^3"), 0)
    assert gap == pytest.approx(2 / 27**0.5, rel=1e-3)


@pytest.mark.parametrize("level", [0, 2, 7])
def test_gap_of_a_parabola(level):
    gap = limit_gap(ps.Spline.from_function(TWO, "x^2"), level)
    assert gap == pytest.approx(0.25 ** (level + 1))
