"""The forms in which a spline is called, and the quick path for a single point."""

import datetime
import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from samples import assert_jets_close, random_mesh, random_spline, ring
from scipy.interpolate import CloughTocher2DInterpolator
from scipy.optimize import minimize

import ps12_widgets as ps

NAMES = ["", "x", "y", "xx", "xy", "yy", "xxx", "xxy", "xyy", "yyy"]
POINTS = np.random.default_rng(0).random((3, 4, 2))
FLAT = POINTS.reshape(-1, 2)


@pytest.fixture(scope="module")
def cubic():
    return ps.Spline.from_function(ps.meshes.square(2), "x^2 y + y")


@pytest.mark.parametrize(
    "points",
    [
        *(POINTS, FLAT, FLAT.tolist(), FLAT[:1], FLAT[:2], FLAT[:0], FLAT[0], [0.25, 0.5]),
        *(pd.DataFrame(FLAT), (0.25, 0.5), tuple(POINTS.T), (FLAT[:, :1], FLAT[:3, 1])),
    ],
)
def test_one_argument_is_read_as_scipy_reads_it(points):
    mesh = ps.meshes.square(2)
    plane = ps.Spline.from_function(mesh, "x + 3y")
    expected = CloughTocher2DInterpolator(mesh.points, mesh.points @ [1, 3], tol=1e-12)(points)
    assert np.shape(plane(points)) == expected.shape
    np.testing.assert_allclose(plane(points), expected, atol=1e-9)


def test_gradients_derivatives_and_jets_take_every_form(cubic):
    x, y = np.moveaxis(POINTS, -1, 0)
    for form in ((x, y), (POINTS,), ((x, y),)):
        gradient = cubic.gradient(*form)
        assert isinstance(gradient, tuple)
        np.testing.assert_allclose(gradient, [2 * x * y, x**2 + 1], atol=1e-13)
        np.testing.assert_allclose(cubic(*form, "xy"), 2 * x, atol=1e-12)
        np.testing.assert_allclose(cubic(*form, derivative="xx"), 2 * y, atol=1e-12)
        np.testing.assert_allclose(cubic.jet(*form)[..., 7], 2, atol=1e-10)


def test_exact_and_masked_points_in_one_argument(cubic):
    exact = ps.Spline.from_function(ps.meshes.square(), "x^2 y", exact=True)
    third = Fraction(1, 3)
    assert exact([[third, 1], [1, third]]).tolist() == [third**2, third]
    assert exact.gradient((third, 1)) == (2 * third, third**2)
    masked = np.ma.array([[1.0, 1.0], [1.0, 1.0]], mask=[[0, 0], [1, 0]])
    np.testing.assert_allclose(cubic(masked), [2, np.nan])
    assert np.isnan(cubic(masked[1])).all()


@pytest.mark.parametrize("points", [0.5, FLAT.T, FLAT.ravel(), (0, 1, 2), [[0, 1], [2]], None])
def test_points_of_another_shape_are_refused(cubic, points):
    with pytest.raises(ValueError, match="points"):
        cubic(points)


def test_an_optimizer_takes_a_spline_and_its_gradient():
    bowl = ps.Spline.from_function(ps.meshes.l_shape(), "(x + 0.3)^2 / 4 + (y - 0.2)^2 / 3")
    found = minimize(bowl, [0.1, 0.5], jac=bowl.gradient, tol=1e-10)
    np.testing.assert_allclose(found.x, [-0.3, 0.2], atol=1e-7)


def awkward_points(mesh):
    """Points of the mesh's edges and of the split's lines, just beside them, and far outside."""
    random = np.random.default_rng(1)
    corners = mesh.points[mesh.triangles[random.permutation(len(mesh.triangles))[:8]]]
    weights = np.array([[1, 0, 0], [1, 1, 0], [0, 2, 1], [2, 1, 1], [3, 1, 2], [1, 1, 1]])
    on_lines = (weights / weights.sum(axis=1, keepdims=True) @ corners).reshape(-1, 2)
    low, high = mesh.points.min(axis=0), mesh.points.max(axis=0)
    beside = [on_lines + random.normal(size=on_lines.shape) * high * gap for gap in (1e-14, 1e-9)]
    anywhere = low + random.uniform(-0.1, 1.1, (40, 2)) * (high - low)
    odd = [[np.nan, low[1]], [low[0], np.nan], [np.inf, 0], [0, -np.inf], [1e308, -1e308]]
    return np.vstack([on_lines, *beside, anywhere, odd, low, high])


def graded():
    random = np.random.default_rng(0)
    spiral = 10 ** random.uniform(-3, 0, 300) * np.exp(2j * np.pi * random.random(300))
    return ps.Triangulation(np.column_stack([spiral.real, spiral.imag]))


@pytest.mark.parametrize(
    ("make_mesh", "element"),
    [
        (ring, "quintic"),
        (ring, "quadratic"),
        (lambda: random_mesh(0), "quintic6"),
        (lambda: random_mesh(1, side=40), "quintic"),
        (graded, "quintic"),
        (lambda: ps.Triangulation(ring().points + 1e6, ring().triangles), "quintic"),
    ],
)
def test_single_points_agree_with_arrays(make_mesh, element):
    spline = random_spline(make_mesh(), element=element)
    points = awkward_points(spline.mesh)
    expected = spline.jet(points)
    inside = ~np.isnan(expected[:, 0])
    assert 50 < inside.sum() < len(points) - 5
    for found in (
        [spline.jet(x, y) for x, y in points.tolist()],
        [[spline(x, y, name) for name in NAMES] for x, y in points],
        [[spline(p)[0], *spline.gradient(p), *spline.jet(p)[3:]] for p in points],
    ):
        assert np.array_equal(np.isnan(found), np.isnan(expected))
        assert_jets_close(np.array(found)[inside], expected[inside], 1e-11)


def test_a_single_point_keeps_its_shape_and_needs_no_memory_or_pieces(cubic, monkeypatch):
    assert type(cubic(1, np.float32(0.5))) is np.float64
    assert cubic([[1]], [0.5]).tolist() == [[pytest.approx(1)]]
    blend = ps.Spline.from_function(cubic.mesh, "x y", element="blend:1/2")
    assert (blend(0.25, 0.5), blend([0.25], 0.5).shape) == (pytest.approx(0.125), (1,))
    assert pickle.loads(pickle.dumps(cubic))(1, 0.5) == pytest.approx(1)
    large = ps.Spline.from_function(ps.meshes.square(40), "x y")
    monkeypatch.setattr(ps.settings, "max_bytes", 1000)
    assert [large(z, z) for z in (0.1, 0.9)] == pytest.approx([0.01, 0.81])


DAYS = np.array(["2024-01-01", "2024-01-02", "NaT"], "datetime64[ns]")


@pytest.mark.parametrize(
    "dates",
    [
        *(DAYS, DAYS - DAYS[0], DAYS[0], np.timedelta64(1, "ns"), list(DAYS), [0.5, DAYS[0]]),
        *(pd.Series(DAYS), pd.Series(DAYS).dt.tz_localize("UTC"), pd.Index(DAYS - DAYS[0])),
        *(pd.Series(DAYS, dtype="category"), np.ma.array(DAYS), datetime.date(2024, 1, 1)),
        DAYS.view([("t", DAYS.dtype)]),
    ],
)
def test_dates_are_never_taken_for_counts(cubic, dates):
    exact = ps.Spline.basis(cubic.mesh, 0, exact=True)
    for call in (cubic, cubic.gradient, exact, cubic.mesh.locate):
        with pytest.raises(ValueError, match=r"x holds (dates|durations).*timedelta64"):
            call(dates, 0)


def test_dates_are_refused_in_tables_and_counts(cubic):
    frame = pd.DataFrame({"t": DAYS, "depth": [0.0, 1, 2]})
    for call in (ps.Triangulation, cubic):
        with pytest.raises(ValueError, match="holds dates"):
            call(frame)
    with pytest.raises(ValueError, match="result holds durations"):
        ps.Spline.from_function(cubic.mesh, lambda x, y: x.astype("timedelta64[s]"))
    with pytest.raises(TypeError, match="whole number"):
        cubic.refine(np.timedelta64(1))


@pytest.mark.parametrize("limit", [math.inf, 8e6, np.int32(2**30)])
def test_limits_may_be_floats_or_infinite(monkeypatch, cubic, limit):
    monkeypatch.setattr(ps.settings, "max_bytes", limit)
    monkeypatch.setattr(ps.settings, "max_exact_points", limit)
    exact = ps.Spline.basis(cubic.mesh, 0, exact=True)
    for spline in (cubic, exact):
        assert [block.values.shape for block in spline.blocks(1)] == [(8, 6)]
    assert cubic.with_data()(1, 1) == pytest.approx(2)
    with pytest.raises(ValueError, match="level 16"):
        cubic.refine(16)


@pytest.mark.parametrize("name", ["max_bytes", "max_exact_points"])
@pytest.mark.parametrize("value", [-1, math.nan, "2 GB", None, True, [5]])
def test_bad_settings_are_refused_and_change_nothing(name, value):
    before = repr(ps.settings)
    with pytest.raises((TypeError, ValueError), match=name):
        setattr(ps.settings, name, value)
    with pytest.raises(AttributeError, match="the settings are max_bytes and"):
        setattr(ps.settings, name + "s", 1)
    assert repr(ps.settings) == before
