"""``domain=``: one surface over a rectangle or a polygon."""

import numpy as np
import pytest
from matplotlib.path import Path
from scattered import franke, grid, terrain, uniform
from scipy.spatial import ConvexHull, Delaunay

import ps12_widgets as ps

POINTS = uniform(80)
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
ELL = [(0, 0), (1, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 1)]
TURNS = np.linspace(0, 2 * np.pi, 61)
FLOWER = 0.5 + ((0.7 + 0.3 * np.cos(5 * TURNS)) * np.array([np.cos(TURNS), np.sin(TURNS)])).T
SHAPES = {
    "square": (POINTS, SQUARE),
    "clockwise": (POINTS, ELL[::-1]),
    "closed ring": (POINTS, FLOWER),
    "slit": (POINTS, [(0, 0), (1, 0), (1, 1), (0.501, 1), (0.5, 0.2), (0.5, 1), (0, 1)]),
    "the hull itself": (POINTS, POINTS[ConvexHull(POINTS).vertices]),
    "between the points": (POINTS, 0.4 + 0.01 * np.array(SQUARE)),
    "far beyond": (POINTS[:3], 200 * np.array(SQUARE) - 100),
    "through a grid": (grid(6, 6), [(0, 0), (3, 0.1), (1, 0.2), (1, 1)]),
    "float32": ((0.7 * grid(6, 6)).astype("f4").astype(float), 0.7 * np.array(SQUARE)),
}


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def largest_angle(mesh):
    corners = mesh.points[mesh.triangles] @ [1, 1j]
    turns = (np.roll(corners, 1, axis=1) - corners) / (np.roll(corners, -1, axis=1) - corners)
    return np.abs(np.angle(turns, deg=True)).max()


@pytest.mark.filterwarnings("ignore:.*outside the domain")
@pytest.mark.parametrize(("points", "polygon"), SHAPES.values(), ids=SHAPES)
def test_a_plane_covers_the_polygon_and_nothing_else(points, polygon):
    spline = ps.interpolate(points, 1 + points @ [2, -3], method="rough", domain=polygon)
    np.testing.assert_array_equal(spline.mesh.points[: len(points)], points)
    corners = np.array(polygon, float)
    after = np.roll(corners, -1, axis=0)
    area = abs(corners[:, 0] @ after[:, 1] - corners[:, 1] @ after[:, 0]) / 2
    assert spline.mesh.areas.sum() == pytest.approx(area, rel=1e-5)
    rim = corners + np.linspace(0, 1, 7)[:, None, None] * (after - corners)
    np.testing.assert_allclose(spline(rim), 1 + rim @ [2, -3], atol=1e-6)
    queries = corners.min(axis=0) + np.ptp(corners, axis=0) * (1.2 * uniform(300, seed=1) - 0.1)
    expected = np.where(Path(corners).contains_points(queries), 1 + queries @ [2, -3], np.nan)
    np.testing.assert_allclose(spline(queries), expected, atol=1e-6)


@pytest.mark.parametrize("method", ["auto", "smooth", "rough", "energy"])
@pytest.mark.parametrize("origin", [0, 5e5])
def test_a_plane_goes_on_as_a_plane_however_far(method, origin):
    points, domain = POINTS[:40] + origin, origin + np.array([-1e3, 1e3, -1e3, 1e3])
    spline = ps.interpolate(points, (points - origin) @ [1, 2] + 3, method=method, domain=domain)
    centres = spline.mesh.points[spline.mesh.triangles].mean(axis=1)
    np.testing.assert_allclose(spline(centres), (centres - origin) @ [1, 2] + 3, atol=1e-4)


@pytest.mark.parametrize("fit", [ps.interpolate, ps.least_squares])
@pytest.mark.parametrize(
    ("corner", "size"), [((5e5, 6e6), 1000), ((10, 45), 2), ((-80, -40), 5), ((0, 0), 1)]
)
def test_a_domain_in_shapelys_order_is_refused(fit, corner, size):
    points, (x, y) = corner + size * POINTS[:20], corner
    advice = rf"pass domain=\({x:.0f}, {x + size:.0f}, {y:.0f}, {y + size:.0f}\)"
    with pytest.raises(ValueError, match=advice):
        fit(points, POINTS[:20, 0], domain=(x, y, x + size, y + size))


@pytest.mark.filterwarnings("ignore:.*outside the domain")
def test_a_part_of_the_points_that_could_be_in_either_order_is_only_questioned():
    with pytest.warns(UserWarning, match="shapely"):
        spline = ps.interpolate(POINTS, POINTS[:, 0], domain=(0, 0.4, 0.6, 1))
    assert spline.mesh.areas.sum() == pytest.approx(0.16)


def test_a_grid_that_fills_the_domain_needs_no_more_vertices():
    points = grid(6, 6)
    spline = ps.interpolate(points, franke(*points.T), domain=(0, 1, 0, 1))
    np.testing.assert_array_equal(spline.mesh.points, points)


@pytest.mark.parametrize(
    ("function", "method"),
    [(franke, "auto"), (franke, "energy"), (terrain, "auto"), (terrain, "energy")],
)
def test_the_surface_meets_the_data_and_is_tame_beyond_them(function, method):
    values = function(*POINTS.T)
    spline = ps.interpolate(POINTS, values, method=method, domain=(-1, 2, -1, 2))
    np.testing.assert_allclose(spline(POINTS), values, rtol=1e-10)
    assert np.ptp(spline.refine(2).values) < 5 * np.ptp(values)


def test_the_rim_loses_its_slivers_and_no_accuracy():
    points, queries = uniform(200), uniform(3000, seed=1)
    values, truth = franke(*points.T), franke(*queries.T)
    plain, whole = (ps.interpolate(points, values, domain=d) for d in (None, (0, 1, 0, 1)))
    assert largest_angle(whole.mesh) < 165 < 175 < largest_angle(plain.mesh)
    inside = Delaunay(points).find_simplex(queries) >= 0
    errors = whole(queries) - truth
    assert rms(errors[inside]) < 1.2 * rms((plain(queries) - truth)[inside])
    assert rms(errors[~inside]) < 0.02


def test_points_outside_shape_the_surface_and_are_counted():
    outside = ~Path(ELL).contains_points(POINTS)
    with pytest.warns(UserWarning, match=f"{outside.sum()} of 80 points lie outside") as caught:
        spline = ps.interpolate(POINTS, 1.0 * outside, method="rough", domain=ELL, fill_value=-9)
    assert caught[0].filename == __file__
    np.testing.assert_allclose(spline(POINTS), np.where(outside, -9, 0), atol=1e-9)
    assert spline(0.5, np.linspace(0.6, 0.9, 20)).mean() > 0.2


@pytest.mark.parametrize("rescale", [False, True])
def test_unlike_units_far_from_the_origin(rescale):
    units, origin, queries = np.array([1e5, 0.2]), np.array([6e6, 300]), uniform(500, seed=1)
    spline = ps.interpolate(
        POINTS * units + origin, franke(*POINTS.T), rescale=rescale, domain=SQUARE * units + origin
    )
    assert rms(spline(queries * units + origin) - franke(*queries.T)) < 0.02
    assert len(spline.mesh.points) < 160


def test_new_values_and_components_keep_the_domain():
    first = ps.interpolate(POINTS, POINTS[:, 0], domain=(-1, 2, 0, 1))
    second = first.with_values(POINTS * 1j)
    np.testing.assert_array_equal(second.mesh.points, first.mesh.points)
    np.testing.assert_allclose(second(2, 1), [2j, 1j], atol=1e-7)


def test_cross_validation_reaches_the_corners_of_the_hull():
    errors = ps.cross_validate(POINTS[:20], POINTS[:20, 0], methods=["rough"], domain=SQUARE)
    assert errors["rough"].count == 20 and errors["rough"].worst < 1e-7


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        ((1, 0, 0, 1), "needs xmin < xmax"),
        ((0, 1, 0, np.inf), "finite"),
        ((0, 1, 0), r"shape \(3,\)"),
        (((0, 1), (0, 1)), r"must be \(xmin, xmax, ymin, ymax\)"),
        ("box", "not 'box'"),
        ([(0, 0), (1, 1), (1, 0), (0, 1)], "crosses or touches itself"),
        ([(0, 0), (2, 0), (2, 2), (1, 0), (0, 2)], "crosses or touches itself"),
        ([(0, 0), (1, 1), (2, 2)], "crosses or touches itself"),
        ([(0, 0), (1, 0), (2, 0)], "no area"),
        (np.zeros((100_001, 2)), "limit of 100,000"),
    ],
)
def test_a_bad_domain_is_named(domain, message):
    with pytest.raises(ValueError, match=message):
        ps.interpolate(POINTS, POINTS[:, 0], domain=domain)


def test_a_domain_needs_points_that_span_an_area_and_no_triangles():
    with pytest.raises(ValueError, match="pass the points alone"):
        ps.interpolate(ps.Triangulation(POINTS), POINTS[:, 0], domain=SQUARE)
    with pytest.raises(ValueError, match="on one line"):
        ps.interpolate(POINTS[:, [0, 0]], POINTS[:, 0], domain=SQUARE)
