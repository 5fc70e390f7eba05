"""The data that people really have."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import tri
from samples import ring
from scattered import franke, grid, terrain, uniform
from scipy.spatial import ConvexHull, Delaunay

import ps12_widgets as ps
from ps12_widgets.fit.interpolation import METHODS
from ps12_widgets.fit.scattered import RepeatedPointsError

POINTS = uniform(60)
VALUES = franke(*POINTS.T)
X, Y = 0.3 + 0.4 * uniform(50, seed=1).T
every_method = pytest.mark.parametrize("method", METHODS)


@pytest.fixture(scope="module")
def expected():
    return ps.interpolate(POINTS, VALUES)(X, Y)


@every_method
def test_three_points_give_their_plane(method):
    spline = ps.interpolate([[0, 0], [2, 0], [0, 1]], [1, 5, -2], method=method)
    np.testing.assert_allclose(spline.jet(0.5, 0.25), [1.25, 2, -3, *[0] * 7], atol=1e-9)


@every_method
@pytest.mark.parametrize("count", [4, 5, 6, 7, 10, 11, 21, 22, 450])
def test_planes_and_constants_are_kept(method, count):
    points = uniform(count)
    for slope in ([0, 0], [2, -3]):
        refined = ps.interpolate(points, 7 + points @ slope, method=method).refine(1)
        np.testing.assert_allclose(refined.values, 7 + refined.points @ slope, atol=1e-8)


@every_method
@pytest.mark.parametrize("points", [grid(2, 2), grid(30, 2), grid(5, 5), grid(150, 3), uniform(9)])
def test_the_surface_passes_through_the_data(method, points):
    values = terrain(*points.T)
    spline = ps.interpolate(points, values, method=method)
    np.testing.assert_allclose(spline(*points.T), values, rtol=1e-11)
    assert np.abs(spline.refine(2).values).max() < 10 * values.max()


@pytest.mark.parametrize("rescale", [False, True])
@pytest.mark.parametrize("direction", [(1, 0), (0, 1), (0.3, 0.7)])
def test_points_on_a_line(direction, rescale):
    points = np.outer(np.linspace(0, 1, 9), direction) + np.array([512345, 6123456])
    with pytest.raises(ValueError, match="on one line"):
        ps.interpolate(points, np.arange(9), rescale=rescale)


def test_repeats_with_equal_values_are_merged(expected):
    points = np.vstack([POINTS, POINTS[:5], np.nextafter(POINTS[5:9], 2)])
    spline = ps.interpolate(points, franke(*points.T))
    np.testing.assert_array_equal(spline.mesh.points, POINTS)
    np.testing.assert_array_equal(spline(X, Y), expected)


def test_repeats_with_different_values():
    points, values = np.vstack([POINTS, POINTS[[7, 7]]]), [*VALUES, 2, 3]
    with pytest.raises(ValueError, match=r'rows 7, 60, 61 .* different values.*duplicates="mean"'):
        ps.interpolate(points, values)
    spline = ps.interpolate(points, values, duplicates="mean")
    assert spline(*POINTS[7]) == pytest.approx((VALUES[7] + 5) / 3)


def test_points_that_qhull_cannot_separate_are_repeats():
    random = np.random.default_rng(0)
    visits = np.repeat(POINTS, 10, axis=0) + 1e-8 * random.random((600, 2))
    readings = np.repeat(VALUES, 10) + np.tile([-0.1, 0.1], 300)
    with pytest.raises(RepeatedPointsError, match="too near it to be told apart") as caught:
        ps.interpolate(visits, readings)
    assert "duplicates" in str(caught.value) and "duplicates" not in caught.value.finding
    spline = ps.interpolate(visits, readings, duplicates="mean")
    np.testing.assert_array_equal(spline.mesh.points, visits[::10])
    np.testing.assert_allclose(spline(*visits[::10].T), VALUES, atol=1e-12)


def test_close_points_that_qhull_can_separate_stay_apart():
    points = np.vstack([POINTS, POINTS[7] + 1e-8])
    spline = ps.interpolate(points, points @ [1, 2], duplicates="mean")
    np.testing.assert_array_equal(spline.mesh.points, points)


def test_a_mesh_of_loose_triangles_is_welded():
    corners = grid(2, 2)[[0, 1, 2, 1, 3, 2]]
    spline = ps.interpolate(corners, corners @ [1, 2], [[0, 1, 2], [3, 4, 5]])
    assert (len(spline.mesh.points), len(spline.mesh.interior_edges)) == (4, 1)


@pytest.mark.parametrize("kind", ["nan", "masked", "pandas"])
def test_missing_rows_are_dropped_and_counted(kind, expected):
    table = np.column_stack([POINTS, VALUES])
    table = np.vstack([[0.5, 0.5, np.nan], table, [np.nan, 0.1, 1], [0.2, np.nan, np.nan]])
    if kind == "masked":
        table = np.ma.array(np.nan_to_num(table, nan=np.inf), mask=np.isnan(table))
    x, y, z = table.T if kind != "pandas" else (pd.Series(c, dtype="Float64") for c in table.T)
    with pytest.warns(UserWarning, match="dropped 3 of 63 rows.*0, 61, 62") as caught:
        spline = ps.interpolate((x, y), z)
    assert caught[0].filename == __file__
    np.testing.assert_array_equal(spline(X, Y), expected)


def test_a_missing_value_makes_a_hole_in_a_given_mesh():
    mesh = ps.meshes.square(4)
    values = mesh.points @ [1, 2]
    values[12] = np.nan
    with pytest.warns(UserWarning, match="dropped 1 of 25 rows.* triangles that use them"):
        spline = ps.interpolate(mesh.points, values, mesh.triangles)
    np.testing.assert_array_equal(spline.mesh.points, mesh.points)
    np.testing.assert_allclose(spline([0.5, 0.1], [0.5, 0.1]), [np.nan, 0.3])


@pytest.mark.parametrize(
    "points",
    [
        POINTS.tolist(),
        tuple(POINTS.T),
        POINTS.T.tolist(),
        pd.DataFrame(POINTS, index=range(60, 0, -1)),
        np.ma.array(POINTS),
        Delaunay(POINTS),
        tri.Triangulation(*POINTS.T),
        ps.Triangulation(POINTS),
    ],
    ids=lambda points: type(points).__name__,
)
def test_containers(points, expected):
    for values in (VALUES.tolist(), pd.Series(VALUES), VALUES[:, None]):
        np.testing.assert_allclose(ps.interpolate(points, values)(X, Y), expected, atol=1e-13)


def test_meshgrid_arrays():
    x, y = np.meshgrid(np.arange(5), np.arange(4))
    assert ps.interpolate((x, y), x - 3 * y)(1.5, 0.25) == pytest.approx(0.75)


def test_the_callers_arrays_are_neither_changed_nor_kept(expected):
    points, values = POINTS.copy(), VALUES.copy()
    spline = ps.interpolate(points, values, smoothing=0)
    ps.interpolate(points, values, smoothing=0.1)
    assert (points == POINTS).all() and (values == VALUES).all()
    points[:] = values[:] = 0
    np.testing.assert_array_equal(spline.with_values(VALUES)(X, Y), expected)


@pytest.mark.filterwarnings("error")
def test_a_matplotlib_mask_is_a_hole_and_hides_its_values():
    triangulation = tri.Triangulation(*grid(7, 7).T)
    triangulation.set_mask((triangulation.triangles == 24).any(axis=1))
    for hidden in (np.nan, 1e9):
        values = grid(7, 7) @ [1, 2]
        values[24] = hidden
        spline = ps.interpolate(triangulation, values)
        np.testing.assert_array_equal(spline.mesh.triangles, triangulation.get_masked_triangles())
        np.testing.assert_allclose(spline([0.5, 0.25], [0.5, 0.25]), [np.nan, 0.75])


@every_method
def test_holes_are_kept(method):
    mesh = ring()
    spline = ps.interpolate(mesh.points, franke(*mesh.points.T / 3), mesh.triangles, method)
    np.testing.assert_array_equal(spline.mesh.triangles, mesh.triangles)
    assert np.isnan(spline(1.5, 1.5)) and np.isfinite(spline(1, 1.5))


@pytest.mark.parametrize("wrap", [np.asarray, Delaunay, lambda p: tri.Triangulation(*p.T)])
def test_map_coordinates_lose_no_point(wrap):
    offset = np.array([512345, 6123456])
    points = uniform(500) + offset
    values = franke(*(points - offset).T)
    spline = ps.interpolate(wrap(points), values)
    assert len(np.unique(spline.mesh.triangles)) == 500
    near = ps.interpolate(points - offset, values)
    np.testing.assert_allclose(spline(X + offset[0], Y + offset[1]), near(X, Y), atol=1e-8)


@pytest.mark.parametrize("rescale", [False, True])
@pytest.mark.parametrize("wrap", [np.asarray, Delaunay])
@pytest.mark.parametrize("offset", [(0, 0), (512345, 6123456)])
def test_a_turned_grid(offset, wrap, rescale):
    turn = 100 * np.array([[np.cos(0.4), np.sin(0.4)], [-np.sin(0.4), np.cos(0.4)]])
    points, queries = grid(22, 22) @ turn + offset, grid(45, 45) @ turn + offset
    spline = ps.interpolate(wrap(points), franke(*grid(22, 22).T), rescale=rescale)
    np.testing.assert_allclose(spline(*queries.T), franke(*grid(45, 45).T), atol=5e-4)


@pytest.mark.parametrize(("length", "height"), [(1e-9, 1e200), (3e12, 1e-200)])
def test_units_do_not_matter(length, height, expected):
    spline = ps.interpolate(POINTS * length, VALUES * height)
    np.testing.assert_allclose(spline(X * length, Y * length) / height, expected, atol=1e-8)


def test_queries_on_the_hull():
    points = 1000 * POINTS + [512345, 6123456]
    ends = points[ConvexHull(POINTS).simplices]
    at = np.linspace(0, 1, 11)[:, None, None]
    x, y = ((1 - at) * ends[:, 0] + at * ends[:, 1]).T
    spline = ps.interpolate(points, POINTS @ [1, 2])
    np.testing.assert_allclose(spline(x, y), (x - 512345 + 2 * (y - 6123456)) / 1000, atol=1e-9)


@every_method
def test_the_numbering_of_the_triangles_does_not_matter(method):
    points, random = uniform(450), np.random.default_rng(0)
    triangles = Delaunay(points).simplices
    first, second = (
        ps.interpolate(points, terrain(*points.T), numbered, method)
        for numbered in (triangles, random.permuted(random.permutation(triangles), axis=1))
    )
    np.testing.assert_array_equal(first.vertex_data, second.vertex_data)
    np.testing.assert_array_equal(first.edge_data, second.edge_data)


@pytest.mark.parametrize("function", [franke, terrain])
def test_the_order_of_the_rows_does_not_matter(function):
    points = uniform(900)
    first, second = (ps.interpolate(p, function(*p.T))(X, Y) for p in (points, points[::-1]))
    np.testing.assert_allclose(first, second, rtol=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": [], "values": []}, "at least 3"),
        ({"points": [[0, 0], [1, 1]], "values": [1, 2]}, "at least 3 distinct points, not 2"),
        ({"points": [[0, 0]] * 4, "values": [1] * 4}, "at least 3 distinct points, not 1"),
        ({"points": np.zeros((60, 3))}, r"shape \(n, 2\)"),
        ({"points": (X, Y[:-1])}, "differ in shape"),
        ({"values": VALUES[1:]}, "60 points"),
        ({"points": POINTS + 1j}, "real numbers"),
        ({"values": ["a"] * 60}, "real numbers"),
        ({"values": [np.inf, *VALUES[1:]]}, "infinite in row 0"),
        ({"triangles": [[0, 1, 60]]}, "out of range"),
        ({"triangles": [[0, 1, 1]]}, "zero area"),
        ({"gradients": POINTS[1:]}, "60 points, so the fx of gradients"),
        ({"method": "cubic"}, "auto, smooth, rough, energy"),
        ({"duplicates": "first"}, "error, mean"),
        ({"smoothing": -1}, "smoothing must"),
        ({"smoothing": np.nan}, "smoothing must"),
        ({"smoothing": "lots"}, "smoothing must"),
        ({"fill_value": "extrapolate"}, "one number.*domain="),
        ({"fill_value": 1j}, "the values are real"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        ps.interpolate(**{"points": POINTS, "values": VALUES, **arguments})


def test_nothing_but_nan():
    with pytest.warns(UserWarning, match="60 of 60"), pytest.raises(ValueError, match="not 0"):
        ps.interpolate(POINTS, VALUES * np.nan)
